package equispark.split;

import equispark.interior.PredictorCorrector;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleConsumer;

/** Follows the central path of an {@link Arrow}, until a polish on the active set is exact. */
final class SplitPath {

  private static final int CORRECTORS = 2;

  /** A step must lower the merit by this share of its length. */
  private static final double DESCENT = 1e-4;

  /** A nonlinear model's merit is compared with the largest of so many steps. */
  private static final int MEMORY = 4;

  private final Arrow arrow;
  private final DoubleConsumer stepped;
  private final ArrayDeque<Double> merits = new ArrayDeque<>();

  /** The listener hears the error after each step, and may end the run. */
  SplitPath(Arrow arrow, DoubleConsumer stepped) {
    this.arrow = arrow;
    this.stepped = stepped;
  }

  private boolean isAffine() {
    return arrow.regime().isAffine(arrow.system);
  }

  /** From the present variables. Tells whether it has ended at an exact point. */
  boolean follow() {
    Arrow.Errors errors = begin();
    double due = Tolerances.FIRST_POLISH;
    double milestone = Double.POSITIVE_INFINITY;
    double kept = Double.POSITIVE_INFINITY;
    for (int step = 0, idle = 0;
        step < Tolerances.STEPS
            && idle < Tolerances.IDLE_STEPS
            && Double.isFinite(errors.largest());
        step++) {
      if (errors.largest() <= due) {
        kept = errors.largest();
        due = Tolerances.NEXT_POLISH * kept;
        if (polishFromPath()) {
          return true;
        } else if (kept <= Tolerances.EXACT) {
          break;
        }
        errors = arrow.linearise(false);
      }
      errors = advance(errors);
      stepped.accept(errors.largest());
      double progress =
          Math.log(errors.gap() + Tolerances.EXACT)
              + Math.log(errors.primal() + Tolerances.EXACT)
              + Math.log(errors.dual() + Tolerances.EXACT);
      idle = progress < milestone - 0.5 ? 0 : idle + (Double.isFinite(kept) ? 5 : 1);
      milestone = idle == 0 ? progress : milestone;
    }
    if (Double.isFinite(kept) && !(errors.largest() < kept)) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_POLISH));
    } else if (errors.largest() <= Tolerances.LAST_POLISH && polishFromPath()) {
      return true;
    }
    if (Double.isFinite(arrow.linearise(false).largest())) {
      arrow.predictor();
      arrow.edit((point, shared) -> point.guess());
    }
    return false;
  }

  /** An affine model starts as Mehrotra's method does: a whole step, and then a shift inside. */
  private Arrow.Errors begin() {
    boolean within = !isAffine();
    double share = arrow.regime().share();
    merits.clear();
    arrow.edit((point, shared) -> Starts.open(point, shared, within, share));
    if (!within) {
      arrow.linearise(false);
      arrow.move(arrow.predictor(), 1, 1);
      List<Totals> extent = arrow.ask((point, shared) -> Starts.extent(point, share));
      double[] shifts = Starts.shifts(extent.get(0).and(extent.get(1)));
      arrow.edit((point, shared) -> Starts.shift(point, shifts, share));
    }
    return arrow.linearise(false);
  }

  private Arrow.Errors advance(Arrow.Errors before) {
    double mean = arrow.mean();
    PredictorCorrector.Move<Arrow.Direction> move =
        arrow.plan(arrow.predictor(), before.gap(), CORRECTORS);
    if (!isAffine()) {
      arrow.edit(
          (point, shared) -> {
            point.save(Iterate.Slot.BEFORE_STEP);
            point.beginStep();
          });
    }
    arrow.move(move.direction(), move.primal(), move.dual());
    Arrow.Errors after = arrow.linearise(false);
    if (isAffine()) {
      return after;
    }
    merits.addLast(before.norm() + before.gap());
    if (merits.size() > MEMORY) {
      merits.removeFirst();
    }
    double allowed = Collections.max(merits);
    if (after.meritFrom(before) <= allowed * (1 - DESCENT * move.primal())) {
      return after;
    }
    // The corrector need not descend, but Newton's own direction towards half the products does.
    arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_STEP));
    arrow.linearise(false);
    Arrow.Direction plain = arrow.direction(1, new NewtonStep.Towards(mean / 2, false));
    double length = 0.99 * arrow.reach(plain)[0];
    arrow.move(plain, length, length);
    after = arrow.linearise(false);
    for (int halving = 0;
        halving < Tolerances.HALVINGS
            && !(after.meritFrom(before) <= allowed * (1 - DESCENT * length));
        halving++) {
      length /= 2;
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_STEP));
      arrow.move(plain, length, length);
      after = arrow.linearise(false);
    }
    return after;
  }

  /** At a point that has been linearised. If it fails, the point is as before. */
  private boolean polishFromPath() {
    arrow.predictor();
    arrow.edit(
        (point, shared) -> {
          point.save(Iterate.Slot.BEFORE_POLISH);
          point.guess();
        });
    boolean exact = polish(Tolerances.POLISH_PASSES);
    if (!exact) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.BEFORE_POLISH));
    }
    return exact;
  }

  /** Newton's method with each side held or free, changing those whose signs turn out wrong. */
  boolean polish(int passes) {
    return polish(passes, Tolerances.EXACT);
  }

  /** The same to some error. */
  boolean polish(int passes, double wanted) {
    Regime regime = arrow.regime();
    arrow.use(regime.polished());
    boolean exact = false;
    long flips = 0;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 0; pass <= passes; pass++) {
      Arrow.Errors errors = arrow.linearise(pass > 0);
      double error = errors.largest();
      boolean steady = pass > 0 && errors.flips() == 0;
      boolean stuck = steady && error > before / 2;
      exact = steady && error <= Math.max(wanted, stuck ? Tolerances.ACCEPTED : 0);
      if ((exact && regime.stiffness() == 0)
          || Double.isNaN(error)
          || (!exact && stuck && pass > 2)
          || (pass > 1 && errors.flips() > flips && flips > 0)) {
        break;
      }
      Arrow.Direction direction = arrow.predictor();
      double[] lengths = direction.totals().maxima();
      // F's forces are small, so only the step tells whether they are met.
      exact &= lengths[2] <= Tolerances.SETTLED * lengths[3];
      if (exact) {
        break;
      }
      arrow.move(direction, 1, 1);
      stepped.accept(error);
      flips = errors.flips();
      before = steady ? error : Double.POSITIVE_INFINITY;
    }
    arrow.use(regime);
    return exact;
  }
}
