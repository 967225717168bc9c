package equispark.interior;

import equispark.guard.Pulse;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.Supplier;

/**
 * Solves exactly on a guess of the active set, and mends the guess by block pivoting: constraints
 * that are violated come in, and those that pull the wrong way go out.
 *
 * <p>Each solve is the least correction of the point in hand. So where x or the multipliers are not
 * unique, they stay as far inside as the central path has left them.
 */
public final class Polish {
  private static final int KRYLOV_STEPS = 12;

  /** The steps with one shift. */
  private static final int REFINEMENTS = 7;

  /** Those of a patient polish with the last, since a multiple root is neared only slowly. */
  private static final int SLOW_STEPS = 80;

  /** A step that leaves more than this share of the error is followed by refined ones. */
  private static final double QUICK = 1e-4;

  /** The passes that may fail to lower the count of wrong constraints by a tenth. */
  private static final int SETBACKS = 2;

  /**
   * A guess whose equations conflict is mended a few constraints at a time, so not if so many are
   * wrong.
   */
  private static final int MANY = 200;

  private final Kkt kkt;

  /** Whether the equations on a guess are affine, so that one factorisation serves. */
  private final boolean affine;

  private double shift;

  /** For iterates that have a guess. */
  public Polish(Kkt kkt) {
    this.kkt = kkt;
    affine = kkt.form().affine() && !kkt.form().conic();
  }

  /**
   * Moves to the best point of some passes, and gives its error. If that is infinite, none was
   * acceptable, and the point is anywhere.
   *
   * @param patient whether to go on, one constraint at a time, when block pivoting makes no headway
   * @param enough an error that is acceptable, and ends it
   */
  public double run(int passes, boolean patient, double enough) {
    double best = Double.POSITIVE_INFINITY;
    long fewest = Integer.MAX_VALUE;
    int setbacks = 0;
    for (int pass = 0; pass < passes; pass++) {
      Pulse.beat();
      ActiveSet.Check found = solve(enough, patient);
      if (found.worst() <= Math.max(enough, Tolerances.ACCEPTED) && found.worst() < best) {
        best = found.worst();
        press(best);
        if (found.wrong() == 0) {
          return left(best);
        }
        kkt.edit(point -> point.save(Iterate.Slot.BEST_PASS));
      }
      setbacks += 10 * found.wrong() > 9 * fewest ? 1 : 0;
      fewest = Math.min(fewest, found.wrong());
      boolean consistent = found.error() <= Math.max(enough, Tolerances.ACCEPTED);
      boolean stuck =
          setbacks > SETBACKS || (!consistent && (setbacks > 0 || found.wrong() > MANY));
      if (found.wrong() == 0 || !Double.isFinite(found.worst()) || (stuck && !patient)) {
        break;
      }
      boolean all = (consistent || !affine) && setbacks <= SETBACKS;
      double share = all ? 1 : 1 / kkt.ask(ActiveSet::firstMet).get().value();
      kkt.edit(point -> ActiveSet.flip(point, share));
    }
    if (Double.isFinite(best)) {
      kkt.edit(point -> point.restore(Iterate.Slot.BEST_PASS));
    }
    return left(best);
  }

  private double left(double best) {
    kkt.edit(
        point ->
            point.forget(
                Iterate.Slot.BEST_PASS, Iterate.Slot.BEFORE_PASS, Iterate.Slot.BEFORE_STEP));
    return best;
  }

  /** Newton's method on the guess. Whenever it slows down, the shift is made smaller. */
  private ActiveSet.Check solve(double enough, boolean patient) {
    Iterator<Double> shifts = Tolerances.POLISH_SHIFTS.iterator();
    shift = shifts.next();
    kkt.edit(ActiveSet::hold);
    ActiveSet.Check now = check(true);
    kkt.edit(ActiveSet::beginPass);
    double aim = enough > Tolerances.EXACT ? enough : Tolerances.ROUNDING;
    boolean refined = !kkt.form().remote();

    for (int step = 0, tries = 0;
        now.error() > aim || (step == 0 && now.error() > Tolerances.ROUNDING);
        step++) {
      ActiveSet.Check before = now;
      now = step(before, refined, step < (affine ? 1 : 2));
      boolean small = now.error() <= Tolerances.EXACT / 10;
      boolean slow =
          !(now.error() < before.error() * (affine ? 0.25 : small ? 0.6 : 0.9))
              || ++tries == (patient && !affine && !shifts.hasNext() ? SLOW_STEPS : REFINEMENTS);
      if (now.isPlainlyWrong() && (now.error() <= Tolerances.ACCEPTED || (slow && refined))) {
        break;
      } else if (!refined && !small && now.error() > QUICK * before.error()) {
        refined = true;
      } else if (slow
          && (small
              || !shifts.hasNext()
              || (!affine && tries < REFINEMENTS && now.error() > Tolerances.LAST_POLISH))) {
        break;
      } else if (slow) {
        shift = shifts.next();
        tries = 0;
        now = check(true);
      }
    }
    return now;
  }

