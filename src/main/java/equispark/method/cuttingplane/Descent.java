package equispark.method.cuttingplane;

import equispark.interior.CurvedVi;
import equispark.interior.Newton;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Goes downhill, if the sum of the equilibria is the gradient of a function that is not convex. Its
 * saddles and maxima solve the inequality too, but nobody who minimises wants them.
 */
final class Descent {
  private static final int STEPS = 150;

  /** The first point is moved by this share of its size, since it may be a saddle itself. */
  private static final double NUDGE = 1e-3;

  /** A step shorter than this share of x ends the descent. */
  private static final double LAST_STEP = 1e-6;

  /**
   * Asymmetry below this share of the Jacobian is rounding, and negative curvature below the next.
   */
  private static final double SYMMETRIC = 1e-9;

  private static final double CURVED = 1e-8;

  private final Newton newton;
  private final OperatorSum sum;
  private final double limit;
  private int steps;

  private Descent(double[] x, OperatorSum sum, Polyhedron set) {
    this.sum = sum;
    limit = Vectors.size(x) / LAST_STEP;
    double[] nudge =
        Vectors.withLength(NUDGE * Vectors.size(x), Vectors.random(x.length, new Random(1)));
    double[] start = sum.kinks.lift(set.mirrored(Vectors.plus(x, 1, nudge)));
    newton = new Newton(sum::at, sum.over(new CurvedVi(start)), sum.set, start);
  }

  /** One round. Null if the Jacobian beside x is not symmetric. */
  static @Nullable Descent from(double[] x, OperatorSum sum, Polyhedron set) {
    Descent descent = new Descent(x, sum, set);
    Linearisation there = descent.newton.linearisation();
    SparseMatrix jacobian = there.jacobian();
    return there.isFinite() && jacobian.isSymmetric(SYMMETRIC * jacobian.norm()) ? descent : null;
  }

  double[] x() {
    return sum.point(newton.x());
  }

  /** Whether it has gone further from its first point than that was moved. */
  boolean hasLeft(double[] first) {
    return Vectors.distance(x(), first) > 2 * NUDGE * Vectors.size(first);
  }

  /** Whether the function seems to fall for ever. */
  boolean hasRunOff() {
    return Vectors.norm(x()) > limit;
  }

  /** Takes a step, and tells whether another should follow. */
  boolean step() {
    double[] before = x();
    try {
      newton.step(pull(newton.linearisation().jacobian().symmetricPart()));
    } catch (NumericalException stuck) {
      return false;
    }
    return ++steps < STEPS
        && !hasRunOff()
        && Vectors.distance(before, x()) > LAST_STEP * Vectors.size(before);
  }

  /** The pull that makes the subproblem convex. */
  private static double pull(SparseMatrix hessian) {
    double pull = CURVED * hessian.norm();
    if (pull == 0 || Curvature.isSemidefinite(hessian, pull)) {
      return 0;
    }
    while (Double.isFinite(pull) && !Curvature.isSemidefinite(hessian, pull)) {
      pull *= 4;
    }
    return Curvature.isSemidefinite(hessian, pull / 2) ? pull : 1.5 * pull;
  }
}
