package equispark.interior;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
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
  private final double[] signs;

  private final Polyhedron set;

  /** The rows that stand for the others. */
  final int[] kept;

  /** Among some rows. Twins whose sides meet or cross stay apart, since rounding decides those. */
  TwinRows(Polyhedron set, int[] rows) {
    this.set = set;
    tightestBelow = IntStream.range(0, set.rowCount()).toArray();
    tightestAbove = tightestBelow.clone();
    signs = Vectors.filled(set.rowCount(), 1);
    SparseMatrix normals = set.rows();
    int[] byHash = new int[4 * Integer.highestOneBit(rows.length + 1)];
    IntStream.Builder own = IntStream.builder();
    for (int r : rows) {
      int slot = hash(normals, r) & (byHash.length - 1);
      double sign = 0;
      while (byHash[slot] > 0 && (sign = sign(normals, byHash[slot] - 1, r)) == 0) {
        slot = (slot + 1) & (byHash.length - 1);
      }
      if (sign == 0) {
        byHash[slot] = r + 1;
      }
      if (sign == 0 || !join(byHash[slot] - 1, r, sign)) {
        own.add(r);
      }
    }
    kept = own.build().toArray();
  }

  private static int hash(SparseMatrix normals, int r) {
    long hash = 0;
    for (int at = normals.starts()[r]; at < normals.starts()[r + 1]; at++) {
      double entry = normals.data()[at] * Math.signum(normals.data()[normals.starts()[r]]);
      hash = (hash + normals.indices()[at] + Double.hashCode(entry)) * 0x9E3779B97F4A7C15L;
    }
    return Long.hashCode(hash);
  }

  /** 0 if two rows are no twins. */
  private static double sign(SparseMatrix normals, int a, int b) {
    int first = normals.starts()[a];
    int other = normals.starts()[b];
    if (normals.count(a) != normals.count(b)) {
      return 0;
    }
    double sign = normals.count(a) == 0 || normals.data()[first] == normals.data()[other] ? 1 : -1;
    for (int k = 0; k < normals.count(a); k++) {
      if (normals.indices()[first + k] != normals.indices()[other + k]
          || normals.data()[first + k] != sign * normals.data()[other + k]) {
        return 0;
      }
    }
    return sign;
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

  double sign(int r) {
    return signs[r];
  }
}
