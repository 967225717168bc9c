package equispark.interior;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Joins rows with the same or opposite normals into one with two sides. A job gives a range as two
 * rows of A, and each row more makes the factors denser.
 */
final class TwinRows {
  /**
   * Of each row that stands for its twins, the rows whose lower and upper sides are the tightest.
   */
  private final int[] tightestBelow;

  private final int[] tightestAbove;

  /** 1 or −1: each row's normal over that of the row that stands for it. */
  final double[] signs;

  private final Polyhedron set;

  /** The rows that stand for the others. */
  final int[] kept;

  /** Among some rows. Twins whose sides meet or cross stay apart, since rounding decides those. */
  TwinRows(Polyhedron set, int[] rows) {
    this.set = set;
    tightestBelow = IntStream.range(0, set.rowCount()).toArray();
    tightestAbove = tightestBelow.clone();
    signs = Vectors.filled(set.rowCount(), 1);
    SparseMatrix a = set.rows();
    double[] leads =
        Vectors.of(a.rows(), r -> a.count(r) > 0 && a.data()[a.starts()[r]] < 0 ? -1 : 1);
    Map<Integer, Integer> firsts =
        new TreeMap<>(order(a.scaledBy(leads, Vectors.filled(a.columns(), 1))));
    IntStream.Builder own = IntStream.builder();
    for (int r : rows) {
      Integer first = firsts.putIfAbsent(r, r);
      if (first == null || !join(first, r, leads[first] * leads[r])) {
        own.add(r);
      }
    }
    kept = own.build().toArray();
  }

  /** An order in which only equal rows tie. */
  private static Comparator<Integer> order(SparseMatrix a) {
    int[] at = a.starts();
    Comparator<Integer> byColumns =
        (i, j) -> Arrays.compare(a.indices(), at[i], at[i + 1], a.indices(), at[j], at[j + 1]);
    return byColumns.thenComparing(
        (i, j) -> Arrays.compare(a.data(), at[i], at[i + 1], a.data(), at[j], at[j + 1]));
  }

  private boolean join(int r, int twin, double sign) {
    signs[twin] = sign;
    int below = side(twin, false) > lower(r) ? twin : tightestBelow[r];
    int above = side(twin, true) < upper(r) ? twin : tightestAbove[r];
    double low = side(below, false);
    double high = side(above, true);
    if (high - low <= Tolerances.ACCEPTED * Math.min(Math.abs(low), Math.abs(high))) {
      signs[twin] = 1;
      return false;
    }
    tightestBelow[r] = below;
    tightestAbove[r] = above;
    return true;
  }

  private double side(int r, boolean upper) {
    return signs[r] * set.level(r, upper ? signs[r] : -signs[r]);
  }

  double lower(int r) {
    return side(tightestBelow[r], false);
  }

  double upper(int r) {
    return side(tightestAbove[r], true);
  }

  /** The row to which a multiplier of a kept row belongs. */
  int bearer(int r, double multiplier) {
    return multiplier > 0 ? tightestAbove[r] : tightestBelow[r];
  }
}
