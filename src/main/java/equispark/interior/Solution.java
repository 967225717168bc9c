package equispark.interior;

import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A point with V(x) + Σ multiplier · normal = 0.
 *
 * @param multipliers one for each constraint: positive at its upper side, negative at its lower
 * @param pressed the constraints whose multiplier is more than noise: every solution lies on them
 * @param error the largest error of a condition, relative to its terms
 */
public record Solution(double[] x, double[] multipliers, BitSet pressed, double error) {
  /** A start that knows only a point. */
  public static Solution guess(double[] x) {
    return new Solution(x, new double[0], new BitSet(), Double.POSITIVE_INFINITY);
  }

  Solution orBetter(@Nullable Solution other) {
    return other != null && other.error < error ? other : this;
  }

  /** The same at a near point, which may have other variables at its end. */
  public Solution at(double[] point) {
    int count = multipliers.length == 0 ? 0 : multipliers.length - x.length + point.length;
    return new Solution(point, Arrays.copyOf(multipliers, count), pressed.get(0, count), error);
  }

  /**
   * The same for a polyhedron with other rows.
   *
   * @param old the number that each of them had, or −1
   */
  Solution renumbered(int rows, IntUnaryOperator old, int oldRows) {
    int[] from = new int[rows + x.length];
    Arrays.setAll(from, c -> c < rows ? old.applyAsInt(c) : c - rows + oldRows);
    BitSet held = Vectors.bits(from.length, c -> from[c] >= 0 && pressed.get(from[c]));
    return new Solution(x, Vectors.of(from, c -> c < 0 ? 0 : multipliers[c]), held, error);
  }
}