  /** Evaluates the equations, and begins a step from there. */
  private ActiveSet.Check check(boolean anew) {
    kkt.evaluate(!kkt.form().affine());
    Supplier<ActiveSet.Check> found = kkt.ask(ActiveSet::check);
    if (anew || !affine) {
      factorise();
    }
    kkt.edit(point -> rightSide(point, 0));
    kkt.eliminate(0);
    return found.get();
  }

  private void factorise() {
    Iterate.Shift both = new Iterate.Shift(shift, shift);
    kkt.edit(point -> point.shiftBy(both));
    kkt.factorise();
  }

  private static void rightSide(Iterate point, int into) {
    Vectors.copy(Vectors.times(-1, point.residual), point.vector(into));
  }

  /**
   * A step that is taken back unless the error falls.
   *
   * @param forced whether it only has to stay finite
   */
  private ActiveSet.Check step(ActiveSet.Check before, boolean refined, boolean forced) {
    kkt.substitute(0);
    if (refined) {
      double gain = Math.max(Tolerances.POLISH_GAIN, affine ? 0 : Math.min(QUICK, before.error()));
      double goal =
          Math.max(Tolerances.ROUNDING, gain * before.error())
              * Math.sqrt((double) before.equations());
      kkt.edit(
          point -> {
            rightSide(point, Refinement.RIGHT_SIDE);
            Refinement.weigh(point, goal, goal);
          });
      Refinement.improve(kkt, 0, Refinement.residual(kkt, 0).get().size(), KRYLOV_STEPS);
    }
    boolean within = !kkt.form().affine();
    kkt.edit(
        point -> {
          point.save(Iterate.Slot.BEFORE_STEP);
          ActiveSet.move(point, within);
        });
    ActiveSet.Check after = check(false);
    if (after.error() < before.error() || (forced && Double.isFinite(after.error()))) {
      return after;
    }
    kkt.edit(point -> point.restore(Iterate.Slot.BEFORE_STEP));
    return check(false);
  }

  /** Finds the multipliers that stand above their answer to random forces of the error's size. */
  private void press(double error) {
    if (shift != Tolerances.POLISH_SHIFTS.get(0)) {
      shift = Tolerances.POLISH_SHIFTS.get(0);
      factorise();
    }
    double share = Math.max(Tolerances.ABOVE_NOISE * Tolerances.ROUNDING, 10 * error);
    int[] draws = {0, Refinement.RIGHT_SIDE};
    for (int draw : draws) {
      kkt.edit(point -> ActiveSet.shake(point, draw));
      kkt.eliminate(draw);
    }
    Arrays.stream(draws).forEach(kkt::substitute);
    for (int draw : draws) {
      kkt.multiply(draw, Refinement.IMAGE);
      kkt.edit(point -> ActiveSet.press(point, draw, share, draw == 0));
    }
  }

  /** Factorises on the pressed sides alone, at the present point. */
  private void linearise() {
    kkt.edit(ActiveSet::release);
    kkt.evaluate(!kkt.form().affine());
    kkt.edit(ActiveSet::check);
    shift = Tolerances.POLISH_SHIFTS.get(0);
    factorise();
  }

  /** Leaves Newton's step from a solution in the iterates' first vector. */
  public void heading() {
    linearise();
    kkt.edit(point -> rightSide(point, 0));
    kkt.eliminate(0);
    kkt.substitute(0);
  }

  /**
   * Whether the variables of a solution are the only ones with its pressed sides. A proximal step
   * shrinks a move along every direction but those of other solutions.
   */
  public boolean isIsolated() {
    linearise();
    double least = shift;
    kkt.edit(ActiveSet::scatter);
    for (int step = 0; step < 2; step++) {
      kkt.edit(
          point ->
              Arrays.setAll(
                  point.vector(0),
                  i ->
                      point.kind[i].isVariable()
                          ? least * point.stiffness[i] * point.vector(0)[i]
                          : 0));
      kkt.eliminate(0);
      kkt.substitute(0);
    }
    Largest left =
        kkt.ask(
                point ->
                    new Largest(
                        Vectors.max(
                            point.n,
                            i ->
                                point.kind[i].isVariable()
                                    ? Math.abs(point.vector(0)[i]) / point.size[i]
                                    : 0)))
            .get();
    return left.value() <= Tolerances.ISOLATED;
  }

  /** Puts an iterate on its guess. */
  public static void begin(Iterate point) {
    ActiveSet.hold(point);
  }
}
