package equispark.method.cuttingplane;

import equispark.interior.Complementarity;
import equispark.interior.Curved;
import equispark.linalg.Vectors;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.NoAnswerException;
import equispark.problem.Cut;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Looks for any common solution, once cuts prove nothing. It solves the sum of the equilibria from
 * one start after another, until a solution of the sum solves every member. From each it first goes
 * downhill if the sum is a gradient, since nobody who minimises wants a saddle.
 */
final class Searching implements Phase {
  private static final int STARTS = 25;

  /** So few starts are tried while nothing has shown that a member is not monotone. */
  private static final int TRUSTING_STARTS = 3;

  private static final int STEPS_OF_START = 60;
  private static final int STEPS = 700;

  /** The spreads of the random starts, in turn. */
  private static final List<Double> SPREADS = List.of(1.0, 10.0, 0.3, 100.0, 3.0);

  private final Shared run;
  private final OperatorSum sum;
  private final Standing standing;
  private final Cutting cutting;

  /** Whether F's own point is stationary, and is the answer unless a descent leaves it. */
  private final boolean stationary;

  private final List<Polyhedron.Side> required = new ArrayList<>();
  private Complementarity newton;
  private final double[] first;
  private final Random random = new Random(1);
  private @Nullable Descent descent;
  private double[] x;
  private int starts;
  private int steps;
  private int stepsAtStart;

  Searching(Shared run, Cutting cutting, boolean stationary) {
    this.run = run;
    standing = cutting.standing;
    this.cutting = cutting;
    this.stationary = stationary;
    sum = run.sum;
    sum.takeAll();
    x = cutting.point();
    // The first steps may only lead away, so the selected point stands until one is measured.
    run.offer(Shared.Kind.FOUND, x, Double.MAX_VALUE);
    first = run.problem.set().clamp(stationary ? x : standing.start());
    start(first, sum.isDoubted());
  }

  private void start(double[] point, boolean downhill) {
    descent = downhill ? Descent.from(point, sum, run.problem.set()) : null;
    newton = equations(point);
    stepsAtStart = steps;
  }

  private Complementarity equations(double[] point) {
    List<Curved> curved = sum.kinks.beside(run.problem.curved());
    return new Complementarity(
        sum::at, sum.set, curved, List.copyOf(required), sum.kinks.lift(point));
  }

  @Override
  public Phase next() {
    if (++steps > STEPS || starts >= (sum.isDoubted() ? STARTS : TRUSTING_STARTS)) {
      throw failure();
    } else if (descent != null) {
      return descend(descent);
    } else if (!newton.isSolved() && !newton.hasStalled()) {
      newton.step();
    }
    x = sum.point(newton.x());
    if (newton.isSolved()) {
      return examine();
    }
    run.offer(Shared.Kind.FOUND, x, newton.residual());
    if (newton.hasStalled() || steps - stepsAtStart >= STEPS_OF_START) {
      startAgain();
    }
    return this;
  }

  private Phase descend(Descent way) {
    boolean over = !way.step();
    x = way.x();
    if (over && stationary && starts == 0 && !way.hasLeft(first)) {
      return cutting.settled();
    } else if (over && way.hasRunOff() && run.problem.optimises()) {
      startAgain();
    } else if (over) {
      start(way.hasRunOff() ? first : x, false);
    }
    return this;
  }

  /** Asks every member about a solution of the sum. */
  private Phase examine() {
    DeepestCuts cuts = cutting.separate(x, 0);
    run.offer(Shared.Kind.FOUND, x, cuts.worst / Vectors.size(x));
    if (!cuts.unsolvedGeneral && cuts.worst <= run.context.allowed(x) / 2) {
      // If nothing has refuted the members, Newton's method had only failed from its start.
      return standing.retry() && !sum.isDoubted() && standing.ending() == null
          ? new Locating(run, x, false)
          : new Settled(
              x, new Evidence(new Ending.Point(standing.reason(), true), null, List.of()));
    }
    for (Cut cut : cuts.ofMaps()) {
      required.add(new Polyhedron.Side(-1, cut.normal(), cut.offset()));
      if (cut.equality()) {
        required.add(new Polyhedron.Side(-1, cut.normal().times(-1), -cut.offset()));
      }
    }
    if (cuts.ofMaps().isEmpty()) {
      startAgain();
    } else {
      newton = equations(x);
    }
    return this;
  }

  /** Around the point inside the bounds, the first start, and the middle of the bounds, in turn. */
  private void startAgain() {
    Polyhedron set = run.problem.set();
    double[] inside = set.inside();
    double[] middle = Vectors.towards(set.lb(), 0.5, set.ub());
    double[] open = starts % 2 == 0 ? inside : first;
    Arrays.setAll(middle, j -> Double.isFinite(middle[j]) ? middle[j] : open[j]);
    double[] centre = List.of(inside, first, middle).get(starts % 3);
    double spread = SPREADS.get(starts++ / 2 % SPREADS.size());
    double[] point =
        Vectors.map(centre, at -> at + spread * (1 + Math.abs(at) / 2) * random.nextGaussian());
    start(set.mirrored(point), run.problem.optimises() && sum.isDoubted());
  }

  private NoAnswerException failure() {
    NoAnswerException ending = standing.ending();
    String why = sum.refutation().isEmpty() ? standing.reason() : sum.refutation();
    String kink = "it ends at a kink that is not convex or is shared by several players";
    why += "; " + (sum.last().atKink() ? kink : "another start may find one");
    Ending.Stall stall = Ending.Stall.notFound(why, ending == null ? null : ending.ending);
    return ending != null && !sum.isDoubted() ? ending : new NoAnswerException(stall);
  }

  @Override
  public double[] point() {
    return x;
  }
}
