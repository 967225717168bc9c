package equispark.qp;

import equispark.linalg.Kernels;
import equispark.linalg.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the constraint that a point violates most. Near an anchor whose slacks are known, it reads
 * only the rows within reach: rows have unit length, so no other can be violated.
 */
final class Scanner {
  private final Polyhedron set;
  private final double[] values;
  private final double[] zero;
  private final long[] skipped;
  private long stamp = 1;

  /** The constraints in rising order of their slack at the anchor, and those slacks. */
  private final int[] order;

  private final double[] slacks;
  private double @Nullable [] anchor;
  private boolean anchored;

  Scanner(Polyhedron set) {
    this.set = set;
    values = new double[set.rowCount()];
    zero = new double[set.rowCount()];
    skipped = new long[set.rowCount() + set.dimension()];
    order = new int[set.constraints().length];
    slacks = new double[order.length];
  }

  /** Announces that the next points lie near x, which nobody writes to; null withdraws that. */
  void anchor(double @Nullable [] x) {
    anchored = x != null;
    if (x == null || Arrays.equals(x, anchor)) {
      return;
    }
    anchor = x;
    int[] constraints = set.constraints();
    long[] keys = new long[order.length];
    double margin = Tolerances.ROUNDING * Vectors.norm(x);
    for (int i = 0; i < keys.length; i++) {
      int c = constraints[i];
      double slack = Math.max(0, -set.excess(c, set.value(c, x)) - margin);
      // A positive double's upper half sorts as the double does, and only rounds it down.
      keys[i] = (Double.doubleToRawLongBits(slack) & 0xFFFFFFFF00000000L) | c;
    }
    Arrays.sort(keys);
    for (int i = 0; i < keys.length; i++) {
      order[i] = (int) keys[i];
      slacks[i] = Double.longBitsToDouble(keys[i] & 0xFFFFFFFF00000000L);
    }
  }

  /** Whether the anchor alone proves y inside the set. */
  boolean isNearAnchor(double[] y) {
    return order.length == 0 || reach(y) < slacks[0];
  }

  boolean isInside(double[] y) {
    stamp++;
    return isNearAnchor(y) || worst(y, 0, 0) < 0;
  }

  private double reach(double[] y) {
    return anchored && anchor != null ? Vectors.distance(y, anchor) : Double.POSITIVE_INFINITY;
  }

  void skip(int constraint) {
    skipped[constraint] = stamp;
  }

  /** From now on skips the working set and nothing else. */
  void skipOnly(WorkingSet working) {
    stamp++;
    for (int i = 0; i < working.size(); i++) {
      skip(working.constraint(i));
    }
  }

  /** The most violated constraint beyond the tolerance, or −1. */
  int worst(double[] y, double tolerance, int active) {
    double reach = reach(y);
    int k = values.length;
    // One product with all of A costs as much as a sixth of its rows taken one by one.
    int few = active + k / 6;
    boolean near = Double.isFinite(reach) && (few >= order.length || slacks[few] > reach);
    if (!near) {
      Kernels.multiplyAdd(set.matrix().data(), 0, k, y.length, y, zero, values);
    }
    int[] candidates = near ? order : set.constraints();
    int worst = -1;
    double most = tolerance;
    for (int i = 0; i < candidates.length && (!near || slacks[i] <= reach); i++) {
      int c = candidates[i];
      if (skipped[c] != stamp) {
        double excess = set.excess(c, near || c >= k ? set.value(c, y) : values[c]);
        if (excess > most) {
          most = excess;
          worst = c;
        }
      }
    }
    return worst;
  }
}
