package equispark.split;

import equispark.formula.Tape;
import equispark.interior.Iterate;
import equispark.interior.SecondOrder;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The equations of one problem in a {@link Part}: its tape, and perhaps further linear terms. They
 * keep their Jacobian.
 */
final class Equations {
  /**
   * What the rows need to know of the border.
   *
   * @param shared the values that the tapes read
   * @param magnitudes of its unknowns
   */
  record Border(double[] shared, double[] u, double[] magnitudes) implements Serializable {}

  final Pattern pattern;
  final Iterate point;

  /** The lanes of each output that is a derivative. */
  final double[][] slopes;

  private final int lanes;

  /** Whether they are the second problem's. */
  private final boolean selecting;

  /** The constant slopes of the further terms. Each has two outputs: its slope, then its value. */
  private final List<double[]> further;

  /** The model's own. */
  Equations(Pattern pattern, Iterate point, int lanes) {
    this(pattern, point, lanes, List.of(), false);
  }

  Equations(Pattern pattern, Iterate point, int lanes, List<double[]> further, boolean selecting) {
    this.selecting = selecting;
    this.pattern = pattern;
    this.point = point;
    this.lanes = lanes;
    this.further = further;
    slopes = new double[pattern.rows().length][];
  }

  /**
   * How much each unknown counts in the terms: its value, and a share of its usual size. A
   * multiplier that is exactly 0 adds nothing, so a force that only fades does not pass for none.
   *
   * @param share of the usual forces, down to which they matter
   */
  double[] magnitudes(double share) {
    double[] magnitudes = new double[point.n];
    for (int i = 0; i < point.n; i++) {
      double u = Math.abs(point.u[i]);
      double least = Tolerances.LEAST_SIZE * point.size[i];
      magnitudes[i] =
          !point.kind[i].isMultiplier()
              ? u + (least < 1 ? least : 1)
              : u == 0 ? 0 : u + Tolerances.LEAST_SIZE * share * point.force[i];
    }
    return magnitudes;
  }

  /** For the solve. F's forces on a small variable are far below the usual ones. */
  double[] magnitudes() {
    return magnitudes(selecting ? Tolerances.FAINT : 1);
  }

  /**
   * Computes the values and their terms.
   *
   * @param kept takes each derivative
   * @return what the lanes add to the border's values, and then to their terms
   */
  double[] evaluate(
      Part part,
      Border border,
      double[] magnitudes,
      double[] values,
      double[] terms,
      Tape.Sink kept) {
    int n = pattern.size();
    int m = part.ofRows ? border.u.length : 0;
    double[][] sizes = Lanewise.apart(magnitudes, n, lanes);
    double[][] own = new double[n][lanes];
    double[][] added = new double[n][lanes];
    double[] shares = new double[2 * m];
    Tape.Sink sink =
        (output, found) -> {
          int i = pattern.rows()[output];
          int j = pattern.columns()[output];
          double[] into = i < n ? added[i] : new double[lanes];
          if (j < 0 || j >= n) {
            Lanewise.addSize(into, j < 0 ? 1 : border.magnitudes[j - n], found);
          } else {
            Lanewise.addSize(into, found, sizes[j]);
          }
          if (j >= 0) {
            kept.accept(output, found);
          } else if (i < n) {
            Lanewise.add(own[i], 1, found);
          }
          if (i >= n) {
            shares[i - n] += j < 0 ? Lanewise.sum(found) : 0;
            shares[m + i - n] += Lanewise.sum(into);
          }
        };
    part.run(border.shared, sink);
    runFurther(border, sink);
    Lanewise.join(own, values);
    Lanewise.join(added, terms);
    return shares;
  }

  private void runFurther(Border border, Tape.Sink sink) {
    int n = pattern.size();
    double[][] u = Lanewise.apart(point.u, further.isEmpty() ? 0 : n, lanes);
    int output = pattern.rows().length - 2 * further.size();
    for (double[] slope : further) {
      int j = pattern.columns()[output];
      sink.accept(output++, slope);
      sink.accept(
          output++, j < n ? Vectors.times(slope, u[j]) : Vectors.times(border.u[j - n], slope));
    }
  }

