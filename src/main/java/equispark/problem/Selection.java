package equispark.problem;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.interior.Inequality;
import equispark.interior.InequalitySolver;
import equispark.linalg.Curvature;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Differences;
import equispark.linalg.Digest;
import equispark.linalg.Factors;
import equispark.linalg.Linearisation;
import equispark.linalg.Matrix;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import equispark.spi.Operator;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/** The strongly monotone F that picks one point of Ω. */
public sealed interface Selection extends Serializable {
  /** Curvature below this share of a row of B counts as none. */
  double FLAT = 1e-12;

  double[] apply(double[] x);

  /** The zero of F where it is known, else the origin. */
  double[] zero();

  void digest(Digest digest);

  /** F and its Jacobian, which are not finite outside a formula's domain. */
  Linearisation at(double[] x);

  /** Whether F selects the point nearest its zero. */
  default boolean isDistance() {
    return false;
  }

  /** Whether any solution will do. */
  default boolean optional() {
    return false;
  }

  /** F, if it is a formula that has not become a matrix. */
  default Optional<Compiled> formula() {
    return this instanceof General general && general.operator instanceof Compiled own
        ? Optional.of(own)
        : Optional.empty();
  }

  /** z − α F(z). */
  default double[] descend(double[] z, double alpha) {
    return alpha == 0 ? z : Vectors.plus(z, -alpha, apply(z));
  }

  /** Why a formula is refused that is not strongly monotone, convex or concave. */
  static String flat(String property) {
    return "selects no one point: it must be strongly "
        + property
        + " in every variable; add a small square of those that it leaves out";
  }

  /** F(x) = Bx + c, which must be strongly monotone. */
  static Selection affine(Matrix given, double[] c) {
    Matrix b = given.compact();
    SparseMatrix identity = SparseMatrix.identity(c.length);
    if (Arrays.equals(b.written().indices(), identity.indices())
        && b.plus(-1, identity).norm() == 0) {
      return new Nearest(Vectors.times(-1, c));
    }
    if (!Curvature.isDefinite(b, FLAT)) {
      throw new BadInputException(
          "B",
          "F must be strongly monotone, so B + B' must be positive definite, but "
              + (b instanceof DenseMatrix dense
                  ? "the smallest eigenvalue of (B + B')/2 is "
                      + Text.number(Factors.eigenvalues(dense.symmetricPart())[0])
                  : "it is not"));
    }
    return new Affine(b, c);
  }

  /**
   * F(x) = x − point.
   *
   * @param optional whether any other solution will do as well
   */
  record Nearest(double[] point, boolean optional) implements Selection {
    public Nearest(double[] point) {
      this(point, false);
    }

    @Override
    public double[] apply(double[] x) {
      return Vectors.minus(x, point);
    }

    @Override
    public double[] zero() {
      return point.clone();
    }

    @Override
    public Linearisation at(double[] x) {
      return new Linearisation(apply(x), SparseMatrix.identity(x.length));
    }

    @Override
    public boolean isDistance() {
      return true;
    }

    @Override
    public void digest(Digest digest) {
      digest.add(point);
    }
  }

  /** F(x) = Bx + c. */
  record Affine(Matrix b, double[] c) implements Selection {
    @Override
    public double[] apply(double[] x) {
      return b.timesPlus(x, c);
    }

    @Override
    public Linearisation at(double[] x) {
      return new Linearisation(apply(x), b.sparse());
    }

    @Override
    public double[] zero() {
      return InequalitySolver.solve(
              new Inequality(b.sparse(), c, Polyhedron.wholeSpace(c.length)), null)
          .orElseThrow()
          .x();
    }

    @Override
    public boolean isDistance() {
      return b.plusDiagonal(-b.get(0, 0)).norm() == 0;
    }

    @Override
    public void digest(Digest digest) {
      b.digest(digest);
      digest.add(c);
    }
  }

  /** A user's F. */
  record General(Operator operator, int dimension) implements Selection {
    @Override
    public double[] apply(double[] x) {
      try {
        return UserCode.checked(operator.apply(x.clone()), dimension);
      } catch (RuntimeException e) {
        throw new NumericalException("the selection F failed: " + UserCode.describe(e));
      }
    }

    @Override
    public double[] zero() {
      return new double[dimension];
    }

    @Override
    public Linearisation at(double[] x) {
      return UserCode.differentiable(operator)
          .map(exact -> exact.at(x))
          .orElseGet(() -> Differences.at(this::apply, x));
    }

    @Override
    public void digest(Digest digest) {
      UserCode.digest(operator, digest);
    }
  }
}
