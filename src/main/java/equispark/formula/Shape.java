package equispark.formula;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/**
 * What the rules of disciplined convex programming know of one entry within the bounds. Its three
 * exponents carry norms, geometric means, CES functions and log-sum-exp through the steps that
 * spell them out.
 *
 * @param power the largest p for which it is g^p with g convex and not negative: infinite if its
 *     logarithm is convex, and 0 if there is none from 1 on
 * @param root the least p for which it is g^p with g concave and not negative; infinite if none
 * @param inverse the same for g^−p
 */
record Shape(
    double low,
    double high,
    boolean convex,
    boolean concave,
    double power,
    double root,
    double inverse) {
  private static final double INFINITE = Double.POSITIVE_INFINITY;

  /** Exponents that should add up to 1 may miss it by this. */
  private static final double ROUNDING = 1e-12;

  /** Each fact brings those that follow from it. */
  Shape {
    low = Double.isNaN(low) ? -INFINITE : low;
    high = Double.isNaN(high) ? INFINITE : high;
    power =
        inverse < INFINITE ? INFINITE : power >= 1 - ROUNDING ? power : convex && low >= 0 ? 1 : 0;
    root = concave && low >= 0 && !(root <= 1) ? 1 : Double.isNaN(root) ? INFINITE : root;
    convex |= power > 0;
    concave |= root <= 1 + ROUNDING;
  }

  static Shape of(double low, double high, boolean convex, boolean concave) {
    return new Shape(low, high, convex, concave, 0, INFINITE, INFINITE);
  }

  /** A number between two, which does not depend on x. */
  static Shape constant(double low, double high) {
    return low >= 0 ? new Shape(low, high, true, true, INFINITE, 0, 0) : of(low, high, true, true);
  }

  boolean isAffine() {
    return convex && concave;
  }

  /** 1 if it is never negative, −1 if never positive, else 0. */
  int sign() {
    return low >= 0 ? 1 : high <= 0 ? -1 : 0;
  }

  /** Whether it is convex after a multiplication by a factor. */
  boolean isConvexTimes(double factor) {
    return factor == 0 || (factor > 0 ? convex : concave);
  }

  Shape plus(Shape b) {
    double widest = Math.max(root, b.root);
    return new Shape(
        low + b.low,
        high + b.high,
        convex && b.convex,
        concave && b.concave,
        Math.min(power, b.power),
        widest <= 1 + ROUNDING ? widest : INFINITE,
        Math.max(inverse, b.inverse));
  }

  /** The sum of so many functions that each have this shape. They need not be equal. */
  Shape summed(double count) {
    return count == 1 ? this : plus(this).times(count / 2);
  }

  Shape times(double factor) {
    return factor == 1 ? this : scaled(constant(factor, factor));
  }

  /** Times what does not depend on x. */
  Shape scaled(Shape factor) {
    double least = product(factor, Math::min);
    double most = product(factor, Math::max);
    return switch (factor.sign()) {
      case 1 -> new Shape(least, most, convex, concave, power, root, inverse);
      case -1 -> of(least, most, /* convex= */ concave, /* concave= */ convex);
      default -> of(least, most, isAffine(), isAffine());
    };
  }

  /** Times another function. g^p / h^q is a power of the perspective of g. */
  Shape times(Shape b) {
    return new Shape(
        product(b, Math::min),
        product(b, Math::max),
        false,
        false,
        power == INFINITE && b.power == INFINITE ? INFINITE : Math.max(over(b), b.over(this)),
        root + b.root,
        inverse + b.inverse);
  }

  private double over(Shape b) {
    return b.inverse < INFINITE ? power - b.inverse : 0;
  }

  private double product(Shape b, DoubleBinaryOperator pick) {
    return pick.applyAsDouble(
        pick.applyAsDouble(product(low, b.low), product(low, b.high)),
        pick.applyAsDouble(product(high, b.low), product(high, b.high)));
  }

  private static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  Shape max(Shape b) {
    return new Shape(
        Math.max(low, b.low),
        Math.max(high, b.high),
        convex && b.convex,
        false,
        Math.min(power, b.power),
        INFINITE,
        INFINITE);
  }

  Shape min(Shape b) {
    return new Shape(
        Math.min(low, b.low),
        Math.min(high, b.high),
        false,
        concave && b.concave,
        0,
        Math.max(root, b.root),
        INFINITE);
  }

  Shape abs() {
    return sign() != 0 ? times(sign()) : of(0, Math.max(-low, high), isAffine(), false);
  }

  /** Where it is not negative. That part is convex only for a concave function. */
  private Shape inDomain() {
    return low >= 0 ? this : of(0, Math.max(0, high), isAffine(), concave);
  }

  Shape to(double r) {
    boolean whole = r == Math.rint(r);
    if (whole && low < 0) {
      if (r % 2 == 0 && (r > 0 || high <= 0)) {
        return abs().to(r);
      }
      return high <= 0
          ? times(-1).to(r).times(-1)
          : r > 0
              ? of(Math.pow(low, r), Math.pow(high, r), false, false)
              : of(-INFINITE, INFINITE, false, false);
    }
    Shape base = inDomain();
    double first = Math.pow(Math.abs(base.low), r);
    double last = Math.pow(Math.abs(base.high), r);
    return r > 0
        ? new Shape(first, last, false, false, base.power * r, base.root * r, base.inverse * r)
        : new Shape(last, first, false, false, 0, base.inverse * -r, base.root * -r);
  }

  Shape exp() {
    return new Shape(
        Math.exp(low), Math.exp(high), false, false, convex ? INFINITE : 0, INFINITE, INFINITE);
  }

  Shape log() {
    Shape base = inDomain();
    return of(
        Math.log(base.low), Math.log(base.high), base.power == INFINITE, base.root < INFINITE);
  }

  /** Under an odd, increasing function that is concave from 0 on. */
  Shape saturated(DoubleUnaryOperator function) {
    return of(
        function.applyAsDouble(low),
        function.applyAsDouble(high),
        convex && high <= 0,
        concave && low >= 0);
  }
}
