package equispark.split;

import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.method.Ending;
import equispark.method.NoAnswerException;
import equispark.run.Entries;
import equispark.run.Residuals;
import java.util.Arrays;
import java.util.List;

/** Where a path begins. */
final class Starts {
  /** A start that the user gave on a bound moves this share of the way inside. */
  private static final double NUDGE = 0.01;

  /** A side this many sizes away is left out of the averages. */
  private static final double FAR = 1e4;

  private Starts() {}

  /** Places the variables where all formulas have values, and finds the model's units there. */
  static void measure(Arrow arrow) {
    arrow.addUp();
    requireBounds(arrow);
    boolean affine = arrow.system.affine();
    double off = 0;
    for (int attempt = 0; ; attempt++, off = off == 0 ? 0.5 : -off) {
      Residuals.Worst worst = place(arrow, off);
      if (worst.isFinite()) {
        break;
      } else if (attempt == 2) {
        throw new BadInputException(
            "problem",
            "the formulas have no finite value or slope for "
                + worst.name()
                + " where the solve starts; give a start inside their domain, or a bound that keeps it there");
      }
    }
    Units plain = arrow.border.units;
    findUnits(arrow);
    if (!affine) {
      // The first start knew no units, and one of the usual size is the better guide.
      if (!place(arrow, off).isFinite()) {
        arrow.edit((point, shared) -> point.units = plain);
        place(arrow, off);
      }
      findUnits(arrow);
    }
  }

  private static void findUnits(Arrow arrow) {
    List<Totals> exponents = arrow.ask(Units::exponents);
    Units units = Units.of(arrow.system, exponents.get(0), exponents.get(1));
    arrow.edit((point, shared) -> point.units = units);
  }

  /** Gives the worst residual there, which is not finite outside the formulas' domain. */
  static Residuals.Worst place(Arrow arrow, double off) {
    double depth = arrow.system.affine() ? 0 : 1;
    arrow.edit((point, shared) -> place(point, shared, depth, off));
    return arrow.balance(1).entries().worst();
  }

  private static void requireBounds(Arrow arrow) {
    Entries found = arrow.ask(Starts::crossed, Entries::and);
    BadInputException.require(
        found.imbalance().isFinite(),
        "problem.variables",
        found.imbalance().name() + " is not a real number for these data");
    if (found.violation().value() > 0) {
      throw new NoAnswerException(
          new Ending.Conflict("the bounds of " + found.violation().name() + " cannot hold"));
    }
  }

