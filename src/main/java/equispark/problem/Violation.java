package equispark.problem;

import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * How convex constraints g ≤ 0 exclude x: a point whose tangents show it, with g there.
 *
 * <p>That is x itself, except beside a singularity: at 1e-12, the tangent of log x ≥ 0 asks only
 * for 3e-11, and x would seem to meet it. Newton's steps lead out of such a place.
 */
public record Violation(double[] point, Linearisation there) {
  /** A tangent further from its point than this, relative to 1 + ‖x‖, cannot be overlooked. */
  private static final double PLAIN = 1e-5;

  /**
   * A step that nears a root of any order leaves at most 1/e of the value. One that leaves more,
   * and loses slope, is followed by a longer one.
   */
  private static final double SINGULAR = 0.375;

  private static final double SLOPE_LEFT = 0.9;

  /** Enough to double the least double up to 1. */
  private static final int STEPS = 1100;

  /** For a function that is not finite outside its domain. */
  public static Violation of(Function<double[], Linearisation> g, double[] x) {
    Violation here = new Violation(x, g.apply(x));
    for (int step = 0; step < STEPS && here.there.isFinite(); step++) {
      double[] values = here.there.value();
      double[] slopes = here.there.jacobian().rowNorms();
      double distance = here.distance();
      if (distance == 0 || distance >= PLAIN * Vectors.size(x)) {
        break;
      }
      double[] weights =
          Vectors.of(values.length, r -> values[r] > 0 ? values[r] / slopes[r] / slopes[r] : 0);
      double[] next = Vectors.minus(here.point, here.there.jacobian().transposedTimes(weights));
      Linearisation beyond = g.apply(next);
      double[] left = beyond.jacobian().rowNorms();
      IntPredicate slow = r -> values[r] > 0 && beyond.value()[r] > SINGULAR * values[r];
      IntPredicate fading = r -> left[r] < SLOPE_LEFT * slopes[r];
      if (!beyond.isFinite() || !Vectors.any(values.length, slow.and(fading))) {
        break;
      }
      here = new Violation(next, beyond);
    }
    return here;
  }

  /** About the distance of x from the set; infinite if a violated row has no tangent. */
  double from(double[] x) {
    return Vectors.distance(x, point) + distance();
  }

  private double distance() {
    double[] g = there.value();
    double[] slopes = there.jacobian().rowNorms();
    double[] finite = Vectors.map(slopes, slope -> Double.isFinite(slope) ? slope : Double.NaN);
    double worst = Vectors.max(g.length, r -> g[r] <= 0 ? 0 : g[r] / finite[r]);
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }
}
