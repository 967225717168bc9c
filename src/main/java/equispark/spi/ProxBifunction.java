package equispark.spi;

import java.io.Serializable;
import java.util.function.UnaryOperator;

/** A pseudomonotone f with f(x, x) = 0, convex in y and perhaps not smooth, given by its prox. */
public interface ProxBifunction extends Serializable {
  /** f(x, y), for x and y in C. */
  double value(double[] x, double[] y);

  /**
   * The y in C that minimises rho · f(w, y) + ½‖y − x‖², to full precision.
   *
   * @param projection the projection on C, valid during this call
   */
  double[] prox(double[] w, double[] x, double rho, UnaryOperator<double[]> projection);
}
