package equispark.problem.equilibrium;

import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import equispark.spi.Bifunction;
import org.jspecify.annotations.Nullable;

/** f(x, y) = ⟨V(x) + Q(y − x), y − x⟩, with null for a Q of zero. */
record QuadraticBifunction(OperatorEquilibrium operator, @Nullable Matrix q) implements Bifunction {
  private double[] force(double[] x, double factor, double[] y) {
    return q == null
        ? operator.at(x)
        : Vectors.plus(operator.at(x), factor, q.times(Vectors.minus(y, x)));
  }

  @Override
  public double value(double[] x, double[] y) {
    return Vectors.dot(force(x, 1, y), Vectors.minus(y, x));
  }

  @Override
  public double[] gradient(double[] x, double[] y) {
    return force(x, 2, y);
  }
}
