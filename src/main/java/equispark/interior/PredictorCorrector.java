package equispark.interior;

import equispark.linalg.Vectors;

/**
 * How a step along the central path is chosen: Mehrotra's predictor and corrector, and then
 * Gondzio's further correctors. It knows nothing of where the linear system is solved.
 *
 * @param <D> a direction
 */
public interface PredictorCorrector<D> {
  /** A further corrector aims for a step this much longer. */
  double STRETCH = 0.3;

  /** It brings the products within this factor of the target. */
  double SPREAD = 10;

  /** It is kept if it lengthens the steps by this factor. */
  double GAIN = 1.02;

  /** A direction, and how far to go along it. */
  record Move<D>(D direction, double primal, double dual) {}

  /** The longest primal and dual steps, up to 1. */
  double[] reach(D direction);

  /** The mean of the products s z. */
  double mean();

  /** The same after some steps. */
  double meanAfter(D direction, double[] steps);

  /** Towards products at a target, with the predictor's second-order terms. */
  D corrected(D predictor, double target);

  /** A direction with the products after some steps {@link #pulled} towards a target. */
  D centred(D direction, double[] steps, double target);

  /** What is added to the change of a product that lies far from its target. */
  static double pulled(double product, double target) {
    double wanted = Math.max(target / SPREAD, Math.min(SPREAD * target, product));
    return Math.max(-SPREAD * target, wanted - product);
  }

  /**
   * From the direction towards products of zero.
   *
   * @param gap the relative gap, as which the step comes nearer to the boundary
   */
  default Move<D> plan(D predictor, double gap, int correctors) {
    double mean = mean();
    if (mean == 0) {
      return new Move<>(predictor, 1, 1);
    }
    double target = mean * Math.min(1, Math.pow(meanAfter(predictor, reach(predictor)) / mean, 3));
    D best = corrected(predictor, target);
    double[] reach = reach(best);
    for (int pass = 0; pass < correctors && Math.min(reach[0], reach[1]) < 1 - STRETCH; pass++) {
      D next = centred(best, Vectors.map(reach, step -> Math.min(1, step + STRETCH)), target);
      double[] nextReach = reach(next);
      if (!(nextReach[0] * nextReach[1] > GAIN * reach[0] * reach[1])) {
        break;
      }
      best = next;
      reach = nextReach;
    }
    double share = Math.max(Tolerances.TO_BOUNDARY, Math.min(Tolerances.NEAREST_BOUNDARY, 1 - gap));
    return new Move<>(best, share * reach[0], share * reach[1]);
  }
}
