package equispark.method.cuttingplane;

import equispark.engine.MemberException;
import equispark.guard.BadInputException;
import equispark.interior.AffineVi;
import equispark.interior.CurvedVi;
import equispark.interior.Newton;
import equispark.interior.Projector;
import equispark.interior.Subproblem;
import equispark.linalg.Curvature;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Multipliers;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;

/**
 * Solves the sum of the equilibria that have Jacobians by Newton's method, a round for each step.
 * At its solution z̄ the linearised sum stands in for the affine one, since every other solution p
 * has (J + Jᵀ)(p − z̄) = 0.
 */
final class NewtonLocation {
  /** The range of the errors that an inexact step may have, and the most such steps. */
  private static final double ROUGHEST = 1e-2;

  private static final double FINEST = 1e-7;
  private static final int ROUGH_STEPS = 20;

  private final Method.Context context;
  private final OperatorSum sum;
  private final CurvedVi solver;
  private final Newton newton;
  private final SparseMatrix firstSlopes;
  private final double[] firstValue;

  /** J at points where the sum has turned out to curve more than at z̄. */
  private final List<SparseMatrix> further = new ArrayList<>();

  private Units units = Units.GIVEN;
  private int steps;
  private String failure = "";
  private boolean atKink;

  /**
   * From a hint, or if the sum is not defined there, from the problem's own start.
   *
   * @throws BadInputException if it is not defined there either
   */
  NewtonLocation(Method.Context context, OperatorSum sum, double[] hint) {
    this.context = context;
    this.sum = sum;
    Problem problem = context.problem();
    double[] own = Objects.requireNonNullElse(problem.start(), problem.set().inside());
    CurvedVi projector = new CurvedVi(problem.set().clamp(hint));
    double[] nearest = nearest(problem, hint, projector);
    // A projection tends to end on the boundary, where a formula may have no value.
    for (double[] candidate :
        List.of(
            nearest,
            Vectors.plus(nearest, Tolerances.OFF_BOUNDARY, Vectors.minus(own, nearest)),
            own,
            problem
                .set()
                .clamp(
                    Vectors.plus(
                        own,
                        Tolerances.OFF_BOUNDARY,
                        Vectors.random(own.length, new Random(1)))))) {
      double[] start = sum.kinks().lift(Newton.offBounds(problem.set(), candidate));
      CurvedVi tried = projector.from(start);
      Subproblem.Affine affine = sum.over(tried);
      Subproblem.Affine bounded = operator -> affine.solve(operator).or(this::unbounded);
      Newton first = new Newton(sum::at, bounded, sum.set(), start);
      Linearisation there = first.linearisation();
      if (there.isFinite()) {
        solver = tried;
        newton = first;
        firstSlopes = there.sparse();
        firstValue = there.value();
        return;
      }
    }
    throw new BadInputException(
        (sum.last().fault().isEmpty() ? "the equilibria have no derivative" : sum.last().fault())
            + ", where the solve starts; give a start inside the domain");
  }

  /** A start need only be roughly in a large C. */
  private static double[] nearest(Problem problem, double[] hint, CurvedVi solver) {
    Polyhedron set = problem.set();
    if (Projector.isQuick(set) || !problem.curved().isEmpty() || set.violation(hint) <= 0) {
      return problem.feasibleSet().projector().apply(hint);
    }
    solver.allow(ROUGHEST);
    return solver
        .solve(
            new Linearisation(Vectors.times(-1, hint), SparseMatrix.identity(hint.length)),
            set,
            List.of(),
            0)
        .orElseThrow()
        .x();
  }

  /** If the linearisation has no solution, neither has a sum that is monotone and affine. */
  private Optional<double[]> unbounded() {
    if (!context.has(Trait.NOT_AFFINE) && !context.has(Trait.BY_VALUES) && !sum.isDoubted()) {
      throw new InfeasibilityMessages(members(), context.problem()).unbounded();
    }
    return Optional.empty();
  }

  private MemberCount members() {
    return context
        .survey()
        .tally(Trait.DIFFERENTIABLE)
        .plus(context.survey().tally(Trait.MONOTONE_AFFINE));
  }

  double[] x() {
    return sum.point(newton.x());
  }

