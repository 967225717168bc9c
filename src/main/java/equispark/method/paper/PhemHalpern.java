package equispark.method.paper;

import static equispark.method.PointReduction.Rule.FURTHEST;

import equispark.linalg.Vectors;

/**
 * {@link Phem} with Halpern's step, which draws u towards x₀ and not towards x_n. It is a
 * reconstruction too.
 */
public final class PhemHalpern extends Phem {
  @Override
  public String key() {
    return "phem-halpern";
  }

  @Override
  double[] step(long n, double[] x, ParallelSteps steps, Context context) {
    double[] start = context.problem().selection().zero();
    double alpha = context.parameters().alpha(n);
    double[] z = steps.equilibria(FURTHEST, x);
    // The u_j furthest from x has the S_j z furthest from the point that would give x itself.
    double[] centre = Vectors.towards(x, -alpha / (1 - alpha), start);
    double[] u =
        alpha == 1 ? start : Vectors.towards(steps.maps(FURTHEST, z, centre, 1.0), alpha, start);
    // α‖x₀ − v‖² + (1 − α)‖x − v‖² is ‖w − v‖² + α(1 − α)‖x₀ − x‖².
    double[] w = Vectors.towards(x, alpha, start);
    return projected(context, x, u, w, alpha * (1 - alpha) * Vectors.squaredDistance(start, x));
  }

  @Override
  public String faultOfAlpha(double scale, double power) {
    return scale <= 1 && (power > 0 || scale == 0) ? "" : "must stay in [0, 1] and tend to 0";
  }
}
