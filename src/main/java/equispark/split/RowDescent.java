package equispark.split;

import equispark.interior.InteriorPoint;
import equispark.interior.Iterate;
import equispark.interior.Polish;
import java.util.SplittableRandom;
import java.util.function.DoubleConsumer;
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

  private final RowKkt kkt;
  private final DoubleConsumer stepped;
  private final RowConvexity convexity;

  /** The least pull that made the last Jacobian monotone. */
  private double needed = 1;

  /** That of the last step, if it was nearly too long. */
  private double firmer;

  RowDescent(RowKkt kkt, DoubleConsumer stepped, RowConvexity convexity) {
    this.kkt = kkt;
    this.stepped = stepped;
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
    kkt.edit(point -> point.save(Iterate.Slot.BEFORE_TRIAL));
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
    kkt.edit(point -> point.restore(Iterate.Slot.BEFORE_TRIAL));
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
    kkt.edit(point -> point.save(Iterate.Slot.BEFORE_DESCENT));
    boolean exact =
        new Polish(kkt).run(Tolerances.POLISH_PASSES, false, Tolerances.EXACT)
                <= Tolerances.ACCEPTED
            && distance(Iterate.Slot.BEFORE_DESCENT) <= NUDGE;
    if (!exact) {
      kkt.edit(point -> point.restore(Iterate.Slot.BEFORE_DESCENT));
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
      kkt.edit(point -> point.restore(Iterate.Slot.BEFORE_DESCENT));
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
    kkt.editParts(
        (part, shared) -> {
          part.point.centre = nudged(part, nudge);
          part.point.pull = pull;
          part.point.save(Iterate.Slot.BEFORE_DESCENT);
        });
    double error =
        warm ? new Polish(kkt).run(QUICK_PASSES, false, ROUGH) : Double.POSITIVE_INFINITY;
    // The path wanders far, where only a firm pull keeps a nonlinear model convex.
    if (error > ROUGH && (pull >= FIRM || kkt.system.affine())) {
      kkt.edit(point -> point.restore(Iterate.Slot.BEFORE_DESCENT));
      error = InteriorPoint.solve(kkt, false, errors -> false).error();
    }
    kkt.edit(point -> point.pull = 0);
    stepped.accept(error);
    return error <= ROUGH ? distance(Iterate.Slot.BEFORE_DESCENT) : Double.NaN;
  }

  /** What would cross a bound moves the other way. */
  private static double[] nudged(Part part, double nudge) {
    Iterate point = part.point;
    double[] centre = new double[part.level.variables() * part.lanes];
    SplittableRandom random = new SplittableRandom(part.number);
    for (int at = 0; at < centre.length; at++) {
      double u = point.u[at];
      double size = Math.min(point.size[at] + Math.abs(u), point.upper[at] - point.lower[at]);
      double move = nudge * size * random.nextDouble(0.5, 1) * (random.nextBoolean() ? 1 : -1);
      centre[at] = point.clamp(at, u + move) == u + move ? u + move : u - move;
    }
    return centre;
  }

  private double distance(Iterate.Slot from) {
    return kkt.askParts((part, shared) -> part.distance(from)).value();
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
