package equispark.method.cuttingplane;

import equispark.method.Evidence;

/** Where a run of {@link CuttingPlane} stands. */
sealed interface Phase permits Phase.Settled, Locating, Cutting, ExtragradientLocator, Searching {
  /**
   * One iteration. It may change this phase and return it.
   *
   * @throws NoAnswerException if the run ends without a solution
   */
  Phase next();

  double[] point();

  /** The point is as good as the method can make it. */
  record Settled(double[] point, Evidence evidence) implements Phase {
    @Override
    public Phase next() {
      return this;
    }
  }
}
