package equispark.split;

import equispark.formula.SplitSystem;
import equispark.formula.Tape;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.run.Entries;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values of the equations at an {@link Iterate}, with the sizes of their terms. */
final class Equations {

  final double[][] values;

  final double[][] terms;

  /** What the lanes together add to the border's equations, and to their terms. */
  final double[] borderValues;

  final double[] borderTerms;

  private final Iterate point;

  /** With the arrays that take the terms. */
  Equations(Iterate point, int border, double[][] terms) {
    this.terms = terms;
    this.point = point;
    values = new double[point.n][point.lanes];

    borderValues = new double[border];
    borderTerms = new double[border];
  }

  /** How much each unknown counts in the terms: its value, and a share of its usual size. */
  static double[][] magnitudes(Iterate point, double share) {
    double[][] magnitudes = new double[point.n][point.lanes];
    for (int j = 0; j < point.n; j++) {
      boolean multiplier = point.roles[j].isMultiplier();
      double least =
          multiplier
              ? Tolerances.LEAST_SIZE * share * point.force(j)
              : Math.min(1, Tolerances.LEAST_SIZE * point.size(j));
      fill(magnitudes[j], point.u[j], least, multiplier ? point.weight : null);
    }
    return magnitudes;
  }

  /**
   * A multiplier that is exactly 0 adds nothing, so a force that only fades does not pass for none.
   */
  private static void fill(
      double[] magnitudes, double[] u, double least, double @Nullable [] weight) {
    for (int l = 0; l < u.length; l++) {
      magnitudes[l] = Math.abs(u[l]) + (weight == null ? least : u[l] == 0 ? 0 : least * weight[l]);
    }
  }

  /**
   * Computes them anew.
   *
   * @param ofBorder for rows, the magnitudes of the border's unknowns
   * @param slopes takes the entries of the Jacobian
   */
  void evaluate(double[] shared, double[][] magnitudes, double[] ofBorder, Tape.Sink slopes) {
    int n = point.n;
    for (int i = 0; i < n; i++) {
      Arrays.fill(values[i], 0);
      Arrays.fill(terms[i], 0);
    }
    double[][] outside = new double[borderValues.length][];
    double[] ones = Vectors.filled(point.lanes, 1);
    Arrays.fill(borderValues, 0);
    int[] rows = point.level.rows();
    int[] columns = point.level.columns();
    point
        .level
        .equations()
        .run(
            shared,
            point.inputs,
            point.lanes,
            (output, found) -> {
              int i = rows[output];
              int j = columns[output];
              if (i >= n && outside[i - n] == null) {
                outside[i - n] = new double[point.lanes];
              }
              double[] own = i < n ? terms[i] : outside[i - n];
              if (j < 0 && i < n) {
                Vectors.copy(found, values[i]);
              } else if (j < 0) {
                borderValues[i - n] = Lanewise.dot(found, ones);
              } else {
                slopes.accept(output, found);
              }
              if (j < 0 || j >= n) {
                Lanewise.addSize(own, j < 0 ? 1 : ofBorder[j - n], found);
              } else {
                Lanewise.addSize(own, found, magnitudes[j]);
              }
            });
    Arrays.setAll(borderTerms, i -> outside[i] == null ? 0 : Lanewise.dot(outside[i], ones));
  }

  /** Adds the force that holds the variables near their centre. */
  void addPull(double pull) {
    for (int i = 0; pull > 0 && i < point.level.variables(); i++) {
      for (int l = 0; l < point.lanes; l++) {
        double stiffness = pull * point.weight[l] * point.force(i) / point.size(i);
        values[i][l] += stiffness * (point.u[i][l] - point.centre[i][l]);
        terms[i][l] +=
            stiffness * (Math.abs(point.u[i][l]) + Tolerances.LEAST_SIZE * point.size(i));
      }
    }
  }

  /**
   * The magnitudes for the final check. A variable counts for no more than its data can explain, or
   * a run could excuse any residual by walking far enough.
   */
  static double[][] explained(Iterate point, double share) {
    double[][] magnitudes = magnitudes(point, share);
    for (int j = 0; j < point.level.variables(); j++) {
      double most = Tolerances.MOST_SIZE * point.size(j);
      magnitudes[j] = Vectors.map(magnitudes[j], own -> Math.min(own, most));
    }
    return magnitudes;
  }

  /** Measures each entry, once they have been evaluated. */
  Entries entries(double[] shared) {
    Entries entries = new Entries();
    double[][] limits = point.limits(shared);
    for (int i = 0; i < point.n; i++) {
      for (int l = 0; l < point.lanes; l++) {
        int unknown = i;
        int lane = l;
        Supplier<String> name = () -> point.name(unknown, lane);
        double u = point.u[i][l];
        double value = values[i][l];
        double share =
            value == 0 ? 0 : Double.isInfinite(value) ? Math.signum(value) : value / terms[i][l];
        if (point.roles[i].isVariable()) {
          // The step that the force would take, within the bounds. Far out, rounding may hide a
          // force.
          double length = Math.abs(u) + Math.min(1, point.size(i));
          double hidden = Math.ulp(1.0) * Math.abs(u) / (Tolerances.MOST_SIZE * point.size(i));
          double moved =
              Math.max(limits[3 * i][l], Math.min(limits[3 * i + 1][l], u - length * share));
          boolean fixed = limits[3 * i][l] == u && limits[3 * i + 1][l] == u;
          boolean held = limits[3 * i][l] == u || limits[3 * i + 1][l] == u;
          entries.imbalance(
              fixed ? 0 : Math.abs(u - moved) / length + (held || terms[i][l] == 0 ? 0 : hidden),
              name);
        } else if (point.roles[i].isMultiplier()) {
          boolean equality = point.roles[i] == SplitSystem.Role.EQUALITY;
          entries.violation(equality ? Math.abs(share) : share, 1, name);
          if (!equality && u != 0) {
            entries.imbalance(u < 0 ? 1 : Math.max(0, -share), name);
          }
        }
      }
    }
    return entries;
  }

  /** The work of the forces along the first direction, and that of their terms. */
  double[] push() {
    double[] work = new double[2];
    for (int i = 0; i < point.level.variables(); i++) {
      for (int l = 0; l < point.lanes; l++) {
        double move = point.directions[0].u()[i][l];
        work[0] += move == 0 ? 0 : move * values[i][l];
        work[1] += move == 0 ? 0 : Math.abs(move) * terms[i][l];
      }
    }
    return work;
  }

  /**
   * For the border: adds the rows' parts, which begin at some place with the values and go on with
   * the terms.
   */
  void addRows(double[] sums, int first) {
    for (int i = 0; i < point.n; i++) {
      values[i][0] += sums[first + i];
      terms[i][0] += sums[first + point.n + i];
    }
  }
}
