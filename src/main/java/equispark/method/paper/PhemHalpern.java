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
    double[] u = steps.halpern(start, alpha, z, x);
    // α‖x₀ − v‖² + (1 − α)‖x − v‖² is ‖w − v‖² + α(1 − α)‖x₀ − x‖².
    double[] w = Vectors.plus(x, alpha, Vectors.minus(start, x));
    return projected(context, x, u, w, alpha * (1 - alpha) * Vectors.squaredDistance(start, x));
  }

  @Override
  public String faultOfAlpha(double scale, double power) {
    return scale <= 1 && (power > 0 || scale == 0) ? "" : "must stay in [0, 1] and tend to 0";
  }
}
