package equispark.run;

import equispark.engine.Engine;
import equispark.guard.OutOfTimeException;
import equispark.interior.Projector;
import equispark.linalg.Digest;
import equispark.linalg.NumericalException;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.method.Condition;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Iteration;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Solves a whole problem by the iterations of one of the {@link Methods}. */
public final class MethodSolver implements Solver {
  /** Iterates that have grown by this factor have blown up. */
  private static final double BLOWN_UP = 1e8;

  private static final String SMALLER_RHO = "the iterates blow up; try a smaller method.rho";

  private final Problem problem;
  private final Parameters parameters;
  private final Run run;
  private final boolean stepsByRho;
  private final MemberSurvey survey;
  private @Nullable Iteration method;
  private @Nullable ConvergenceCheck check;
  private double[] x;

  /** The size of the first iterates. */
  private double reach;

  /** Surveys the members, in one round. */
  public MethodSolver(Problem problem, Parameters parameters, Run run) {
    this.problem = problem;
    this.parameters = parameters;
    this.run = run;
    stepsByRho = !parameters.method().provesSelection();
    run.startFrom(run.resumed().orElseGet(() -> Checkpoint.at(parameters.start(problem))));
    x = run.last().x();
    Engine engine = run.engine;
    survey = MemberSurvey.of(engine, parameters, stepsByRho);
    survey.requireCombinable(problem);
    Digest ofMethod = new Digest().add(parameters.method().key());
    parameters.method().digest(parameters, ofMethod);
    IntToLongFunction earlier =
        format -> problem.fingerprint(MemberSurvey.earlierDigest(engine, format), format == 1);
    run.identify(problem.fingerprint(survey.digest(), false), earlier, ofMethod.value());
    Condition.warnings(problem, survey, parameters).forEach(run::warn);
    engine.advice(survey.bytes()).forEach(run::warn);
  }

  @Override
  public Ending solve() {
    // A large C costs a solve to test, and the first iteration makes one anyway.
    boolean small = Projector.isSmall(problem.set());
    return run.inTime(() -> survey.emptiness(problem, small).orElseGet(this::iterate));
  }

  private Ending iterate() {
    Method.Context context =
        new Method.Context(problem, run.engine, survey, parameters, run.stop.aim());
    Iteration own = parameters.method().begin(context, run.last().memory());
    method = own;
    check = new ConvergenceCheck(context, own, run.stop, run::isOutOfTime);
    reach = run.resumed().isEmpty() ? Vectors.size(x) : 0;
    run.beginLoop(own.numbers());
    try {
      return loop(own, check);
    } catch (OutOfTimeException late) {
      x = run.last().iteration() == 0 ? own.candidates().stream().findFirst().orElse(x) : x;
      throw late;
    } catch (EmptySetException empty) {
      throw empty;
    } catch (NumericalException e) {
      boolean blown = hasBlownUp() || (stepsByRho && e.hasOverflowed());
      throw blown ? new NumericalException(e.getMessage() + "; " + SMALLER_RHO) : e;
    }
  }

  private Ending loop(Iteration own, ConvergenceCheck test) {
    while (run.limit().isEmpty()) {
      long n = run.last().iteration();
      double[] next = own.step(n, x);
      if (!Vectors.isFinite(next)) {
        throw new OverflowException("x overflowed; the method diverges with these parameters");
      }
      x = next;
      double step = run.advance(x, own.memory(), own.numbers());
      reach = n == 0 || reach == 0 ? Math.max(reach, Vectors.size(x)) : reach;
      Optional<Ending> ending = test.after(n + 1, x, step);
      if (ending.isPresent() || step < run.stop.step()) {
        return ending.orElse(new Ending.Limit(Ending.Limit.Rule.STEP));
      }
    }
    return test.atEnd(x, run.limit().orElseThrow());
  }

  private boolean hasBlownUp() {
    return stepsByRho && reach > 0 && Vectors.maxAbs(run.last().x()) > BLOWN_UP * reach;
  }

  @Override
  public double[] x() {
    return x;
  }

  /** Before the method begins, only polyhedra have been looked at. */
  @Override
  public Convexity convexity() {
    return check == null ? Convexity.PROVED : check.convexity();
  }

  @Override
  public Optional<Residuals> residuals(boolean listed) {
    return Optional.ofNullable(check)
        .map(test -> run.inTime(() -> listed ? test.listed(x) : test.residuals(x)));
  }

  @Override
  public Prices prices() {
    return run.inTime(() -> Objects.requireNonNull(check).prices(x));
  }

  @Override
  public void retreat() {
    x = Optional.ofNullable(check).map(test -> run.inTime(() -> test.best(x))).orElse(x);
  }

  @Override
  public long proxes() {
    return method == null ? 0 : method.proxes();
  }

  @Override
  public List<String> warnings(Verdict verdict) {
    List<String> warnings = new ArrayList<>(method == null ? List.of() : method.warnings());
    if (hasBlownUp() && verdict.hasPoint() && !verdict.isSolved()) {
      warnings.add(SMALLER_RHO);
    }
    return warnings;
  }
}
