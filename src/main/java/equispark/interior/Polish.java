package equispark.interior;

import equispark.guard.Pulse;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Solves exactly on a guess of the active set, and mends the guess by block pivoting: constraints
 * that are violated come in, and those that pull the wrong way go out.
 *
 * <p>Each solve is the least correction of the point in hand. So where x or the multipliers are not
 * unique, they stay as far inside as the central path has left them.
 */
final class Polish {
  private static final int KRYLOV_STEPS = 12;
  private static final int REFINEMENTS = 6;

  /** The passes that may fail to lower the count of wrong constraints by a tenth. */
  private static final int SETBACKS = 2;

  /**
   * A guess whose equations conflict is mended a few constraints at a time, so not if so many are
   * wrong.
   */
  private static final int MANY = 200;

  private final Equilibrated problem;
  private final Polyhedron box;
  private final int n;
  private final int k;

  /** Of each constraint: 1 at its upper side, −1 at its lower, 0 if it is free. */
  private final int[] side;

  private double[] x;
  private double[] multipliers;
  private int[] free = {};
  private int[] held = {};
  private double[] weights = {};
  private double lastShift;
  private double[] residual = {};

  /** From a point whose pressed constraints are the guess. */
  Polish(Equilibrated problem, Solution near) {
    this.problem = problem;
    box = problem.levels;
    n = problem.n;
    k = problem.k;
    x = near.x().clone();
    multipliers = near.multipliers().clone();
    double[] signs = Vectors.of(k + n, c -> near.pressed().get(c) ? multipliers[c] : 0);
    side = new int[k + n];
    Arrays.setAll(side, c -> box.isEquality(c) ? 1 : (int) Math.signum(signs[c]));
  }

  /**
   * The best point of some passes, if any is acceptable.
   *
   * @param patient whether to go on, one constraint at a time, when block pivoting makes no headway
   */
  @Nullable Solution run(int passes, boolean patient) {
    Solution best = null;
    int fewest = Integer.MAX_VALUE;
    int setbacks = 0;
    for (int pass = 0; pass < passes; pass++) {
      Pulse.beat();
      double[] fromX = x.clone();
      double[] fromMultipliers = multipliers.clone();
      KktSystem system = restrict();
      double error = solve(system);
      double[] faults = faults();
      int[] wrong = Vectors.where(k + n, c -> faults[c] > Tolerances.EXACT);
      double worst = Math.max(error, Vectors.maxAbs(faults));
      if (worst <= Tolerances.ACCEPTED && (best == null || worst < best.error())) {
        best = new Solution(x.clone(), multipliers.clone(), pressed(system, worst), worst);
      }
      setbacks += 10L * wrong.length > 9L * fewest ? 1 : 0;
      fewest = Math.min(fewest, wrong.length);
      boolean consistent = error <= Tolerances.ACCEPTED;
      boolean stuck = setbacks > SETBACKS || (!consistent && (setbacks > 0 || wrong.length > MANY));
      if (wrong.length == 0 || !Double.isFinite(worst) || (stuck && !patient)) {
        break;
      } else if (consistent && setbacks <= SETBACKS) {
        flip(wrong);
      } else {
        flipFirstMet(wrong, fromX, fromMultipliers);
      }
    }
    return best;
  }

  /** Puts the point on the guess, and gives the system of what is left to move. */
  private KktSystem restrict() {
    for (int c = 0; c < k + n; c++) {
      if (side[c] == 0) {
        multipliers[c] = 0;
      } else if (c >= k) {
        x[c - k] = box.level(c, side[c]);
      }
    }
    free = Vectors.where(n, j -> side[k + j] == 0);
    held = Vectors.where(k, r -> side[r] != 0);
    return new KktSystem(
        problem.matrix.select(free, free), problem.rows.select(held, free), problem.symmetric);
  }

  /** Returns the error of the equations. */
  private double solve(KktSystem system) {
    double error = measure();
    for (double shift : Tolerances.POLISH_SHIFTS) {
      factorise(system, shift);
      for (int pass = 0; pass < REFINEMENTS && error > Tolerances.ROUNDING; pass++) {
        double[] oldX = x;
        double[] oldMultipliers = multipliers;
        double before = error;
        double each = Math.max(Tolerances.ROUNDING, Tolerances.POLISH_GAIN * error);
        double goal = each * Math.sqrt(residual.length);
        move(system.solve(residual, Vectors.times(1 / goal, weights), KRYLOV_STEPS).x());
        error = measure();
        if (!(error < before) && !(pass == 0 && shift == Tolerances.POLISH_SHIFTS.get(0))) {
          x = oldX;
          multipliers = oldMultipliers;
          error = measure();
        }
        if (!(error < before / 4) || (error <= Tolerances.ACCEPTED && isPlainlyWrong(error))) {
          break;
        }
      }
      if (error <= Tolerances.EXACT / 10 || isPlainlyWrong(error)) {
        break;
      }
    }
    return error;
  }

