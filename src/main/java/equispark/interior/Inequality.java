package equispark.interior;

import equispark.linalg.Curvature;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * The monotone affine variational inequality: find x in C with ⟨Mx + q, y − x⟩ ≥ 0 for all y in C.
 * M need not be symmetric. Linear and convex quadratic programs are cases of it.
 */
public record Inequality(SparseMatrix matrix, double[] offset, Polyhedron set) {
  /** The inequality whose solution is the point of a set nearest to x. */
  public static Inequality projection(Polyhedron set, double[] x) {
    return new Inequality(SparseMatrix.identity(x.length), Vectors.times(-1, x), set);
  }

  /**
   * The (x, λ) at which the constraints of C balance the operator: x in another set, and Mx + q + Σ
   * λ · normal = 0, where each base + λ has a sign that its constraint's finite sides allow. The λ
   * of bounds are not variables: they turn equations into inequalities.
   *
   * @param base multipliers that q already holds
   */
  public Polyhedron balances(Polyhedron within, double[] base) {
    int k = set.rowCount();
    int[] rows = Arrays.stream(set.constraints()).filter(c -> c < k).toArray();
    // Multipliers are counted in units of the matrix, so that neither drowns the other in a row.
    double unit = matrix.data().length == 0 ? 1 : Vectors.maxAbs(matrix.data());
    IntToDoubleFunction least =
        c -> Double.isFinite(set.lower(c)) ? Double.NEGATIVE_INFINITY : -base[c] / unit;
    IntToDoubleFunction most =
        c -> Double.isFinite(set.upper(c)) ? Double.POSITIVE_INFINITY : -base[c] / unit;
    SparseMatrix forces = matrix.times(1 / unit).beside(set.rows().selectRows(rows).transposed());
    double[] low = Vectors.of(offset.length, j -> -offset[j] / unit - most.applyAsDouble(k + j));
    double[] high = Vectors.of(offset.length, j -> -offset[j] / unit - least.applyAsDouble(k + j));
    return within.times(Vectors.of(rows, least), Vectors.of(rows, most)).and(forces, low, high);
  }

  /** Whether every variable has curvature. Only then is pivoting from cold not hopeless. */
  boolean isCurved() {
    return Arrays.stream(matrix.diagonal()).allMatch(entry -> entry > 0);
  }

  boolean isDefinite() {
    double margin = Tolerances.TYPED * matrix.norm() + Double.MIN_NORMAL;
    return Curvature.isSemidefinite(matrix.symmetricPart(), -margin);
  }

  /** About the heap that a solve takes. It analyses the system, and does not factorise it. */
  public double bytes() {
    SparseProblem sparse = new SparseProblem(this);
    Equilibrated problem = sparse.scaled;
    // The path and a polish each have a system, beside a few copies of the data and many vectors.
    return 2 * sparse.analysis().bytes()
        + 10.0 * (problem.matrix.bytes() + problem.rows.bytes())
        + 600.0 * (problem.n + problem.k);
  }
}
