package equispark.spi;

import java.io.Serializable;

/** A pseudomonotone f with f(x, x) = 0, convex and differentiable in y, given by its gradient. */
public interface Bifunction extends Serializable {
  /** f(x, y), for x and y in C. */
  double value(double[] x, double[] y);

  /** The gradient of f(x, ·) at y. */
  double[] gradient(double[] x, double[] y);
}
