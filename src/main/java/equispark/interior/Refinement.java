package equispark.interior;

import equispark.linalg.Vectors;
import java.util.function.Supplier;

/**
 * Refines a solve by generalised conjugate residuals. The shifted factors precondition the system
 * without the shift, and the aim is ‖weights · (b − K x)‖ ≤ 1. What lies along a null direction is
 * left as it is.
 */
final class Refinement {
  /** The vectors that take b and the weights. */
  static final int RIGHT_SIDE = Cone.DIRECTIONS;

  static final int WEIGHTS = RIGHT_SIDE + 1;
  static final int IMAGE = RIGHT_SIDE + 2;

  /** From here on, each step has a direction and its image. */
  private static final int KRYLOV = RIGHT_SIDE + 3;

  /** A step that leaves more than this share of the residual is not worth another. */
  private static final double STAGNANT = 0.999;

  /** An image with less than this share apart from the earlier ones is lost in rounding. */
  private static final double DEPENDENT = 1e-6;

  /** The squares of the weighted residual, and the pivots that the factors have lost. */
  record Residual(
      double ofForces, double ofConstraints, boolean lostVariable, boolean lostConstraint)
      implements Kkt.Total<Residual> {
    @Override
    public Residual and(Residual other) {
      return new Residual(
          ofForces + other.ofForces,
          ofConstraints + other.ofConstraints,
          lostVariable || other.lostVariable,
          lostConstraint || other.lostConstraint);
    }

    double size() {
      return Math.sqrt(ofForces + ofConstraints);
    }
  }

  /** An image's products with the earlier ones, itself and the residual; and the residual's own. */
  private record Products(double[] earlier, double own, double along, double left)
      implements Kkt.Total<Products> {
    @Override
    public Products and(Products other) {
      return new Products(
          Vectors.plus(earlier, 1, other.earlier),
          own + other.own,
          along + other.along,
          left + other.left);
    }
  }

  private Refinement() {}

  /** The weights for equations that may be off by some shares of their terms. */
  static void weigh(Iterate point, double ofForces, double ofConstraints) {
    double[] weights = point.vector(WEIGHTS);
    for (int i = 0; i < point.n; i++) {
      Iterate.Kind kind = point.kind[i];
      boolean further = kind == Iterate.Kind.POSITIVE || kind == Iterate.Kind.NEGATIVE;
      double share =
          further && !point.polishing
              ? Tolerances.STEP_ACCURACY
              : kind.isVariable() ? ofForces : ofConstraints;
      double allowed = share * point.terms[i];
      weights[i] =
          point.isRigid(i) || !(allowed > 0)
              ? 0
              : (point.polishing ? 1 : Math.sqrt(point.weight[i])) / allowed;
    }
  }

  /** That of a solution, once b and the weights are in their vectors. It takes the place of b. */
  static Supplier<Residual> residual(Kkt kkt, int solution) {
    kkt.multiply(solution, IMAGE);
    return kkt.ask(
        point -> {
          double[] residual = point.vector(RIGHT_SIDE);
          Vectors.addTo(residual, -1, point.vector(IMAGE));
          weighted(point, residual);
          return squares(point);
        });
  }

  private static void weighted(Iterate point, double[] vector) {
    double[] weights = point.vector(WEIGHTS);
    for (int i = 0; i < vector.length; i++) {
      vector[i] = weights[i] == 0 ? 0 : weights[i] * vector[i];
    }
  }

  private static Residual squares(Iterate point) {
    double[] residual = point.vector(RIGHT_SIDE);
    double ofForces = 0;
    double ofConstraints = 0;
    for (int i = 0; i < residual.length; i++) {
      if (point.kind[i].isVariable()) {
        ofForces += residual[i] * residual[i];
      } else {
        ofConstraints += residual[i] * residual[i];
      }
    }
    return new Residual(ofForces, ofConstraints, point.lostVariable, point.lostConstraint);
  }

  /** Improves the solution whose {@link #residual} has some size, in at most so many steps. */
  static Supplier<Residual> improve(Kkt kkt, int solution, double first, int steps) {
    double before = Double.POSITIVE_INFINITY;
    double size = first;
    for (int step = 0; step < steps && size > 1 && size <= STAGNANT * before; step++) {
      int direction = KRYLOV + 2 * step;
      kkt.edit(point -> unweighted(point, direction));
      kkt.eliminate(direction);
      kkt.substitute(direction);
      kkt.multiply(direction, direction + 1);
      Products found = kkt.ask(point -> products(point, direction + 1)).get();
      double length = Math.sqrt(found.own - Vectors.dot(found.earlier, found.earlier));
      before = Math.sqrt(found.left);
      if (!(length
          > Math.max(Tolerances.NULL_DIRECTION * before, DEPENDENT * Math.sqrt(found.own)))) {
        break;
      }
      double[] shares = found.earlier;
      double along = found.along / length;
      kkt.edit(point -> advance(point, solution, shares, length, along));
      size = Math.sqrt(Math.max(Tolerances.ROUNDING * found.left, found.left - along * along));
    }
    kkt.edit(point -> point.dropVectors(KRYLOV));
    return kkt.ask(Refinement::squares);
  }

  private static void unweighted(Iterate point, int into) {
    double[] residual = point.vector(RIGHT_SIDE);
    double[] weights = point.vector(WEIGHTS);
    double[] b = point.vector(into);
    for (int i = 0; i < b.length; i++) {
      b[i] = weights[i] == 0 ? 0 : residual[i] / weights[i];
    }
  }

  private static Products products(Iterate point, int index) {
    double[] image = point.vector(index);
    double[] residual = point.vector(RIGHT_SIDE);
    weighted(point, image);
    return new Products(
        Vectors.of((index - KRYLOV) / 2, k -> Vectors.dot(point.vector(KRYLOV + 2 * k + 1), image)),
        Vectors.dot(image, image),
        Vectors.dot(image, residual),
        Vectors.dot(residual, residual));
  }

  /** Makes the newest image a unit vector at right angles to the others, and steps along it. */
  private static void advance(
      Iterate point, int solution, double[] shares, double length, double along) {
    int newest = KRYLOV + 2 * shares.length;
    for (int part = 0; part < 2; part++) {
      double[] own = point.vector(newest + part);
      for (int k = 0; k < shares.length; k++) {
        Vectors.addTo(own, -shares[k], point.vector(KRYLOV + 2 * k + part));
      }
      Vectors.copy(Vectors.times(1 / length, own), own);
    }
    Vectors.addTo(point.vector(solution), along, point.vector(newest));
    Vectors.addTo(point.vector(RIGHT_SIDE), -along, point.vector(newest + 1));
  }
}
