package equispark.problem.equilibrium;

import equispark.problem.UserCode;
import equispark.spi.Bifunction;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleBiFunction;

/** A user's f and gradient, which get copies of their points and must give numbers. */
record CheckedBifunction(ToDoubleBiFunction<double[], double[]> f, BinaryOperator<double[]> slope)
    implements Bifunction {
  @Override
  public double value(double[] x, double[] y) {
    return UserCode.checked(f.applyAsDouble(x.clone(), y.clone()));
  }

  @Override
  public double[] gradient(double[] x, double[] y) {
    return UserCode.checked(slope.apply(x.clone(), y.clone()), x.length);
  }
}
