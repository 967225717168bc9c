package equispark.method.paper;

import equispark.linalg.Vectors;
import equispark.spi.Bifunction;
import java.util.function.UnaryOperator;

/** The step of Quoc, Muu and Nguyen, which needs no Lipschitz constant. It is a reconstruction. */
final class LineSearchStep {
  private LineSearchStep() {}

  /** From p = P_C(x) and y = prox(p; p). */
  static double[] of(
      Bifunction f, double[] p, double[] y, double rho, UnaryOperator<double[]> projection) {
    double descent = Vectors.squaredDistance(p, y) / (4 * rho);
    for (int k = 1; descent > 0 && k <= Tolerances.HALVINGS; k++) {
      double[] w = Vectors.towards(p, Math.scalb(1.0, -k), y);
      double excess = f.value(w, p);
      if (excess - f.value(w, y) >= descent) {
        double[] g = f.gradient(w, p);
        double square = Vectors.dot(g, g);
        return square == 0 ? p : projection.apply(Vectors.plus(p, -excess / square, g));
      }
    }
    // Only rounding can make the search fail, where y is p as nearly as can be told.
    return p;
  }
}
