package equispark.interior;

import equispark.linalg.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/** What one {@link Iterate} does for a step along the path, with all of its cones. */
final class Directions {
  private Directions() {}

  /** Finds the residuals, once the equations have been evaluated. */
  static void measure(Iterate point) {
    for (int i = 0; i < point.n; i++) {
      Iterate.Kind kind = point.kind[i];
      point.residual[i] =
          kind == Iterate.Kind.VARIABLE || kind.sign == 0
              ? point.values[i] + point.reaction[i]
              : kind == Iterate.Kind.EQUALITY ? point.values[i] - point.lower[i] : 0;
    }
    point.cones.forEach(Cone::measure);
  }

  static Errors errors(Iterate point) {
    measure(point);
    double primal = 0;
    double dual = 0;
    double squares = 0;
    for (int i = 0; i < point.n; i++) {
      double error = Math.abs(point.residual[i]);
      double terms = point.terms[i] + Math.abs(point.reaction[i]);
      if (error != 0 && point.kind[i] == Iterate.Kind.VARIABLE) {
        dual = error > dual * terms ? error / terms : dual;
        squares += Errors.square(error, terms) / point.ratio(i);
      } else if (error != 0) {
        primal = error > primal * terms ? error / terms : primal;
        squares += Errors.square(error, terms) * point.ratio(i);
      }
    }
    Errors own = new Errors(primal, dual, 0, 0, point.work, squares, pairing(point, point.u));
    return point.cones.stream().map(Cone::errors).reduce(own, Errors::and);
  }

  /** The diagonal without any cone. */
  static void clear(Iterate point) {
    for (int i = 0; i < point.n; i++) {
      Iterate.Kind kind = point.kind[i];
      boolean rigid = kind == Iterate.Kind.FIXED || kind == Iterate.Kind.ABSENT;
      point.diagonal[i] = rigid ? kind.sign * Iterate.RIGID : point.relaxation(i);
    }
    for (SecondOrder.Place place : SecondOrder.active(point)) {
      place.put(new double[place.length()], point.positive);
      place.put(new double[place.length()], point.negative);
    }
    point.polishing = false;
  }

  static void scale(Iterate point) {
    clear(point);
    point.cones.forEach(Cone::scale);
  }

  /** That of a direction whose aim is set. */
  static void rightSide(Iterate point, int direction, double share, int into) {
    double[] b = point.vector(into);
    for (int i = 0; i < b.length; i++) {
      b[i] = -share * point.residual[i];
    }
    point.cones.forEach(cone -> cone.addRightSide(direction, share, b));
  }

  static void aim(Iterate point, int direction, Cone.Aim aim) {
    point.cones.forEach(cone -> cone.aim(direction, aim));
  }

  static Change complete(Iterate point, int direction, double share) {
    point.cones.forEach(cone -> cone.complete(direction, share));
    return change(point, direction);
  }

  private static double pairing(Iterate point, double[] with) {
    double pairing = 0;
    for (int i = 0; i < with.length; i++) {
      pairing += point.kind[i].sign * point.residual[i] * with[i];
    }
    return pairing;
  }

  private static Change change(Iterate point, int direction) {
    Change own = new Change(0, 0, 0, pairing(point, point.vector(direction)), 0, 0);
    return point.cones.stream().map(cone -> cone.change(direction)).reduce(own, Change::and);
  }

  /** Adds a multiple of one direction to another. */
  static Change add(Iterate point, int direction, double factor, int other) {
    Vectors.addTo(point.vector(direction), factor, point.vector(other));
    point.cones.forEach(cone -> cone.add(direction, factor, other));
    return change(point, direction);
  }

  /** The equations must then be evaluated. */
  static void move(Iterate point, int direction, double primal, double dual) {
    double[] move = point.vector(direction);
    for (int i = 0; i < move.length; i++) {
      Iterate.Kind kind = point.kind[i];
      if (kind == Iterate.Kind.VARIABLE || kind == Iterate.Kind.SUM) {
        point.u[i] += primal * move[i];
      } else if (kind.isMultiplier() || kind == Iterate.Kind.FORCE_SUM) {
        point.u[i] += dual * move[i];
      }
    }
    point.cones.forEach(cone -> cone.move(direction, primal, dual));
    point.cones.forEach(Cone::exert);
  }

  /** Where a nonlinear step began, so that it can be shortened. */
  record Origin(double[] u, double[] residual, List<double[][]> cones) {
    static Origin of(Iterate point) {
      return new Origin(
          point.u.clone(), point.residual.clone(), point.cones.stream().map(Cone::state).toList());
    }

    /** Moves from here. Rounding must not take a variable beyond a bound. */
    void move(Iterate point, int direction, double length) {
      Vectors.copy(u, point.u);
      IntStream.range(0, cones.size()).forEach(c -> point.cones.get(c).restore(cones.get(c)));
      Directions.move(point, direction, length, length);
      for (int i = 0; i < point.n; i++) {
        point.u[i] = point.kind[i].isVariable() ? point.clamp(i, point.u[i]) : point.u[i];
      }
    }

    /** Given the share of the residuals that the step should have left. */
    void absorb(Iterate point, double share) {
      measure(point);
      IntStream.range(0, cones.size())
          .forEach(c -> point.cones.get(c).absorb(cones.get(c), residual, share));
      point.cones.forEach(Cone::exert);
    }
  }
}
