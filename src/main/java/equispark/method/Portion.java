package equispark.method;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/**
 * The variables that one process holds: all those of a whole model, or those of a split model's
 * border or of one block of its rows.
 *
 * @param number {@link #WHOLE}, 0 for the border, or from 1 on for a block
 * @param rows how many neighbouring entries are one variable in different rows
 * @param zero the point that F prefers
 * @param players the one that controls each entry, or −1; empty if that is not asked
 */
public record Portion(
    int number, int rows, double[] x, double[] lower, double[] upper, double[] zero, long[] players)
    implements Serializable {
  public static final int WHOLE = -1;

  /** The nearest point within the bounds. */
  public double[] clamp(double[] point) {
    return Vectors.of(point.length, j -> Math.max(lower[j], Math.min(upper[j], point[j])));
  }

  /** A step of 1 + |x| in each variable, times some factors. */
  double[] sized(IntToDoubleFunction factor) {
    return Vectors.of(x.length, j -> (1 + Math.abs(x[j])) * factor.applyAsDouble(j));
  }

  /**
   * One for each seed. For an odd one all rows move alike, since their sums would else stay put.
   */
  double[] randomStep(int seed) {
    boolean alike = seed % 2 == 1;
    SplittableRandom random =
        new SplittableRandom(((long) seed << 32) + (alike ? Math.min(number, 1) : number));
    double[] draws = Vectors.of(alike ? x.length / rows : x.length, j -> random.nextGaussian());
    return sized(j -> draws[alike ? j / rows : j]);
  }
}
