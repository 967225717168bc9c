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
   * Relative to each variable's size: the longest step, the two moves of a trial, and a step that
   * is the last.
   */
  private static final double LONGEST = 0.25;

  private static final double NUDGE = 1e-2;
  private static final double FAR_NUDGE = 0.2;
  private static final double LAST_STEP = 1e-6;

  /** A trial has left its point at so many times its first move. */
  private static final double LEFT = 3;

  private static final int QUICK_PASSES = 8;

  /** The error to which a step is solved. */
  private static final double ROUGH = 1e-2;

  private final Arrow arrow;
  private final SplitPath path;
  private final RowConvexity convexity;

  /** The least pull that made the last Jacobian monotone. */
  private double needed = 1;

  /** That of the last step, if it was nearly too long. */
  private double firmer;

  RowDescent(Arrow arrow, SplitPath path, RowConvexity convexity) {
    this.arrow = arrow;
    this.path = path;
    this.convexity = convexity;
  }

  /**
   * From the present variables, which need not be feasible, to a stationary point. Tells whether
   * its steps have ended.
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

  /** If it does, the point is as before. Where it is too flat to tell, a longer move is tried. */
  private boolean comesBack(double nudge) {
    arrow.edit((point, shared) -> point.save(Iterate.Slot.BEFORE_TRIAL));
    double reach = Math.abs(nudge);
    double move = step(Math.max(FIRM, needed()), nudge, true);
    double before = move;
    double away = distance(Iterate.Slot.BEFORE_TRIAL);
    for (int step = 0; step < STEPS_OF_TRIAL && move > LAST_STEP && away <= LEFT * reach; step++) {
      before = move;
      move = shortStep(needed());
      away = distance(Iterate.Slot.BEFORE_TRIAL);
    }
    if (!(away <= LEFT * reach && (move <= LAST_STEP || move < before))) {
      return false;
    }
    arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_TRIAL));
    return away < reach / LEFT || reach > NUDGE || comesBack(Math.signum(nudge) * FAR_NUDGE);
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
      if (near && (finish() || move <= LAST_STEP)) {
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
    for (double pull = Math.max(least, firmer / 2);
        pull < FIRM / LEAST_PULL;
        pull = Math.max(EASING * pull, 1 / FIRM)) {
      double move = step(pull, 0, true);
      if (move <= LONGEST) {
        firmer = move > LONGEST / EASING ? pull : 0;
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
          point.centre = nudged(point, shared, nudge);

          point.save(Iterate.Slot.BEFORE_DESCENT);
        });
    arrow.use(Regime.pulled(pull));
    boolean found = warm && path.polish(QUICK_PASSES, ROUGH);
    // The path wanders far, where only a firm pull keeps a nonlinear model convex.
    if (!found && (pull >= FIRM || arrow.system.affine())) {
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