  /** Takes a step, unless it is over: solved, refuted or failed. Tells whether it is. */
  boolean step() {
    if (sum.refutation().isEmpty()) {
      // Far from the solution, a step need be no more exact than its linearisation.
      double error = Math.min(ROUGHEST, newton.miss() * newton.miss());
      solver.allow(
          error > FINEST && steps < ROUGH_STEPS && context.has(Trait.NOT_AFFINE) ? error : 0);
      try {
        newton.step(0);
        failure =
            ++steps < Newton.STEPS || isSolved()
                ? ""
                : "Newton's method does not settle in " + steps + " steps";
      } catch (EmptySetException | MemberException fault) {
        throw fault;
      } catch (NumericalException stuck) {
        failure = solver.isRough() && steps < ROUGH_STEPS ? "" : String.valueOf(stuck.getMessage());
        steps = Math.max(steps, ROUGH_STEPS);
      }
    }
    atKink = sum.last().atKink();
    return isSolved() || !failure.isEmpty() || !sum.refutation().isEmpty();
  }

  /** Why there is no solution of the sum; empty if there is one. */
  String failure() {
    return failure;
  }

  boolean isSolved() {
    return newton.isDone() && !solver.isRough();
  }

  /** Whether the Jacobian at z̄ tells where the other solutions are. */
  boolean canReduce() {
    return isSolved() && !sum.isDoubted() && !atKink;
  }

  /** The last linearised problem, in all of its unknowns. */
  AffineLocation located() {
    AffineVi last = solver.answer().orElseThrow().linearised();
    int n = last.offset().length;
    double[] z = solver.answer().orElseThrow().solution().x().clone();
    System.arraycopy(newton.x(), 0, z, 0, newton.x().length);
    SparseMatrix seen =
        further.stream()
            .map(more -> more.padded(n, n))
            .reduce(last.matrix(), (a, b) -> a.plus(1, b));
    units =
        Units.GIVEN.improved(
            context,
            n == x().length ? context.problem().set() : last.set(),
            List.of(AffineSum.of(firstSlopes, firstValue), AffineSum.of(seen, last.offset())));
    SparseMatrix all = units.natural(seen);
    Polyhedron set = units.natural(last.set());
    double size = Vectors.size(x());
    // A class may turn flat just beside z̄, and then its Jacobian there is small beside its first.
    double[] scales =
        Curvature.evenScales(
            all,
            context.has(Trait.CLASS)
                ? Tolerances.FADED * Vectors.maxAbs(units.natural(firstSlopes).data())
                : 0,
            j -> !isBesideBound(last.set(), j, z[j], size));
    return new AffineLocation(
        units,
        set,
        AffineSum.of(units.natural(last.matrix()), units.times(last.offset())),
        AffineLocation.natural(solver.answer().orElseThrow().solution().at(z), units, set),
        Multipliers.of(solver, context.problem().curved()),
        members(),
        new AffineLocation.Bends(
            all, scales, sum.hasDifferences() ? Differences.NOISE : Tolerances.FLAT, sum.kinks()));
  }

  private static boolean isBesideBound(Polyhedron set, int j, double value, double size) {
    double gap = -set.excess(set.rowCount() + j, value);
    return gap > 0 && gap < Tolerances.BESIDE_BOUND * size;
  }

  /** How a point of the slice stands with the sum itself. */
  enum Verdict {
    SOLVES,
    NARROWED,
    DOUBTFUL
  }

  /**
   * A Jacobian may vanish at z̄ although the sum curves beside it, as that of x³ does. If the sum
   * is analytic, the Jacobian at x then narrows the slice.
   */
  Verdict judge(double[] x) {
    Units ofX = units.over(x.length);
    if (Vectors.norm(ofX.toNatural(Vectors.minus(x, x())))
        <= Tolerances.FLOOR * Vectors.size(ofX.toNatural(x))) {
      return Verdict.SOLVES;
    }
    double[] z = sum.kinks().lift(x);
    Units own = units.over(z.length);
    Linearisation here = newton.linearisation();
    Linearisation there = sum.at(z);
    double[] departure =
        Vectors.minus(
            Vectors.minus(there.value(), here.value()), here.along(Vectors.minus(z, newton.x())));
    double terms = Vectors.norm(own.times(here.value())) + Vectors.norm(own.times(here.terms(z)));
    if (Vectors.norm(own.times(departure))
        <= (sum.hasDifferences() ? Differences.NOISE : Tolerances.STRAIGHT) * terms) {
      return Verdict.SOLVES;
    }
    if (!there.isFinite()
        || sum.isDoubted()
        || !sum.isEntire()
        || further.size() >= Tolerances.NARROWINGS) {
      return Verdict.DOUBTFUL;
    }
    further.add(there.jacobian());
    return Verdict.NARROWED;
  }
}
