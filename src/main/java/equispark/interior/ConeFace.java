package equispark.interior;

import equispark.linalg.Vectors;

/**
 * A second-order cone in a {@link Polish}, on the face that is guessed: z is 0, or s is, or both
 * lie on the boundary. In that case they share an axis, s along e₊ and z along e₋.
 */
final class ConeFace {
  /** A cone that hardly resists counts as this many times softer than usual, and no more. */
  private static final double MOST_GIVE = 1e8;

  private final Iterate point;
  private final SecondOrder.Place place;
  private final int side;
  private final double[] s;

  /** In the units of s. */
  private final double[] z;

  private final double compliance;
  private final double[] axis;
  private final double terms;

  ConeFace(Iterate point, SecondOrder.Place place) {
    this.point = point;
    this.place = place;
    side = point.side[place.head()];
    compliance = point.stiffness[place.head()];
    s = Vectors.times(-1, place.of(point.values));
    z = Vectors.times(compliance, place.of(point.u));
    axis = Jordan.axis(Vectors.minus(s, z));
    terms = Vectors.maxAbs(place.of(point.terms));
  }

  /** That of s − z, whose projection on the cone is s at a solution. */
  static byte guess(double[] s, double[] z) {
    double[] v = Vectors.minus(s, z);
    return Jordan.least(v) >= 0 ? 0 : v[0] + Jordan.tail(v) > 0 ? Iterate.BOUNDARY : Iterate.TIP;
  }

  void hold() {
    if (side == 0) {
      place.put(new double[s.length], point.u);
    }
  }

  private double along(double[] v, int sign) {
    return (v[0] + sign * Vectors.dot(axis, v)) / 2;
  }

  /** By how much the guess holds; negative if it is wrong. */
  double margin() {
    return side == 0
        ? Jordan.least(s)
        : side == Iterate.TIP ? Jordan.least(z) : Math.min(along(s, 1), along(z, -1));
  }

  double fault() {
    return Math.max(0, -margin()) / terms;
  }

  void flip() {
    boolean loose = along(z, -1) < along(s, 1);
    point.side[place.head()] =
        side != Iterate.BOUNDARY ? Iterate.BOUNDARY : loose ? 0 : Iterate.TIP;
  }

  /** Gives the iterate its residuals and its block of the system, and returns its error. */
  double linearise() {
    point.diagonal[place.positive()] = Iterate.RIGID;
    point.diagonal[place.negative()] = -Iterate.RIGID;
    place.put(Vectors.filled(s.length, terms), point.terms);
    if (side == 0) {
      place.put(Vectors.filled(s.length, -Iterate.RIGID), point.diagonal);
      return 0;
    } else if (side == Iterate.TIP) {
      place.put(place.of(point.values), point.residual);
      return Vectors.maxAbs(s) / terms;
    }
    // Across the axis, s and z turn together, each by its own length.
    double give =
        Math.min(MOST_GIVE, Math.abs(along(s, 1)) / (Math.abs(along(z, -1)) + Double.MIN_NORMAL));
    double c = compliance * Math.max(Tolerances.ROUNDING, give);
    SecondOrder.couple(point, place, axis, c, 1, Math.sqrt(c));
    // Their parts across it are equal, and the shorter of the two has the less rounding.
    double[] shorter = give > 1 ? z : s;
    double[] across = Vectors.plus(shorter, -Vectors.dot(axis, shorter), axis);
    across[0] = 0;
    double[] residual = Vectors.plus(Vectors.times(-1 - give, across), along(s, -1), axis);
    residual[0] = -along(s, -1);
    place.put(residual, point.residual);
    point.diagonal[place.positive()] = 0;
    point.stiffness[place.positive()] = 1 / compliance;
    point.residual[place.positive()] = along(z, 1) / Jordan.HALF_ROOT / compliance;
    point.terms[place.positive()] = terms / compliance;
    point.terms[place.negative()] = terms / Math.sqrt(c);
    double apart = Math.max(Math.abs(along(s, -1)), Math.abs(along(z, 1)));
    return Math.max(apart, Vectors.maxAbs(across)) / (terms + Math.abs(z[0]));
  }
}
