package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * Newton's method. Each step aims for the solution of a {@link Subproblem}, and is shortened until
 * it stays where the operator is defined and behaves as its linearisation has promised. If that
 * leaves too little of it, it is taken again with a pull to x.
 */
public final class Newton {
  /** The most steps that are worth taking. */
  public static final int STEPS = 200;

  /** The share of a step's promise that may fail. */
  private static final double DEPARTURE = 0.5;

  /**
   * The linearisation holds at the new point if it is off by no more than this share of its terms.
   */
  private static final double EXACT = 1e-14;

  /** A step below this, relative to x, is the last if it fails to shrink. */
  private static final double STALLED_STEP = 1e-9;

  /**
   * A variable stays this far from a bound on which the operator has no value, relative to 1 +
   * |bound|. Nearer, its slope would drown the others'.
   */
  private static final double MARGIN = 1e-12;

  /** A linearisation that is off by more than this share of its terms is so by its curvature. */
  private static final double CURVED = 1e-8;

  /** So is one whose slope falls below this share in one step. */
  private static final double FADING = 0.9;

  /** So many curved steps must stall in a row, as they do at a multiple root. */
  private static final int STALLS = 3;

  /** A step that must be cut to less than this is taken again, held nearer to x. */
  private static final double SHORTEST = 1e-3;

  /** A shortened step below this, relative to x, only creeps along a kink. */
  private static final double CREEP = 1e-5;

  /** The times that one step is taken again, and that steps may creep. */
  private static final int ATTEMPTS = 12;

  private final Function<double[], Linearisation> operator;
  private final Subproblem subproblem;
  private final Polyhedron set;
  private double[] x;
  private Linearisation here;
  private double lastMove = Double.POSITIVE_INFINITY;
  private double miss = 1;
  private int creeping;
  private int stalls;
  private boolean done;

  /**
   * From a point within the bounds of a set, as {@link #offBounds} leaves it.
   *
   * @param operator not finite outside its domain; it is asked at once
   */
  public Newton(
      Function<double[], Linearisation> operator,
      Subproblem subproblem,
      Polyhedron set,
      double[] start) {
    this.operator = operator;
    this.subproblem = subproblem;
    this.set = set;
    x = start;
    here = operator.apply(start);
  }

  /**
   * The same operator with an infinite slope replaced by that a little of the way back to the last
   * point where it was finite, or at first to a point inside the bounds.
   */
  public static Function<double[], Linearisation> withFiniteSlopes(
      Function<double[], Linearisation> operator, double[] inside) {
    double[] regular = inside.clone();
    return x -> {
      Linearisation there = operator.apply(x);
      if (there.isFinite()) {
        Vectors.copy(x, regular);
      } else if (Vectors.isFinite(there.value())) {
        double[] back = Vectors.towards(x, 1 - Tolerances.TO_BOUNDARY, regular);
        return operator.apply(back).withValue(there.value());
      }
      return there;
    };
  }

  /** Moves the entries that are nearly on a bound, but not on it, to a safe margin. */
  public static double[] offBounds(Polyhedron set, double[] start) {
    return offBounds(set, start, start);
  }

  private static double[] offBounds(Polyhedron set, double[] point, double[] from) {
    double[] low = set.lb();
    double[] high = set.ub();
    double[] moved = point.clone();
    for (int j = 0; j < moved.length; j++) {
      if (Double.isFinite(low[j]) && from[j] > low[j]) {
        moved[j] = Math.max(moved[j], low[j] + MARGIN * (1 + Math.abs(low[j])));
      }
      if (Double.isFinite(high[j]) && from[j] < high[j]) {
        moved[j] = Math.min(moved[j], high[j] - MARGIN * (1 + Math.abs(high[j])));
      }
    }
    return set.clamp(moved);
  }

  public double[] x() {
    return x;
  }

  /** The operator at x. */
  public Linearisation linearisation() {
    return here;
  }

  /** By what share the operator has left its linearisation in the last step. */
  public double miss() {
    return miss;
  }

  /** Whether x is a solution, and the last target but for a margin at the bounds. */
  public boolean isDone() {
    return done;
  }

  /**
   * Steps until it is done, and shows each linearisation to a test.
   *
   * @throws NumericalException if it is not within {@link #STEPS}
   */
  public double[] finish(Consumer<Linearisation> test) {
    for (int step = 0; !done; step++) {
      test.accept(here);
      if (step == STEPS) {
        throw new NumericalException("Newton's method does not settle");
      }
      step(0);
    }
    return x;
  }

