package equispark.interior;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Random directions along the equalities of a polyhedron. They stand in for a basis. */
public final class NullSpace {
  /** A random vector of which no entry keeps more than this has nothing left but rounding. */
  private static final double VANISHED = 1e-9;

  private static final int PROBES = 4;

  /** Rows that come within about its square root of depending on each other count as dependent. */
  private static final double SHIFT = 1e-12;

  private NullSpace() {}

  /**
   * Projections of vectors whose entries have variance 1. So their products with any a have the
   * length of a's own projection as their root mean square. There is none if only a point is left.
   */
  public static List<double[]> probes(Polyhedron set) {
    int m = set.dimension();
    int k = set.rowCount();
    int[] free = Vectors.where(m, j -> !set.isEquality(k + j));
    SparseMatrix rows = set.rows().select(Vectors.where(k, set::isEquality), free);
    int n = free.length;
    UnaryOperator<double[]> least =
        SparseKkt.saddle(rows, 1, 0, SHIFT, Tolerances.ROUNDING * Math.sqrt(n + 1.0), 10);
    Random random = new Random(1);
    List<double[]> probes = new ArrayList<>();
    while (probes.size() < PROBES) {
      double[] direction = Vectors.random(n, random);
      // Each pass projects what the last has left, so that the rounding of one is not kept.
      for (int pass = 0; pass < 2 && rows.rows() > 0; pass++) {
        double[] b = Vectors.joined(new double[n], rows.times(direction));
        Vectors.addTo(direction, -1, least.apply(b));
      }
      if (Vectors.maxAbs(direction) <= VANISHED) {
        break;
      }
      probes.add(Vectors.spread(direction, free, m));
    }
    return probes;
  }
}
