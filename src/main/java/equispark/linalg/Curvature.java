package equispark.linalg;

import equispark.guard.Pulse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The directions in which a symmetric positive semidefinite S curves. S d = 0 exactly where these
 * rows vanish. They are those of a Cholesky factor, which has the square root of S's condition.
 *
 * @param rows independent of each other; null if S is definite, so that only 0 is left
 * @param flats an orthonormal basis of those d, if it is far smaller than the rows; else null
 * @param weakest about the least curvature that counted; infinite if there is none
 */
public record Curvature(@Nullable SparseMatrix rows, @Nullable DenseMatrix flats, double weakest) {
  /** Up to this order, the dense factorisation is as quick, and it can choose its pivots. */
  private static final int SMALL = 200;

  /**
   * Up to this order a dense matrix is pivoted at once. A larger one is first tried for being
   * definite, which is quicker.
   */
  private static final int PIVOTED = 1200;

  /** Random vectors that measure the direction of each pivot. */
  private static final int PROBES = 4;

  /** A column that goes with a flat pivot may be this many times the flat level, by rounding. */
  private static final double STRAY = 10;

  /** Whether the symmetric A has no eigenvalue below −slack. */
  public static boolean isSemidefinite(Matrix a, double slack) {
    if (a instanceof DenseMatrix dense && a.rows() <= SMALL) {
      return Factors.isSemidefinite(dense, slack);
    }
    SparseMatrix sparse = a.sparse();
    if (dominance(sparse) >= -slack) {
      return true;
    }
    AtomicBoolean positive = new AtomicBoolean(true);
    new Ldu(sparse, new Elimination(sparse, true, 1))
        .factorise(
            Vectors.filled(a.rows(), slack),
            (j, value, terms) -> {
              if (!(value > 0)) {
                positive.set(false);
              }
              return positive.get() ? value : 0;
            });
    return positive.get();
  }

  /** Whether J + Jᵀ is semidefinite but for a share of each variable's own row and column. */
  public static boolean isMonotone(SparseMatrix jacobian, double share) {
    double[] scales = evenScales(jacobian);
    return isSemidefinite(jacobian.symmetricPart().scaledBy(scales, scales), share);
  }