  /**
   * One step, with at least some pull.
   *
   * @throws NumericalException if none can be found
   */
  public void step(double least) {
    if (!tryStep(least)) {
      throw new NumericalException("no step of Newton's method makes progress");
    }
  }

  /** The same, telling whether one was found. */
  boolean tryStep(double least) {
    double pull = least;
    for (int attempt = 0; attempt < ATTEMPTS && creeping < ATTEMPTS; attempt++) {
      Optional<double[]> target = target(pull);
      if (target.isPresent() && search(target.get(), pull)) {
        return true;
      }
      double firm = Vectors.norm(here.value()) / Vectors.size(x);
      pull = Math.max(10 * pull, Math.max(Double.MIN_NORMAL, firm));
    }
    return false;
  }

  private Optional<double[]> target(double pull) {
    try {
      return subproblem.target(here, x, pull);
    } catch (EmptySetException empty) {
      throw empty;
    } catch (NumericalException illConditioned) {
      return Optional.empty();
    }
  }

  private boolean search(double[] target, double pull) {
    double[] d = Vectors.minus(target, x);
    double[] change = here.along(d);
    double promise = Vectors.norm(Vectors.plus(change, pull, Arrays.copyOf(d, change.length)));
    double move = Vectors.norm(d) / Vectors.size(x);
    for (double share = 1; share >= SHORTEST; ) {
      double[] next = share == 1 ? target : offBounds(set, Vectors.plus(x, share, d), x);
      Linearisation there = operator.apply(next);
      if (!there.isFinite()) {
        // A model is often undefined only on the boundary, as a logarithm is.
        double[] beside = offBounds(set, target, x);
        if (share == 1 && move <= STALLED_STEP && !Arrays.equals(beside, target)) {
          return search(beside, pull);
        }
        share = share == 1 ? Tolerances.TO_BOUNDARY : share / 3;
        continue;
      }
      double[] departure = Vectors.plus(Vectors.minus(there.value(), here.value()), -share, change);
      double[] terms = terms(next, there);
      boolean exact =
          share == 1 && !Vectors.any(terms.length, j -> Math.abs(departure[j]) > EXACT * terms[j]);
      double kept = DEPARTURE * share * promise / Vectors.norm(departure);
      boolean tiny = move <= STALLED_STEP;
      if (exact || tiny || kept >= 1 || subproblem.improves(here, there, d, share)) {
        boolean stalled = tiny && move >= lastMove / 2;
        done =
            (exact || hasStalled(stalled, d, departure, terms, there)) && pull == 0 && share == 1;
        lastMove = move;
        double size = Vectors.norm(there.value()) + Vectors.norm(change);
        miss = Vectors.norm(departure) / (size + Double.MIN_NORMAL);
        boolean shortened = pull > 0 || share < Tolerances.TO_BOUNDARY;
        creeping = shortened && share * move < CREEP ? creeping + 1 : 0;
        x = next;
        here = there;
        return true;
      }
      share *= Math.max(subproblem.leastCut(), Math.min(0.5, kept));
    }
    return false;
  }

  /**
   * Whether short steps have failed to shrink for long enough. Those that leave a singularity, as
   * that of 1/x, begin as short, but then some variable's next step will be longer. Beside a
   * singularity that is far from 0 the terms are huge, and only the slope tells of curvature.
   */
  private boolean hasStalled(
      boolean stalled, double[] d, double[] departure, double[] terms, Linearisation there) {
    double[] before = here.diagonal();
    double[] after = there.diagonal();
    IntPredicate curved =
        j -> Math.abs(departure[j]) > (after[j] < FADING * before[j] ? EXACT : CURVED) * terms[j];
    IntPredicate gathers = j -> after[j] > 0 && -departure[j] * d[j] > after[j] * d[j] * d[j];
    stalls = stalled && !Vectors.any(d.length, curved.and(gathers)) ? stalls + 1 : 0;
    return stalls >= (Vectors.any(d.length, curved) ? STALLS : 1);
  }

  private static double[] terms(double[] at, Linearisation there) {
    double[] terms = Vectors.plus(there.terms(at), 1, Vectors.map(there.value(), Math::abs));
    double least = Tolerances.LEAST_TERMS * Vectors.maxAbs(terms);
    // A row that is weak beside the others still has to be solved.
    double[] reach = there.terms(Vectors.filled(at.length, Vectors.size(at)));
    return Vectors.of(terms.length, j -> terms[j] + Math.min(least, reach[j]));
  }
}
