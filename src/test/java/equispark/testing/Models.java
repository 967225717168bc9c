package equispark.testing;

import equispark.linalg.Vectors;
import equispark.spi.ConvexSet;
import equispark.spi.Operator;
import java.util.Arrays;
import java.util.Map;

/** Members as users write them, for jobs of {@code type = class}. */
public final class Models {
  private Models() {}

  /** V(x) = x³ + x − target, entry by entry. */
  public static final class Cubic implements Operator {
    private final double target;

    public Cubic(Map<String, Object> parameters) {
      target = ((Number) parameters.get("target")).doubleValue();
    }

    @Override
    public double[] apply(double[] x) {
      return Arrays.stream(x).map(v -> v * v * v + v - target).toArray();
    }
  }

  /** V(x) = x − 5, until x₀ passes 2: then it throws, or returns NaN. */
  public static final class Faulty implements Operator {
    private final boolean throwing;

    public Faulty(Map<String, Object> parameters) {
      throwing = parameters.get("fault").equals("throw");
    }

    @Override
    public double[] apply(double[] x) {
      if (x[0] > 2 && throwing) {
        throw new ArithmeticException("the market has collapsed");
      }
      return Arrays.stream(x).map(v -> x[0] > 2 ? Double.NaN : v - 5).toArray();
    }
  }

  /** V(x) = x − root, where a test sets the root, as a change of code would. */
  public static final class Drifting implements Operator {
    public static volatile double root = 1;

    @Override
    public double[] apply(double[] x) {

      return Arrays.stream(x).map(v -> v - root).toArray();
    }
  }

  /** The unit ball. */
  public static final class UnitBall implements ConvexSet {
    @Override
    public double[] project(double[] x) {
      return Vectors.times(1 / Math.max(1, Vectors.norm(x)), x);
    }
  }
}
