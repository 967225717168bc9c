package equispark.interior;

import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/** What one {@link Iterate} does for a {@link Polish}. A side is held or free, as guessed. */
final class ActiveSet {
  /** The vectors that keep the faults, and the values and bounds' multipliers before a pass. */
  private static final int FAULTS = 1;

  private static final int BEFORE = 2;

  /**
   * How a point stands with its guess.
   *
   * @param error the largest of the equations, relative to its terms
   * @param fault the most by which a free side is violated, or a held one pulls the wrong way
   * @param wrong how many are
   */
  record Check(double error, double fault, long wrong, long equations) implements Kkt.Total<Check> {
    @Override
    public Check and(Check other) {
      return new Check(
          Math.max(error, other.error),
          Math.max(fault, other.fault),
          wrong + other.wrong,
          equations + other.equations);
    }

    double worst() {
      return Math.max(error, fault);
    }

    /** Such a guess is not worth a finer solve. */
    boolean isPlainlyWrong() {
      return fault > Math.max(Tolerances.WRONG_GUESS, error);
    }
  }

  private ActiveSet() {}

  /** Puts the point on the guess. */
  static void hold(Iterate point) {
    point.polishing = true;
    for (int i = 0; i < point.n; i++) {
      if (point.kind[i] == Iterate.Kind.VARIABLE && point.side[i] != 0) {
        point.u[i] = point.level(i, point.side[i]);
      } else if (point.kind[i] == Iterate.Kind.INEQUALITY && point.side[i] == 0) {
        point.u[i] = 0;
      }
    }
    SecondOrder.active(point).forEach(place -> new ConeFace(point, place).hold());
  }

  /** Finds the residuals and the diagonal, once the equations have been evaluated. */
  static Check check(Iterate point) {
    Directions.clear(point);
    point.polishing = true;
    double[] faults = point.vector(FAULTS);
    for (int i = 0; i < point.n; i++) {
      faults[i] = settle(point, i);
    }
    double error = Double.isNaN(point.work) ? Double.NaN : 0;
    long wrong = 0;
    long equations = 0;
    for (int i = 0; i < point.n; i++) {
      error =
          point.residual[i] == 0
              ? error
              : Math.max(error, Math.abs(point.residual[i]) / point.terms[i]);
    }
    for (SecondOrder.Place place : SecondOrder.active(point)) {
      ConeFace cone = new ConeFace(point, place);
      error = Math.max(error, cone.linearise());
      faults[place.head()] = cone.fault();
    }
    for (int i = 0; i < point.n; i++) {
      wrong += faults[i] > Tolerances.EXACT ? 1 : 0;
      equations += point.isRigid(i) ? 0 : 1;
    }
    return new Check(error, Vectors.maxAbs(faults), wrong, equations);
  }

  /** Gives one unknown its residual, and returns its fault. */
  private static double settle(Iterate point, int i) {
    Iterate.Kind kind = point.kind[i];
    int side = point.side[i];
    double value = point.values[i];
    boolean variable = kind == Iterate.Kind.VARIABLE;
    point.residual[i] = 0;
    if (kind == Iterate.Kind.FIXED || (variable && side != 0)) {
      point.diagonal[i] = Iterate.RIGID;
      point.reaction[i] = -value;

      return side * value <= 0 || !variable ? 0 : side * value / point.terms[i];
    } else if (variable || kind.sign == 0) {
      point.residual[i] = value;
      point.reaction[i] = 0;
      return Math.abs(point.u[i] - point.clamp(i, point.u[i])) / point.scale[i];
    } else if (kind == Iterate.Kind.INEQUALITY && side == 0) {
      point.diagonal[i] = -Iterate.RIGID;
      return value == point.clamp(i, value)
          ? 0
          : Math.abs(value - point.clamp(i, value)) / point.terms[i];
    } else if (kind == Iterate.Kind.INEQUALITY || kind == Iterate.Kind.EQUALITY) {
      point.residual[i] = value - point.level(i, side);
      return kind == Iterate.Kind.EQUALITY || side * point.u[i] >= 0
          ? 0
          : -side * point.u[i] / point.scale[i];
    }
    return 0;
  }

  /**
   * Takes the step in the first vector.
   *
   * @param within whether a variable stops at its bound, and is then held
   */
  static void move(Iterate point, boolean within) {
    double[] move = point.vector(0);
    for (int i = 0; i < point.n; i++) {
      Iterate.Kind kind = point.kind[i];
      point.u[i] += kind == Iterate.Kind.POSITIVE || kind == Iterate.Kind.NEGATIVE ? 0 : move[i];
      if (within && kind == Iterate.Kind.VARIABLE && point.u[i] != point.clamp(i, point.u[i])) {
        point.side[i] = (byte) (point.u[i] > point.upper[i] ? 1 : -1);
        point.u[i] = point.clamp(i, point.u[i]);
      }
    }
  }

