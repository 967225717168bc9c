package equispark.method.cuttingplane;

import equispark.interior.Complementarity;
import equispark.interior.Curved;
import equispark.linalg.Vectors;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.NoAnswerException;
import equispark.method.Sampler;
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
 * downhill if the sum is a gradient, since nobody who minimises wants a saddle. Where an objective
 * or a player is not convex, a solution counts only if descents from beside it come back.
 */
final class Searching implements Phase {
  private static final int STARTS = 25;

  /** So few starts are tried while nothing has shown that a member is not monotone. */
  private static final int TRUSTING_STARTS = 3;

  private static final int STEPS_OF_START = 60;
  private static final int STEPS = 700;

  /**
   * A descent begins this share of each variable's size beside a point, since that may be a saddle.
   */
  private static final double NUDGE = 1e-3;

  /** After so many trials that lead elsewhere, the search starts afresh. */
  private static final int TRIALS = 4;

  /** The spreads of the random starts, in turn. */
  private static final List<Double> SPREADS = List.of(1.0, 10.0, 0.3, 100.0, 3.0);

  private final Shared run;
  private final OperatorSum sum;
  private final Standing standing;
  private final Cutting cutting;

  /** A solution that is being tried for a local optimum, and how its players stand. */
  private record Trial(double[] x, Sampler.Reply reply, int side) {}

  private @Nullable Trial trial;

  /** The trials that have led elsewhere. */
  private int failures;

  private final List<Polyhedron.Side> required = new ArrayList<>();
  private Complementarity newton;
  private final double[] first;
  private final Random random = new Random(1);
  private @Nullable Descent descent;
  private double[] x;
  private int starts;
  private int steps;
  private int stepsAtStart;

  /** From a point; but objectives that are not convex descend from the run's own start. */
  Searching(Shared run, Cutting cutting, double[] from) {
    this.run = run;
    standing = cutting.standing;
    this.cutting = cutting;

    sum = run.sum;
    sum.takeAll();
    x = cutting.point();
    // The first steps may only lead away, so the selected point stands until one is measured.
    run.offer(Shared.Kind.FOUND, x, Double.MAX_VALUE);
    first =
        run.problem
            .set()
            .clamp(run.problem.optimises() && !sum.refutation().isEmpty() ? run.start : from);
    start(first, sum.isDoubted());
  }

  private void start(double[] point, boolean downhill) {
    trial = null;
    descent =
        downhill
            ? Descent.from(point, NUDGE, sum, run.problem.set())
                .filter(Descent::isGradient)
                .orElse(null)
            : null;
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
    if (over && trial != null && !way.hasLeft()) {
      return way.hasComeBack() ? afterSide(trial) : startAgain();
    } else if (over && trial != null && ++failures % TRIALS == 0) {
      startAgain();
    } else if (over && way.hasRunOff() && run.problem.optimises()) {
      startAgain();
    } else if (over) {
      start(way.hasRunOff() ? first : x, false);
    }
    return this;
  }

  /** Tries a solution of the members for a local optimum, unless that is plain or is not asked. */
  private Phase tryNearby() {
    if (!run.needsOptimum(x)) {
      return settled(false);
    }
    Sampler.Reply reply =
        run.problem.optimises() ? Sampler.Reply.DOUBTFUL : new Subjects(run.context, x).ofPlayers();
    return reply == Sampler.Reply.BEST ? settled(true) : trySide(new Trial(x, reply, 1));
  }

  /**
   * A trial that has led elsewhere may have stepped over a narrow valley, so the next is nearer.
   */
  private Phase trySide(Trial next) {
    trial = next;
    double nudge = next.side * NUDGE * Math.pow(0.1, failures % TRIALS);
    descent = Descent.from(next.x, nudge, sum, run.problem.set()).orElse(null);
    return descent == null ? afterSide(next) : this;
  }

  private Phase afterSide(Trial passed) {
    x = passed.x;
    if (passed.side > 0) {
      return trySide(new Trial(x, passed.reply, -1));
    }
    return passed.reply == Sampler.Reply.WORST ? startAgain() : settled(true);
  }

  private Phase settled(boolean local) {
    return new Settled(
        x, new Evidence(new Ending.Point(standing.reason(), local), null, List.of()));
  }

  /** Asks every member about a solution of the sum. */
  private Phase examine() {
    DeepestCuts cuts = cutting.separate(x, 0);
    run.offer(Shared.Kind.FOUND, x, cuts.worst / Vectors.size(x));
    if (!cuts.unsolvedGeneral && cuts.worst <= run.context.allowed(x) / 2) {
      // If nothing has refuted the members, Newton's method had only failed from its start.
      return standing.retry() && !sum.isDoubted() && standing.ending() == null
          ? new Locating(run, x, false)
          : tryNearby();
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
  private Phase startAgain() {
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
    return this;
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
