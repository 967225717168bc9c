package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.PredictorCorrector;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.function.IntFunction;

/**
 * Newton's equations at an {@link Iterate}, with the sides eliminated: what is left is the Jacobian
 * plus a diagonal. It serves the rows and the border alike.
 */
final class NewtonStep {
  /** The places in the sums of {@link #assess}. */
  static final int PRODUCTS = 0;

  static final int SIDES = 1;
  static final int WORK = 2;
  static final int VARIABLES = 3;
  static final int SQUARES = 4;
  static final int EARLIER_SQUARES = 5;
  static final int FLIPS = 6;
  static final int ASSESSED = 7;

  /** Gives the change of each product that a direction aims for, from the directions so far. */
  @FunctionalInterface
  interface Aim extends Serializable {
    void fill(Iterate point, int side, double[] change);
  }

  final Equations equations;
  private final Iterate point;
  private final int lanes;
  private Regime regime = Regime.SOLVING;

  NewtonStep(Iterate point, int border) {
    this.point = point;
    lanes = point.lanes;
    equations = new Equations(point, border, point.terms);
  }

  private double compliance(int i) {
    return regime.elastic() ? point.size(i) / point.force(i) : 0;
  }

  /**
   * Turns the values into residuals, and measures them. The maxima are the primal and the dual
   * error.
   *
   * @param flips whether sides with a wrong sign change
   * @param merits whether the residuals' squares are wanted, for a line search
   */
  Totals assess(Regime now, boolean flips, boolean merits) {
    regime = now;
    equations.addPull(regime.pull());
    double[] sums = new double[ASSESSED];
    double[] errors = new double[2];
    for (int t = 0; t < point.owner.length; t++) {
      if (point.isBound(t)) {
        assessBound(t, sums, errors);
      } else {
        assessConstraint(t, flips, sums, errors);
      }
    }
    for (int t = 0; t < point.owner.length && point.isBound(t); t++) {
      release(t, flips, sums);
    }
    for (int i = 0; i < point.n; i++) {
      if (!point.roles[i].isMultiplier()) {
        assessUnknown(i, sums, errors);
      }
      if (merits) {
        addSquares(i, sums);
      }
    }
    return new Totals(sums, errors);
  }

  private void addSquares(int i, double[] sums) {
    boolean variable = point.roles[i].isVariable();
    double least = Tolerances.LEAST_SIZE * (variable ? point.force(i) : point.size(i));
    for (int l = 0; l < lanes; l++) {
      double w = point.weight[l];
      double here = equations.values[i][l] / (point.terms[i][l] + least * (variable ? w : 1));
      double earlier =
          equations.values[i][l] / (point.earlierTerms[i][l] + least * (variable ? w : 1));
      sums[SQUARES] += w * here * here;
      sums[EARLIER_SQUARES] += w * earlier * earlier;
    }
  }

