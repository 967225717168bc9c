package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import java.util.Optional;

/** Where a step of {@link Newton} aims, and what counts as progress on the way there. */
public interface Subproblem {
  /**
   * The solution of the problem as it is linearised at x; none if it has none.
   *
   * @param pull holds it near x, the more firmly the larger it is
   */
  Optional<double[]> target(Linearisation here, double[] x, double pull);

  /** Whether a share of the step d is worth taking, even if the linearisation fails there. */
  boolean improves(Linearisation here, Linearisation there, double[] d, double share);

  /** The least share of a failed step that is tried next, however far it has departed. */
  default double leastCut() {
    return 0.1;
  }

  /** Josephy's, for a monotone inequality: the same inequality with an affine operator. */
  @FunctionalInterface
  interface Affine extends Subproblem {
    /** For an operator that is given at 0. */
    Optional<double[]> solve(Linearisation operator);

    @Override
    default Optional<double[]> target(Linearisation here, double[] x, double pull) {
      Linearisation model = here.plusDiagonal(pull);
      return solve(model.withValue(model.offset(x)));
    }

    /** Whether the operator has not turned against the step by half as much as it pushed. */
    @Override
    default boolean improves(Linearisation here, Linearisation there, double[] d, double share) {
      return Vectors.dot(there.value(), d) <= -Vectors.dot(here.value(), d) / 2;
    }
  }
}
