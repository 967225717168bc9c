package equispark.qp;

import equispark.guard.Pulse;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ½(y − y₀)ᵀ H (y − y₀) over a polyhedron, by the dual active-set method of Goldfarb and
 * Idnani, with the working set and its factors kept between solves as in DAQP (Arnström, Bemporad
 * and Axehill).
 *
 * <p>An instance is one thread's workspace. Once a working set has grown to its size, a solve
 * allocates nothing. Every answer is feasible and has passed a KKT check; what fails it is solved
 * again from cold, and last by ojAlgo.
 */
public final class QpSolver {
  /** Steps between two beats of the pulse. A warm start takes fewer. */
  private static final int BEAT = 16;

  private final Polyhedron set;
  private final ViolationScanner scanner;
  private final int m;
  private final double[] free;
  private final double[] multipliers;
  private final double[] coordinates;
  private final double[] coefficients;
  private final double[] remainder;
  private final double[] direction;
  private final double[] scratch;
  private final double[] correction;

  public QpSolver(Polyhedron set) {
    this.set = set;
    scanner = new ViolationScanner(set);
    m = set.dimension();
    free = new double[m];
    multipliers = new double[m];
    coordinates = new double[m];
    coefficients = new double[m];
    remainder = new double[m];
    direction = new double[m];
    scratch = new double[m];
    correction = new double[m];
  }

  /** The point of a polyhedron nearest to x, from cold. */
  public static double[] project(Polyhedron set, double[] x) {
    double[] y = x.clone();
    new QpSolver(set).solve(Metric.IDENTITY, new WorkingSet(), y);
    return y;
  }

  /**
   * Announces that the next answers lie near x, which saves reading far rows; null withdraws it.
   */
  public void anchor(double @Nullable [] x) {
    scanner.anchor(x);
  }

  /** Whether the anchor alone proves that y lies in the polyhedron. */
  public boolean isNearAnchor(double[] y) {
    set.requirePossible();
    return scanner.isNearAnchor(y);
  }

  /** Whether y lies in the polyhedron, and so is its own solution. */
  public boolean isInside(double[] y) {
    set.requirePossible();
    return scanner.isInside(y);
  }

  /** The multiplier of the i-th active constraint of the last solve. */
  public double multiplier(int i) {
    return multipliers[i];
  }

  /**
   * Replaces y, the unconstrained minimiser y₀, by the solution.
   *
   * @throws EmptySetException if the polyhedron is empty
   */
  public void solve(Metric metric, WorkingSet working, double[] y) {
    if (!finishes(metric, working, y)) {
      Vectors.copy(OjAlgoQp.solve(set, metric, free), y);
    }
  }

  /**
   * The same without the fallback, for a caller that has a better one.
   *
   * @return whether y is the solution
   */
  public boolean finishes(Metric metric, WorkingSet working, double[] y) {
    set.requirePossible();
    if (working.size() == 0 && scanner.isNearAnchor(y)) {
      return true;
    }
    double length = Vectors.norm(y);
    if (!Double.isFinite(length)) {
      throw new OverflowException("a point has overflowed or is NaN");
    }
    Vectors.copy(y, free);
    if (working.isWorn()) {
      working.clear();
    }
    for (int attempt = 0; attempt < Tolerances.FLOORS.size(); attempt++) {
      boolean cold = working.size() == 0;
      try {
        if (iterate(
            metric,
            working,
            y,
            Tolerances.FLOORS.get(attempt) * (attempt < 2 ? length : 1 + length))) {
          return true;
        }
      } catch (EmptySetException empty) {
        // A warm start may not decide that.
        if (cold) {
          working.clear();
          throw empty;
        }
      }
      working.clear();
    }
    return false;
  }

