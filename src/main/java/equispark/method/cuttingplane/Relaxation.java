package equispark.method.cuttingplane;

import equispark.engine.MemberException;
import equispark.guard.Text;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.MemberCut;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.method.cuttingplane.Selector.Bound;
import equispark.problem.Cut;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A polyhedron that holds Ω: the slice and a bounded pool of cuts. A point that F selects from it
 * and that solves every member is the answer; if it is empty, so is Ω.
 *
 * <p>Two kinds of rounding could make it too small. A noisy cut is loosened by its tilt times the
 * distance from its anchor. Cuts that conflict by less than the tolerance are all loosened by a
 * slack that reconciles them.
 */
final class Relaxation {
  final AffineLocation located;
  final Slice slice;
  final Selector selector;
  final LeastMisfit misfit;
  private final Units units;
  private final Conflicts conflicts;
  private final double tolerance;
  private final double originLength;
  private List<MemberCut> pool = new ArrayList<>();

  /** Relative to the size of x. */
  private double slack;

  /** What the last solve left of its cuts' violations, likewise. */
  private double miss;

  private double[] x;
  private boolean solved;

  private Relaxation(AffineLocation located, Method.Context context) {
    this.located = located;
    Problem problem = context.problem();
    slice = Slice.of(located);
    misfit = new LeastMisfit(context);
    selector = new Selector(problem, slice, located, misfit);
    units = located.units().over(problem.dimension());
    tolerance = context.tolerance();
    conflicts = new Conflicts(problem, located, selector);
    x = units.times(Arrays.copyOf(slice.origin(), problem.dimension()));
    originLength = Vectors.norm(x);
  }

  /**
   * A slice through a far point has that point's rounding, so it is laid again through a near one.
   */
  static Relaxation through(AffineLocation located, Method.Context context) {
    Relaxation first = new Relaxation(located, context);
    double[] x = first.solve();
    boolean far = first.originLength > Tolerances.FAR_ORIGIN * Vectors.size(x);
    return far && located.linearised() == null
        ? new Relaxation(located.from(context.problem(), x), context)
        : first;
  }

  /** A violation at a point that is only rounding. */
  double floor(double[] point) {
    return Tolerances.FLOOR * (Vectors.norm(point) + originLength + Tolerances.LEAST_SIZE);
  }

  /** Takes a point as one of least misfit, and lets F select among its like. */
  void endFitting(double[] least) {
    misfit.point = least;
    solved = false;
    if (!selector.fixed) {
      Optional<List<MemberCut>> level = misfit.equalities(least, selector.pressed());
      level.ifPresentOrElse(this::add, () -> selector.fixed = true);
    }
  }

  List<MemberCut> cuts() {
    return List.copyOf(pool);
  }

  /** Whether a cut is level on the slice. Scaled to unit length there, its rounding would cut. */
  private boolean isLevel(Cut cut) {
    double noise = units.stretch(cut) * slice.noise() + 2 * cut.tilt() * units.least();
    return selector.fixed || slice.along(units.natural(cut.normal())) <= noise;
  }

  /**
   * Takes in cuts, and tells whether one of them excludes the last point.
   *
   * @throws NoAnswerException if one excludes the whole slice
   */
  boolean add(List<MemberCut> offers) {
    boolean excludes = false;
    List<String> impossible = new ArrayList<>();
    ToDoubleFunction<Cut> sizes = units.sizes(x);
    // The slack and the solver's rounding explain a violation up to this.
    double resolution = 2 * (slack + Math.max(miss, Tolerances.RESOLUTION));
    for (MemberCut offer : offers) {
      Cut cut = offer.cut();
      double size = sizes.applyAsDouble(cut);
      double noise = (slice.noise() + 4 * cut.tilt()) * (size + reach(cut));
      if (!isLevel(cut)) {
        pool.add(offer);
        solved = false;
        excludes |= cut.violation(x) > resolution * size + cut.tilt() * reach(cut);
      } else if (cut.violation(x) > conflict(size, units.stretch(cut)) + noise) {
        impossible.add(offer.member());
      }
    }
    if (!impossible.isEmpty()) {
      throw conflicts.between(impossible, List.of(), null);
    }
    return excludes;
  }

  /** The same for a round's cuts. A curved set that has sent one is taken whole instead. */
  boolean add(DeepestCuts offers) {
    boolean learnt = false;
    List<MemberCut> cuts = new ArrayList<>();
    for (DeepestCuts.Ranked ranked : offers.ranked) {
      MemberCut offer = ranked.offer();
      learnt |=
          ranked.curved() != null
              && !isLevel(offer.cut())
              && selector.learn(ranked.key(), offer.member(), ranked.curved().curved());
      if (!selector.keys.contains(ranked.key())) {
        cuts.add(offer);
      }
    }
    solved &= !learnt;
    return add(cuts) || learnt;
  }

  /** The least violation that proves a conflict. */
  private double conflict(double size, double stretch) {
    return Math.max(tolerance, Tolerances.ON_FACE) * size + stretch * slice.uncertainty();
  }

  /** How far from its anchor a noisy cut must stay valid, if the answer is near the last point. */
  private double reach(Cut cut) {
    return cut.tilt() == 0 ? 0 : 2 * Vectors.distance(x, cut.anchor());
  }

