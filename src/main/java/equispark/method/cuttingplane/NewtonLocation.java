package equispark.method.cuttingplane;

import equispark.interior.Inequality;
import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.linalg.Curvature;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Multipliers;
import equispark.qp.Polyhedron;
import java.util.List;

/**
 * A solution z̄ of the equilibria's sum that Newton's method has found. There the linearised sum
 * stands in for an affine one, since every other solution p has (J + Jᵀ)(p − z̄) = 0.
 *
 * @param first the sum as it was at the start
 * @param further J at points where the sum has turned out to curve more than at z̄
 */
record NewtonLocation(
    Method.Context context,
    OperatorSum sum,
    InequalitySolver solver,
    Newton newton,
    Linearisation first,
    List<SparseMatrix> further) {
  /** How a point of the slice stands with the sum itself. */
  enum Verdict {
    SOLVES,
    NARROWED,
    DOUBTFUL
  }

  /** The last linearised problem, in all of its unknowns. */
  AffineLocation located() {
    InequalitySolver.Answer answer = solver.answer().orElseThrow();
    Inequality last = answer.linearised();
    int n = last.offset().length;
    double[] x = sum.point(newton.x());
    double[] z = Vectors.joined(newton.x(), Vectors.from(answer.solution().x(), newton.x().length));
    SparseMatrix seen =
        further.stream().reduce(last.matrix(), (all, more) -> all.plus(1, more.padded(n, n)));
    List<AffineSum> sums =
        List.of(AffineSum.of(first.sparse(), first.value()), AffineSum.of(seen, last.offset()));
    Units units =
        Units.GIVEN.improved(context, n == x.length ? context.problem().set() : last.set(), sums);
    SparseMatrix all = units.natural(seen);
    Polyhedron set = units.natural(last.set());
    // A class may turn flat just beside z̄, and then its Jacobian there is small beside its first.
    double faded =
        context.has(Trait.CLASS) ? Vectors.maxAbs(units.natural(first.sparse()).data()) : 0;
    double near = Tolerances.BESIDE_BOUND * Vectors.size(x);
    double[] gaps = Vectors.of(n, j -> -last.set().excess(set.rowCount() + j, z[j]));
    double[] scales =
        Curvature.evenScales(all, Tolerances.FADED * faded, j -> gaps[j] <= 0 || gaps[j] >= near);
    double flat = sum.hasDifferences() ? Differences.NOISE : Tolerances.FLAT;
    return new AffineLocation(
        units,
        set,
        AffineSum.of(units.natural(last.matrix()), units.times(last.offset())),
        units.natural(answer.solution().at(z), set),
        Multipliers.of(solver, context.problem().curved()),
        sum.members(),
        new AffineLocation.Linearised(all, scales, flat, sum.kinks));
  }

  /**
   * A Jacobian may vanish at z̄ although the sum curves beside it, as that of x³ does. If the sum
   * is analytic, the Jacobian at x then narrows the slice.
   */
  Verdict judge(double[] x, Units units) {
    Units ofX = units.over(x.length);
    double distance = Vectors.norm(ofX.toNatural(Vectors.minus(x, sum.point(newton.x()))));
    if (distance <= Tolerances.FLOOR * Vectors.size(ofX.toNatural(x))) {
      return Verdict.SOLVES;
    }
    double[] z = sum.kinks.lift(x);
    Units own = units.over(z.length);
    Linearisation here = newton.linearisation();
    Linearisation there = sum.at(z);
    double[] departure =
        Vectors.minus(there.value(), here.moved(Vectors.minus(z, newton.x())).value());
    double terms = Vectors.norm(own.times(here.value())) + Vectors.norm(own.times(here.terms(z)));
    double noise = sum.hasDifferences() ? Differences.NOISE : Tolerances.STRAIGHT;
    if (Vectors.norm(own.times(departure)) <= noise * terms) {
      return Verdict.SOLVES;
    }
    boolean analytic = there.isFinite() && !sum.isDoubted() && sum.isEntire();
    if (!analytic || further.size() >= Tolerances.NARROWINGS) {
      return Verdict.DOUBTFUL;
    }
    further.add(there.jacobian());
    return Verdict.NARROWED;
  }
}
