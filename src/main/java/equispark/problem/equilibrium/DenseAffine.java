package equispark.problem.equilibrium;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Digest;
import equispark.linalg.Factors;
import equispark.linalg.Kernels;
import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** An affine member with dense matrices. It keeps one triangle of Q. */
public final class DenseAffine extends AffineEquilibrium {
  private static final long serialVersionUID = 1L;

  /** Column-major; empty if zero. */
  private final double[] difference;

  /** The upper triangle by columns; empty if zero. */
  private final double[] triangle;

  /** From data that is known to be valid and monotone. */
  public DenseAffine(DenseMatrix p, DenseMatrix q, double[] offset) {
    this(p, q, offset, Monotonicity.BIFUNCTION);
  }

  DenseAffine(DenseMatrix p, DenseMatrix q, double[] offset, Monotonicity monotonicity) {
    super(p, q, offset, monotonicity);
    int m = offset.length;
    double[] d = Vectors.minus(p.data(), q.data());
    difference = Vectors.norm(d) == 0 ? new double[0] : d;
    triangle = new double[q.norm() == 0 ? 0 : m * (m + 1) / 2];
    for (int j = 0; j < m && triangle.length > 0; j++) {
      System.arraycopy(q.data(), j * m, triangle, j * (j + 1) / 2, j + 1);
    }
  }

  @Override
  public double[] operator(double[] x) {
    int m = x.length;
    double[] value = offset().clone();
    Kernels.multiplyAdd(difference, 0, m, difference.length / m, x, value, value);
    for (int j = 0, at = 0; at < triangle.length; at += ++j) {
      value[j] += 2 * Vectors.dot(triangle, at, x, j + 1);
      for (int i = 0; i < j; i++) {
        value[i] += 2 * x[j] * triangle[at + i];
      }
    }
    return value;
  }

  @Override
  public DenseMatrix matrix() {
    DenseMatrix sum = quadratic(2);
    if (difference.length > 0) {
      Vectors.addTo(sum.data(), 1, difference);
    }
    return sum;
  }

  @Override
  public double[] diagonal() {
    int m = dimension();
    double[] diagonal = new double[m];
    for (int j = 0; j < m; j++) {
      diagonal[j] =
          (difference.length > 0 ? difference[j * m + j] : 0)
              + (hasQuadratic() ? 2 * triangle[j * (j + 3) / 2] : 0);
    }
    return diagonal;
  }

  @Override
  public @Nullable Matrix quadratic() {
    return hasQuadratic() ? quadratic(1) : null;
  }

  /** factor · Q. */
  public DenseMatrix quadratic(double factor) {
    DenseMatrix q = DenseMatrix.zero(dimension(), dimension());
    for (int j = 0, at = 0; at < triangle.length; at += ++j) {
      for (int i = 0; i <= j; i++) {
        q.set(i, j, factor * triangle[at + i]);
        q.set(j, i, factor * triangle[at + i]);
      }
    }
    return q;
  }

  public boolean hasQuadratic() {
    return triangle.length > 0;
  }

  /** P − Q by columns; empty if zero. Callers do not write to it. */
  public double[] difference() {
    return difference;
  }

  @Override
  public OptionalDouble lipschitzType(double atLeast) {
    int m = dimension();
    return OptionalDouble.of(
        difference.length == 0
            ? atLeast
            : Factors.spectralNorm(new DenseMatrix(m, m, difference), 2 * atLeast) / 2);
  }

  @Override
  public void digest(Digest digest) {
    digest.add(difference).add(triangle).add(offset()).add(monotonicity().name());
  }

  @Override
  public long bytes() {
    return 8L * (difference.length + triangle.length + dimension()) + 140;
  }
}
