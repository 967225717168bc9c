package equispark.run;

import equispark.engine.Engine;
import equispark.engine.Usage;
import equispark.formula.Formula;
import equispark.formula.Output;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.guard.OutOfTimeException;
import equispark.guard.Pulse;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Ending.Limit.Rule;
import equispark.method.Iteration;
import equispark.method.NoAnswerException;
import equispark.problem.Model;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at one model, split or whole: its limits, clock, checkpoints and warnings, and the
 * final check that goes to the {@link Judge}. It is used once.
 */
public final class Run {
  /** An iteration, or the last residuals, may run on for this long after stop.time. */
  private static final double GRACE_SECONDS = 1;

  public final Engine engine;
  public final StoppingRule stop;
  public final Observer observer;

  private final Model model;
  private final Problem problem;
  private final @Nullable Checkpoint resumed;
  private final long started;
  private final List<String> warnings = new ArrayList<>();

  /** The state from which the loop starts, and that after its last iteration. */
  private Checkpoint first;

  private Checkpoint last;
  private @Nullable Long iterating;
  private Usage setup;

  /** The work and the seconds up to the loop's end, which may be in the middle of an iteration. */
  private @Nullable Usage atLoopEnd;

  private double iterated;
  private @Nullable Residuals residuals;
  private Prices prices = Prices.NONE;
  private Solver solver = new Unready();

  /** Stands for a solver whose set-up has not ended. */
  private final class Unready implements Solver {
    @Override
    public Ending solve() {
      return new Ending.Limit(Rule.TIME_IN_SET_UP);
    }

    @Override
    public double[] x() {
      return last.x();
    }

    @Override
    public Convexity convexity() {
      return Convexity.PROVED;
    }

    @Override
    public Optional<Residuals> residuals(boolean listed) {
      return Optional.empty();
    }

    @Override
    public Prices prices() {
      return Prices.NONE;
    }
  }

  /**
   * For an engine that holds the members.
   *
   * @param started a reading of {@link System#nanoTime}, from which set-up counts
   * @param resumed the checkpoint to go on from, if any
   */
  public Run(
      Model model,
      Engine engine,
      StoppingRule stop,
      Observer observer,
      long started,
      @Nullable Checkpoint resumed) {
    this.model = model;
    problem = model.problem();
    this.engine = engine;
    this.stop = stop;
    this.observer = observer;
    this.started = started;
    this.resumed = resumed;
    setup = engine.usage();
    first = Checkpoint.at(new double[problem.dimension()]);
    last = first;
  }

  /**
   * Faults of the numbers or of the system end up in the outcome's status.
   *
   * @param listed whether the outcome is to hold the residual of every member
   * @throws BadInputException if a member is invalid, or the checkpoint is of another run
   */
  public Outcome solve(Supplier<? extends Solver> making, boolean listed) {
    Judge judge = new Judge(problem, stop);
    Verdict verdict;
    try {
      Ending ending = ending(making);
      atLoopEnd = engine.usage();
      iterated = seconds();
      verdict = conclude(judge, ending, listed);
    } catch (EmptySetException empty) {
      Ending conflict = new Ending.Conflict(String.valueOf(empty.getMessage()));
      verdict = judge.judge(conflict, solver.convexity(), null);
    } catch (NumericalException | NotConvexException | IllegalStateException e) {
      String when = iterating == null ? "in set-up" : "in iteration " + last.iteration();
      verdict =
          judge.judge(new Ending.Fault(when + ", " + e.getMessage()), solver.convexity(), null);
    }
    solver.warnings(verdict).forEach(this::warn);
    String refutation = solver.convexity().refutation(Convexity.Part.EQUILIBRIA);
    if (verdict.isSolved() && !refutation.isEmpty()) {
      warn(refutation + meaningOfSolved());
    }
    return outcome(verdict);
  }

  private String meaningOfSolved() {
    if (problem.optimises()) {
      return ": x is a local optimum, and may not be the best";
    }
    return problem.players().isEmpty()
        ? ": if it states an objective, x is a stationary point and may not be the optimum"
        : ": no player gains by a small move, but one whose cost is not convex may by a large one";
  }

  private Ending ending(Supplier<? extends Solver> making) {
    try {
      solver = inTime(making);
      return solver.solve();
    } catch (NoAnswerException end) {
      return end.ending;
    } catch (OutOfTimeException late) {
      return new Ending.Limit(iterating == null ? Rule.TIME_IN_SET_UP : Rule.TIME);
    }
  }

