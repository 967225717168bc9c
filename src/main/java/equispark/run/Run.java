package equispark.run;

import equispark.engine.Engine;
import equispark.engine.Usage;
import equispark.guard.BadInputException;
import equispark.guard.OutOfTimeException;
import equispark.guard.Pulse;
import equispark.interior.NotConvexException;
import equispark.interior.Projector;
import equispark.linalg.Digest;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Basis;
import equispark.method.Condition;
import equispark.method.Iteration;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.method.Parameters;
import equispark.problem.Combine;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt at one problem: set-up, the loop, and the final check. */
public final class Run {
  /** An iteration, or the last residuals, may run on for this long after stop.time. */
  private static final double GRACE_SECONDS = 1;

  /** Iterates that have grown by this factor have blown up. */
  private static final double BLOWN_UP = 1e8;

  private static final String SMALLER_RHO = "the iterates blow up; try a smaller method.rho";

  private final Problem problem;
  private final Parameters parameters;
  private final StoppingRule stop;
  private final Engine engine;
  private Observer observer = (progress, state) -> {};
  private long started = System.nanoTime();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Checkpoint resumed;
  private Checkpoint state;
  private @Nullable Residuals residuals;
  private Prices prices = Prices.NONE;
  private Basis basis = Basis.PROVED;
  private MemberCount sampled = MemberCount.NONE;

  /** The point to report, if it is not the last. */
  private double @Nullable [] best;

  private @Nullable Long iterating;

  /** The seconds until the loop ended, which may be in the middle of an iteration. */
  private double iterated;

  private Usage setup;
  private long proxes;

  /** The size of the first iterates. */
  private double reach;

  private boolean listing;

  /** A run on an engine that holds the task's members. It is used once. */
  public Run(Task task, Engine engine) {
    problem = task.problem();
    parameters = task.parameters();
    stop = task.stop();
    this.engine = engine;
    state = new Checkpoint(0, 0, 0, 0, 0, parameters.start(problem), Iteration.Memory.NONE);
    setup = engine.usage();
  }

  public Run observedBy(Observer watcher) {
    observer = watcher;
    return this;
  }

  /** Whether the outcome is to hold the residual of every member. */
  public Run listingResiduals(boolean wanted) {
    listing = wanted;
    return this;
  }

  /** Counts set-up from an earlier reading of {@link System#nanoTime}. */
  public Run startedAt(long nanos) {
    started = nanos;
    return this;
  }

  /** Continues from a checkpoint. */
  public Run resume(Checkpoint checkpoint) {
    resumed = checkpoint;
    state = checkpoint;
    return this;
  }

  /**
   * Faults of the numbers or of the system end up in the outcome's status.
   *
   * @throws BadInputException if a member is invalid, or the checkpoint is of another run
   */
  public Outcome solve() {
    try {
      MemberSurvey survey = inTime(() -> MemberSurvey.of(engine, parameters));
      survey.requireCombinable(problem);
      identify(survey);
      basis = Basis.of(problem, survey);
      sampled = Basis.sampled(problem, survey);
      Condition.warnings(problem, survey, parameters).forEach(this::warn);
      engine.advice(survey.bytes()).forEach(this::warn);
      // A large C costs a solve to test, and the first iteration makes one anyway.
      Optional<String> empty =
          inTime(() -> survey.emptiness(problem, Projector.isSmall(problem.set())));
      if (empty.isEmpty()) {
        return iterate(survey);
      }
      basis = Basis.PROVED;
      return outcome(new Verdict(Status.INFEASIBLE, empty.get()));
    } catch (OutOfTimeException late) {
      return outcome(new Verdict(Status.TIME_LIMIT, "stop.time has passed in set-up"));
    } catch (EmptySetException empty) {
      return outcome(
          new Verdict(Status.INFEASIBLE, NoAnswerException.emptySet(empty.getMessage())));
    } catch (NumericalException | NotConvexException | IllegalStateException e) {
      String when = iterating == null ? "in set-up" : "in iteration " + state.iteration();
      return outcome(
          new Verdict(
              Status.FAILED,
              when
                  + ", "
                  + e.getMessage()
                  + (hasBlownUp()
                          || (!parameters.method().provesSelection()
                              && String.valueOf(e.getMessage()).contains("overflowed"))
                      ? "; " + SMALLER_RHO
                      : "")));
    }
  }

  private boolean hasBlownUp() {
    return !parameters.method().provesSelection()
        && reach > 0
        && Vectors.maxAbs(state.x()) > BLOWN_UP * reach;
  }

  /** Ties the state to this problem and these parameters. */
  private void identify(MemberSurvey survey) {
    long ofProblem = fingerprint(survey.digest(), false);
    Digest ofParameters = new Digest();
    parameters.method().digest(parameters, ofParameters.add(parameters.method().key()));
    if (resumed != null) {
      BadInputException.require(
          resumed.problem() == ofProblem
              || resumed.problem()
                  == fingerprint(
                      MemberSurvey.earlierDigest(engine, resumed.format()), resumed.format() == 1),
          "--resume",
          "the checkpoint belongs to another problem; use another --out");
      BadInputException.require(
          resumed.parameters() == ofParameters.value(),
          "--resume",
          "the checkpoint was made with another method or other parameters; only stop, checkpoint, engine and partitions may change");
    }
    state =
        new Checkpoint(
            ofProblem,
            ofParameters.value(),
            state.iteration(),
            rounds(),
            state.seconds(),
            state.x(),
            state.memory());
  }