  private void assessBound(int t, double[] sums, double[] errors) {
    int i = point.owner[t];
    double sign = point.sign[t];
    double[] u = point.u[i];
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] limit = point.limit[t];
    double[] value = equations.values[i];
    byte[] kind = point.state[t];
    double least = Tolerances.LEAST_SIZE * point.size(i);
    double[] weight = point.weight;
    double products = 0;
    double sides = 0;
    double worst = errors[0];
    for (int l = 0; l < lanes; l++) {
      if (kind[l] == Iterate.INTERIOR) {
        value[l] += sign * z[l];
        products += s[l] * z[l];
        sides += weight[l];
        double miss = Math.abs(s[l] - sign * (limit[l] - u[l]));
        double scale = s[l] + Math.abs(u[l]) + least;
        if (miss > worst * scale) {
          worst = miss / scale;
        }
      }
    }
    sums[PRODUCTS] += products;
    sums[SIDES] += sides;
    errors[0] = worst;
  }

  /** A bound that holds takes up the force, unless it would have to pull. */
  private void release(int t, boolean flips, double[] sums) {
    int i = point.owner[t];
    byte[] kind = point.state[t];
    double[] value = equations.values[i];
    for (int l = 0; l < lanes; l++) {
      if (kind[l] == Iterate.HELD
          && flips
          && point.sign[t] * value[l] > Tolerances.SIGN * equations.terms[i][l]) {
        kind[l] = Iterate.FREE;
        sums[FLIPS]++;
      } else if (kind[l] == Iterate.HELD || kind[l] == Iterate.FIXED) {
        value[l] = 0;
        equations.terms[i][l] = Double.isFinite(equations.terms[i][l]) ? equations.terms[i][l] : 0;
      }
    }
  }

  private void assessConstraint(int t, boolean flips, double[] sums, double[] errors) {
    int i = point.owner[t];
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] value = equations.values[i];
    double[] terms = equations.terms[i];
    byte[] kind = point.state[t];
    double compliance = compliance(i);
    for (int l = 0; l < lanes; l++) {
      value[l] -= compliance * z[l];
      if (flips
          && (kind[l] == Iterate.FREE
              ? value[l] > Tolerances.SIGN * terms[l]
              : kind[l] == Iterate.HELD
                  && z[l] < -Tolerances.SIGN * regime.share() * point.weight[l] * point.force(i))) {
        kind[l] = kind[l] == Iterate.FREE ? Iterate.HELD : Iterate.FREE;
        sums[FLIPS]++;
      }
      if (kind[l] == Iterate.INTERIOR) {
        value[l] += s[l];
        sums[PRODUCTS] += s[l] * z[l];
        sums[SIDES] += point.weight[l];
      } else if (kind[l] == Iterate.FREE || kind[l] == Iterate.ABSENT) {
        value[l] = 0;
      }
      sums[WORK] += 0 * value[l];
      double scale = terms[l] + (kind[l] == Iterate.INTERIOR ? s[l] : 0);
      errors[0] = Math.abs(value[l]) > errors[0] * scale ? Math.abs(value[l]) / scale : errors[0];
    }
  }

  private void assessUnknown(int i, double[] sums, double[] errors) {
    boolean variable = point.roles[i].isVariable();
    double[] value = equations.values[i];
    double[] terms = equations.terms[i];
    double[] u = point.u[i];
    double unit = variable ? point.force(i) : point.size(i);
    double least = regime.polishing() ? 0 : Tolerances.LEAST_SIZE * regime.share() * unit;
    double[] weight = point.weight;
    double worst = errors[variable ? 1 : 0];
    double work = 0;
    double count = 0;
    for (int l = 0; l < lanes; l++) {
      double scale = terms[l] + least * weight[l];
      if (Math.abs(value[l]) > worst * scale) {
        worst = Math.abs(value[l]) / scale;
      }
      // A value or a slope that is not finite makes the work NaN.
      work += Math.abs(u[l]) * terms[l] + 0 * value[l];
      count += weight[l];
    }
    sums[WORK] += (variable ? 1 : 0) * work;
    sums[VARIABLES] += variable ? count : 0;
    errors[variable ? 1 : 0] = worst;
  }

  /**
   * The least size of an unknown's pivots for a weight of 1, with their sign. F gives its variables
   * their own.
   */
  double shift(int i) {
    double stiffness = point.force(i) / point.size(i);
    return point.roles[i].isMultiplier()
        ? -regime.shift() / stiffness
        : point.roles[i] == SplitSystem.Role.HIDDEN
                || (point.roles[i].isVariable() && regime.stiffness() == 0)
            ? (point.ofRows ? Tolerances.ROW_SHIFT * Math.sqrt(regime.share()) : regime.shift())
                * stiffness
            : 0;
  }

  /**
   * Adds the diagonal to the arrays of the Jacobian's. A row whose constraints bind all rows has
   * forces far beyond its weight, and its shifts follow those.
   */
  void addDiagonal(IntFunction<double[]> diagonal) {
    for (int i = 0; i < point.n && point.roles[i].isVariable(); i++) {
      double[] own = diagonal.apply(i);
      double shift = shift(i);
      double pull = regime.pull() * point.force(i) / point.size(i);
      double unit = 1 / point.force(i);
      for (int l = 0; l < lanes; l++) {
        double force = equations.terms[i][l] * unit;
        own[l] +=
            shift * (force > 1 ? 1 : force > point.weight[l] ? force : point.weight[l])
                + pull * point.weight[l];
      }
    }
    for (int t = 0; t < point.owner.length; t++) {
      int i = point.owner[t];
      double[] own = diagonal.apply(i);
      double[] s = point.s[t];
      double[] z = point.z[t];
      byte[] kind = point.state[t];
      if (point.isBound(t)) {
        for (int l = 0; l < lanes; l++) {
          own[l] =
              kind[l] == Iterate.INTERIOR
                  ? own[l] + z[l] / s[l]
                  : isPinned(kind[l]) ? Tolerances.RIGID : own[l];
        }
        continue;
      }
      double shift = shift(i);
      double unit = 1 / point.force(i);
      for (int l = 0; l < lanes; l++) {

        double soft =
            shift / Math.max(point.weight[l], Math.min(1, Math.abs(z[l]) * unit)) - compliance(i);
        own[l] =
            kind[l] == Iterate.INTERIOR
                ? soft - s[l] / z[l]
                : isPinned(kind[l]) ? soft : -Tolerances.RIGID;
      }
    }
  }

  private static boolean isPinned(byte kind) {
    return kind == Iterate.HELD || kind == Iterate.FIXED;
  }

  /** Puts the right side in place of a direction's unknowns. */
  void rightSide(int slot, Aim aim) {
    Iterate.Direction move = point.directions[slot];
    for (int i = 0; i < point.n; i++) {
      negate(equations.values[i], move.u()[i]);
    }
    for (int t = 0; t < point.owner.length; t++) {
      aim.fill(point, t, move.s()[t]);
      addSide(t, move.s()[t], move.u()[point.owner[t]]);
    }
  }

  private static void negate(double[] from, double[] to) {
    for (int l = 0; l < to.length; l++) {
      to[l] = -from[l];
    }
  }

  private void addSide(int t, double[] change, double[] b) {
    double sign = point.sign[t];
    double[] u = point.u[point.owner[t]];
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] limit = point.limit[t];
    byte[] kind = point.state[t];
    if (point.isBound(t)) {
      for (int l = 0; l < lanes; l++) {
        if (kind[l] == Iterate.INTERIOR) {
          b[l] -= sign * (change[l] + z[l] * (s[l] - sign * (limit[l] - u[l]))) / s[l];
        } else if (isPinned(kind[l])) {
          b[l] = Tolerances.RIGID * (limit[l] - u[l]);
        }
      }
    } else {
      for (int l = 0; l < lanes; l++) {
        b[l] =
            kind[l] == Iterate.INTERIOR
                ? b[l] - change[l] / z[l]
                : isPinned(kind[l]) ? b[l] : Tolerances.RIGID * z[l];
      }
    }
  }

  /**
   * Completes a direction whose unknowns are solved. The sums are those of ds z, s dz and ds dz.
   * The maxima are the inverses of the longest primal and dual steps, the longest move of a
   * variable, and the largest variable.
   */
  Totals complete(int slot) {
    Iterate.Direction move = point.directions[slot];
    double[] sums = new double[3];
    double[] maxima = {1, 1, 0, 0};
    for (int t = 0; t < point.owner.length; t++) {
      if (point.isBound(t)) {
        completeBound(t, move);
      } else {
        completeConstraint(t, move);
      }
      measure(t, move, sums, maxima);
    }
    for (int i = 0; i < point.n && regime.polishing(); i++) {
      if (point.roles[i] == SplitSystem.Role.VARIABLE) {
        maxima[2] = Math.max(maxima[2], Vectors.maxAbs(move.u()[i]));
        maxima[3] = Math.max(maxima[3], Vectors.maxAbs(point.u[i]) + Math.min(1, point.size(i)));
      }
    }
    return new Totals(sums, maxima);
  }

  private void completeBound(int t, Iterate.Direction move) {
    double sign = point.sign[t];
    double[] u = point.u[point.owner[t]];
    double[] du = move.u()[point.owner[t]];
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] ds = move.s()[t];
    double[] dz = move.z()[t];
    double[] limit = point.limit[t];
    // With no branch the JIT vectorises it, and measure clears the sides that are not interior.
    for (int l = 0; l < s.length; l++) {
      double slack = sign * (limit[l] - u[l] - du[l]) - s[l];
      dz[l] = (ds[l] - z[l] * slack) / s[l];
      ds[l] = slack;
    }
  }

  private void completeConstraint(int t, Iterate.Direction move) {
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] ds = move.s()[t];
    double[] dz = move.z()[t];
    for (int l = 0; l < s.length; l++) {
      ds[l] = (ds[l] - s[l] * dz[l]) / z[l];
    }
  }

  private void measure(int t, Iterate.Direction move, double[] sums, double[] maxima) {
    boolean bound = point.isBound(t);
    double[] s = point.s[t];
    double[] z = point.z[t];
    double[] ds = move.s()[t];
    double[] dz = move.z()[t];
    byte[] kind = point.state[t];
    double ofPrimal = 0;
    double ofDual = 0;
    double ofBoth = 0;
    double primal = maxima[0];
    double dual = maxima[1];
    for (int l = 0; l < s.length; l++) {
      if (kind[l] != Iterate.INTERIOR) {
        ds[l] = 0;
        dz[l] = bound ? 0 : dz[l];
        continue;
      }
      ofPrimal += ds[l] * z[l];
      ofDual += s[l] * dz[l];
      ofBoth += ds[l] * dz[l];
      if (-ds[l] > primal * s[l]) {
        primal = -ds[l] / s[l];
      }
      if (-dz[l] > dual * z[l]) {
        dual = -dz[l] / z[l];
      }
    }
    Lanewise.add(sums, 1, new double[] {ofPrimal, ofDual, ofBoth});
    maxima[0] = primal;
    maxima[1] = dual;
  }

  /**
   * Towards products at a target times the weight, with or without the predictor's second-order
   * terms.
   */
  record Towards(double target, boolean secondOrder) implements Aim {
    @Override
    public void fill(Iterate point, int t, double[] change) {
      double[] s = point.s[t];
      double[] z = point.z[t];
      double[] weight = point.weight;
      for (int l = 0; l < change.length; l++) {
        change[l] = target * weight[l] - s[l] * z[l];
      }
      if (secondOrder) {
        Lanewise.subtract(change, point.directions[0].s()[t], point.directions[0].z()[t]);
      }
    }
  }

  /** Gondzio's correction of another direction. */
  record Centred(int slot, double[] steps, double target) implements Aim {
    @Override
    public void fill(Iterate point, int t, double[] change) {
      Iterate.Direction move = point.directions[slot];
      double[] s = point.s[t];
      double[] z = point.z[t];
      double[] ds = move.s()[t];
      double[] dz = move.z()[t];
      for (int l = 0; l < change.length; l++) {
        double product = (s[l] + steps[0] * ds[l]) * (z[l] + steps[1] * dz[l]);
        change[l] =
            z[l] * ds[l]
                + s[l] * dz[l]
                + PredictorCorrector.pulled(product, target * point.weight[l]);
      }
    }
  }
}
