package equispark.linalg;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Orthonormal bases of subspaces, by Householder reflections. */
public final class Bases {
  private Bases() {}

  /**
   * The directions at right angles to all the given vectors, which have about unit length. A vector
   * within {@code dependent} of the span of the others adds no condition.
   */
  public static Matrix complement(List<double[]> vectors, int n, double dependent) {
    Matrix basis = Matrix.identity(n);
    List<double[]> left = new ArrayList<>(vectors.stream().map(double[]::clone).toList());
    int rank = 0;
    while (rank < n && !left.isEmpty()) {
      double[] pivot = Collections.max(left, Comparator.comparingDouble(Vectors::norm));
      double length = Vectors.norm(pivot);
      if (length <= dependent) {
        break;
      }
      left.remove(pivot);
      pivot[rank] += Math.copySign(length, pivot[rank]);
      double[] mirror = Vectors.times(1 / Vectors.norm(pivot), pivot);
      for (double[] other : left) {
        Vectors.addTo(other, -2 * Vectors.dot(mirror, other), mirror);
        other[rank] = 0;
      }
      reflect(basis, mirror, rank);
      rank++;
    }
    return basis.slice(rank, n);
  }

  /** An orthonormal basis of the span of independent columns, by Gram-Schmidt done twice. */
  public static Matrix orthonormal(Matrix columns) {
    List<double[]> done = new ArrayList<>();
    for (double[] column : columns.transposed().toRows()) {
      for (int pass = 0; pass < 2; pass++) {
        done.forEach(earlier -> Vectors.addTo(column, -Vectors.dot(earlier, column), earlier));
      }
      done.add(Vectors.times(1 / Vectors.norm(column), column));
    }
    return Matrix.ofRows(done, columns.rows()).transposed();
  }

  /** A ← A (I − 2vvᵀ) in place, for a unit v that is zero before {@code first}. */
  public static void reflect(Matrix a, double[] v, int first) {
    int rows = a.rows();
    double[] data = a.data();
    double[] image = a.times(v);
    for (int j = first; j < a.columns(); j++) {
      double factor = 2 * v[j];
      for (int i = 0; i < rows; i++) {
        data[j * rows + i] -= factor * image[i];
      }
    }
  }
}
