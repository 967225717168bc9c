package equispark.interior;

import equispark.linalg.Elimination;
import equispark.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the central path of one problem leaves for that of a similar one, as in the next step of
 * Newton's method. A solution itself is a poor start, since it lies on the boundary. An earlier
 * point of the path serves, if the change of the data is small beside its gap (Yildirim and
 * Wright).
 */
final class PathMemory {
  /** A point is kept whenever the gap has fallen by this factor. */
  private static final double SPACING = 30;

  /** Nearer the boundary than this gap, no point is kept. */
  private static final double LEAST_GAP = 1e-6;

  /** A path whose steps take fewer operations is always followed to its end. */
  private static final double COSTLY = 1e8;

  private static final int MANY_ROWS = 500;

  /** A rough answer meets the constraints to this share of its error. */
  private static final double FEASIBLE = 1e-2;

  /** A point serves as a start if its errors are within this factor of its gap. */
  private static final double NEAR = 10;

  /**
   * A point of a path. It is kept in the units of the original problem.
   *
   * @param owners the unknowns to which its slacks s and multipliers z belong
   */
  private record Point(double gap, int[] owners, double[] u, double[] s, double[] z) {
    /** A copy in the units of a problem for the power 1, and in the original ones for −1. */
    Point scaled(SparseProblem problem, int power) {
      int n = problem.scaled.n;
      double[] scales =
          Vectors.joined(
              Vectors.from(problem.scaled.scales, problem.scaled.k),
              Arrays.copyOf(problem.scaled.scales, problem.scaled.k));
      double[] ofValues = power > 0 ? scales : Vectors.inverse(scales);
      double ofForces = Math.pow(problem.scaled.forceScale, power);
      return new Point(
          gap,
          owners,
          Vectors.of(u.length, i -> u[i] * (i < n ? ofValues[i] : ofForces / ofValues[i])),
          Vectors.times(s, Vectors.select(ofValues, owners)),
          Vectors.of(z.length, t -> z[t] * ofForces / ofValues[owners[t]]));
    }
  }

  private final ArrayDeque<Point> points = new ArrayDeque<>();
  @Nullable Elimination shape;

  /** The error at which a costly path may end, far from a solution. */
  double allowed;

  /** Whether the present one may, and whether the last point was such an end. */
  boolean rough;

  boolean accepted;

  /** Whether a problem is to be solved roughly. Without rows, pivoting is the quicker. */
  boolean allowsRough(SparseProblem problem) {
    problem.kkt.system.pathShape = shape;
    if (allowed == 0 || problem.scaled.k <= MANY_ROWS) {
      return false;
    }
    shape = problem.analysis();
    return shape.work() > COSTLY;
  }

  /** Keeps the present point of a path if it may serve later, and tells whether it will do now. */
  boolean accepts(SparseProblem problem, Errors errors) {
    double gap = errors.gap();
    shape = problem.kkt.system.pathShape;
    if (gap >= LEAST_GAP
        && gap < 1
        && (points.isEmpty() || gap * SPACING <= points.getLast().gap)) {
      Orthant sides = (Orthant) problem.point.cones.get(0);
      double[][] state = sides.state();
      points.addLast(
          new Point(gap, sides.owners(), problem.point.u, state[0], state[1]).scaled(problem, -1));
    }
    accepted = rough && errors.largest() <= allowed && errors.primal() <= FEASIBLE * allowed;
    return accepted;
  }

  /** Tries the points from the last back, and drops those that are not near a problem's path. */
  Optional<InteriorPoint> resume(SparseProblem problem, InteriorPoint.Observer observer) {
    for (; !points.isEmpty(); points.removeLast()) {
      Start.reset(problem.point);
      Orthant sides = (Orthant) problem.point.cones.get(0);
      if (points.getLast().u.length == problem.point.n
          && Arrays.equals(points.getLast().owners, sides.owners())) {
        Point kept = points.getLast().scaled(problem, 1);
        Vectors.copy(kept.u, problem.point.u);
        sides.restore(new double[][] {kept.s, kept.z});
        sides.exert();
        InteriorPoint path = new InteriorPoint(problem.kkt, false, observer);
        if (Math.max(path.errors().primal(), path.errors().dual()) <= NEAR * path.errors().gap()) {
          return Optional.of(path);
        }
      }
    }
    return Optional.empty();
  }
}