  private boolean iterate(Metric metric, WorkingSet working, double[] y, double floor) {
    boolean changed = resume(working, y);
    scanner.skipOnly(working);
    int limit = 100 + 10 * (m + set.constraints().length);
    for (int step = 0; step < limit; step++) {
      if (step % BEAT == BEAT - 1) {
        Pulse.beat();
      }
      double tolerance = refine(working, y, floor);
      if (Double.isNaN(tolerance)) {
        return false;
      }
      int violated = scanner.worst(y, tolerance, working.size());
      if (violated < 0) {
        // Factors that have not changed passed this check when they were made.
        return !changed || isStationary(metric, working, y);
      }
      changed = true;
      if (!enforce(violated, metric, working, y, floor)) {
        return false;
      }
    }
    return false;
  }

  /** Solves on the remembered working set, less the constraints that now pull the wrong way. */
  private boolean resume(WorkingSet working, double[] y) {
    for (boolean changed = false; ; changed = true) {
      slacks(working, free);
      working.solveTransposed(scratch);
      working.solve(scratch, multipliers);
      int wrong = -1;
      double lowest = 0;
      for (int i = 0; i < working.size(); i++) {
        multipliers[i] = -multipliers[i];
        if (multipliers[i] < lowest && !set.isEquality(working.constraint(i))) {
          lowest = multipliers[i];
          wrong = i;
        }
      }
      if (wrong < 0) {
        working.move(free, scratch, y);
        return changed;
      }
      working.remove(wrong, m);
    }
  }

  /** Puts y back on its active constraints; returns the feasibility tolerance, or NaN. */
  private double refine(WorkingSet working, double[] y, double floor) {
    for (int pass = 0; pass < 5; pass++) {
      double tolerance = Tolerances.FEASIBLE * Vectors.norm(y) + floor;
      if (slacks(working, y) <= tolerance / 4) {
        return tolerance;
      }
      working.solveTransposed(scratch);
      working.move(y, scratch, y);
      working.solve(scratch, correction);
      for (int i = 0; i < working.size(); i++) {
        multipliers[i] -= correction[i];
      }
    }
    return Double.NaN;
  }

  /** Writes b_W − A_W y to the scratch vector, and returns its largest magnitude. */
  private double slacks(WorkingSet working, double[] y) {
    double largest = 0;
    for (int i = 0; i < working.size(); i++) {
      int c = working.constraint(i);
      double value = set.value(c, y);
      scratch[i] = working.sign(i) > 0 ? set.upper(c) - value : value - set.lower(c);
      // Not Math.max, which is slow; a NaN still comes through.
      double size = Math.abs(scratch[i]);
      largest = size > largest || Double.isNaN(size) ? size : largest;
    }
    return largest;
  }

  /** Raises one constraint's multiplier until it holds, dropping those that fall to zero. */
  private boolean enforce(int c, Metric metric, WorkingSet working, double[] y, double floor) {
    double sign = set.value(c, y) > set.upper(c) ? 1 : -1;
    double multiplier = 0;
    while (true) {
      double excess = sign > 0 ? set.value(c, y) - set.upper(c) : set.lower(c) - set.value(c, y);
      double weight = split(c, sign, working);
      double apart = working.size() == m ? 0 : Vectors.norm(remainder);
      boolean dependent = apart <= Tolerances.DEPENDENT * weight;
      int blocking = blocking(working, dependent ? Tolerances.DEPENDENT * weight : 0);
      boolean conflict = dependent && blocking < 0;
      if (isRounding(excess - floor * weight, apart, weight, conflict, Vectors.norm(y))) {
        if (multiplier == 0) {
          scanner.skip(c);
          return true;
        } else if (dependent) {
          return false;
        }
      } else if (conflict) {
        throw new EmptySetException(set, conflict(c, working, weight));
      }
      double step =
          blocking < 0
              ? Double.POSITIVE_INFINITY
              : Math.max(0, multipliers[blocking]) / coefficients[blocking];
      double curvature = 0;
      if (!dependent) {
        metric.solve(remainder, direction);
        curvature = Vectors.dot(remainder, direction);
        if (!(curvature > 0)) {
          return false;
        }
        if (excess / curvature <= step) {
          step = Math.max(0, excess) / curvature;
          blocking = -1;
        }
        Vectors.addTo(y, -step, direction);
      }
      multiplier += step;
      for (int i = 0; i < working.size(); i++) {
        multipliers[i] -= step * coefficients[i];
      }
      if (blocking < 0) {
        multipliers[working.size()] = multiplier;
        working.add(sign > 0 ? c : ~c, coordinates, direction, Math.sqrt(curvature));
        scanner.skipOnly(working);
        return true;
      }
      working.remove(blocking, m);
      System.arraycopy(multipliers, blocking + 1, multipliers, blocking, working.size() - blocking);
    }
  }

