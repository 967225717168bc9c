package equispark.spi;

import java.io.Serializable;

/** A demicontractive map S, defined on all of R^m. The solution is a fixed point of it. */
@FunctionalInterface
public interface FixedPointMap extends Serializable {
  /** S(x). */
  double[] apply(double[] x);

  /** The β in [0, 1) with ‖Sx − p‖² ≤ ‖x − p‖² + β‖x − Sx‖² for every fixed point p. */
  default double demicontractivity() {
    return 0;
  }
}
