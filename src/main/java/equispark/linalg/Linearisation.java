package equispark.linalg;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A function's value at a point, and its Jacobian there as sparse + left · sums. The rows of {@code
 * sums} are the gradients of wide sums, such as sum(q), whose product would be dense.
 */
public record Linearisation(
    double[] value, SparseMatrix sparse, SparseMatrix left, SparseMatrix sums)
    implements Serializable {
  /** Up to this order a dense Jacobian can be factorised. */
  private static final int DENSE_ORDER = 4000;

  /** Negative curvature below this share of a row is rounding. */
  private static final double ROUNDING = 1e-9;

  /** Without sums. */
  public Linearisation(double[] value, SparseMatrix jacobian) {
    this(
        value,
        jacobian,
        SparseMatrix.zero(jacobian.rows(), 0),
        SparseMatrix.zero(0, jacobian.columns()));
  }

  public static Linearisation zero(int n) {
    return new Linearisation(new double[n], SparseMatrix.zero(n, n));
  }

  /** The operator x − point at 0, whose inequality is the projection of that point. */
  public static Linearisation projecting(double[] point) {
    return new Linearisation(Vectors.times(-1, point), SparseMatrix.identity(point.length));
  }

  /** The same affine function at a point further by d. */
  public Linearisation moved(double[] d) {
    return withValue(Vectors.plus(value, 1, along(d)));
  }

  /** Multiplied out. */
  public SparseMatrix jacobian() {
    return sums.rows() == 0 ? sparse : sparse.plus(1, left.times(sums));
  }

  public boolean isFinite() {
    return Vectors.isFinite(value)
        && Vectors.isFinite(sparse.data())
        && Vectors.isFinite(left.data())
        && Vectors.isFinite(sums.data());
  }

  /** J d. */
  public double[] along(double[] d) {
    return left.timesPlus(sums.times(d), sparse.times(d));
  }

  /** A bound on |J| |d|. */
  public double[] terms(double[] d) {
    return Vectors.plus(sparse.terms(d), 1, left.terms(sums.terms(d)));
  }

  public double[] diagonal() {
    double[] diagonal = sparse.diagonal();
    for (int j = 0; j < left.rows(); j++) {
      for (int at = left.starts()[j]; at < left.starts()[j + 1]; at++) {
        diagonal[j] += left.data()[at] * sums.get(left.indices()[at], j);
      }
    }
    return diagonal;
  }

  /** The q of the affine function Jp + q that touches it at x. */
  public double[] offset(double[] x) {
    return Vectors.minus(value, along(x));
  }

  public Linearisation withValue(double[] other) {
    return new Linearisation(other, sparse, left, sums);
  }

  public Linearisation times(double factor) {
    return new Linearisation(
        Vectors.times(factor, value), sparse.times(factor), left.times(factor), sums);
  }

  public Linearisation plus(double factor, Linearisation other) {
    boolean plain = other.sums.rows() == 0;
    return new Linearisation(
        Vectors.plus(value, factor, other.value),
        sparse.plus(factor, other.sparse),
        plain ? left : left.beside(other.left.times(factor)),
        plain ? sums : sums.above(other.sums));
  }

  /**
   * The sum of operators that each act on some of n variables, whose places are given in rising
   * order.
   */
  public static Linearisation sum(List<Linearisation> terms, List<int[]> places, int n) {
    if (terms.size() == 1 && places.get(0).length == n) {
      return terms.get(0);
    }
    double[] value = new double[n];
    Triplets sparse = new Triplets(n, n);
    Triplets left = new Triplets(n, terms.stream().mapToInt(term -> term.sums.rows()).sum());
    List<SparseMatrix> sums = new ArrayList<>(List.of(SparseMatrix.zero(0, n)));
    for (int p = 0, first = 0; p < terms.size(); first += terms.get(p++).sums.rows()) {
      Linearisation term = terms.get(p);
      int[] own = places.get(p);
      for (int i = 0; i < own.length; i++) {
        value[own[i]] += term.value[i];
      }
      sparse.add(term.sparse, own, own);
      left.add(term.left, own, Vectors.indices(0, first, term.sums.rows()));
      sums.add(term.sums.spread(own, n));
    }
    return new Linearisation(value, sparse.build(), left.build(), SparseMatrix.stacked(sums));
  }

  /** With a multiple of the identity added to the Jacobian. */
  public Linearisation plusDiagonal(double shift) {
    return shift == 0 ? this : new Linearisation(value, sparse.plusDiagonal(shift), left, sums);
  }

  /** An operator on further variables too, in which it is zero. */
  public Linearisation padded(int n) {
    return new Linearisation(
        Arrays.copyOf(value, n),
        sparse.padded(n, n),
        left.padded(n, sums.rows()),
        sums.padded(sums.rows(), n));
  }

  /** The reverse of that. */
  public Linearisation leading(int n) {
    return n == value.length ? this : through(SparseMatrix.identity(n).padded(value.length, n));
  }

  /** The operator mapᵀ V(map · w). */
  public Linearisation through(SparseMatrix map) {
    SparseMatrix back = map.transposed();
    return new Linearisation(
        back.times(value), back.times(sparse.times(map)), back.times(left), sums.times(map));
  }

  /**
   * An operator's Jacobian with each sum s as a further unknown, whose equation is ρ(s − sums · x)
   * = 0. With ρ the length of its column, that matrix is monotone for the usual monotone operators.
   * If it is not and the Jacobian is small enough, this is the Jacobian itself.
   */
  public SparseMatrix bordered() {
    double[] lengths = sums.rowNorms();
    double[] pushes = left.transposed().rowNorms();
    int[] used = Vectors.where(lengths.length, i -> lengths[i] > 0 && pushes[i] > 0);
    if (used.length == 0) {
      return sparse;
    }
    int n = value.length;
    double[] ones = Vectors.filled(n, 1);
    double[] length = Vectors.select(lengths, used);
    double[] rho = Vectors.times(length, Vectors.select(pushes, used));
    SparseMatrix whole =
        sparse
            .beside(left.select(IntStream.range(0, n).toArray(), used).scaledBy(ones, length))
            .above(
                sums.selectRows(used)
                    .scaledBy(Vectors.times(-1, Vectors.select(pushes, used)), ones)
                    .beside(SparseMatrix.ofDiagonal(rho)));
    return n > DENSE_ORDER || Curvature.isMonotone(whole, ROUNDING) ? whole : jacobian();
  }
}