  /** Bounds that leave no value as violations, and those that are no numbers as imbalances. */
  private static Entries crossed(Iterate point, double[] shared) {
    Entries found = new Entries();
    double[][] limits = point.limits(shared);
    for (int i = 0; i < point.level.variables(); i++) {
      for (int l = 0; l < point.lanes; l++) {
        double low = limits[3 * i][l];
        double high = limits[3 * i + 1][l];
        if (!(low <= high && low < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
          String name = point.name(i, l);
          found.violation(1, 1, () -> name);
          found.imbalance(
              Double.isNaN(low) || Double.isNaN(high) ? Double.NaN : 0,
              () -> (Double.isNaN(low) ? "the lb of " : "the ub of ") + name);
        }
      }
    }
    return found;
  }

  /**
   * Sets the bounds, and the variables within them.
   *
   * @param depth how far inside, in usual sizes
   * @param off how far from 0 a variable starts if it may be 0
   */
  private static void place(Iterate point, double[] shared, double depth, double off) {
    double[][] limits = point.limits(shared);

    for (int i = 0; i < point.n; i++) {
      Arrays.fill(point.u[i], 0);
      for (int l = 0; l < point.lanes && point.roles[i].isVariable(); l++) {
        double low = limits[3 * i][l];
        double high = limits[3 * i + 1][l];
        double margin = Math.min(depth * point.size(i), (high - low) / 2);
        double given = limits[3 * i + 2][l];
        // The entries differ, since a formula may have no slope where they are equal.
        double plain = off * point.size(i) * (1 + (i % 7) / 7.0);
        point.u[i][l] =
            Double.isNaN(given)
                ? Math.max(low + margin, Math.min(high - margin, plain))
                : given > low && given < high
                    ? given
                    : Math.max(low + NUDGE * margin, Math.min(high - NUDGE * margin, given));
      }
    }
    for (int t = 0; t < point.owner.length; t++) {
      int i = point.owner[t];
      Arrays.fill(
          point.state[t],
          point.roles[i] == SplitSystem.Role.EQUALITY ? Iterate.FIXED : Iterate.INTERIOR);
      if (point.isBound(t)) {
        point.limit[t] = limits[3 * i + (point.sign[t] < 0 ? 0 : 1)];
      }
      for (int l = 0; l < point.lanes && point.isBound(t); l++) {
        double own = point.limit[t][l];
        boolean fixed = limits[3 * i][l] == limits[3 * i + 1][l];

        point.state[t][l] =
            !Double.isFinite(own) || (fixed && point.sign[t] > 0)
                ? Iterate.ABSENT
                : fixed ? Iterate.FIXED : Iterate.INTERIOR;
      }
    }
  }

  /**
   * Gives every side that is not fixed a slack, and a multiplier that puts it on the path.
   *
   * @param within whether a bound's slack must be true, so that formulas are used within their
   *     bounds
   * @param share of the usual work, for each product
   */
  static void open(Iterate point, double[] shared, boolean within, double share) {
    double[][] values = new double[point.n][point.lanes];
    point
        .level
        .equations()
        .run(
            shared,
            point.inputs,
            point.lanes,
            (output, found) -> {
              if (point.level.columns()[output] < 0 && point.level.rows()[output] < point.n) {
                values[point.level.rows()[output]] = found.clone();
              }
            });
    for (int t = 0; t < point.owner.length; t++) {
      int i = point.owner[t];
      for (int l = 0; l < point.lanes; l++) {
        double slack =
            point.isBound(t) ? point.sign[t] * (point.limit[t][l] - point.u[i][l]) : -values[i][l];
        byte kind = point.state[t][l];
        point.s[t][l] = 0;
        if (slack == Double.POSITIVE_INFINITY && kind != Iterate.FIXED) {
          point.state[t][l] = Iterate.ABSENT;
        } else if (kind != Iterate.ABSENT && kind != Iterate.FIXED) {
          point.state[t][l] = Iterate.INTERIOR;
          point.s[t][l] =
              within && point.isBound(t) && slack > 0
                  ? slack
                  : Math.max(Math.abs(slack), point.size(i));
          point.z[t][l] = share * point.units.work() * point.weight[l] / point.s[t][l];
        }
      }
    }
  }

  /**
   * In usual sizes: the weights, slacks, multipliers and products added up, and how far any s or z
   * is below 0.
   */
  static Totals extent(Iterate point, double share) {
    double[] sums = new double[4];
    double[] maxima = new double[2];
    for (int t = 0; t < point.owner.length; t++) {
      for (int l = 0; l < point.lanes; l++) {
        double w = point.weight[l];
        double s = point.s[t][l] / point.size(point.owner[t]);
        double z = point.z[t][l] / (share * w * point.force(point.owner[t]));
        if (point.state[t][l] == Iterate.INTERIOR && s < FAR) {
          sums[0] += w;
          sums[1] += w * s;
          sums[2] += w * z;
          sums[3] += w * s * z;
          maxima[0] = Math.max(maxima[0], -s);
          maxima[1] = Math.max(maxima[1], -z);
        }
      }
    }
    return new Totals(sums, maxima);
  }

  /** Mehrotra's shifts of the slacks and the multipliers, from their {@link #extent}. */
  static double[] shifts(Totals extent) {
    double[] sums = extent.sums();
    double primal = Math.max(0.1, 1.5 * extent.maxima()[0]);
    double dual = Math.max(0.1, 1.5 * extent.maxima()[1]);
    double products = sums[3] + primal * sums[2] + dual * sums[1] + primal * dual * sums[0];
    return sums[0] == 0
        ? new double[] {primal, dual}
        : new double[] {
          primal + products / (sums[2] + dual * sums[0]) / 2,
          dual + products / (sums[1] + primal * sums[0]) / 2
        };
  }

  static void shift(Iterate point, double[] shifts, double share) {
    for (int t = 0; t < point.owner.length; t++) {
      double size = point.size(point.owner[t]);
      for (int l = 0; l < point.lanes; l++) {
        if (point.state[t][l] == Iterate.INTERIOR) {
          double dual = shifts[1] * share * point.weight[l] * point.force(point.owner[t]);
          boolean far = point.s[t][l] >= FAR * size;
          point.s[t][l] += shifts[0] * size;
          point.z[t][l] = far ? dual * shifts[0] * size / point.s[t][l] : point.z[t][l] + dual;
        }
      }
    }
  }
}
