package equispark.run;

import equispark.engine.Engine;
import equispark.engine.Usage;
import equispark.guard.BadInputException;
import equispark.guard.Pulse;
import equispark.linalg.Vectors;
import equispark.method.Basis;
import equispark.method.Iteration;
import equispark.method.MemberCount;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one attempt keeps, whether its model is split or not: its limits, clock, last checkpoint and
 * warnings. It is used once.
 */
public final class RunState {
  /** An iteration, or the last residuals, may run on for this long after stop.time. */
  private static final double GRACE_SECONDS = 1;

  public final Engine engine;
  public final StoppingRule stop;
  public final Observer observer;

  /** What the run has found out so far, as {@link Outcome} has it. */
  public Basis basis = Basis.PROVED;

  public MemberCount sampled = MemberCount.NONE;
  public double[] x = {};
  public @Nullable Residuals residuals;
  public Prices prices = Prices.NONE;
  long proxes;

  final @Nullable Checkpoint resumed;
  private final long started;
  private final List<String> warnings = new ArrayList<>();

  /** The state from which the loop starts, and that after its last iteration. */
  private Checkpoint first = Checkpoint.at(new double[0]);

  private Checkpoint last = first;
  private @Nullable Long iterating;
  private Usage setup;

  /** The work and the seconds up to the loop's end, which may be in the middle of an iteration. */
  private @Nullable Usage atLoopEnd;

  private double iterated;

  /**
   * For an engine that holds the members.
   *
   * @param started a reading of {@link System#nanoTime}, from which set-up counts
   * @param resumed the checkpoint to go on from, if any
   */
  public RunState(
      Engine engine,
      StoppingRule stop,
      Observer observer,
      long started,
      @Nullable Checkpoint resumed) {
    this.engine = engine;
    this.stop = stop;
    this.observer = observer;
    this.started = started;
    this.resumed = resumed;
    setup = engine.usage();
  }

  public Checkpoint last() {
    return last;
  }

  public void startFrom(Checkpoint state) {
    first = state;
    last = state;
    x = state.x();
  }

  /**
   * Refuses to resume a checkpoint of another problem, and ties the state to two fingerprints.
   *
   * @param earlier the problem's, as an earlier format took it
   */
  public void identify(long problem, IntToLongFunction earlier, long parameters) {
    if (resumed != null) {
      BadInputException.require(
          resumed.problem() == problem
              || resumed.problem() == earlier.applyAsLong(resumed.format()),
          "--resume",
          "the checkpoint belongs to another problem; use another --out");
      BadInputException.require(
          resumed.parameters() == parameters,
          "--resume",
          "the checkpoint was made with another method or other parameters; only stop, checkpoint, engine and partitions may change");
    }
    long n = last.iteration();
    last =
        new Checkpoint(
            0, problem, parameters, n, rounds(), last.seconds(), last.x(), last.memory());
  }

  public void beginLoop() {
    setup = engine.usage();
    iterating = System.nanoTime();
  }

  /** Counts an iteration, and gives the length of its step. */
  public double advance(double[] next, Iteration.Memory memory) {
    x = next;
    double step = Vectors.distance(x, last.x());
    long n = last.iteration() + 1;
    last = new Checkpoint(0, last.problem(), last.parameters(), n, rounds(), seconds(), x, memory);
    return step;
  }

  /** Tells the observer of the last iteration, unless an earlier attempt has. */
  public void report(OptionalDouble step, OptionalDouble distance, Map<String, Double> numbers) {
    long n = last.iteration();
    if (resumed == null || n > resumed.iteration()) {
      observer.iteration(
          new Progress(n, last.rounds(), last.seconds(), step, distance, numbers), last);
    }
  }

  void endLoop() {
    atLoopEnd = engine.usage();
    iterated = seconds();
  }

  public void warn(String text) {
    warnings.add(text);
    observer.warning(text);
  }

  public <T> T inTime(Supplier<T> work) {
    double left = Math.max(0, stop.seconds() - since(started));
    return Pulse.within(left + GRACE_SECONDS, observer::working, work);
  }

  public boolean isOutOfTime() {
    return since(started) >= stop.seconds();
  }

  /** The verdict on a fault of the numbers or of the system. */
  public Verdict failed(String cause) {
    String when = iterating == null ? "in set-up" : "in iteration " + last.iteration();
    return new Verdict(Status.FAILED, when + ", " + cause);
  }

  private long rounds() {
    return first.rounds() + engine.usage().rounds();
  }

  private double seconds() {
    return first.seconds() + (iterating == null ? 0 : since(iterating));
  }

  private static double since(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  public Outcome outcome(Verdict verdict, OptionalDouble distance) {
    Status status = verdict.status();
    return new Outcome(
        status,
        verdict.message(),
        status == Status.CONVERGED || status == Status.INFEASIBLE ? basis : null,
        sampled,
        x,
        last.iteration(),
        rounds(),
        residuals,
        prices,
        distance,
        iterating == null ? since(started) : (iterating - started) / 1e9,
        atLoopEnd == null ? seconds() : iterated,
        engine.name(),
        Objects.requireNonNullElse(atLoopEnd, engine.usage()).since(setup),
        proxes,
        List.copyOf(warnings),
        resumed == null ? OptionalLong.empty() : OptionalLong.of(resumed.iteration()));
  }
}