  /**
   * The point that F selects.
   *
   * @throws NoAnswerException if the cuts conflict
   */
  double[] solve() {
    if (solved) {
      return x;
    }
    x = solveLoosely();
    // The noisy cuts tighten as the point settles; starting loose, they never trap it.
    for (int pass = 0; pass < Tolerances.TIGHTENINGS && isNoisy(); pass++) {
      double[] before = x;
      x = selectTightly(pool);
      DoubleStream reaches = pool.stream().mapToDouble(offer -> reach(offer.cut()));
      double nearest = reaches.filter(reach -> reach > 0).min().orElse(0);
      if (Vectors.distance(x, before) <= Tolerances.TIGHT * nearest) {
        break;
      }
    }
    ToDoubleFunction<Cut> sizes = units.sizes(x);
    List<Cut> exact = pool.stream().map(MemberCut::cut).filter(cut -> cut.tilt() == 0).toList();
    double[] misses = Vectors.of(exact, cut -> cut.violation(x) / sizes.applyAsDouble(cut));
    miss = Vectors.max(misses.length, i -> misses[i] - slack);
    prune();
    solved = !isNoisy();
    return x;
  }

  private boolean isNoisy() {
    return pool.stream().anyMatch(offer -> offer.cut().tilt() > 0);
  }

  private List<Bound> bounds(List<MemberCut> cuts, double extraReach) {
    ToDoubleFunction<Cut> sizes = units.sizes(x);
    ToDoubleFunction<Cut> loosening =
        cut -> slack * sizes.applyAsDouble(cut) + cut.tilt() * (reach(cut) + extraReach);
    return cuts.stream()
        .map(offer -> new Bound(offer, loosening.applyAsDouble(offer.cut())))
        .toList();
  }

  /** The last point, if the cuts leave none. */
  private double[] selectTightly(List<MemberCut> cuts) {
    try {
      return selector.select(bounds(cuts, 0), slack * Vectors.size(units.toNatural(x)));
    } catch (NumericalException tooTight) {
      return x;
    }
  }

  /**
   * It raises the slack to what the cuts need, unless that proves a conflict or is too much to
   * ignore.
   */
  private double[] solveLoosely() {
    double size = Vectors.size(units.toNatural(x));
    boolean bare = pool.isEmpty() && selector.known.isEmpty();
    while (true) {
      List<Bound> bounds = bounds(pool, 2 * Vectors.size(x));
      try {
        return selector.select(bounds, slack * size);
      } catch (NumericalException failure) {
        if (failure instanceof MemberException
            || (bare && failure instanceof EmptySetException && !located.members().any())) {
          throw failure;
        }
        Conflicts.Clash clash = bare ? null : conflicts.among(bounds, units.sizes(x), size);
        double needed = slack + (clash == null ? 0 : clash.loosening());
        if (clash != null && needed * size > conflict(size, 1)) {
          throw conflicts.explained(
              clash, Math.max(tolerance, Tolerances.ON_FACE) * Vectors.size(x));
        } else if (bare || needed >= tolerance / 2) {
          throw clash == null
              ? NoAnswerException.unselected(
                  "the point that F selects could not be found: " + failure.getMessage())
              : NoAnswerException.undecided(
                  "the members conflict by about the tolerance, which may be rounding in their data; raise stop.tolerance");
        }
        double next = clash != null ? 2 * needed : Math.max(Tolerances.FIRST_SLACK, 100 * slack);
        slack = Math.min(tolerance / 2, next);
      }
    }
  }

  /** Keeps the cuts that hold x in place, so that it never moves back, and the most recent. */
  private void prune() {
    double entries =
        pool.stream().mapToInt(offer -> offer.cut().normal().values().length).average().orElse(1);
    double room = Math.max(Tolerances.FEWEST_CUTS, Tolerances.MOST_ENTRIES / entries);
    double keep = Math.min(200 + 8.0 * x.length, room);
    if (pool.size() > 2 * keep) {
      IntPredicate stays =
          i -> i >= pool.size() - keep || selector.force(i) > 0 || pool.get(i).cut().equality();
      pool =
          new ArrayList<>(
              IntStream.range(0, pool.size()).filter(stays).mapToObj(pool::get).toList());
    }
  }

  /**
   * Even if x solves every member, it is the selected point only if it stays where it is when each
   * noisy cut is tilted by its own error.
   *
   * @throws NoAnswerException if it does not
   */
  void requireSteady() {
    if (!isNoisy()) {
      return;
    }
    Random random = new Random(1);
    List<MemberCut> tilted =
        pool.stream()
            .map(offer -> new MemberCut(offer.cut().tilted(random), offer.member(), offer.ofMap()))
            .toList();
    double moved = Vectors.distance(x, selectTightly(tilted));
    if (moved > Math.sqrt(tolerance) * Vectors.size(x)) {
      String text =
          "rounding leaves the place of x among the solutions uncertain by %s; a larger stop.tolerance makes the cuts less noisy";
      throw NoAnswerException.undecided(text.formatted(Text.number(moved)));
    }
  }
}
