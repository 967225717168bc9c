package equispark.problem;

import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Optional;
import java.util.Random;

/**
 * A half-space ⟨normal, p⟩ ≤ offset, or its boundary, that holds every solution of one member. The
 * normal is at most about 1 long, so that a violation is a distance whatever the member's units.
 *
 * @param equality whether solutions lie on the boundary
 * @param tilt the rounding in the normal's direction; 0 for a cut taken straight from data
 * @param anchor the point about which it may tilt; empty if it does not
 */
public record Cut(
    SparseVector normal, double offset, boolean equality, double tilt, double[] anchor)
    implements Serializable {
  /** A cut that may tilt by more than this says nothing. */
  private static final double USELESS = 0.01;

  public Cut(SparseVector normal, double offset, boolean equality) {
    this(normal, offset, equality, 0, new double[0]);
  }

  public Cut(double[] normal, double offset) {
    this(SparseVector.whole(normal).compact(), offset, false);
  }

  /** ⟨v, p − point⟩ ≤ 0, for a v that is known to within {@code error}. */
  public static Optional<Cut> through(double[] point, double[] v, double error) {
    double length = Vectors.norm(v);
    if (!(error < USELESS * length)) {
      return Optional.empty();
    }
    SparseVector normal = SparseVector.whole(Vectors.times(1 / length, v)).compact();
    return Optional.of(new Cut(normal, normal.dot(point), false, error / length, point));
  }

  public double violation(double[] x) {
    double excess = normal.dot(x) - offset;
    return equality ? Math.abs(excess) : excess;
  }

  /** The same cut with a random error of the size of its tilt. */
  public Cut tilted(Random random) {
    if (tilt == 0) {
      return this;
    }
    double[] error =
        Vectors.times(
            tilt / Math.sqrt(anchor.length), random.doubles(anchor.length, -1, 1).toArray());
    SparseVector other = SparseVector.whole(Vectors.plus(normal.toArray(), 1, error));
    return new Cut(other, offset + Vectors.dot(error, anchor), false, tilt, anchor);
  }
}
