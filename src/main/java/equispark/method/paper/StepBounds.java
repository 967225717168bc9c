package equispark.method.paper;

import equispark.linalg.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How long the extragradient steps z − x of a block's members can be at most, from the point at
 * which each was last taken. Like a warm start, it is a hint that a task may lose.
 */
final class StepBounds {
  private final StepDrift drift;

  /** The x of each member's last step; null before its first. */
  private final double[] @Nullable [] origins;

  /** Those steps, one after another. */
  private final double[] steps;

  private double[] x;

  /** x tends to circle, so the bounds at one recent point settle most members with one addition. */
  private double[] hub;

  private final double[] atHub;
  private double rise;

  /** The members that the hub has left open. Once they have cost as much as a new hub, it moves. */
  private int unsettled;

  StepBounds(int members, int dimension, StepDrift drift) {
    this.drift = drift;
    origins = new double[members][];
    steps = new double[members * dimension];
    x = new double[dimension];
    hub = x;
    atHub = Vectors.filled(members, Double.POSITIVE_INFINITY);
  }

  /** Begins a round at a point, which nobody writes to. */
  void moveTo(double[] point) {
    x = point;
    if (unsettled >= atHub.length) {
      hub = x;
      unsettled = 0;
      Arrays.setAll(atHub, this::bound);
    }
    rise = (drift.pull() + drift.radius()) * Vectors.distance(x, hub);
  }

  /** Whether a member's step must be shorter than a length. */
  boolean isBelow(int member, double length) {
    if (atHub[member] + rise < length) {
      return true;
    }
    unsettled++;
    return bound(member) < length;
  }

  private double bound(int member) {
    double[] origin = origins[member];
    if (origin == null) {
      return Double.POSITIVE_INFINITY;
    }
    double moved = 0;
    double centre = 0;
    for (int j = 0, at = member * x.length; j < x.length; j++) {
      double move = x[j] - origin[j];
      double entry = steps[at + j] - drift.pull() * move;
      moved += move * move;
      centre += entry * entry;
    }
    return Math.sqrt(centre) + drift.radius() * Math.sqrt(moved);
  }

  void measured(int member, double[] z) {
    origins[member] = x;
    for (int j = 0, at = member * x.length; j < x.length; j++) {
      steps[at + j] = z[j] - x[j];
    }
  }
}