  /** Whether a row only repeats the working set, and its violation is their rounding. */
  private static boolean isRounding(
      double excess, double apart, double weight, boolean conflict, double length) {
    double trusted = Math.min(weight, 10);
    if (conflict && excess <= Tolerances.TYPED * trusted * length + Tolerances.FEASIBLE) {
      return true;
    }
    if (apart <= Tolerances.DEPENDENT * weight) {
      return excess <= Tolerances.ROUNDING * weight * length;
    }
    return apart <= Tolerances.REPEATED && excess <= Tolerances.TYPED * length;
  }

  /**
   * Splits a normal into A_Wᵀ · coefficients + remainder, with Zᵀ · remainder = 0. The second pass
   * removes the rounding of the first. Returns 1 + Σ|coefficients|.
   */
  private double split(int c, double sign, WorkingSet working) {
    int size = working.size();
    Arrays.fill(remainder, 0);
    set.addNormal(remainder, sign, c);
    Arrays.fill(coordinates, 0, size, 0);
    Arrays.fill(coefficients, 0, size, 0);
    double weight = 1;
    for (int pass = 0; pass < 2; pass++) {
      working.coordinates(remainder, scratch);
      working.solve(scratch, correction);
      for (int i = 0; i < size; i++) {
        coordinates[i] += scratch[i];
        coefficients[i] += correction[i];
        set.addNormal(remainder, -correction[i] * working.sign(i), working.constraint(i));
        weight += pass * Math.abs(coefficients[i]);
      }
    }
    return weight;
  }

  /** The active inequality whose multiplier reaches zero first, or −1. */
  private int blocking(WorkingSet working, double negligible) {
    int blocking = -1;
    double shortest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < working.size(); i++) {
      if (coefficients[i] > negligible && !set.isEquality(working.constraint(i))) {
        double step = Math.max(0, multipliers[i]) / coefficients[i];
        if (step < shortest) {
          shortest = step;
          blocking = i;
        }
      }
    }
    return blocking;
  }

  private int[] conflict(int c, WorkingSet working, double weight) {
    return IntStream.concat(
            IntStream.of(c),
            IntStream.range(0, working.size())
                .filter(i -> Math.abs(coefficients[i]) > Tolerances.REPEATED * weight)
                .map(working::constraint))
        .toArray();
  }

  /** Checks y = y₀ − G A_Wᵀ λ with λ ≥ 0, from the rows and not from the factors. */
  private boolean isStationary(Metric metric, WorkingSet working, double[] y) {
    Arrays.fill(remainder, 0);
    double total = 0;
    for (int i = 0; i < working.size(); i++) {
      int c = working.constraint(i);
      double multiplier = set.isEquality(c) ? multipliers[i] : Math.max(0, multipliers[i]);
      set.addNormal(remainder, multiplier * working.sign(i), c);
      total += Math.abs(multiplier);
    }
    metric.solve(remainder, direction);
    Vectors.addTo(direction, 1, y);
    return Vectors.distance(direction, free)
        <= Tolerances.STATIONARY * (Vectors.norm(free) + Vectors.norm(y))
            + Tolerances.ROUNDING * total;
  }
}
