package equispark.method.cuttingplane;

import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Optional;
import java.util.Random;

/**
 * Goes downhill, if the sum of the equilibria is the gradient of a function that is not convex. Its
 * saddles and maxima solve the inequality too, but nobody who minimises wants them.
 */
final class Descent {
  private static final int STEPS = 150;

  /** A step shorter than this share of the first move ends the descent. */
  private static final double LAST_STEP = 1e-3;

  /**
   * In nudges: beyond this it has left its first point, even along a valley; within the next it is
   * back.
   */
  private static final double FURTHER = 2;

  private static final double BACK = 0.25;

  /** A valley may gather the nudges of up to so many variables, squared, in one. */
  private static final double WIDEST = 10;

  /** A point this many times as large as the first has run off. */
  private static final double FAR = 1e6;

  /**
   * Asymmetry below this share of the Jacobian is rounding, and negative curvature below the next.
   */
  private static final double SYMMETRIC = 1e-9;

  private static final double CURVED = 1e-8;

  private final Newton newton;
  private final OperatorSum sum;
  private final double[] first;

  /** How far each variable was moved from there at most. */
  private final double[] nudge;

  private int steps;
  private boolean stuck;

  private Descent(double[] x, double share, OperatorSum sum, Polyhedron set) {
    this.sum = sum;
    first = x;
    double[] widths = Vectors.minus(set.ub(), set.lb());
    nudge = Vectors.of(x.length, j -> Math.abs(share) * Math.min(1 + Math.abs(x[j]), widths[j]));
    Random random = new Random(1);
    double[] move =
        Vectors.map(
            nudge, most -> most * random.nextDouble(0.5, 1) * (random.nextBoolean() ? 1 : -1));
    double[] start = sum.kinks.lift(set.mirrored(Vectors.plus(x, Math.signum(share), move)));
    newton =
        new Newton(sum::at, new Convexified(sum.over(new InequalitySolver(start))), sum.set, start);
  }

  /**
   * From a share of each variable's size beside x, to one side or the other. One round; none if the
   * sum has no value there.
   */
  static Optional<Descent> from(double[] x, double share, OperatorSum sum, Polyhedron set) {
    return Optional.of(new Descent(x, share, sum, set))
        .filter(own -> own.newton.linearisation().isFinite());
  }

  /** Whether the Jacobian is symmetric. If not, each player goes down its own cost. */
  boolean isGradient() {
    SparseMatrix jacobian = newton.linearisation().jacobian();
    return jacobian.isSymmetric(SYMMETRIC * jacobian.norm());
  }

  /** The distance from a point, in nudges. */
  private double from(double[] point) {
    double[] x = x();
    return Vectors.max(x.length, j -> nudge[j] == 0 ? 0 : Math.abs(x[j] - point[j]) / nudge[j]);
  }

  double[] x() {
    return sum.point(newton.x());
  }

  /** Whether it has gone further from its first point than that was moved. */
  boolean hasLeft() {
    return from(first) > FURTHER * Math.min(WIDEST, Math.sqrt(first.length));
  }

  /** For one that has not left: whether its steps have ended by themselves, or have led back. */
  boolean hasComeBack() {
    return !stuck || from(first) < BACK;
  }

  /** Whether the function seems to fall for ever. */
  boolean hasRunOff() {
    return Vectors.norm(x()) > FAR * Vectors.size(first);
  }

  /** Takes a step, and tells whether another should follow. */
  boolean step() {
    double[] before = x();
    try {
      newton.step(0);
    } catch (NumericalException noStep) {
      stuck = true;
      return false;
    }
    return ++steps < STEPS
        && !hasRunOff()
        && from(before) > LAST_STEP * Math.max(1, Vectors.size(before) / Vectors.size(first));
  }

  /** Newton's subproblem, made convex. */
  private record Convexified(Subproblem.Affine affine) implements Subproblem.Affine {
    @Override
    public Optional<double[]> solve(Linearisation operator) {
      return affine.solve(operator);
    }

    @Override
    public Optional<double[]> target(Linearisation here, double[] x, double pull) {
      return affine.target(convexified(here), x, pull);
    }
  }

  /**
   * With a pull on each variable by the size of its own curvature, so that a steep one does not
   * hold a flat one still.
   */
  private static Linearisation convexified(Linearisation here) {
    SparseMatrix hessian = here.jacobian().symmetricPart();
    double[] sizes = hessian.terms(Vectors.filled(hessian.rows(), 1));
    double[] scales =
        Vectors.map(sizes, size -> size < Double.MIN_NORMAL ? 0 : 1 / Math.sqrt(size));
    SparseMatrix pulls =
        SparseMatrix.ofDiagonal(Vectors.times(pull(hessian.scaledBy(scales, scales)), sizes));
    return here.plus(1, new Linearisation(new double[sizes.length], pulls));
  }

  /** The shift that makes a matrix with rows of about unit size semidefinite, with some room. */
  private static double pull(SparseMatrix hessian) {
    double pull = CURVED;
    if (Curvature.isSemidefinite(hessian, pull)) {
      return 0;
    }
    while (Double.isFinite(pull) && !Curvature.isSemidefinite(hessian, pull)) {
      pull *= 4;
    }
    return Curvature.isSemidefinite(hessian, pull / 2) ? pull : 1.5 * pull;
  }
}