  /** What is bounded at each free side, the multiplier at a held one, and a cone's margin. */
  private static double[] watched(Iterate point) {
    double[] watched = new double[point.n];
    for (int i = 0; i < point.n; i++) {
      boolean variable = point.kind[i] == Iterate.Kind.VARIABLE;
      watched[i] =
          variable == (point.side[i] == 0)
              ? point.u[i]
              : variable ? point.reaction[i] : point.values[i];
    }
    SecondOrder.active(point)
        .forEach(place -> watched[place.head()] = new ConeFace(point, place).margin());
    return watched;
  }

  /** Keeps the point at which a pass begins, once it has been checked. */
  static void beginPass(Iterate point) {
    point.save(Iterate.Slot.BEFORE_PASS);
    Vectors.copy(watched(point), point.vector(BEFORE));
  }

  /** The share of the pass's move at which each wrong side was met; infinite for the others. */
  private static double[] met(Iterate point) {
    double[] faults = point.vector(FAULTS);
    double[] before = point.vector(BEFORE);
    double[] after = watched(point);
    double[] shares = new double[point.n];
    for (int i = 0; i < point.n; i++) {
      double limit =
          point.side[i] == 0 && point.kind[i] != Iterate.Kind.CONE ? point.clamp(i, after[i]) : 0;
      double share = (limit - before[i]) / (after[i] - before[i]);
      shares[i] =
          !(faults[i] > Tolerances.EXACT)
              ? Double.POSITIVE_INFINITY
              : share > 0 && share <= 1 ? share : 0;
    }
    return shares;
  }

  /** Its inverse, for the first. */
  static Largest firstMet(Iterate point) {
    return new Largest(Vectors.maxAbs(Vectors.inverse(met(point))));
  }

  /** Flips the wrong sides that were met by some share of the pass's move, and goes back there. */
  static void flip(Iterate point, double share) {
    double[] met = met(point);
    for (int i = 0; i < point.n; i++) {
      if (met[i] <= 1.01 * share && point.kind[i] != Iterate.Kind.CONE) {
        double value = point.kind[i].isVariable() ? point.u[i] : point.values[i];
        point.side[i] = (byte) (point.side[i] != 0 ? 0 : value > point.upper[i] ? 1 : -1);
      }
    }
    SecondOrder.active(point).stream()
        .filter(place -> met[place.head()] <= 1.01 * share)
        .forEach(place -> new ConeFace(point, place).flip());
    if (share < 1) {
      Vectors.copy(Vectors.towards(point.saved(Iterate.Slot.BEFORE_PASS), share, point.u), point.u);
    }
  }

  private static double multiplier(Iterate point, int i) {
    return point.kind[i].isVariable() ? point.reaction[i] : point.u[i];
  }

  /** For a point of the path, whose guess is all that there is to go by. */
  static void pressGuess(Iterate point) {
    for (int i = 0; i < point.n; i++) {
      point.pressed.set(i, point.side[i] * multiplier(point, i) > 0);
    }
  }

  /** Random forces of the size of the terms, as a right side. */
  static void shake(Iterate point, int into) {
    SplittableRandom random = new SplittableRandom(31L * point.n + into);
    Arrays.setAll(
        point.vector(into),
        i ->
            point.kind[i].isVariable() && !point.isRigid(i)
                ? random.nextDouble(-2, 2) * point.terms[i]
                : 0);
  }

  /**
   * Presses the sides whose multipliers are above some share of their answer to such forces.
   *
   * @param first whether no earlier answer has released any
   */
  static void press(Iterate point, int answer, double share, boolean first) {
    double[] moves = point.vector(answer);
    double[] forces = point.vector(Refinement.IMAGE);
    double[] noises =
        Vectors.of(
            point.n,
            i ->
                point.kind[i].isVariable()
                    ? Math.max(point.terms[i], Math.abs(forces[i]))
                    : Math.max(point.scale[i], Math.abs(moves[i])));
    // A cone's head may hold no variable, so the entries that do speak for it.
    for (SecondOrder.Place cone : point.places) {
      noises[cone.head()] = Arrays.stream(cone.of(noises)).min().orElseThrow();
    }
    for (int i = 0; i < point.n; i++) {
      double noise = noises[i];

      double sign = point.kind[i] == Iterate.Kind.EQUALITY ? 1 : point.side[i];
      double own = sign * multiplier(point, i);
      point.pressed.set(
          i, (first || point.pressed.get(i)) && own > (Double.isFinite(noise) ? share * noise : 0));
    }
  }

  /** Frees the sides that are not pressed, and drops their multipliers. */
  static void release(Iterate point) {
    point.polishing = true;
    for (int i = 0; i < point.n; i++) {
      point.side[i] = point.pressed.get(i) ? point.side[i] : 0;
      point.u[i] = point.kind[i] == Iterate.Kind.INEQUALITY && point.side[i] == 0 ? 0 : point.u[i];
    }
    SecondOrder.active(point).forEach(place -> new ConeFace(point, place).hold());
  }

  /** A random move of the usual size, in the first vector. */
  static void scatter(Iterate point) {
    SplittableRandom random = new SplittableRandom(point.n);
    Arrays.setAll(
        point.vector(0), i -> point.isRigid(i) ? 0 : random.nextDouble(-2, 2) * point.size[i]);
  }
}
