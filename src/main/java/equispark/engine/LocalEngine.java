package equispark.engine;

import equispark.guard.BadInputException;
import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Scenario;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the blocks on threads of this process. */
public final class LocalEngine implements Engine {
  /** A round shorter than this runs on the calling thread: waking another costs as much. */
  private static final long SHORT_NANOS = 150_000;

  /** Threads take this many runs of blocks each, so that a slow core holds up little. */
  private static final int RUNS_PER_THREAD = 16;

  private final BlockLayout layout;
  private final Members.Indexed<Equilibrium> equilibria;
  private final Members.Indexed<Mapping> maps;
  private final Members.Indexed<Scenario> rows;
  private final @Nullable Block[] blocks;
  private final List<Workspace> workspaces = new ArrayList<>();
  private final ExecutorService helpers;
  private final Map<Class<?>, Long> lastNanos = new HashMap<>();

  /** What a round of a new kind is taken to cost: 100 ns for each number in the members. */
  private final long guessNanos;

  private Usage usage;

  /** An engine on at most {@code threads} threads; 0 means one for each core. */
  public LocalEngine(Load load, int threads) {
    layout = load.layout();
    equilibria = indexed(load.equilibria());
    maps = indexed(load.maps());
    rows = indexed(load.rows());
    int m = load.set().polyhedron().dimension();
    blocks = new Block[layout.blocks()];
    guessNanos = (long) (100.0 * m * (layout.equilibria() * m + layout.maps()));
    int available = Runtime.getRuntime().availableProcessors();
    int cores = Math.min(blocks.length, threads == 0 ? available : Math.min(threads, available));
    for (int i = 0; i < cores; i++) {
      workspaces.add(new Workspace(load.set()));
    }
    helpers =
        Executors.newFixedThreadPool(
            Math.max(1, cores - 1),
            work -> {
              Thread thread = new Thread(work, "equispark-member");
              thread.setDaemon(true);
              return thread;
            });
    usage = new Usage(cores, 0, 0, 0, 0);
  }

  private static <T extends MemberModel> Members.Indexed<T> indexed(Members<T> members) {
    if (members instanceof Members.Indexed<T> indexed) {
      return indexed;
    }
    throw new BadInputException(
        "engine",
        "members in a table or an RDD are never gathered on the driver; use spark or auto");
  }

  @Override
  public <R extends Serializable> R run(Round<R> round) {
    long start = System.nanoTime();
    boolean alone =
        usage.cores() == 1 || lastNanos.getOrDefault(round.getClass(), guessNanos) < SHORT_NANOS;
    PartialAnswer<R> whole = alone ? visit(round, 0, 1, workspaces.get(0)) : share(round);
    lastNanos.put(round.getClass(), whole.nanos());
    usage = usage.plus(start, whole);
    return whole.answer(round);
  }

  private <R extends Serializable> PartialAnswer<R> share(Round<R> round) {
    int runs = Math.min(blocks.length, RUNS_PER_THREAD * usage.cores());
    Map<Integer, PartialAnswer<R>> done = Collections.synchronizedMap(new TreeMap<>());
    AtomicInteger next = new AtomicInteger();
    Consumer<Workspace> work =
        workspace -> {
          for (int run = next.getAndIncrement(); run < runs; run = next.getAndIncrement()) {
            done.put(run, visit(round, run, runs, workspace));
          }
        };
    List<Future<?>> others = new ArrayList<>();

    for (Workspace workspace : workspaces.subList(1, workspaces.size())) {
      others.add(helpers.submit(Pulse.shared(() -> work.accept(workspace))));
    }
    try {
      work.accept(workspaces.get(0));
      for (Future<?> other : others) {
        other.get();
      }
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException(Text.cause(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    } finally {
      next.set(runs);
    }
    return PartialAnswer.join(round, done.values().iterator());
  }

  private <R extends Serializable> PartialAnswer<R> visit(
      Round<R> round, int run, int runs, Workspace workspace) {
    int first = (int) BlockLayout.first(run, blocks.length, runs);
    int end = (int) BlockLayout.first(run + 1, blocks.length, runs);
    Iterator<Block> inTurn =
        new Iterator<>() {
          private int next = first;

          @Override
          public boolean hasNext() {
            return next < end;
          }

          @Override
          public Block next() {
            return block(next++);
          }
        };
    return PartialAnswer.visit(round, inTurn, workspace);
  }

  private Block block(int index) {
    Block block = blocks[index];
    if (block == null) {
      block =
          Block.load(
              index,
              () -> layout.members(index, equilibria),
              () -> layout.members(index, maps),
              () -> layout.members(index, rows));
      blocks[index] = block;
    }
    return block;
  }

  @Override
  public String name() {
    return "local";
  }

  @Override
  public Usage usage() {
    return usage;
  }

  @Override
  public void close() {
    helpers.shutdownNow();
    Arrays.fill(blocks, null);
  }
}
