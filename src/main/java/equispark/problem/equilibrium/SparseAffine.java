package equispark.problem.equilibrium;

import equispark.linalg.Digest;
import equispark.linalg.Lanczos;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** An affine member with sparse matrices. */
public final class SparseAffine extends AffineEquilibrium {
  private static final long serialVersionUID = 1L;

  private final SparseMatrix difference;
  private final SparseMatrix quadratic;

  SparseAffine(SparseMatrix p, SparseMatrix q, double[] offset, Monotonicity monotonicity) {
    super(p, q, offset, monotonicity);
    difference = p.plus(-1, q);
    quadratic = q;
  }

  @Override
  public double[] operator(double[] x) {
    return Vectors.plus(difference.timesPlus(x, offset()), 2, quadratic.times(x));
  }

  @Override
  public SparseMatrix matrix() {
    return difference.plus(2, quadratic).sparse();
  }

  @Override
  public double[] diagonal() {
    return Vectors.plus(difference.diagonal(), 2, quadratic.diagonal());
  }

  /** P − Q. */
  public SparseMatrix difference() {
    return difference;
  }

  @Override
  public @Nullable Matrix quadratic() {
    return quadratic.norm() > 0 ? quadratic : null;
  }

  @Override
  public OptionalDouble lipschitzType(double atLeast) {
    return OptionalDouble.of(
        difference.norm() <= 2 * atLeast
            ? atLeast
            : Math.max(atLeast, Lanczos.norm(difference) / 2));
  }

  /** In the layout of {@link DenseAffine}, which checkpoints of format 1 have for every member. */
  @Override
  public void digest(Digest digest) {
    int m = dimension();
    if (difference.norm() == 0) {
      digest.add(new double[0]);
    } else {
      difference.digest(digest);
    }
    Digest.Entries triangle = digest.entries();
    boolean any = quadratic.norm() > 0;
    for (int j = 0; j < m && any; j++) {
      for (int at = quadratic.starts()[j];
          at < quadratic.starts()[j + 1] && quadratic.indices()[at] <= j;
          at++) {
        triangle.add(j * (j + 1L) / 2 + quadratic.indices()[at], quadratic.data()[at]);
      }
    }
    triangle.end(any ? m * (m + 1L) / 2 : 0);
    digest.add(offset()).add(monotonicity().name());
  }

  @Override
  public long bytes() {
    return difference.bytes() + quadratic.bytes() + 8L * dimension() + 300;
  }
}
