package equispark.method.cuttingplane;

import equispark.engine.MemberException;
import equispark.guard.BadInputException;
import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Projector;
import equispark.interior.Subproblem;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;

/** Newton's method on the sum of the equilibria that have Jacobians, a step in each iteration. */
final class Locating implements Phase {
  /** The range of the errors that an inexact step may have, and the most such steps. */
  private static final double ROUGHEST = 1e-2;

  private static final double FINEST = 1e-7;
  private static final int ROUGH_STEPS = 20;

  private final Shared run;
  private final OperatorSum sum;
  private final InequalitySolver solver;
  private final Newton newton;
  private final Linearisation first;
  private final double[] start;

  /** Whether a search may give it a better start, if it fails from this one. */
  private final boolean restartable;

  private final Fading fading;
  private int steps;

  /**
   * From a hint, or if the sum is not defined there, from the problem's own start.
   *
   * @throws BadInputException if it is not defined there either
   */
  Locating(Shared run, double[] hint, boolean restartable) {
    this.run = run;
    this.restartable = restartable;
    sum = run.sum;
    fading = new Fading(run);
    Polyhedron set = run.problem.set();
    double[] own = Objects.requireNonNullElse(run.problem.start(), set.inside());
    InequalitySolver projector = new InequalitySolver(set.clamp(hint));
    double[] nearest = run.noting(() -> nearest(run.problem, hint, projector));
    // A projection tends to end on the boundary, where a formula may have no value.
    double[] within = Vectors.towards(nearest, Tolerances.OFF_BOUNDARY, own);
    double[] beside =
        Vectors.plus(own, Tolerances.OFF_BOUNDARY, Vectors.random(own.length, new Random(1)));
    for (double[] candidate : List.of(nearest, within, own, set.clamp(beside))) {
      double[] z = sum.kinks.lift(Newton.offBounds(set, candidate));
      InequalitySolver fresh = projector.from(z);
      Subproblem.Affine affine = sum.over(fresh);
      Subproblem.Affine bounded = operator -> affine.solve(operator).or(() -> unbounded(fresh));
      Newton tried = new Newton(sum::at, bounded, sum.set, z);
      if (tried.linearisation().isFinite()) {
        solver = fresh;
        newton = tried;
        first = tried.linearisation();
        start = sum.point(z);
        run.start = restartable ? start : run.start;
        return;
      }
    }
    String fault =
        sum.last().fault().isEmpty() ? "the equilibria have no derivative" : sum.last().fault();
    throw new BadInputException(fault + ", where the solve starts; give a start inside the domain");
  }

  /** A start need only be roughly in a large C. */
  private static double[] nearest(Problem problem, double[] hint, InequalitySolver solver) {
    Polyhedron set = problem.set();
    if (Projector.isQuick(set) || !problem.curved().isEmpty() || set.violation(hint) <= 0) {
      return problem.feasibleSet().projector().apply(hint);
    }
    solver.allow(ROUGHEST);
    return solver.over(set, List.of()).solve(Linearisation.projecting(hint)).orElseThrow();
  }

  /** If the linearisation has no solution, neither has a sum that is monotone and affine. */
  private Optional<double[]> unbounded(InequalitySolver tried) {
    if (!run.context.has(Trait.NOT_AFFINE)
        && !run.context.has(Trait.BY_VALUES)
        && !sum.isDoubted()) {
      throw Conflicts.unbounded(sum.members(), run.problem, tried.growing());
    }
    return Optional.empty();
  }

  @Override
  public Phase next() {
    String failure = sum.refutation().isEmpty() ? run.noting(this::step) : "";
    boolean over = isSolved() || !failure.isEmpty() || !sum.refutation().isEmpty();
    if (!over) {
      return this;
    }
    Standing standing = standing(failure);
    return Cutting.begin(run, run.unlessFaded(fading.after(point()), standing));
  }

  /** Tells why no further step can follow, if none can. */
  private String step() {
    // Far from the solution, a step need be no more exact than its linearisation.
    double error = Math.min(ROUGHEST, newton.miss() * newton.miss());
    solver.allow(
        error > FINEST && steps < ROUGH_STEPS && run.context.has(Trait.NOT_AFFINE) ? error : 0);
    try {
      double[] z = newton.x();
      Linearisation there = newton.linearisation();
      newton.step(0);
      fading.step(z, there, newton.x());
      return ++steps < Newton.STEPS ? "" : "Newton's method does not settle in " + steps + " steps";
    } catch (EmptySetException | MemberException fault) {
      throw fault;
    } catch (NumericalException stuck) {
      boolean wasRough = solver.isRough() && steps < ROUGH_STEPS;
      steps = Math.max(steps, ROUGH_STEPS);
      return wasRough ? "" : String.valueOf(stuck.getMessage());
    }
  }

  private boolean isSolved() {
    return newton.isDone() && !solver.isRough();
  }

  private Standing standing(String failure) {
    boolean solved = isSolved();
    if (solved && !sum.isDoubted() && !sum.last().atKink()) {
      NewtonLocation slice =
          new NewtonLocation(run.context, sum, solver, newton, first, new ArrayList<>());
      return new Standing(slice, point(), false, point(), "", null);
    }
    Standing byCuts = Standing.byCuts(solved ? point() : null, restartable && !solved, start);
    if (!sum.refutation().isEmpty()) {
      return byCuts.withdrawn(sum.refutation(), point(), null);
    }
    boolean cuttable =
        !run.problem.isMean()
            && start.length <= Tolerances.MOST_BRACKETED
            && (solved || run.context.has(Trait.CLASS) || sum.isDoubted());
    String why = solved ? "the Jacobian at x does not tell of other solutions" : failure;
    return cuttable ? byCuts : byCuts.withdrawn(why, start, null);
  }

  @Override
  public double[] point() {
    return sum.point(newton.x());
  }
}
