package equispark.problem.equilibrium;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.linalg.Balance;
import equispark.linalg.Curvature;
import equispark.linalg.Factors;
import equispark.linalg.Linearisation;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Differentiable;
import equispark.problem.Equilibrium;
import equispark.problem.NonlinearEquilibrium;
import equispark.spi.Bifunction;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * f(x, y) = ⟨Px + Qy + q, y − x⟩ with Q symmetric positive semidefinite. Its solutions are those of
 * the variational inequality for V(x) = Mx + q, M = P + Q.
 *
 * <p>Both forms keep Q, and D = P − Q, which every step of the paper's methods multiplies by.
 */
public abstract sealed class AffineEquilibrium implements Equilibrium
    permits DenseAffine, SparseAffine {
  private static final long serialVersionUID = 1L;

  /** Up to this order, a refusal quotes the offending eigenvalue. */
  private static final int QUOTED_ORDER = 500;

  private final double[] offset;
  private final double gain;
  private final Monotonicity monotonicity;

  /** What is known of a member, from the strongest property down. */
  public enum Monotonicity {
    /** P − Q is monotone, and so are f and V. */
    BIFUNCTION,
    /** V is monotone, but f is not. */
    OPERATOR,
    /** V is not monotone; the user declares f pseudomonotone on C. */
    DECLARED,
    NONE
  }

  AffineEquilibrium(Matrix p, Matrix q, double[] offset, Monotonicity monotonicity) {
    this.offset = offset;
    gain = p.plus(1, q).norm() / Math.sqrt(offset.length);
    this.monotonicity = monotonicity;
  }

  /** Checks Q, finds out whether the member is monotone, and picks the form that suits its data. */
  public static AffineEquilibrium of(
      Matrix givenP, Matrix givenQ, double[] offset, boolean pseudomonotone) {
    Matrix p = givenP.compact();
    Matrix q = givenQ.compact();
    BadInputException.require(
        q.isSymmetric(Tolerances.TYPED * q.norm()),
        "Q",
        "must be symmetric positive semidefinite, but it is not symmetric");
    Matrix symmetric = q.symmetricPart();
    if (!Curvature.isSemidefinite(symmetric, Tolerances.TYPED * q.norm())) {
      throw new BadInputException(
          "Q",
          "must be positive semidefinite, but it has "
              + (q.rows() > QUOTED_ORDER
                  ? "a negative eigenvalue"
                  : "the eigenvalue " + Text.number(Factors.eigenvalues(symmetric.dense())[0])));
    }
    Monotonicity kind =
        monotonicity(p, symmetric)
            .orElse(pseudomonotone ? Monotonicity.DECLARED : Monotonicity.NONE);
    return p instanceof SparseMatrix sparseP && symmetric instanceof SparseMatrix sparseQ
        ? new SparseAffine(sparseP, sparseQ, offset, kind)
        : new DenseAffine(p.dense(), symmetric.dense(), offset, kind);
  }

  /** In the member's own units, or a variable in small ones could hide a negative curvature. */
  private static Optional<Monotonicity> monotonicity(Matrix givenP, Matrix givenQ) {
    Matrix p = givenP;
    Matrix q = givenQ;
    Matrix sum = p.plus(1, q);
    if (!Balance.isEven(sum)) {
      double[] scales =
          Balance.scales(sum.rows(), List.of(sum.sparse(), Balance.rootOfDiagonal(sum.sparse())));
      p = p.scaledBy(scales, scales);
      q = q.scaledBy(scales, scales);
    }
    double slack = Tolerances.TYPED * (p.norm() + q.norm());
    if (Curvature.isSemidefinite(p.symmetricPart().plus(-1, q), slack)) {
      return Optional.of(Monotonicity.BIFUNCTION);
    }
    return Curvature.isSemidefinite(p.symmetricPart().plus(1, q), slack)
        ? Optional.of(Monotonicity.OPERATOR)
        : Optional.empty();
  }

  /** V(x). */
  public abstract double[] operator(double[] x);

  /** M. */
  public abstract Matrix matrix();

  /** Q, unless it is zero. */
  public abstract @Nullable Matrix quadratic();

  /** That of M, without building it. */
  public abstract double[] diagonal();

  /** A member with the same solutions, in the variables u with x = diag(scales) u. */
  public AffineEquilibrium inUnitsOf(double[] scales) {
    return new SparseAffine(
        matrix().sparse().scaledBy(scales, scales),
        SparseMatrix.zero(scales.length, scales.length),
        Vectors.times(scales, offset),
        monotonicity);
  }

  public Monotonicity monotonicity() {
    return monotonicity;
  }

  @Override
  public double[] value(double[] x) {
    return operator(x);
  }

  @Override
  public double[] slopes(double[] x) {
    return diagonal();
  }

  @Override
  public Bifunction bifunction() {
    return new QuadraticBifunction(new OperatorEquilibrium(this::operator), quadratic());
  }

  @Override
  public boolean isMonotoneAffine() {
    return monotonicity == Monotonicity.BIFUNCTION || monotonicity == Monotonicity.OPERATOR;
  }

  /** q. Callers do not write to it. */
  public double[] offset() {
    return offset;
  }

  /** The root mean square of M's singular values. */
  public double gain() {
    return gain;
  }

  /** The size of V per unit of distance, near x: dividing by it removes the member's units. */
  public double scale(double[] x) {
    return Math.max(gain, Vectors.norm(offset) / Vectors.size(x));
  }

  @Override
  public NonlinearEquilibrium simplest() {
    return new OperatorEquilibrium(this::operator);
  }

  @Override
  public int dimension() {
    return offset.length;
  }

  @Override
  public boolean isDeclared() {
    return monotonicity == Monotonicity.DECLARED;
  }

  /** One that is only pseudomonotone is known by its values alone, like a user's. */
  @Override
  public Optional<Differentiable> differentiable() {
    return isDeclared()
        ? Optional.empty()
        : Optional.of(
            new Differentiable() {
              @Override
              public Linearisation at(double[] x) {
                return new Linearisation(operator(x), matrix().sparse());
              }

              @Override
              public boolean isEntire() {
                return true;
              }

              @Override
              public boolean isFormula() {
                return true;
              }
            });
  }
}
