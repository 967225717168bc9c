package equispark.interior;

import equispark.linalg.Balance;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * A proof that constraints have no common point. It comes from the linear program for the least
 * loosening that gives them one, whose multipliers combine them into 0 ≤ −loosening.
 *
 * @param loosening in each constraint's own unit
 * @param nearest a point that needs no more
 * @param everywhere whether it holds to rounding however large x is, and not only far beyond the
 *     size of the data
 * @param constraints those that take part, the loosened and the firm ones, with the strongest first
 */
public record Conflict(double loosening, double[] nearest, boolean everywhere, int[] constraints) {
  /** A multiplier below this share of the largest takes no part. */
  private static final double IDLE = 1e-9;

  /**
   * The conflict among the rows of a set, if one can be proved. Bounds are never loosened.
   *
   * @param units how far each row moves for a loosening of 1; 0 for a row that stays
   */
  public static Optional<Conflict> of(Polyhedron set, double[] units) {
    int m = set.dimension();
    int k = set.rowCount();
    try {
      set.requirePossible();
    } catch (EmptySetException alone) {
      return Optional.of(
          new Conflict(Double.POSITIVE_INFINITY, new double[m], true, alone.constraints()));
    }
    // Each finite side of a loose row becomes a row of its own, with the loosening as x[m].
    int[] sides =
        Vectors.where(2 * k, t -> units[t / 2] > 0 && Double.isFinite(set.level(t / 2, t % 2)));
    double largest = Vectors.maxAbs(Vectors.of(sides, t -> units[t / 2]));
    double[] signs = Vectors.of(sides, t -> t % 2 == 1 ? 1 : -1);
    SparseMatrix normals = set.rows().selectRows(Arrays.stream(sides).map(t -> t / 2).toArray());
    SparseMatrix give = SparseMatrix.ofRow(Vectors.of(sides, t -> -units[t / 2] / largest));
    SparseMatrix rows = normals.scaledBy(signs, Vectors.filled(m, 1)).beside(give.transposed());
    double[] levels = Vectors.times(signs, Vectors.of(sides, t -> set.level(t / 2, t % 2)));
    Polyhedron loose =
        set.between(
                c -> c < k && units[c] > 0 ? Double.NEGATIVE_INFINITY : set.lower(c),
                c -> c < k && units[c] > 0 ? Double.POSITIVE_INFINITY : set.upper(c))
            .times(new double[1], new double[] {Double.POSITIVE_INFINITY})
            .and(rows, levels);
    Solution least =
        Attempts.best(
            new Inequality(SparseMatrix.zero(m + 1, m + 1), Vectors.unit(m + 1, m), loose));
    double[] multipliers = Arrays.copyOf(Arrays.copyOf(least.multipliers(), k), k + m);
    for (int i = 0; i < sides.length; i++) {
      multipliers[sides[i] / 2] += signs[i] * least.multipliers()[k + i] / loose.length(k + i);
    }
    return proof(set, units, multipliers, Arrays.copyOf(least.x(), m));
  }

