package equispark.method.cuttingplane;

import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.method.Ending;
import equispark.problem.FeasibleSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tells a force that has only faded from one that has come to zero. A strictly convex or increasing
 * term has no flat piece, so if it has pushed x along a direction, something must push back beyond
 * a solution. Newton's method follows such a term in steps that do not shrink, until it is
 * rounding.
 */
final class Fading {
  /**
   * So many steps in a row must point the same way, and each be at least this share of the last.
   */
  private static final int STEPS = 5;

  private static final double SAME_WAY = 0.9;
  private static final double STEADY = 0.8;

  /**
   * A force has faded below this share of what it was and of its terms, and is rounding below the
   * next.
   */
  private static final double FADED = 1e-9;

  private static final double ROUNDING = 1e-13;

  /** A variable that moves by less than this share of the most takes no part. */
  private static final double IDLE = 1e-3;

  private final Shared run;
  private double[] last = {};
  private int steady;
  private double first;

  /** The last of those steps, if the force had faded by then. */
  private double @Nullable [] way;

  Fading(Shared run) {
    this.run = run;
  }

  /** Notes a step from z, where the sum was linearised. */
  void step(double[] z, Linearisation there, double[] next) {
    double[] d = Vectors.minus(next, z);
    double length = Vectors.norm(d);
    double before = Vectors.norm(last);
    boolean same =
        before > 0
            && length >= STEADY * before
            && Vectors.dot(d, last) > SAME_WAY * length * before;
    double push = -Vectors.dot(there.value(), d) / length;
    steady = same ? steady + 1 : 0;
    first = same ? first : push;
    last = d;
    if (steady >= STEPS && push <= FADED * (first + terms(z, there, d) / length)) {
      way = run.sum.point(d);
    }
  }

  private static double terms(double[] z, Linearisation there, double[] d) {
    double[] sizes = Vectors.plus(there.terms(z), 1, Vectors.map(there.value(), Math::abs));
    return Vectors.dot(Vectors.map(d, Math::abs), sizes);
  }

  /** The ending, if the steps have followed a force that nothing turns beyond their last point. */
  Optional<Ending> after(double[] x) {
    return way == null ? Optional.empty() : beyond(x, way);
  }

  /** The same for a solution with a flat Jacobian, and a point that the sum pushes towards it. */
  Optional<Ending> between(double[] behind, double[] x) {
    double[] d = Vectors.minus(x, behind);
    return resistance(behind, d) < -1 / IDLE ? beyond(x, d) : Optional.empty();
  }

  /** One round, unless C is in the way. */
  private Optional<Ending> beyond(double[] x, double[] d) {
    double[] ahead = Vectors.plus(x, 2, d);
    FeasibleSet set = run.problem.feasibleSet();
    boolean free = set.polyhedron().violation(ahead) <= run.context.allowed(ahead);
    double[] within = set.polyhedron().clamp(ahead);
    if (!free || !set.holdsCurved(within) || !(resistance(within, d) <= 1)) {
      return Optional.empty();
    }
    int[] moving = Vectors.where(d.length, j -> Math.abs(d[j]) > IDLE * Vectors.maxAbs(d));
    return Optional.of(Ending.Stall.fading(run.problem.variables().names(moving)));
  }

  /**
   * The force against a direction at a point, in multiples of its rounding; NaN outside the domain.
   */
  private double resistance(double[] x, double[] d) {
    double[] z = run.sum.kinks.lift(x);
    double[] along = Vectors.minus(run.sum.kinks.lift(Vectors.plus(x, 1, d)), z);
    Linearisation there = run.sum.at(z);
    return Vectors.dot(there.value(), along)
        / (ROUNDING * terms(z, there, along) + Double.MIN_NORMAL);
  }
}
