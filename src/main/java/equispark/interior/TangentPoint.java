package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * Where to take the tangents of convex constraints g ≤ 0 that are to exclude x, with g there.
 *
 * <p>That is x itself, except beside a singularity: at 1e-12, the tangent of log x ≥ 0 asks only
 * for 3e-11, and x would seem to meet it. Newton's steps lead out of such a place.
 */
public record TangentPoint(double[] point, Linearisation there) {
  /** A tangent further from its point than this, relative to 1 + ‖x‖, cannot be overlooked. */
  private static final double PLAIN = 1e-5;

  /**
   * A step that nears a root of any order leaves at most 1/e of the value. One that leaves more,
   * and loses slope, is followed by a longer one.
   */
  private static final double SINGULAR = 0.375;

  private static final double SLOPE_LEFT = 0.9;

  /** One on an exponential leaves 1/e, and one on a power up to the fifth less than this. */
  private static final double STEEP = 1.0 / 3;

  /** Enough to double the least double up to 1. */
  private static final int STEPS = 1100;

  /** For a function that is not finite outside its domain. */
  public static TangentPoint of(Function<double[], Linearisation> g, double[] x) {
    return walk(g, x, UnaryOperator.identity(), SINGULAR, PLAIN * Vectors.size(x));
  }

  /**
   * A point within some bounds from which tangents lead to the set in a few steps. Far up an
   * exponential, each would gain only one unit of its exponent.
   */
  static double[] nearer(Function<double[], Linearisation> g, double[] x, Polyhedron bounds) {
    return walk(g, x, bounds::clamp, STEEP, Double.POSITIVE_INFINITY).point;
  }

  /** Newton's steps, while they are short and some row keeps a share of its value. */
  private static TangentPoint walk(
      Function<double[], Linearisation> g,
      double[] x,
      UnaryOperator<double[]> clamp,
      double kept,
      double longest) {
    TangentPoint here = new TangentPoint(x, g.apply(x));
    for (int step = 0; step < STEPS && here.there.isFinite(); step++) {
      double[] values = here.there.value();
      double[] slopes = here.there.jacobian().rowNorms();
      double distance = here.distance();
      if (distance == 0 || distance >= longest) {
        break;
      }
      double[] weights =
          Vectors.of(values.length, r -> values[r] > 0 ? values[r] / slopes[r] / slopes[r] : 0);
      double[] move = here.there.jacobian().transposedTimes(weights);
      double[] next = clamp.apply(Vectors.minus(here.point, move));
      Linearisation beyond = g.apply(next);
      double[] left = beyond.jacobian().rowNorms();
      IntPredicate slow = r -> values[r] > 0 && beyond.value()[r] > kept * values[r];
      IntPredicate fading = r -> left[r] < SLOPE_LEFT * slopes[r];
      if (!beyond.isFinite() || !Vectors.any(values.length, slow.and(fading))) {
        break;
      }
      here = new TangentPoint(next, beyond);
    }
    return here;
  }

  /** From the point to its most violated tangent; infinite if a violated row has none. */
  public double distance() {
    double[] g = there.value();
    double[] slopes = there.jacobian().rowNorms();
    double[] finite = Vectors.map(slopes, slope -> Double.isFinite(slope) ? slope : Double.NaN);
    double worst = Vectors.max(g.length, r -> g[r] <= 0 ? 0 : g[r] / finite[r]);
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }
}
