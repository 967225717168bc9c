package equispark.method.paper;

import static equispark.method.paper.PointReduction.Rule.FURTHEST;

/**
 * Algorithm 1 of Dang Van Hieu, "Parallel extragradient-viscosity methods for equilibrium problems
 * and fixed point problems": follow whichever member moves the point furthest.
 */
public final class Argmax extends PublishedMethod {
  @Override
  public String key() {
    return "argmax";
  }

  @Override
  double[] step(long n, double[] x, ParallelSteps steps, Context context) {
    double[] z = steps.equilibria(FURTHEST, x);
    double[] t = context.problem().selection().descend(z, context.parameters().alpha(n));
    return steps.mann(FURTHEST, t);
  }
}
