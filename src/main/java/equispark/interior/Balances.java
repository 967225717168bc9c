package equispark.interior;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The points at which constraints can balance an affine operator, with their multipliers. */
public final class Balances {
  private Balances() {}

  /**
   * The (x, λ) with x in a set and Mx + q + Σ λ · normal = 0, where each base + λ has a sign that
   * its constraint's finite sides allow. The λ of bounds are not variables: they turn equations
   * into inequalities.
   *
   * @param base multipliers that q already holds
   */
  public static Polyhedron within(
      Polyhedron set, Polyhedron resisting, SparseMatrix matrix, double[] offset, double[] base) {
    int k = resisting.rowCount();
    int[] rows = Arrays.stream(resisting.constraints()).filter(c -> c < k).toArray();
    // Multipliers are counted in units of the matrix, so that neither drowns the other in a row.
    double unit = matrix.data().length == 0 ? 1 : Vectors.maxAbs(matrix.data());
    IntToDoubleFunction least =
        c -> Double.isFinite(resisting.lower(c)) ? Double.NEGATIVE_INFINITY : -base[c] / unit;
    IntToDoubleFunction most =
        c -> Double.isFinite(resisting.upper(c)) ? Double.POSITIVE_INFINITY : -base[c] / unit;
    return set.times(Vectors.of(rows, least), Vectors.of(rows, most))
        .and(
            matrix.times(1 / unit).beside(resisting.rows().selectRows(rows).transposed()),
            Vectors.of(offset.length, j -> -offset[j] / unit - most.applyAsDouble(k + j)),
            Vectors.of(offset.length, j -> -offset[j] / unit - least.applyAsDouble(k + j)));
  }
}
