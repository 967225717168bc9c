package equispark.split;

import equispark.interior.Iterate;
import equispark.interior.Polish;
import equispark.run.Residuals;
import java.util.Arrays;
import java.util.Optional;

/**
 * A force may be small beside its terms only because it fades, or because they have grown. Then
 * something still heads on from the point, and nothing turns the force on the way there.
 */
record Runaway(RowKkt kkt, double tolerance) {
  /** A step below this share of the variables heads nowhere. */
  private static final double HEADING = 1e-9;

  /** A variable has grown at so many of its usual sizes. */
  private static final double GROWN = 10;

  /** A step that heads somewhere is followed so far. */
  private static final double AHEAD = 0.1;

  /**
   * One that does so, from a point that seems to be a solution. That point stays as it is.
   *
   * @param analytic whether no force can be flat in one place only
   */
  Optional<String> variable(boolean analytic) {
    kkt.edit(point -> point.save(Iterate.Slot.SOLUTION));
    new Polish(kkt).heading();
    Optional<String> found = alongHeading(0);
    // Where a force is down to rounding, so is Newton's step. The way from the start tells instead.
    for (int test = 0; test < 2 && found.isEmpty() && analytic; test++) {
      boolean grown = test > 0;
      kkt.edit(point -> headOn(point, grown));
      found = alongHeading(1);
    }
    kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
    kkt.addUp(true);
    return found;
  }

  /** With the free variables that have grown, or with those whose force and slope are both 0. */
  private static void headOn(Iterate point, boolean grown) {
    double[] start = point.saved(Iterate.Slot.START);
    Arrays.setAll(
        point.vector(0),
        at ->
            point.kind[at].isVariable()
                    && (grown
                        ? Math.abs(point.u[at]) > GROWN * point.size[at] && point.side[at] == 0
                        : point.terms[at] == 0)
                ? point.u[at] - start[at]
                : 0);
  }

  /** Along the iterates' first vector, if the force pushes that way some multiple of it back. */
  private Optional<String> alongHeading(double back) {
    Residuals.Worst heading =
        kkt.askParts(
                (part, shared) ->
                    part.largest(
                        at ->
                            Math.abs(part.point.vector(0)[at])
                                / (part.point.size[at] + Math.abs(part.point.u[at]))))
            .violation();
    if (!(heading.value() > HEADING)) {
      return Optional.empty();
    }
    Balance behind = at(-back);
    Balance ahead = at(AHEAD / heading.value());
    double moved = kkt.askParts((part, shared) -> part.distance(Iterate.Slot.SOLUTION)).value();
    kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
    boolean unresisted =
        behind.push() < -Tolerances.ROUNDING * behind.pushTerms()
            && Double.isFinite(ahead.pushTerms())
            && ahead.push() <= Tolerances.ROUNDING * ahead.pushTerms();
    boolean free = moved > AHEAD / 2 && ahead.entries().violation().value() <= tolerance;
    return Optional.of(heading.name()).filter(name -> unresisted && free);
  }

  private Balance at(double length) {
    kkt.edit(
        point -> {
          point.restore(Iterate.Slot.SOLUTION);
          double[] move = point.vector(0);
          Arrays.setAll(
              point.u,
              at ->
                  point.kind[at].isVariable()
                      ? point.clamp(at, point.u[at] + length * move[at])
                      : point.u[at]);
        });
    return Balance.of(kkt, 1);
  }
}
