package equispark.split;

import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.interior.Iterate;
import equispark.linalg.Lanewise;
import equispark.method.Ending;
import equispark.method.NoAnswerException;
import equispark.run.Entries;
import equispark.run.Residuals;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a path begins. */
final class Starts {
  /** A start that the user gave on a bound moves this share of the way inside. */
  private static final double NUDGE = 0.01;

  private Starts() {}

  /** Places the variables where all formulas have values, and finds the model's units there. */
  static void measure(RowKkt kkt) {
    kkt.addUp(true);
    requireBounds(kkt);
    boolean affine = kkt.system.affine();
    double off = 0;
    for (int attempt = 0; ; attempt++, off = off == 0 ? 0.5 : -off) {
      Residuals.Worst worst = place(kkt, off);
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

    kkt.evaluate(false);
    kkt.edit(Starts::dropInfinite);
    weigh(kkt);
    Units plain = kkt.border.units;
    findUnits(kkt, null);
    if (!affine) {
      // The first start knew no units, and one of the usual size is the better guide, unless the
      // formulas are steep there.
      Units first = kkt.border.units;
      boolean defined = place(kkt, off).isFinite();
      findUnits(kkt, first);
      if (!defined || kkt.border.units.isFarFrom(first)) {
        kkt.editParts((part, shared) -> part.measure(plain));
        place(kkt, off);
        kkt.editParts((part, shared) -> part.measure(first));
      }
    }
  }

  /** Finds the units anew at the present variables. */
  static void measureHere(RowKkt kkt) {
    kkt.edit(
        point -> Arrays.setAll(point.u, at -> point.kind[at].isMultiplier() ? 0 : point.u[at]));
    kkt.addUp(false);
    findUnits(kkt, kkt.border.units);
  }

  private static void findUnits(RowKkt kkt, @Nullable Units before) {
    List<Totals> exponents = Units.exponents(kkt);
    Units units = Units.of(kkt.system, exponents.get(0), exponents.get(1), before);
    kkt.editParts((part, shared) -> part.measure(units));
  }

  /** Gives the worst residual there, which is not finite outside the formulas' domain. */
  static Residuals.Worst place(RowKkt kkt, double off) {
    double depth = kkt.system.affine() ? 0 : 1;
    kkt.editParts((part, shared) -> place(part, shared, depth, off));
    return Balance.of(kkt, 1).entries().worst();
  }

  private static void requireBounds(RowKkt kkt) {
    Entries found = kkt.askParts(Starts::crossed);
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
  private static Entries crossed(Part part, double[] shared) {
    Entries found = new Entries();
    double[][] limits = part.limits(shared);
    for (int i = 0; i < part.level.variables(); i++) {
      for (int l = 0; l < part.lanes; l++) {
        double low = limits[3 * i][l];
        double high = limits[3 * i + 1][l];
        if (!(low <= high && low < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
          String name = part.name(i * part.lanes + l);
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
  private static void place(Part part, double[] shared, double depth, double off) {
    double[][] limits = part.limits(shared);

    Iterate point = part.point;
    Arrays.fill(point.u, 0);
    for (int at = 0; at < point.n; at++) {
      int i = at / part.lanes;
      int l = at % part.lanes;
      if (part.roles[i].isVariable()) {
        double low = limits[3 * i][l];
        double high = limits[3 * i + 1][l];
        double margin = Math.min(depth * part.size(i), (high - low) / 2);
        double given = limits[3 * i + 2][l];
        // The entries differ, since a formula may have no slope where they are equal.
        double plain = off * part.size(i) * (1 + (i % 7) / 7.0);
        point.u[at] =
            Double.isNaN(given)
                ? Math.max(low + margin, Math.min(high - margin, plain))
                : given > low && given < high
                    ? given
                    : Math.max(low + NUDGE * margin, Math.min(high - NUDGE * margin, given));
        point.bound(at, low, high);
      } else if (point.kind[at] == Iterate.Kind.EQUALITY
          || point.kind[at] == Iterate.Kind.INEQUALITY) {
        point.bound(
            at, part.roles[i] == SplitSystem.Role.EQUALITY ? 0 : Double.NEGATIVE_INFINITY, 0);
      }
    }
  }

  /** A constraint whose side is infinite holds everywhere. */
  private static void dropInfinite(Iterate point) {
    for (int at = 0; at < point.n; at++) {
      if (point.kind[at] == Iterate.Kind.INEQUALITY
          && point.values[at] == Double.NEGATIVE_INFINITY) {
        point.bound(at, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
      }
    }
  }

  /**
   * A row's forces go by its weight in a mean, and not as a player's own. So its share lies between
   * its weight and an even one, as its forces at the start say.
   */
  private static void weigh(RowKkt kkt) {
    double[] all = kkt.sum(block -> new Totals(new double[] {Lanewise.sum(forces(block.part))}));
    kkt.editParts(
        (part, shared) -> {
          double[] own = forces(part);
          for (int l = 0; l < part.lanes && part.ofRows; l++) {
            double even = 1 / part.rows;
            double share = own[l] / all[0];
            part.weight[l] =
                share > 0
                    ? Math.max(
                        Math.min(part.weight[l], even),
                        Math.min(Math.max(part.weight[l], even), share))
                    : part.weight[l];
          }
          part.measure(part.units);
        });
  }

  /** The terms of all forces in each lane. */
  private static double[] forces(Part part) {
    double[] sums = new double[part.lanes];
    for (int at = 0; at < part.level.variables() * part.lanes; at++) {
      sums[at % part.lanes] += part.point.terms[at] - Tolerances.LEAST_SIZE * part.point.force[at];
    }
    return sums;
  }
}