  /** The same into its iterate, keeping the Jacobian. */
  double[] evaluate(Part part, Border border) {
    return evaluate(
        part,
        border,
        magnitudes(),
        point.values,
        point.terms,
        (output, found) -> {
          if (slopes[output] == null) {
            slopes[output] = found.clone();
          } else {
            Vectors.copy(found, slopes[output]);
          }
        });
  }

  /** Gives the iterate all else, once its values and terms are whole. */
  void finish() {
    for (SecondOrder.Place place : point.places) {
      if (point.kind[place.positive()].isVariable()) {
        addRay(place);
      }
    }
    if (point.isPolishing() && !Vectors.isFinite(point.terms)) {
      dropInfinite(point.values, point.terms);
      Arrays.stream(slopes)
          .filter(Objects::nonNull)
          .forEach(each -> Arrays.setAll(each, l -> Double.isFinite(each[l]) ? each[l] : 0));
    }
    double work = 0;
    double floor = point.isPolishing() ? 0 : Tolerances.LEAST_SIZE;
    for (int i = 0; i < point.n; i++) {
      boolean multiplier = point.kind[i].isMultiplier();
      double u = Math.abs(point.u[i]);
      double own = multiplier ? point.force[i] : point.size[i];
      double ofValue = point.kind[i].isVariable() ? point.force[i] : point.size[i];
      double terms = point.terms[i];
      point.scale[i] = u + Tolerances.LEAST_SIZE * own;
      double least =
          point.isPolishing() && terms > 0 && !multiplier ? Tolerances.FAINT * ofValue : ofValue;
      point.stiffness[i] =
          (terms > least && terms < Double.POSITIVE_INFINITY ? terms : least) / (u > own ? u : own);
      point.terms[i] = terms + floor * ofValue;
      if (point.kind[i] == Iterate.Kind.VARIABLE && !(point.isPolishing() && point.side[i] != 0)) {
        work += u * terms + Tolerances.LEAST_SIZE * Tolerances.LEAST_SIZE * own * ofValue;
      }
    }
    point.work = work + Double.MIN_NORMAL;
    point.relax();
  }

  /** On a bound a slope may be infinite. It excuses nothing, and the usual size takes its place. */
  void dropInfinite(double[] values, double[] terms) {
    for (int i = 0; i < point.n; i++) {
      if (!Double.isFinite(terms[i]) && !Double.isNaN(values[i])) {
        terms[i] =
            Math.min(Math.abs(values[i]), Double.MAX_VALUE)
                + (point.kind[i].isVariable() ? point.force[i] : point.size[i]);
      }
    }
  }

  /** A cone whose slack is held on a ray: its entries are that ray times a further variable. */
  private void addRay(SecondOrder.Place place) {
    int length = place.positive();
    for (int j = 0; j < place.length(); j++) {
      int i = place.at(j);
      point.values[i] += point.positive[i] * point.u[length];
      point.terms[i] += Math.abs(point.positive[i] * point.u[length]);
      point.values[length] += point.positive[i] * point.u[i];
      point.terms[length] += Math.abs(point.positive[i] * point.u[i]);
    }
  }

  /**
   * Multiplies by the Jacobian, with the iterate's diagonal and couplings.
   *
   * @param ofBorder the border's entries of the vector, for rows
   * @return what the lanes add to the border's product
   */
  double[] multiply(int vector, double[] ofBorder, int into) {
    int n = pattern.size();
    double[][] x = Lanewise.apart(point.vector(vector), n, lanes);
    double[][] product = new double[n][lanes];
    double[] shares = new double[ofBorder.length];
    for (int e = 0; e < slopes.length; e++) {
      int i = pattern.rows()[e];
      int j = pattern.columns()[e];
      if (j >= 0 && i < n && j < n) {
        Lanewise.add(product[i], slopes[e], x[j]);
      } else if (j >= 0 && i < n) {
        Lanewise.add(product[i], ofBorder[j - n], slopes[e]);
      } else if (j >= 0) {
        shares[i - n] +=
            j < n ? Lanewise.dot(slopes[e], x[j]) : ofBorder[j - n] * Lanewise.sum(slopes[e]);
      }
    }
    Lanewise.join(product, point.vector(into));
    point.addOwn(point.vector(vector), point.vector(into));
    return shares;
  }
}