  /** Checks Farkas's lemma on the set's own data, with the best multipliers for the bounds. */
  private static Optional<Conflict> proof(
      Polyhedron set, double[] units, double[] y, double[] witness) {
    int k = set.rowCount();
    double total = 0;
    double negligible = Tolerances.ROUNDING * Vectors.maxAbs(y);
    for (int r = 0; r < k; r++) {
      y[r] = Math.abs(y[r]) > negligible && Double.isFinite(set.level(r, y[r])) ? y[r] : 0;
      total += Math.abs(y[r]) * units[r];
    }
    double[] left = set.rows().transposedTimes(y);
    // Where the set is open, the witness may have drifted far beyond the size of the data.
    double[] levels =
        Vectors.of(
            set.constraints(), c -> Double.isFinite(set.upper(c)) ? set.upper(c) : set.lower(c));
    double radius = Tolerances.PROOF_RADIUS * (Vectors.maxAbs(levels) + Tolerances.LEAST_LENGTH);
    double[] near = Vectors.map(witness, entry -> Math.min(Math.abs(entry), radius));
    double least = Tolerances.LEAST_TERMS * Vectors.maxAbs(near) + Tolerances.LEAST_LENGTH;
    double doubt = 0;
    boolean everywhere = true;
    double rounding = Tolerances.TYPED * Vectors.maxAbs(y);
    for (int j = 0; j < near.length; j++) {
      double reach = Tolerances.PROOF_RADIUS * (near[j] + least);
      boolean held = Math.abs(set.level(k + j, -left[j])) <= reach;
      y[k + j] = held ? -left[j] : 0;
      doubt += held ? 0 : Math.abs(left[j]) * reach;
      everywhere &= held || Math.abs(left[j]) <= rounding;
    }
    double[] terms = set.rows().terms(near);
    double shortfall = 0;
    double size = 0;
    for (int c : Vectors.where(y.length, c -> y[c] != 0)) {
      double level = set.level(c, y[c]);
      shortfall -= y[c] * level;
      size += Math.abs(y[c]) * (Math.abs(level) + (c < k ? terms[c] + Tolerances.LEAST_LENGTH : 0));
    }
    if (!(shortfall > Tolerances.TYPED * size + doubt)) {
      return Optional.empty();
    }
    double idle = IDLE * Vectors.maxAbs(y);
    Stream<Integer> involved =
        Arrays.stream(Vectors.where(y.length, c -> Math.abs(y[c]) > idle))
            .boxed()
            .sorted(Comparator.comparingDouble(c -> -(float) Math.abs(y[c])));
    return Optional.of(
        new Conflict(shortfall / total, witness, everywhere, involved.mapToInt(c -> c).toArray()));
  }

  /**
   * A small set whose rows conflict by less than half a tolerance, with them moved so that they
   * meet. That is rounding in their data. Any other set stays as it is.
   */
  public static Polyhedron reconciled(Polyhedron set, double tolerance) {
    int k = set.rowCount();
    boolean empty = k > 0 && Projector.isSmall(set) && Projector.emptiness(set).isPresent();
    double[] x =
        empty
            ? of(set, Vectors.filled(k, 1)).map(found -> set.clamp(found.nearest)).orElse(null)
            : null;
    if (x == null || !(set.violation(x) <= tolerance / 2)) {
      return set;
    }
    IntToDoubleFunction shift =
        c -> {
          double value = set.value(c, x);
          return value - Math.max(set.lower(c), Math.min(set.upper(c), value));
        };
    return set.between(
        c -> set.lower(c) + shift.applyAsDouble(c), c -> set.upper(c) + shift.applyAsDouble(c));
  }

  /**
   * Refuses a set whose rows conflict.
   *
   * @throws EmptySetException naming them
   */
  static void requireNone(Polyhedron set) {
    if (set.rowCount() > 0) {
      double[] scales = Balance.scales(set.dimension(), List.of(set.rows()));
      Optional<Conflict> conflict = of(set.inUnitsOf(scales), Vectors.filled(set.rowCount(), 1));
      if (conflict.filter(Conflict::everywhere).isPresent()) {
        throw new EmptySetException(set, conflict.get().constraints);
      }
    }
  }

  /**
   * The variables whose forces no multipliers balance at any point of C, if there are any. A
   * monotone affine inequality has a solution exactly when some do, complementary or not.
   */
  static Optional<int[]> unbalanced(Inequality problem) {
    Polyhedron set = problem.set();
    int k = set.rowCount();
    int m = set.dimension();
    Polyhedron balanced = problem.balances(set, new double[k + m]);
    double[] units =
        Vectors.of(k + m, r -> r < k ? 0 : 1 / Math.max(balanced.length(r), Tolerances.ACCEPTED));
    int[] involved =
        of(balanced, units).filter(Conflict::everywhere).map(Conflict::constraints).orElse(null);
    if (involved != null && Arrays.stream(involved).noneMatch(c -> c >= k && c < k + m)) {
      throw new EmptySetException(
          set,
          Arrays.stream(involved).map(c -> c < k ? c : c - m).filter(c -> c < k + m).toArray());
    }
    return Optional.ofNullable(involved)
        .map(all -> Arrays.stream(all).filter(c -> c >= k && c < k + m).map(c -> c - k).toArray());
  }
}