  /** Gershgorin's lower bound on the eigenvalues. */
  private static double dominance(SparseMatrix s) {
    double[] sums = s.terms(Vectors.filled(s.rows(), 1));
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < sums.length; i++) {
      double own = s.get(i, i);
      least = Math.min(least, own + Math.abs(own) - sums[i]);
    }
    return least;
  }

  /** With curvature up to {@code flat} as none. */
  public static Curvature of(SparseMatrix s, double flat) {
    double bound = dominance(s);
    if (bound > Math.sqrt(flat * Vectors.maxAbs(s.data())) + flat) {
      return new Curvature(null, null, bound);
    }
    int[] used = Vectors.where(s.rows(), i -> s.count(i) > 0);
    SparseMatrix part = s.select(used, used);
    Curvature found =
        used.length <= SMALL || (used.length <= PIVOTED && isDense(part))
            ? pivoted(part.dense(), flat)
            : inSparseOrder(part, flat);
    if (used.length == s.rows()) {
      return found;
    }
    SparseMatrix rows = found.rows == null ? SparseMatrix.identity(used.length) : found.rows;
    return new Curvature(rows.spread(used, s.rows()), null, found.weakest);
  }

  private static boolean isDense(SparseMatrix s) {
    return !Matrix.isSparse(s.data().length, s.rows(), s.rows());
  }

  /** Cholesky's method, with the largest pivot first. */
  private static Curvature pivoted(DenseMatrix s, double flat) {
    int n = s.rows();
    double[] left = IntStream.range(0, n).mapToDouble(i -> s.get(i, i)).toArray();
    boolean[] done = new boolean[n];
    int[] pivots = new int[n];
    List<double[]> rows = new ArrayList<>();
    Combination earlier = new Combination(n);
    double weakest = Double.POSITIVE_INFINITY;
    while (rows.size() < n) {
      int pivot = -1;
      double lowest = 0;
      for (int i = 0; i < n; i++) {
        pivot = !done[i] && (pivot < 0 || left[i] > left[pivot]) ? i : pivot;
        lowest = done[i] ? lowest : Math.min(lowest, left[i]);
      }
      // A negative curvature can only be noise, so a positive one of its size is noise too.
      if (left[pivot] <= Math.max(flat, -STRAY * lowest)) {
        return new Curvature(
            DenseMatrix.ofRows(rows, n).sparse(),
            n > SMALL && 3 * rows.size() > 2 * n ? flats(rows, pivots, done) : null,
            weakest);
      }
      weakest = left[pivot];
      double[] row = s.column(pivot);
      for (double[] other : rows) {
        earlier.add(-other[pivot], other);
      }
      earlier.addTo(row, 0, n);
      double scale = 1 / Math.sqrt(weakest);
      for (int i = 0; i < n; i++) {
        row[i] = done[i] ? 0 : scale * row[i];
        left[i] -= row[i] * row[i];
      }
      done[pivot] = true;
      pivots[rows.size()] = pivot;
      rows.add(row);
      Pulse.beat();
    }
    return new Curvature(null, null, weakest);
  }

  /** One for each variable that is no pivot, by substitution through the triangle of rows. */
  private static DenseMatrix flats(List<double[]> rows, int[] pivots, boolean[] done) {
    List<double[]> directions = new ArrayList<>();
    for (int j : Vectors.where(done.length, i -> !done[i])) {
      double[] d = Vectors.unit(done.length, j);
      for (int r = rows.size() - 1; r >= 0; r--) {
        d[pivots[r]] = -Vectors.dot(rows.get(r), d) / rows.get(r)[pivots[r]];
      }
      directions.add(d);
    }
    return Bases.orthonormal(DenseMatrix.ofColumns(directions, done.length));
  }

  /**
   * Pivot j is zᵀSz for z = L⁻ᵀe_j, so the curvature there is the pivot over ‖z‖². Without that,
   * rounding along a long z would pass for curvature.
   */
  private static Curvature inSparseOrder(SparseMatrix s, double flat) {
    int n = s.rows();
    Elimination shape = new Elimination(s, true, 1);
    Ldu factors = new Ldu(s, shape);
    double[] stretch = Vectors.filled(n, 1);
    double weakest = 0;
    while (weakest <= flat) {
      factors.factorise(new double[n], (j, value, terms) -> value > flat * stretch[j] ? value : 0);
      double[] squares = stretches(factors, n);
      weakest = Double.POSITIVE_INFINITY;
      for (int j = 0; j < n; j++) {
        if (factors.pivot(j) != 0) {
          double curvature = factors.pivot(j) / Math.max(1, squares[shape.position[j]]);
          weakest = Math.min(weakest, curvature);
          stretch[j] = curvature > flat ? 1 : Double.POSITIVE_INFINITY;
        }
      }
    }
    int[] curved = Vectors.where(n, j -> factors.pivot(j) != 0);
    if (curved.length == n) {
      return new Curvature(null, null, weakest);
    } else if (isDense(s)) {
      return pivoted(s.dense(), flat);
    }
    // If a flat pivot had more than rounding beneath it, only S's own rows are still exact.
    return new Curvature(
        factors.discarded() <= STRAY * flat ? factors.upperRows() : s.selectRows(curved),
        null,
        weakest);
  }

  /** About each ‖z‖², in the order of elimination. */
  private static double[] stretches(Ldu factors, int n) {
    Random random = new Random(1);
    double[] squares = new double[n];
    for (int probe = 0; probe < PROBES; probe++) {
      double[] image = factors.forward(Vectors.random(n, random));
      Vectors.addTo(squares, 1.0 / PROBES, Vectors.times(image, image));
    }
    return squares;
  }

  /**
   * Whether A + Aᵀ is positive definite by some share of a row, in the units that give it a unit
   * diagonal.
   */
  public static boolean isDefinite(Matrix a, double share) {
    double[] scales =
        IntStream.range(0, a.rows()).mapToDouble(i -> 1 / Math.sqrt(a.get(i, i))).toArray();
    Matrix even = a.scaledBy(scales, scales);
    return Vectors.isFinite(scales)
        && isSemidefinite(even.symmetricPart(), -share * Vectors.maxAbs(even.rowNorms()));
  }

  /** From that of diag(scales) S diag(scales), that of S. The weakest stays as it was measured. */
  public Curvature unscaled(double[] scales) {
    return new Curvature(
        rows == null
            ? null
            : rows.scaledBy(Vectors.filled(rows.rows(), 1), Vectors.inverse(scales)),
        flats == null
            ? null
            : Bases.orthonormal(flats.scaledBy(scales, Vectors.filled(flats.columns(), 1))),
        weakest);
  }

  /**
   * Scales that bring each row and column of a Jacobian down to size 1. Small ones count as the
   * typical one, since they may be rounding.
   */
  public static double[] evenScales(SparseMatrix jacobian) {
    return evenScales(jacobian, 0, j -> true);
  }

  /** The same where the typical one is among some variables only, and at least a given size. */
  public static double[] evenScales(SparseMatrix jacobian, double least, IntPredicate ordinary) {
    double[] ones = Vectors.filled(jacobian.rows(), 1);
    double[] sizes = Vectors.plus(jacobian.terms(ones), 1, jacobian.transposed().terms(ones));
    double[] used =
        Arrays.stream(Vectors.select(sizes, Vectors.where(sizes.length, ordinary)))
            .filter(size -> size > Double.MIN_NORMAL)
            .sorted()
            .toArray();
    double typical = Math.max(least, used.length == 0 ? 1 : used[(used.length - 1) / 2]);
    return Arrays.stream(sizes).map(size -> 1 / Math.sqrt(Math.max(size, typical))).toArray();
  }

  /** An R with RᵀR = s, if that is semidefinite but for some share of its terms. */
  public static Optional<SparseMatrix> root(SparseMatrix s, double share) {
    double[] diagonal = s.diagonal();
    double[] scales = Vectors.map(diagonal, entry -> entry > 0 ? 1 / Math.sqrt(entry) : 1);
    SparseMatrix unit = s.scaledBy(scales, scales);
    Elimination shape = new Elimination(unit, true, 1);
    Ldu factors = new Ldu(unit, shape);
    AtomicBoolean negative = new AtomicBoolean(Vectors.min(diagonal) < 0);
    factors.factorise(
        new double[s.rows()],
        (j, value, terms) -> {
          negative.compareAndSet(false, !(value >= -share));
          return value > share ? value : 0;
        });
    double[] roots =
        Arrays.stream(shape.order)
            .mapToDouble(factors::pivot)
            .filter(pivot -> pivot != 0)
            .map(Math::sqrt)
            .toArray();
    return Optional.of(factors.upperRows().scaledBy(roots, Vectors.inverse(scales)))
        .filter(any -> !negative.get() && factors.discarded() <= Math.sqrt(share));
  }
}