  private long fingerprint(long members, boolean everyZero) {
    Digest digest =
        new Digest(everyZero).add(problem.equilibria().recipe().orElse(Long.toString(members)));
    problem.set().digest(digest);
    problem.curved().forEach(constraint -> constraint.excess().digest(digest));
    if (!problem.combine().equals(Combine.ALL)) {
      digest.add(problem.isMean() + " " + problem.isFitted());
    }
    problem.selection().digest(digest);
    return digest.value();
  }

  private Outcome iterate(MemberSurvey survey) {
    Method.Context context = new Method.Context(problem, engine, survey, parameters, stop.aim());
    Iteration method = inTime(() -> parameters.method().begin(context, state.memory()));
    ConvergenceCheck judge = new ConvergenceCheck(context, stop, this::isOutOfTime);
    if (resumed == null) {
      report(OptionalDouble.empty(), method);
    }
    setup = engine.usage();
    Verdict verdict;
    try {
      verdict = inTime(() -> loop(method, judge));
    } catch (NoAnswerException end) {
      verdict = Verdict.of(end);
    } catch (OutOfTimeException late) {
      verdict = Verdict.OUT_OF_TIME;
    }
    Usage loop = engine.usage();
    iterated = (resumed == null ? 0 : resumed.seconds()) + since(Objects.requireNonNull(iterating));
    if (verdict.status() == Status.TIME_LIMIT && state.iteration() == 0) {
      best = method.candidates().stream().findFirst().orElse(null);
    }
    try {
      Verdict limit = verdict;
      verdict = inTime(() -> judge.atEnd(state.x(), limit));
      residuals = inTime(() -> judge.residuals(state.x()));
      if (verdict.status() == Status.ITERATION_LIMIT || verdict.status() == Status.TIME_LIMIT) {
        double[] chosen = inTime(() -> judge.best(state.x(), method.candidates()));
        best = chosen;
        residuals = judge.residuals(chosen);
      }
      if (verdict.status() == Status.CONVERGED || verdict.status() == Status.SOLVED) {
        judge.residuals(state.x()).warning().ifPresent(this::warn);
        prices = inTime(() -> judge.prices(state.x()));
      }
      if (listing) {
        residuals = inTime(() -> judge.listed(best == null ? state.x() : best));
      }
    } catch (OutOfTimeException late) {
      prices = Prices.NONE;
    }
    method.warnings().forEach(this::warn);
    if (hasBlownUp() && verdict.status() != Status.CONVERGED && verdict.status() != Status.SOLVED) {
      warn(SMALLER_RHO);
    }
    return outcome(verdict, loop);
  }

  private <T> T inTime(Supplier<T> work) {
    return Pulse.within(
        Math.max(0, stop.seconds() - since(started)) + GRACE_SECONDS, observer::working, work);
  }

  private Verdict loop(Iteration method, ConvergenceCheck judge) {
    double before = state.seconds();
    long begun = System.nanoTime();
    iterating = begun;
    while (state.iteration() < stop.iterations()) {
      if (isOutOfTime()) {
        return Verdict.OUT_OF_TIME;
      }
      double[] x = method.step(state.iteration(), state.x());
      proxes = method.proxes();
      double step = Vectors.distance(x, state.x());
      if (!Double.isFinite(step)) {
        throw new NumericalException("x overflowed; the method diverges with these parameters");
      }
      state =
          new Checkpoint(
              state.problem(),
              state.parameters(),
              state.iteration() + 1,
              rounds(),
              before + since(begun),
              x,
              method.memory());
      report(OptionalDouble.of(step), method);
      Optional<Verdict> verdict = judge.after(state.iteration(), x, step, method);
      if (verdict.isPresent()) {
        return verdict.get();
      } else if (step < stop.step() && !parameters.method().provesSelection()) {
        return new Verdict(Status.COMPLETED, "");
      }
    }
    return stop.tolerance() == 0 && (stop.step() == 0 || parameters.method().provesSelection())
        ? new Verdict(Status.COMPLETED, "")
        : new Verdict(
            Status.ITERATION_LIMIT, "stop.iterations = " + stop.iterations() + " was reached");
  }

  private void report(OptionalDouble step, Iteration method) {
    reach = state.iteration() <= 1 || reach == 0 ? Math.max(reach, Vectors.size(state.x())) : reach;
    observer.iteration(
        new Progress(
            state.iteration(),
            state.rounds(),
            state.seconds(),
            step,
            problem.distance(state.x()),
            method.numbers()),
        state);
  }

  private void warn(String text) {
    warnings.add(text);
    observer.warning(text);
  }

  private long rounds() {
    return engine.usage().rounds() + (resumed == null ? 0 : resumed.rounds());
  }

  private boolean isOutOfTime() {
    return since(started) >= stop.seconds();
  }

  private static double since(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  private Outcome outcome(Verdict verdict) {
    return outcome(verdict, engine.usage());
  }

  private Outcome outcome(Verdict verdict, Usage atLoopEnd) {

    double setupSeconds = iterating == null ? since(started) : (iterating - started) / 1e9;
    double[] x = best == null ? state.x() : best;
    return new Outcome(
        verdict.status(),
        verdict.message(),
        verdict.status() == Status.CONVERGED || verdict.status() == Status.INFEASIBLE
            ? basis
            : null,
        sampled,
        x,
        state.iteration(),
        rounds(),
        residuals,
        prices,
        problem.distance(x),
        setupSeconds,
        Math.max(iterated, state.seconds()),
        engine.name(),
        atLoopEnd.since(setup),
        proxes,
        List.copyOf(warnings),
        resumed == null ? OptionalLong.empty() : OptionalLong.of(resumed.iteration()));
  }
}