  /** Such a guess is not worth a finer solve. */
  private boolean isPlainlyWrong(double error) {
    return Vectors.maxAbs(faults()) > Math.max(Tolerances.WRONG_GUESS, error);
  }

  private void factorise(KktSystem system, double shift) {
    double ratio = problem.ratio(x, multipliers);
    system.factorise(new double[residual.length], shift * ratio, shift / ratio);
    lastShift = shift;
  }

  private void move(double[] step) {
    x = Vectors.plus(x, 1, Vectors.spread(step, free, n));
    multipliers = Vectors.plus(multipliers, 1, ofRows(step));
  }

  /** The multipliers in a solution of the system. */
  private double[] ofRows(double[] solved) {
    return Vectors.spread(Vectors.from(solved, free.length), held, k + n);
  }

  /** Finds the residuals, and the multipliers of the bounds. Returns the largest relative one. */
  private double measure() {
    double[] forces = problem.forces(x, multipliers);
    for (int j = 0; j < n; j++) {
      multipliers[k + j] = side[k + j] == 0 ? 0 : -forces[j];
    }
    double[] misses = Vectors.of(held, r -> box.level(r, side[r]) - problem.rows.dot(r, x));
    residual = Vectors.joined(Vectors.of(free, j -> -forces[j]), misses);
    double[] terms = Vectors.select(problem.forceTerms(x, multipliers), free);
    weights = Vectors.inverse(Vectors.joined(terms, Vectors.select(problem.valueTerms(x), held)));
    return Vectors.maxAbs(Vectors.times(weights, residual));
  }

  /** What the multiplier of each constraint is relative to: the forces that it takes part in. */
  private double[] multiplierTerms() {
    double[] forces = problem.forceTerms(x, multipliers);
    double[] shares = problem.rows.terms(Vectors.inverse(forces));
    return Vectors.joined(Vectors.inverse(shares), forces);
  }

  /** How far each free constraint is violated, and each held one pulls the wrong way. */
  private double[] faults() {
    double[] values = problem.values(x);
    double[] terms = problem.valueTerms(x);
    double[] forces = multiplierTerms();
    IntToDoubleFunction outside = c -> box.excess(c, values[c]) / terms[c];
    IntToDoubleFunction fault =
        c -> side[c] == 0 ? outside.applyAsDouble(c) : -side[c] * multipliers[c] / forces[c];
    return Vectors.of(k + n, c -> box.isEquality(c) ? 0 : Math.max(0, fault.applyAsDouble(c)));
  }

  /** Goes back to where the last move first met a wrong constraint, and flips those met there. */
  private void flipFirstMet(int[] wrong, double[] fromX, double[] fromMultipliers) {
    double[] before = problem.values(fromX);
    double[] after = problem.values(x);
    double[] shares = new double[k + n];
    for (int c : wrong) {
      double share =
          side[c] == 0
              ? (box.clamp(c, after[c]) - before[c]) / (after[c] - before[c])
              : fromMultipliers[c] / (fromMultipliers[c] - multipliers[c]);
      shares[c] = share > 0 && share <= 1 ? share : 0;
    }
    double first = Vectors.min(Vectors.select(shares, wrong));
    flip(Arrays.stream(wrong).filter(c -> shares[c] <= first * 1.01).toArray());
    x = Vectors.towards(fromX, first, x);
    multipliers = Vectors.towards(fromMultipliers, first, multipliers);
  }

  private void flip(int[] wrong) {
    double[] values = problem.values(x);
    for (int c : wrong) {
      side[c] = side[c] != 0 ? 0 : values[c] > box.upper(c) ? 1 : -1;
    }
  }

  /** The multipliers that stand above their answer to random forces of the size of the error. */
  private BitSet pressed(KktSystem system, double error) {
    if (lastShift != Tolerances.POLISH_SHIFTS.get(0)) {
      factorise(system, Tolerances.POLISH_SHIFTS.get(0));
    }
    double[] noise = multiplierTerms();
    double[] terms = Vectors.select(problem.forceTerms(x, multipliers), free);
    Random random = new Random(1);
    for (int draw = 0; draw < 2; draw++) {
      double[] forces = Vectors.times(Vectors.random(free.length, random), terms);
      double[] answer = system.solve(Arrays.copyOf(forces, residual.length));
      double[] pushed = Arrays.copyOf(ofRows(answer), k);
      double[] moved = problem.matrix.times(Vectors.spread(answer, free, n));
      double[] changes = Vectors.joined(pushed, problem.columns.timesPlus(pushed, moved));
      Arrays.setAll(noise, c -> Math.max(noise[c], Math.abs(changes[c])));
    }
    double share = Math.max(Tolerances.ABOVE_NOISE * Tolerances.ROUNDING, 10 * error);
    return Vectors.bits(k + n, c -> side[c] * multipliers[c] > share * noise[c]);
  }
}
