package equispark.split;

import equispark.formula.SplitSystem;
import equispark.linalg.ArrowLdu;
import equispark.linalg.ArrowShape;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Counts the negative eigenvalues of J + Jᵀ, for the Jacobian J of the forces in all variables, by
 * the signs of its pivots. With each sum as a constraint that matrix is an arrow matrix too, in
 * which a sum and its multiplier add one eigenvalue of each sign.
 */
final class Inertia implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int n;

  /**
   * Of each unknown of a row and then of the border: its place, and that of its equation; −1 for a
   * multiplier.
   */
  private final int[] columns;

  private final int[] rows;
  private final int variables;

  /** The border's variables, and then each sum beside its multiplier. */
  private final int width;

  private final ArrowShape shape;

  Inertia(SplitSystem system) {
    SplitSystem.Level row = system.row();
    SplitSystem.Role[] roles = Part.roles(system);
    n = row.size();
    variables = system.border().variables();
    columns = new int[roles.length];
    rows = new int[roles.length];
    int next = n + variables;
    for (int i = 0; i < roles.length; i++) {
      boolean sum = !roles[i].isVariable() && !roles[i].isMultiplier();
      columns[i] = sum ? next++ : roles[i].isVariable() ? i : -1;
      rows[i] = sum ? next++ : columns[i];
    }
    width = next - n;
    int[] used = Vectors.where(row.rows().length, e -> counts(row.rows()[e], row.columns()[e]));
    shape =
        new ArrowShape(
            n,
            width,
            Arrays.stream(used).map(e -> rows[row.rows()[e]]).toArray(),
            Arrays.stream(used).map(e -> columns[row.columns()[e]]).toArray(),
            true,
            new int[0]);
  }

  private boolean counts(int equation, int unknown) {
    return unknown >= 0 && rows[equation] >= 0 && columns[unknown] >= 0;
  }

  private void add(double[] matrix, int i, int j, double value) {
    matrix[(i - n) * width + j - n] += value;
    matrix[(j - n) * width + i - n] += value;
  }

  /** What is added to a variable's own entry. One that the bounds fix takes no part. */
  private static double shifted(
      double entry, Part part, double[][] limits, int i, int lane, double shift) {
    return limits[3 * i][lane] == limits[3 * i + 1][lane]
        ? Tolerances.RIGID
        : entry
            + Tolerances.TYPED * Math.abs(entry)
            + 2 * (shift + Tolerances.TYPED) * part.weight[lane] * part.force(i) / part.size(i);
  }

  /**
   * A block's Schur complement, and last the number of its own negative pivots.
   *
   * @param shift of the diagonal, in usual sizes
   */
  double[] ofRows(Part part, double[] shared, double[][] inputs, double shift) {
    ArrowLdu factors = new ArrowLdu(shape, part.lanes);
    double[] schur = new double[width * width + 1];
    SplitSystem.Level level = part.level;
    level
        .equations()
        .run(
            shared,
            inputs,
            part.lanes,
            (e, slopes) -> {
              if (!counts(level.rows()[e], level.columns()[e])) {
                return;
              }
              int i = rows[level.rows()[e]];
              int j = columns[level.columns()[e]];
              if (Math.min(i, j) >= n) {
                add(schur, i, j, Lanewise.sum(slopes));
              } else {
                factors.add(Math.max(shape.slot(i, j), shape.slot(j, i)), i == j ? 2 : 1, slopes);
              }
            });
    double[][] limits = part.limits(shared);
    for (int i = 0; i < n; i++) {
      int slot = shape.slot(i, i);
      for (int l = 0; l < part.lanes; l++) {
        factors.set(
            slot,
            l,
            i < level.variables() ? shifted(factors.get(slot, l), part, limits, i, l, shift) : 1);
      }
    }
    factors.factorise(
        (i, pivot, terms) -> {
          schur[width * width] += pivot < 0 ? 1 : 0;
          return pivot;
        },
        schur);
    return schur;
  }

  /** From the sum of {@link #ofRows}. It is NaN where the Jacobian is not finite. */
  double negatives(Part border, double[] shared, double[] ofRows, double shift) {
    double[] matrix = ofRows.clone();
    SplitSystem.Level level = border.level;
    level
        .equations()
        .run(
            shared,
            border.inputs(),
            1,
            (e, slope) -> {
              if (level.columns()[e] >= 0 && counts(n + level.rows()[e], n + level.columns()[e])) {
                add(matrix, rows[n + level.rows()[e]], columns[n + level.columns()[e]], slope[0]);
              }
            });
    double[][] limits = border.limits(shared);
    for (int i = 0; i < variables; i++) {
      matrix[i * width + i] = shifted(matrix[i * width + i], border, limits, i, 0, shift);
    }
    double count = matrix[width * width];
    for (int k = width - 2; k >= variables; k -= 2) {
      count += eliminatePair(matrix, k) - 1;
    }
    for (int k = variables - 1; k >= 0; k--) {
      double pivot = matrix[k * width + k];
      count += Double.isNaN(pivot) ? pivot : pivot < 0 ? 1 : 0;
      for (int i = 0; i < k; i++) {
        subtract(matrix, i, matrix[i * width + k] / pivot, k, k);
      }
    }
    return count;
  }

  /**
   * A sum and its multiplier make one pivot, since either alone may be 0. Gives its negative
   * eigenvalues.
   */
  private double eliminatePair(double[] matrix, int k) {
    double a = matrix[k * width + k];
    double b = matrix[k * width + k + 1];
    double c = matrix[(k + 1) * width + k + 1];
    double determinant = a * c - b * b;
    for (int i = 0; i < k; i++) {
      double first = matrix[i * width + k];
      double second = matrix[i * width + k + 1];
      subtract(matrix, i, (c * first - b * second) / determinant, k, k);
      subtract(matrix, i, (a * second - b * first) / determinant, k + 1, k);
    }
    return Double.isNaN(determinant) ? determinant : determinant <= 0 ? 1 : a < 0 ? 2 : 0;
  }

  private void subtract(double[] matrix, int row, double factor, int pivot, int length) {
    for (int j = 0; j < length && factor != 0; j++) {
      matrix[row * width + j] -= factor * matrix[pivot * width + j];
    }
  }
}
