package equispark.interior;

import equispark.linalg.Elimination;
import equispark.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.function.Predicate;
import java.util.function.Supplier;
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

  /**
   * A point of a path. It is kept in the units of the original problem.
   *
   * @param sides which sides its slacks s and multipliers z belong to
   */
  record Point(double gap, int[] sides, double[] x, double[] multipliers, double[] s, double[] z) {
    /** A copy in which each constraint's value, and every force, is larger by a factor. */
    Point scaled(double[] ofValues, double ofForces) {
      double[] ofSides = Vectors.of(sides, t -> ofValues[t / 2]);
      double[] point = Vectors.times(x, Vectors.from(ofValues, ofValues.length - x.length));
      double[] y = Vectors.of(multipliers.length, c -> multipliers[c] * ofForces / ofValues[c]);
      double[] duals = Vectors.of(z.length, t -> z[t] * ofForces / ofSides[t]);
      return new Point(gap, sides, point, y, Vectors.times(s, ofSides), duals);
    }
  }

  private final ArrayDeque<Point> points = new ArrayDeque<>();
  @Nullable Elimination shape;

  /** The error at which a costly path may end, far from a solution. */
  double allowed;

  /** Whether the last one has. */
  boolean rough;

  /** The analysis of a problem's system: the last one again, if that has room for its entries. */
  Elimination shape(Equilibrated problem) {
    shape = KktSystem.forPath(problem, shape);
    return shape;
  }

  /** Whether a problem is to be solved roughly. Without rows, pivoting is the quicker. */
  boolean allowsRough(Equilibrated problem) {
    return allowed > 0 && problem.k > MANY_ROWS && shape(problem).work() > COSTLY;
  }

  boolean accepts(double error, double violation) {
    return rough && error <= allowed && violation <= FEASIBLE * allowed;
  }

  void offer(double gap, Supplier<Point> point) {
    if (gap >= LEAST_GAP
        && gap < 1
        && (points.isEmpty() || gap * SPACING <= points.getLast().gap)) {
      points.addLast(point.get());
    }
  }

  /** Tries the points from the last back, and drops those that fail. Tells whether one is left. */
  boolean restore(Predicate<Point> takes) {
    while (!points.isEmpty() && !takes.test(points.getLast())) {
      points.removeLast();
    }
    return !points.isEmpty();
  }
}
