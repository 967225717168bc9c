package equispark.run;

import equispark.engine.Engine;
import equispark.guard.BadInputException;
import equispark.guard.OutOfTimeException;
import equispark.interior.Projector;
import equispark.linalg.Digest;
import equispark.linalg.NumericalException;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.method.Basis;
import equispark.method.Condition;
import equispark.method.Iteration;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.method.Parameters;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntToLongFunction;

/** One attempt at one problem: set-up, the loop, and the final check. */
public final class Run {
  /** Iterates that have grown by this factor have blown up. */
  private static final double BLOWN_UP = 1e8;

  private static final String SMALLER_RHO = "the iterates blow up; try a smaller method.rho";

  private final Problem problem;
  private final Parameters parameters;
  private final RunState state;
  private final StoppingRule stop;
  private final boolean stepsByRho;

  /** The size of the first iterates. */
  private double reach;

  public Run(Problem problem, Parameters parameters, RunState state) {
    this.problem = problem;
    this.parameters = parameters;
    this.state = state;
    stop = state.stop;
    stepsByRho = !parameters.method().provesSelection();
    state.startFrom(
        Objects.requireNonNullElse(state.resumed, Checkpoint.at(parameters.start(problem))));
  }

  /**
   * Faults of the numbers or of the system end up in the outcome's status.
   *
   * @param listing whether the outcome is to hold the residual of every member
   * @throws BadInputException if a member is invalid, or the checkpoint is of another run
   */
  public Outcome solve(boolean listing) {
    Verdict verdict;
    try {
      MemberSurvey survey = setUp();
      // A large C costs a solve to test, and the first iteration makes one anyway.
      boolean small = Projector.isSmall(problem.set());
      Optional<String> empty = state.inTime(() -> survey.emptiness(problem, small));
      state.basis = empty.isEmpty() ? state.basis : Basis.PROVED;
      verdict =
          empty.isEmpty() ? iterate(survey, listing) : new Verdict(Status.INFEASIBLE, empty.get());
    } catch (OutOfTimeException late) {
      verdict = Verdict.LATE;
    } catch (EmptySetException empty) {
      verdict = new Verdict(Status.INFEASIBLE, NoAnswerException.emptySet(empty.getMessage()));
    } catch (NumericalException | NotConvexException | IllegalStateException e) {
      String cause = String.valueOf(e.getMessage());
      boolean overflowed = e instanceof NumericalException own && own.hasOverflowed();
      boolean blown = hasBlownUp() || (stepsByRho && overflowed);
      verdict = state.failed(blown ? cause + "; " + SMALLER_RHO : cause);
    }
    return state.outcome(verdict, problem.distance(state.x));
  }

  private MemberSurvey setUp() {
    Engine engine = state.engine;
    MemberSurvey survey = state.inTime(() -> MemberSurvey.of(engine, parameters, stepsByRho));
    survey.requireCombinable(problem);
    Digest ofMethod = new Digest().add(parameters.method().key());
    parameters.method().digest(parameters, ofMethod);
    IntToLongFunction earlier =
        format -> problem.fingerprint(MemberSurvey.earlierDigest(engine, format), format == 1);
    state.identify(problem.fingerprint(survey.digest(), false), earlier, ofMethod.value());
    state.basis = Basis.of(problem, survey);
    state.sampled = Basis.sampled(problem, survey);
    Condition.warnings(problem, survey, parameters).forEach(state::warn);
    engine.advice(survey.bytes()).forEach(state::warn);
    return survey;
  }

  private Verdict iterate(MemberSurvey survey, boolean listing) {
    Method.Context context =
        new Method.Context(problem, state.engine, survey, parameters, stop.aim());
    Iteration method =
        state.inTime(() -> parameters.method().begin(context, state.last().memory()));
    ConvergenceCheck check = new ConvergenceCheck(context, stop, state::isOutOfTime);
    reach = state.resumed == null ? Vectors.size(state.x) : 0;
    state.report(OptionalDouble.empty(), problem.distance(state.x), method.numbers());
    state.beginLoop();
    Verdict verdict;
    try {
      verdict = state.inTime(() -> loop(method, check));
    } catch (NoAnswerException end) {
      verdict = Verdict.of(end);
    } catch (OutOfTimeException late) {
      verdict = Verdict.OUT_OF_TIME;
    }
    state.endLoop();
    verdict = conclude(verdict, method.candidates(), check, listing);
    method.warnings().forEach(state::warn);
    if (hasBlownUp() && !verdict.isSolved()) {
      state.warn(SMALLER_RHO);
    }
    return verdict;
  }

  private Verdict loop(Iteration method, ConvergenceCheck check) {
    while (state.last().iteration() < stop.iterations()) {
      if (state.isOutOfTime()) {
        return Verdict.OUT_OF_TIME;
      }
      long n = state.last().iteration();
      double[] x = method.step(n, state.x);
      state.proxes = method.proxes();
      if (!Vectors.isFinite(x)) {
        throw new OverflowException("x overflowed; the method diverges with these parameters");
      }
      double step = state.advance(x, method.memory());
      reach = n == 0 || reach == 0 ? Math.max(reach, Vectors.size(x)) : reach;
      state.report(OptionalDouble.of(step), problem.distance(x), method.numbers());
      Optional<Verdict> verdict = check.after(n + 1, x, step, method);
      if (verdict.isPresent() || (stepsByRho && step < stop.step())) {
        return verdict.orElse(Verdict.COMPLETED);
      }
    }
    boolean counted = stop.tolerance() == 0 && (stop.step() == 0 || !stepsByRho);
    return counted ? Verdict.COMPLETED : Verdict.limit(stop.iterations());
  }

  /** Finds the point to report with its residuals and prices, as far as time allows. */
  private Verdict conclude(
      Verdict end, List<double[]> others, ConvergenceCheck check, boolean listing) {
    double[] x = state.x;
    Verdict verdict = end;
    if (end.status() == Status.TIME_LIMIT && state.last().iteration() == 0 && !others.isEmpty()) {
      state.x = others.get(0);
    }
    try {
      verdict = state.inTime(() -> check.atEnd(x, end));
      state.residuals = state.inTime(() -> check.residuals(x));
      if (verdict.status() == Status.ITERATION_LIMIT || verdict.status() == Status.TIME_LIMIT) {
        state.x = state.inTime(() -> check.best(x, others));
        state.residuals = check.residuals(state.x);
      } else if (verdict.isSolved()) {
        check.residuals(x).warning().ifPresent(state::warn);
        state.prices = state.inTime(() -> check.prices(x));
      }
      state.residuals = listing ? state.inTime(() -> check.listed(state.x)) : state.residuals;
    } catch (OutOfTimeException late) {
      state.prices = Prices.NONE;
    }
    return verdict;
  }

  private boolean hasBlownUp() {
    return stepsByRho && reach > 0 && Vectors.maxAbs(state.last().x()) > BLOWN_UP * reach;
  }
}
