package equispark.interior;

import equispark.linalg.Vectors;

/** The algebra of one second-order cone. A vector is a head and then a tail. */
public final class Jordan {
  static final double HALF_ROOT = Math.sqrt(0.5);

  /** A point this near the boundary, for its size, lies on it. */
  static final double BOUNDARY = 1e-7;

  /**
   * Nesterov and Todd's W, with W z = W⁻¹ s. It multiplies by its size, and besides e₊ by its
   * stretch and e₋ by the inverse of that.
   *
   * @param scaled W z
   */
  record Scaling(double size, double stretch, double[] axis, double[] scaled) {
    static Scaling of(double[] s, double[] z) {
      double ofSlack = root(s);
      double ofPush = root(z);
      double[] w = Vectors.plus(Vectors.times(1 / ofSlack, s), -1 / ofPush, z);
      double cosh = Math.max(1, Vectors.dot(s, z) / ofSlack / ofPush);
      double sinh = tail(w) / Math.sqrt(2 * (1 + cosh));
      Scaling bare =
          new Scaling(Math.sqrt(ofSlack / ofPush), sinh + Math.hypot(1, sinh), Jordan.axis(w), z);
      return new Scaling(bare.size, bare.stretch, bare.axis, bare.times(z));
    }

    double[] times(double[] v) {
      return stretched(v, size, stretch);
    }

    double[] over(double[] v) {
      return stretched(v, 1 / size, 1 / stretch);
    }

    private double[] stretched(double[] v, double factor, double by) {
      double along = Vectors.dot(axis, v);
      double plus = by * (v[0] + along) / 2;
      double minus = (v[0] - along) / by / 2;
      double[] image = Vectors.plus(v, plus - minus - along, axis);
      image[0] = plus + minus;
      return Vectors.times(factor, image);
    }
  }

  private Jordan() {}

  /** The length of the tail. */
  public static double tail(double[] v) {
    double squares = 0;
    for (int j = 1; j < v.length; j++) {
      squares += v[j] * v[j];
    }
    return Math.sqrt(squares);
  }

  /** The smaller eigenvalue, which is negative outside the cone. */
  public static double least(double[] v) {
    return v[0] - tail(v);
  }

  /** Whether a point of the cone is further from its boundary than a solve may be off. */
  public static boolean isInside(double[] v) {
    return least(v) > BOUNDARY * v[0];
  }

  /** The tail at unit length, after a head of 0; any if the tail is 0. */
  public static double[] axis(double[] v) {
    double length = tail(v);
    double[] axis = length > 0 ? Vectors.times(1 / length, v) : Vectors.unit(v.length, 1);
    axis[0] = 0;
    return axis;
  }

  /** The nearest point of the cone. */
  public static double[] projected(double[] v) {
    double length = tail(v);
    if (v[0] >= length) {
      return v;
    }
    double[] nearest = axis(v);
    nearest[0] = 1;
    return Vectors.times(Math.max(0, v[0] + length) / 2, nearest);
  }

  /** The root of the determinant, which rounding is not allowed to make 0. */
  private static double root(double[] v) {
    double length = tail(v);
    return Math.sqrt(Math.max(v[0] - length, Math.ulp(v[0])) * (v[0] + length));
  }

  /** a ∘ b. */
  static double[] times(double[] a, double[] b) {
    double[] product = Vectors.plus(Vectors.times(a[0], b), b[0], a);
    product[0] = Vectors.dot(a, b);
    return product;
  }

  /** The x with b ∘ x = a, for b inside the cone. */
  static double[] over(double[] a, double[] b) {
    double root = root(b);
    double head = (2 * a[0] * b[0] - Vectors.dot(a, b)) / root / root;
    double[] x = Vectors.times(1 / b[0], Vectors.plus(a, -head, b));
    x[0] = head;
    return x;
  }

  /** The inverse of the longest step from a point inside; 0 if there is none. */
  static double rate(double[] from, double[] move) {
    double root = root(from);
    double head = (2 * from[0] * move[0] - Vectors.dot(from, move)) / root;
    double[] turned = Vectors.plus(move, -(head + move[0]) / (from[0] + root), from);
    return Math.max(0, (tail(turned) - head) / root);
  }
}
