package equispark.split;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.interior.Kkt;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands to the blocks of rows, and keeps them. A block's state is a function of its data
 * and of the commands so far, which are few and short. So a block that was lost is made again by
 * replaying them, to the same bits.
 */
final class RowLog {
  /** Work for one block. */
  @FunctionalInterface
  interface Command extends Serializable {
    /** Its answer, if it has one. */
    Kkt.@Nullable Total<?> on(RowBlock block);
  }

  /** Those of a round's commands, in their order. */
  private record Answers(List<Kkt.Total<?>> each) implements Serializable {
    Answers and(Answers later) {
      return new Answers(
          IntStream.range(0, each.size())
              .<Kkt.Total<?>>mapToObj(i -> both(each.get(i), later.each.get(i)))
              .toList());
    }

    /** Both answer one command, and so are of one type. */
    @SuppressWarnings("unchecked")
    private static <R extends Kkt.Total<R>> Kkt.Total<?> both(
        Kkt.Total<?> left, Kkt.Total<?> right) {
      return ((R) left).and((R) right);
    }
  }

  /** What a block answers without changing, and how the answers of neighbours join. */
  @FunctionalInterface
  interface Question<R extends Serializable> extends Serializable {
    R on(RowBlock block);
  }

  /** It may reuse either. */
  @FunctionalInterface
  interface Join<R extends Serializable> extends Serializable {
    R of(R left, R right);
  }

  /** Null from a block that has lost its state. */
  private record Reply<R extends Serializable>(@Nullable R answer) implements Serializable {}

  /**
   * The rounds of commands from some place in the log on.
   *
   * @param plan only if that is the start
   */
  record Tail(RowBlock.@Nullable Plan plan, int from, List<List<Command>> commands)
      implements Serializable {
    /** A block's state after them; null if it has missed earlier ones. A task may be run twice. */
    @Nullable RowBlock reach(Block block) {
      RowBlock rows = (RowBlock) block.cache();
      if (rows == null || rows.done < from) {
        if (plan == null) {
          return null;
        }
        rows = new RowBlock(plan, block.index(), block.rows());
        block.cache(rows);
      }
      while (rows.done < from + commands.size()) {
        List<Kkt.Total<?>> answers = new ArrayList<>();
        for (Command command : commands.get(rows.done - from)) {
          Kkt.Total<?> answer = command.on(rows);
          if (answer != null) {
            answers.add(answer);
          }
        }
        rows.answers = answers;
        rows.done++;
      }
      return rows;
    }
  }

  private record Visit<R extends Serializable>(
      Tail tail, Question<R> question, Join<R> join, boolean bulky) implements Round<Reply<R>> {
    @Override
    public Reply<R> visit(Block block, Workspace workspace) {
      RowBlock rows = tail.reach(block);
      return new Reply<>(rows == null ? null : question.on(rows));
    }

    @Override
    public Reply<R> merge(Reply<R> left, Reply<R> right) {
      return new Reply<>(
          left.answer == null || right.answer == null ? null : join.of(left.answer, right.answer));
    }

    @Override
    public boolean isBulky() {
      return bulky;
    }
  }

  /** A border above this size makes an answer bulky. */
  private static final int NARROW = 100;

  private final Engine engine;
  private final RowBlock.Plan plan;
  private final List<List<Command>> log = new ArrayList<>();
  private final List<Command> pending = new ArrayList<>();
  private int sent;

  RowLog(Engine engine, RowBlock.Plan plan) {
    this.engine = engine;
    this.plan = plan;
  }

  /** Keeps a command for the next round. */
  void later(Command command) {
    pending.add(command);
  }

  /** Carries out those that were kept, and gives the answers of those that have one. */
  List<Kkt.Total<?>> run() {
    return ask(block -> new Answers(block.answers), Answers::and).each;
  }

  /** Asks what changes nothing, after them. */
  <R extends Serializable> R ask(Question<R> question, Join<R> join) {
    boolean bulky = plan.arrow().touched().length > NARROW;
    R answer = engine.run(new Visit<>(tail(sent), question, join, bulky)).answer;
    sent = log.size();
    return answer != null
        ? answer
        : Objects.requireNonNull(engine.run(new Visit<>(tail(0), question, join, bulky)).answer);
  }

  Tail tail(int from) {
    if (!pending.isEmpty()) {
      log.add(List.copyOf(pending));
      pending.clear();
    }
    return new Tail(from == 0 ? plan : null, from, List.copyOf(log.subList(from, log.size())));
  }
}
