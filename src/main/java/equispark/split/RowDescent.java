package equispark.split;

import java.util.SplittableRandom;
import java.util.function.DoublePredicate;

/**
 * Takes a split model that is not monotone downhill, by proximal steps: each solves the model with
 * a pull to the last point that makes it convex there. Saddles and maxima repel such steps.
 */
final class RowDescent {
  private static final int STEPS = 150;
  private static final int STEPS_OF_TRIAL = 40;

  /** The times that a trial may lead on to another point. */
  private static final int TRIALS = 6;

  /**
   * The first step is held so firmly that it is nearly a projection. Each later pull may be smaller
   * by the next factor.
   */
  private static final double FIRM = 64;

  private static final double EASING = 4;
  private static final double LEAST_PULL = 1e-9;

  /**
   * Relative to each variable's size: the longest step, the move of a trial, and a step that is the
   * last.
   */
  private static final double LONGEST = 0.25;

  private static final double NUDGE = 1e-2;
  private static final double LAST_STEP = 1e-6;
  private static final int QUICK_PASSES = 8;

  private final Arrow arrow;
  private final SplitPath path;
  private final RowConvexity convexity;

  /** The least pull that made the last Jacobian monotone. */
  private double needed = 1;

  RowDescent(Arrow arrow, SplitPath path, RowConvexity convexity) {
    this.arrow = arrow;
    this.path = path;
    this.convexity = convexity;
  }

  /**
   * From the present variables, which need not be feasible, to a stationary point. Tells whether it
   * came to one.
   */
  boolean fromStart() {
    return Double.isFinite(step(Math.max(FIRM, needed()), 0, false)) && descend(FIRM / EASING);
  }

  /**
   * From a stationary point. Tells whether it has ended at one to which descents from both sides
   * come back.
   */
  boolean toOptimum() {
    for (int trial = 0; trial < TRIALS; trial++) {
      if (comesBack(NUDGE) && comesBack(-NUDGE)) {
        return true;
      } else if (!descend(0)) {
        return false;
      }
    }
    return false;
  }

  /** If it does, the point is as before. */
  private boolean comesBack(double nudge) {
    arrow.edit((point, shared) -> point.save(Iterate.Slot.BEFORE_TRIAL));
    double move = step(Math.max(FIRM, needed()), nudge, true);
    double before = move;
    for (int step = 0; step < STEPS_OF_TRIAL && move > LAST_STEP; step++) {
      if (!Double.isFinite(move) || distance(Iterate.Slot.BEFORE_TRIAL) > 3 * NUDGE) {
        return false;
      }
      before = move;
      move = shortStep(needed());
    }
    boolean back =
        move <= LAST_STEP ? distance(Iterate.Slot.BEFORE_TRIAL) <= 3 * NUDGE : move < before;
    if (back) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_TRIAL));
    }
    return back;
  }

  private boolean descend(double first) {
    double held = first;
    double before = 0;
    for (int step = 0; step < STEPS; step++, held /= EASING) {
      double least = needed();
      double move = shortStep(Math.max(held, least));
      if (!Double.isFinite(move)) {
        return false;
      }
      // Near the end the steps may shrink slowly, and Newton's own then finish.
      boolean near =
          move <= LAST_STEP
              || (move < before && move < NUDGE / 10 && held <= Math.max(least, 1 / FIRM));
      if (near && finish()) {
        return true;
      }
      before = move;
    }
    return false;
  }

  private boolean finish() {
    arrow.edit((point, shared) -> point.save(Iterate.Slot.BEFORE_DESCENT));
    boolean exact =
        path.polish(Tolerances.POLISH_PASSES) && distance(Iterate.Slot.BEFORE_DESCENT) <= NUDGE;
    if (!exact) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_DESCENT));
    }
    return exact;
  }

  /** A long step may cross a hill, so it is taken again with a firmer pull. */
  private double shortStep(double least) {
    for (double pull = least; pull < FIRM / LEAST_PULL; pull = Math.max(EASING * pull, 1 / FIRM)) {
      double move = step(pull, 0, true);
      if (move <= LONGEST) {
        return move;
      }
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_DESCENT));
    }
    return Double.NaN;
  }

  /**
   * Gives its length; NaN if it was not found.
   *
   * @param nudge how far beside the present point the pull is centred
   * @param warm whether the sides are held or free already
   */
  private double step(double pull, double nudge, boolean warm) {
    arrow.edit(
        (point, shared) -> {
          point.save(Iterate.Slot.BEFORE_DESCENT);
          point.centre = nudged(point, shared, nudge);
        });
    arrow.use(Regime.pulled(pull));
    boolean found = warm && path.polish(QUICK_PASSES);
    if (!found) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_DESCENT));
      found = path.follow();
    }
    arrow.use(Regime.SOLVING);
    return found ? distance(Iterate.Slot.BEFORE_DESCENT) : Double.NaN;
  }

  /** What would cross a bound moves the other way. */
  private static double[][] nudged(Iterate point, double[] shared, double nudge) {
    double[][] limits = point.limits(shared);
    double[][] centre = new double[point.level.variables()][point.lanes];
    SplittableRandom random = new SplittableRandom(point.number);
    for (int i = 0; i < centre.length; i++) {
      for (int l = 0; l < point.lanes; l++) {
        double u = point.u[i][l];
        double size =
            Math.min(point.size(i) + Math.abs(u), limits[3 * i + 1][l] - limits[3 * i][l]);
        double move = nudge * size * random.nextDouble(0.5, 1) * (random.nextBoolean() ? 1 : -1);
        centre[i][l] =
            u + move < limits[3 * i][l] || u + move > limits[3 * i + 1][l] ? u - move : u + move;
      }
    }
    return centre;
  }

  private double distance(Iterate.Slot from) {
    return arrow.ask((point, shared) -> point.distance(point.saved(from)), Math::max);
  }

  /**
   * A pull that makes the present Jacobian monotone with some room, and is at most six times the
   * least.
   */
  private double needed() {
    DoublePredicate enough = convexity.ofOperator();
    if (enough.test(0)) {
      return LEAST_PULL;
    }
    while (needed > LEAST_PULL && enough.test(needed / EASING)) {
      needed /= EASING;
    }
    while (Double.isFinite(needed) && !enough.test(needed)) {
      needed *= EASING;
    }
    return enough.test(needed / 2) ? needed : 1.5 * needed;
  }
}
