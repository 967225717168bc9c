package equispark.interior;

import java.util.function.Supplier;

/** Solves for the directions of a path, refined, with a shift that adapts. */
final class NewtonSystem {
  /** Krylov steps for one direction. */
  private static final int REFINEMENTS = 5;

  /** A direction whose weighted residual is larger than this is solved poorly. */
  private static final double POOR = 30;

  /** If one's is below this, the later ones with the same factors are not checked. */
  private static final double TRUSTED = 0.01;

  /** A shift is changed by this factor. */
  private static final double SHIFT_CHANGE = 100;

  private record Solved(Change change, Refinement.Residual residual) {}

  private final Kkt kkt;
  private boolean trusted;
  private Iterate.Shift shift =
      new Iterate.Shift(Tolerances.REGULARISATION, Tolerances.REGULARISATION);

  NewtonSystem(Kkt kkt) {
    this.kkt = kkt;
  }

  /** At a point that has been measured. */
  void factorise() {
    kkt.edit(Directions::scale);
    factorise(shift);
  }

  private void factorise(Iterate.Shift by) {
    kkt.edit(point -> point.shiftBy(by));
    kkt.factorise();
  }

  /** Sets what a direction may leave of the present errors. */
  void allow(Errors errors) {
    double ofForces = allowed(errors, errors.dual());
    double ofConstraints = allowed(errors, errors.primal());
    kkt.edit(point -> Refinement.weigh(point, ofForces, ofConstraints));
  }

  private static double allowed(Errors errors, double error) {
    return Math.max(
        Tolerances.ROUNDING, Tolerances.STEP_ACCURACY * Math.max(Math.min(1, errors.gap()), error));
  }

  /** Begins a direction. */
  void begin(int direction, Cone.Aim aim) {
    kkt.edit(point -> Directions.aim(point, direction, aim));
    begin(direction, aim.share());
  }

  /** The same for one whose aim is set. */
  void begin(int direction, double share) {
    kkt.edit(point -> Directions.rightSide(point, direction, share, direction));
    kkt.eliminate(direction);
  }

  /** Ends a direction that removes some share of the residuals. */
  Change end(int direction, double share) {
    if (!trusted) {
      return solve(direction, share, () -> {}).change;
    }
    kkt.substitute(direction);
    return kkt.ask(point -> Directions.complete(point, direction, share)).get();
  }

  private Solved solve(int direction, double share, Runnable next) {
    kkt.substitute(direction);
    kkt.edit(point -> Directions.rightSide(point, direction, share, Refinement.RIGHT_SIDE));
    Supplier<Refinement.Residual> residual = Refinement.residual(kkt, direction);
    Supplier<Change> change = kkt.ask(point -> Directions.complete(point, direction, share));
    next.run();
    trusted = residual.get().size() <= TRUSTED;
    if (residual.get().size() > 1) {
      residual = Refinement.improve(kkt, direction, residual.get().size(), REFINEMENTS);
      change = kkt.ask(point -> Directions.complete(point, direction, share));
      next.run();
    }
    return new Solved(change.get(), residual.get());
  }

  /**
   * Ends the first direction after a factorisation. If it is solved poorly, a shift is too small
   * for rounding or too large for the system. Lost pivots and the place of the residual tell which.
   *
   * @param next begins the directions that follow, so that they need no wait of their own
   */
  Change endFirst(int direction, Runnable next) {
    Solved best = solve(direction, 1, next);
    while (!(best.residual.size() <= POOR)) {
      Iterate.Shift other = other(best.residual);
      if (Math.min(other.ofVariables(), other.ofConstraints()) < Tolerances.LEAST_SHIFT
          || Math.max(other.ofVariables(), other.ofConstraints()) > Tolerances.MOST_SHIFT) {
        break;
      }
      Solved tried = again(direction, other, next);
      if (!(tried.residual.size() < best.residual.size()) && !Double.isNaN(best.residual.size())) {
        return again(direction, shift, next).change;
      }
      best = tried;
      shift = other;
    }
    return best.change;
  }

  private Solved again(int direction, Iterate.Shift by, Runnable next) {
    factorise(by);
    begin(direction, 1);
    return solve(direction, 1, next);
  }

  /**
   * A constraint loses its pivot among the huge terms that variables with tiny ones have left, and
   * the other way round. The equations of those that went first are then the ones that hold.
   */
  private Iterate.Shift other(Refinement.Residual poor) {
    boolean lost = poor.lostVariable() || poor.lostConstraint();
    boolean room = shift.ofVariables() * SHIFT_CHANGE < Tolerances.MOST_SHIFT;
    double factor = lost ? SHIFT_CHANGE : 1 / SHIFT_CHANGE;
    boolean ofForces = poor.ofForces() > poor.ofConstraints();
    return (lost ? poor.lostVariable() ? !ofForces : room : ofForces)
        ? new Iterate.Shift(factor * shift.ofVariables(), shift.ofConstraints())
        : new Iterate.Shift(shift.ofVariables(), factor * shift.ofConstraints());
  }
}
