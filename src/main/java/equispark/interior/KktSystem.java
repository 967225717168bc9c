package equispark.interior;

import equispark.guard.Pulse;
import equispark.linalg.Elimination;
import equispark.linalg.Ldu;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The linear system [M, Aᵀ; A, 0] + a diagonal. Shifted a little, it is quasi-definite for any
 * monotone M, and has factors in any order. They precondition a Krylov method on the system without
 * the shift.
 */
final class KktSystem {
  /** A step that leaves more than this share of the residual is not worth its risk. */
  private static final double STAGNANT = 0.999;

  /** A variable with no more entries than this is eliminated before its rows. */
  private static final int SHORT_COLUMN = 40;

  /** About the factorisations along a central path. */
  private static final int PATH_STEPS = 25;

  /**
   * The answer to a solve.
   *
   * @param ofForces the weighted residual in the equations of the variables
   * @param ofRows the same in those of the rows
   */
  record Solved(double[] x, double ofForces, double ofRows) {
    double residual() {
      return Math.hypot(ofForces, ofRows);
    }
  }

  private final int n;
  private final SparseMatrix whole;
  private final Elimination shape;
  private final Ldu factors;
  private double[] diagonal = {};

  /** Whether rounding has ruined a pivot of a variable, and one of a row, in the last factors. */
  volatile boolean lostVariable;

  volatile boolean lostRow;

  /** For one factorisation or a few. */
  KktSystem(SparseMatrix m, SparseMatrix a, boolean symmetric) {
    this(m, a, whole -> analyse(m, whole, symmetric, 1));
  }

  KktSystem(SparseMatrix m, SparseMatrix a, Function<SparseMatrix, Elimination> analysis) {
    n = m.rows();
    whole = assemble(m, a);
    shape = analysis.apply(whole);
    factors = new Ldu(whole, shape);
  }

  /** The analysis for all the steps of a path, unless an earlier one serves. */
  static Elimination forPath(Equilibrated problem, @Nullable Elimination earlier) {
    SparseMatrix whole = assemble(problem.matrix, problem.rows);
    return earlier != null && earlier.serves(whole, problem.symmetric)
        ? earlier
        : analyse(problem.matrix, whole, problem.symmetric, PATH_STEPS);
  }

  private static SparseMatrix assemble(SparseMatrix m, SparseMatrix a) {
    return a.rows() == 0 ? m : m.beside(a.transposed()).above(a);
  }

  /** A row that goes before its variables has only the shift as its pivot, and drowns them. */
  private static Elimination analyse(
      SparseMatrix m, SparseMatrix whole, boolean symmetric, int uses) {
    int[] first = Vectors.where(m.rows(), j -> m.count(j) <= 1 && whole.count(j) <= SHORT_COLUMN);
    return new Elimination(whole, symmetric, uses, first);
  }

  /** About the operations of a factorisation, over those of a solve. */
  double factorCost() {
    return shape.work() / (4 * (shape.entries() + whole.data().length) + 1);
  }

  /** About the operations of an analysis and a factorisation. */
  double work() {
    return shape.work() + 300.0 * whole.data().length + 1000.0 * whole.rows();
  }

  /**
   * Factorises with a diagonal that is not negative for the variables, nor positive for the rows.
   */
  void factorise(double[] newDiagonal, double primalShift, double dualShift) {
    diagonal = newDiagonal;
    lostVariable = false;
    lostRow = false;
    factors.factorise(
        Vectors.of(diagonal.length, i -> diagonal[i] + (i < n ? primalShift : -dualShift)),
        (i, value, terms) -> {
          double sign = i < n ? 1 : -1;
          double least = i < n ? primalShift : dualShift;
          if (sign * value > Math.max(least / 2, Tolerances.LOST_PIVOT * terms)) {
            return value;
          } else if (i < n) {
            lostVariable = true;
          } else {
            lostRow = true;
          }
          double restored = Math.max(least, Tolerances.RESTORED_PIVOT * terms);
          return sign * Math.max(restored, Math.abs(value));
        });
    Pulse.beat();
  }

  /** The solution of the shifted system. */
  double[] solve(double[] b) {
    return factors.solve(b);
  }

  /**
   * Goes on from there, and lowers ‖weights · (b − K x)‖ towards 1 by generalised conjugate
   * residuals. What lies along a null direction is left as it is.
   */
  Solved solve(double[] b, double[] weights, int steps) {
    double[] x = solve(b);
    double[] residual = Vectors.minus(Vectors.times(weights, b), image(x, weights));
    List<double[]> directions = new ArrayList<>();
    List<double[]> images = new ArrayList<>();
    double before = Double.POSITIVE_INFINITY;
    for (double size = Vectors.norm(residual);
        images.size() < steps && size > 1 && size <= STAGNANT * before;
        size = Vectors.norm(residual)) {
      double[] direction = solve(Vectors.times(Vectors.inverse(weights), residual));
      double[] image = image(direction, weights);
      for (int i = 0; i < images.size(); i++) {
        double share = Vectors.dot(images.get(i), image);
        Vectors.addTo(image, -share, images.get(i));
        Vectors.addTo(direction, -share, directions.get(i));
      }
      double length = Vectors.norm(image);
      if (!(length > Tolerances.NULL_DIRECTION * size)) {
        break;
      }
      directions.add(Vectors.times(1 / length, direction));
      images.add(Vectors.times(1 / length, image));
      double share = Vectors.dot(image, residual) / length / length;
      Vectors.addTo(x, share, direction);
      Vectors.addTo(residual, -share, image);
      before = size;
    }
    double forces = Vectors.dot(residual, 0, residual, n);
    return new Solved(
        x, Math.sqrt(forces), Math.sqrt(Math.max(0, Vectors.dot(residual, residual) - forces)));
  }

  private double[] image(double[] x, double[] weights) {
    return Vectors.of(x.length, i -> weights[i] * (whole.dot(i, x) + diagonal[i] * x[i]));
  }
}