  /** Finds the point to report with its residuals and prices, as far as time allows. */
  private Verdict conclude(Judge judge, Ending ending, boolean listed) {
    if (ending instanceof Ending.Point) {
      residuals = solver.residuals(false).orElse(null);
    }
    Verdict verdict = judge.judge(ending, solver.convexity(), residuals);
    if (ending instanceof Ending.Conflict && !verdict.hasPoint()) {
      return verdict;
    }
    try {
      residuals = solver.residuals(false).orElse(null);
      if (verdict.isLimit()) {
        solver.retreat();
      }
      prices = verdict.isSolved() ? solver.prices() : Prices.NONE;
      residuals = solver.residuals(listed).orElse(null);
    } catch (OutOfTimeException late) {
      prices = Prices.NONE;
    }
    return verdict;
  }

  /** The checkpoint that this attempt goes on from. */
  Optional<Checkpoint> resumed() {
    return Optional.ofNullable(resumed);
  }

  Checkpoint last() {
    return last;
  }

  public void startFrom(Checkpoint state) {
    first = state;
    last = state;
  }

  /**
   * Refuses to resume a checkpoint of another problem, and ties the state to two fingerprints.
   *
   * @param earlier the problem's, as an earlier format took it
   */
  public void identify(long ofProblem, IntToLongFunction earlier, long parameters) {
    if (resumed != null) {
      BadInputException.require(
          resumed.problem() == ofProblem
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
            0, ofProblem, parameters, n, rounds(), last.seconds(), last.x(), last.memory());
  }

  /** Ends the set-up, with the numbers that the method adapts. */
  public void beginLoop(Map<String, Double> numbers) {
    report(OptionalDouble.empty(), numbers);
    setup = engine.usage();
    iterating = System.nanoTime();
  }

  /** Counts and reports an iteration, and gives the length of its step. */
  public double advance(double[] x, Iteration.Memory memory, Map<String, Double> numbers) {
    double step = Vectors.distance(x, last.x());
    long n = last.iteration() + 1;
    last = new Checkpoint(0, last.problem(), last.parameters(), n, rounds(), seconds(), x, memory);
    report(OptionalDouble.of(step), numbers);
    return step;
  }

  /** Tells the observer of the last iteration, unless an earlier attempt has. */
  private void report(OptionalDouble step, Map<String, Double> numbers) {
    long n = last.iteration();
    if (resumed == null || n > resumed.iteration()) {
      OptionalDouble distance = problem.distance(last.x());
      observer.iteration(
          new Progress(n, last.rounds(), last.seconds(), step, distance, numbers), last);
    }
  }

  /** The limit that rules out another iteration, if one does. */
  public Optional<Ending.Limit> limit() {
    if (last.iteration() >= stop.iterations()) {
      return Optional.of(new Ending.Limit(Rule.ITERATIONS));
    }
    return isOutOfTime() ? Optional.of(new Ending.Limit(Rule.TIME)) : Optional.empty();
  }

  public void warn(String text) {
    warnings.add(text);
    observer.warning(text);
  }

  /** Does work that may be cut short once stop.time has passed. */
  public <T> T inTime(Supplier<T> work) {
    double left = Math.max(0, stop.seconds() - since(started));
    return Pulse.within(left + GRACE_SECONDS, observer::working, work);
  }

  boolean isOutOfTime() {
    return since(started) >= stop.seconds();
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

  private Quantity quantity(Output output, double[] x) {
    int length = output.layout().length();
    Formula formula = output.formula();
    if (output.kind() == Output.Kind.VARIABLE) {
      Variables variables = problem.variables();
      int from = variables.first(variables.names().indexOf(output.name()));
      return new Quantity(output, Arrays.copyOfRange(x, from, from + length));
    }
    double[] unknown = Vectors.filled(length, Double.NaN);
    double[] price = prices.multipliers().getOrDefault(output.name(), unknown);
    if (formula == null) {
      return new Quantity(output, price);
    }
    double[] values =
        model.rows() == null
            ? formula.evaluator().value(x)
            : solver.evaluate(output).orElse(unknown);
    return output.kind() == Output.Kind.DEFINITION
        ? new Quantity(output, Vectors.map(values, value -> value + 0.0))
        : new Quantity(output, price, Vectors.map(values, excess -> 0.0 - excess));
  }

  private Outcome outcome(Verdict verdict) {
    double[] x = solver.x();
    List<Quantity> quantities =
        model.outputs().stream()
            .filter(
                each ->
                    !each.layout().isOfRow()
                        && (verdict.hasPoint() || each.kind() == Output.Kind.VARIABLE))
            .map(each -> quantity(each, x))
            .toList();
    return new Outcome(
        verdict,
        x,
        quantities,
        solver.rows().filter(rows -> verdict.hasPoint()).orElse(null),
        last.iteration(),
        rounds(),
        residuals,
        prices,
        problem.distance(x),
        iterating == null ? since(started) : (iterating - started) / 1e9,
        atLoopEnd == null ? seconds() : iterated,
        engine.name(),
        Objects.requireNonNullElse(atLoopEnd, engine.usage()).since(setup),
        solver.proxes(),
        List.copyOf(warnings),
        resumed == null ? OptionalLong.empty() : OptionalLong.of(resumed.iteration()));
  }
}
