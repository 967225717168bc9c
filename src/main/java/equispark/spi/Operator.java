package equispark.spi;

import java.io.Serializable;

/**
 * An operator on R^m. As an equilibrium member it is V in f(x, y) = ⟨V(x), y − x⟩, pseudomonotone
 * and called only on C. As the selection it is F, strongly monotone and defined everywhere.
 */
@FunctionalInterface
public interface Operator extends Serializable {
  /** The operator's value at x. */
  double[] apply(double[] x);

  /** A Lipschitz constant, or NaN for an adaptive step. */
  default double lipschitz() {
    return Double.NaN;
  }
}
