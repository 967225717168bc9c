package equispark.interior;

import equispark.linalg.Balance;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * An inequality in the solver's own units, without its fixed variables, idle rows and twin rows.
 * Constraints are numbered as in a polyhedron: k rows, then the bounds of n variables.
 *
 * <p>Variables are first freed of their units by {@link Balance}. Ruiz's sweeps then bring the
 * largest entry of every row and column near 1. All scales are powers of two, and so exact.
 */
final class Equilibrated {
  private static final int SWEEPS = 8;

  final int n;
  final int k;
  final SparseMatrix matrix;
  final SparseMatrix rows;
  final SparseMatrix columns;
  final double[] offset;

  /** A box with the levels of all constraints as its bounds. */
  final Polyhedron levels;

  final boolean symmetric;

  private final Inequality original;
  private final int[] free;
  private final int[] kept;
  private final TwinRows twins;

  /** The fixed variables, with zeros for the others. */
  private final double[] fixed;

  /** Each constraint's value here over that in the original, and the same for the forces. */
  final double[] scales;

  final double forceScale;
  private final double[] columnScales;
  private final double[] rowScales;

  /** The terms of the forces and of the rows that do not depend on x. */
  private final double[] constantForces;

  private final double[] constantLevels;
  private final double leastLength;
  private final double leastForce;
  private double mostTerms;
  private double mostLength;
  private double[] measured = {};
  private double[] measuredTerms = {};

  /** Further rows, which are none of its own, count for the variables' units. */
  Equilibrated(Inequality problem, SparseMatrix further) {
    original = problem;
    Polyhedron set = problem.set();
    int count = set.rowCount();
    free = Vectors.where(set.dimension(), j -> !isNarrow(set, count + j));
    fixed = Vectors.of(set.dimension(), j -> isNarrow(set, count + j) ? set.lower(count + j) : 0);
    double[] ofFixed = set.rows().times(fixed);
    double[] levelTerms = set.rows().terms(fixed);
    n = free.length;
    double[] reach = set.rows().terms(Vectors.spread(Vectors.filled(n, 1), free, fixed.length));
    double size = Tolerances.LEAST_TERMS * Math.max(Vectors.maxAbs(fixed), Tolerances.LEAST_LENGTH);
    IntPredicate violated =
        r -> set.excess(r, ofFixed[r]) > Tolerances.TYPED * (levelTerms[r] + size);
    IntPredicate matters =
        r -> r < count && (reach[r] > Tolerances.CONSTANT_ROW || violated.test(r));
    twins = new TwinRows(set, Arrays.stream(set.constraints()).filter(matters).toArray());
    kept = twins.kept;
    k = kept.length;

    SparseMatrix m = n == fixed.length ? problem.matrix() : problem.matrix().select(free, free);
    SparseMatrix a = set.rows().select(kept, free);
    double[] q = Vectors.select(problem.matrix().timesPlus(fixed, problem.offset()), free);
    SparseMatrix all =
        further.rows() == 0
            ? a
            : a.above(further.select(IntStream.range(0, further.rows()).toArray(), free));
    columnScales =
        Balance.scales(n, List.of(all, m, Balance.rootOfDiagonal(m), SparseMatrix.ofRow(q)));
    double[] ofAll = Vectors.filled(all.rows(), 1);
    forceScale = equilibrate(m, all, ofAll);
    rowScales = Arrays.copyOf(ofAll, k);
    scales = Vectors.joined(rowScales, Vectors.inverse(columnScales));
    double[] forceScales = Vectors.times(forceScale, columnScales);
    matrix = m.scaledBy(forceScales, columnScales);
    rows = a.scaledBy(rowScales, columnScales);
    columns = rows.transposed();
    offset = Vectors.times(forceScales, q);
    symmetric = matrix.isSymmetric(Tolerances.SYMMETRIC);
    double[] lower = new double[k + n];
    double[] upper = new double[k + n];
    for (int c = 0; c < k + n; c++) {
      int own = originalOf(c);
      lower[c] = (c < k ? twins.lower(own) - ofFixed[own] : set.lower(own)) * scales[c];
      double high = c < k ? twins.upper(own) - ofFixed[own] : set.upper(own);
      upper[c] = isNarrow(set, own) ? lower[c] : high * scales[c];
    }

    levels = Polyhedron.box(lower, upper);
    double[] terms =
        Vectors.plus(problem.matrix().terms(fixed), 1, Vectors.map(problem.offset(), Math::abs));
    constantForces = Vectors.times(forceScales, Vectors.select(terms, free));
    constantLevels = Vectors.times(rowScales, Vectors.select(levelTerms, kept));
    leastLength = Tolerances.LEAST_LENGTH / Math.max(1, Vectors.maxAbs(columnScales));
    double slope = Vectors.maxAbs(matrix.data());
    double force = Math.max(Vectors.maxAbs(constantForces), slope * leastLength);
    leastForce = force > 0 ? force : 1;
    double demanded = Vectors.max(k + n, c -> levels.excess(c, 0));
    mostTerms = Tolerances.MOST_TERMS * Math.max(leastForce, slope * Math.max(1, demanded));
    double[] sides = Vectors.joined(Vectors.joined(lower, upper), constantLevels);
    double level = Vectors.maxAbs(Arrays.stream(sides).filter(Double::isFinite).toArray());
    double balancing = matrix.data().length == 0 ? 0 : leastForce / slope;
    mostLength = Tolerances.MOST_TERMS * Math.max(1, Math.max(level, balancing));
  }

  /** Tells that further rows may ask for an x of some size. */
  void expect(double length) {
    mostTerms = Math.max(mostTerms, Tolerances.MOST_TERMS * Vectors.maxAbs(matrix.data()) * length);
    mostLength = Math.max(mostLength, Tolerances.MOST_TERMS * length);
  }

  /** The original variables. */
  double[] original(double[] x) {
    double[] given = fixed.clone();
    for (int j = 0; j < n; j++) {
      given[free[j]] = columnScales[j] * x[j];
    }
    return given;
  }

  /** The derivative of those by these. */
  SparseMatrix map() {
    return SparseMatrix.ofDiagonal(columnScales).spread(free, fixed.length).transposed();
  }

  private static boolean isNarrow(Polyhedron set, int c) {
    double size = Math.min(Math.abs(set.upper(c)), Double.MAX_VALUE);
    return set.upper(c) - set.lower(c) <= Tolerances.NARROW * size;
  }

  /** Ruiz's sweeps on [cM, Aᵀ; A, 0]. Returns c. */
  private double equilibrate(SparseMatrix m, SparseMatrix a, double[] ofA) {
    double[] balanced = columnScales.clone();
    double[] widest = new double[n];
    largest(m, columnScales, widest, widest);
    double cost = Vectors.maxAbs(widest) == 0 ? 1 : toUnit(Vectors.maxAbs(widest));
    double[] ofRows = new double[ofA.length];
    largest(a, ofA, ofRows, widest);
    for (int r : Vectors.where(ofA.length, r -> ofRows[r] > Tolerances.CONSTANT_ROW)) {
      ofA[r] = Math.min(Tolerances.MOST_SCALING, toUnit(ofRows[r]));
    }
    boolean moved = true;
    for (int sweep = 0; sweep < SWEEPS && moved; sweep++) {
      double[] ofColumns = new double[n];
      largest(m, columnScales, ofColumns, ofColumns);
      ofColumns = Vectors.times(cost, ofColumns);
      Arrays.fill(ofRows, 0);
      largest(a, ofA, ofRows, ofColumns);
      moved = rescale(columnScales, ofColumns, balanced);
      moved |= rescale(ofA, ofRows, Vectors.filled(ofA.length, 1));
    }
    return cost;
  }

  /** Raises the records of each row and column to its largest scaled entry. */
  private void largest(SparseMatrix part, double[] left, double[] ofRows, double[] ofColumns) {
    for (int i = 0; i < part.rows(); i++) {
      for (int at = part.starts()[i]; at < part.starts()[i + 1]; at++) {
        int j = part.indices()[at];
        double size = Math.abs(part.data()[at]) * left[i] * columnScales[j];
        ofRows[i] = size > ofRows[i] ? size : ofRows[i];
        ofColumns[j] = size > ofColumns[j] ? size : ofColumns[j];
      }
    }
  }

  private static boolean rescale(double[] scales, double[] sizes, double[] first) {
    boolean moved = false;
    for (int i = 0; i < scales.length; i++) {
      double wanted = Math.scalb(scales[i], -Math.getExponent(sizes[i]) / 2);
      double next =
          sizes[i] == 0 ? scales[i] : Math.min(Tolerances.MOST_SCALING * first[i], wanted);
      moved |= next != scales[i];
      scales[i] = next;
    }
    return moved;
  }

  /** The power of two that brings a size between 1 and 2. */
  private static double toUnit(double size) {
    return Math.scalb(1.0, -Math.getExponent(size));
  }

  private int originalOf(int c) {
    return c < k ? kept[c] : original.set().rowCount() + free[c - k];
  }

  /** The original constraint to which a multiplier of one here belongs. */
  private int bearer(int c, double multiplier) {
    return c < k ? twins.bearer(kept[c], multiplier) : originalOf(c);
  }

  private double sign(int own) {
    return own < original.set().rowCount() ? twins.signs[own] : 1;
  }

  /** The value of every constraint. */
  double[] values(double[] x) {
    return Vectors.joined(rows.times(x), x);
  }

  /** Mx + q + Aᵀλ, with the multipliers of the rows alone. */
  double[] forces(double[] x, double[] multipliers) {
    return columns.timesPlus(multipliers, matrix.timesPlus(x, offset));
  }

  /** |M| |x|, which many measures of one point ask for. */
  private double[] matrixTerms(double[] x) {
    if (!Arrays.equals(x, measured)) {
      measured = x.clone();
      measuredTerms = matrix.terms(x);
    }
    return measuredTerms;
  }

  /** The size of x. */
  double length(double[] x) {
    return Math.max(leastLength, Vectors.maxAbs(x));
  }

  /** The size of the operator at x. */
  double force(double[] x) {
    return Math.max(leastForce, Vectors.maxAbs(matrixTerms(x)));
  }

  /** What the error of each force is relative to, given the terms that further rows add. */
  double[] forceTerms(double[] x, double[] multipliers, double[] further) {
    double[] terms = Vectors.plus(matrixTerms(x), 1, columns.terms(multipliers));
    Vectors.addTo(terms, 1, further);
    double least = Tolerances.LEAST_TERMS * force(x);
    return Vectors.of(n, j -> Math.min(mostTerms, terms[j] + constantForces[j] + least));
  }

  /** What the violation of each constraint is relative to. */
  double[] valueTerms(double[] x) {
    double[] terms = Vectors.joined(Vectors.plus(rows.terms(x), 1, constantLevels), x);
    double least = Tolerances.LEAST_TERMS * length(x);
    return Vectors.map(terms, term -> Math.min(mostLength, Math.abs(term) + least));
  }

  /**
   * A start for the original problem, in these units. Without multipliers, it presses all that it
   * touches.
   */
  Solution scale(Solution start) {
    double[] x = Vectors.times(Vectors.from(scales, k), Vectors.select(start.x(), free));
    double[] values = values(x);
    double[] terms = valueTerms(x);
    double[] multipliers = new double[k + n];
    boolean bare = start.multipliers().length == 0;
    for (int c = 0; c < k + n; c++) {
      double near = (bare ? 1 : -1) * Tolerances.EXACT * terms[c];
      int touched =
          values[c] >= levels.upper(c) - near ? 1 : values[c] <= levels.lower(c) + near ? -1 : 0;
      int own = start.pressed().get(bearer(c, 1)) ? bearer(c, 1) : bearer(c, -1);
      double given = bare ? 0 : sign(own) * start.multipliers()[own];
      boolean pressed = start.pressed().get(own) && Double.isFinite(levels.level(c, given));
      boolean held = levels.isEquality(c) || pressed;
      multipliers[c] = held && !bare ? given * forceScale / scales[c] : Double.MIN_NORMAL * touched;
    }
    return new Solution(
        x, multipliers, Vectors.bits(k + n, c -> multipliers[c] != 0), start.error());
  }

  /** A solution in these units, as one of the original problem, given further forces there. */
  Solution unscale(Solution scaled, double[] further) {
    Polyhedron set = original.set();
    double[] x = original(scaled.x());
    Arrays.stream(free).forEach(j -> x[j] = set.clamp(j, x[j]));
    double[] multipliers = new double[set.rowCount() + x.length];
    BitSet pressed = new BitSet();
    for (int c = 0; c < k + n; c++) {
      int own = bearer(c, scaled.multipliers()[c]);
      multipliers[own] = sign(own) * scaled.multipliers()[c] * scales[c] / forceScale;
      pressed.set(own, scaled.pressed().get(c));
    }
    double[] left = original.matrix().timesPlus(x, original.offset());
    Vectors.addTo(left, 1, set.rows().transposedTimes(multipliers));
    Vectors.addTo(left, 1, further);
    for (int j = 0; j < x.length; j++) {
      if (isNarrow(set, set.rowCount() + j)) {
        multipliers[set.rowCount() + j] = -left[j];
      }
    }
    return new Solution(x, multipliers, pressed, scaled.error());
  }

  /** The largest multiplier over x: the factor that lets one shift suit both. */
  double ratio(double[] x, double multipliers) {
    double force = force(x);
    return Math.sqrt(Math.max(force, multipliers) * force) / length(x);
  }

  /** The largest relative violation of a constraint. */
  double violation(double[] x) {
    double[] values = values(x);
    double[] terms = valueTerms(x);
    return Vectors.max(k + n, c -> levels.excess(c, values[c]) / terms[c]);
  }

  /** Whether x is far larger than the data asks for, as it becomes along a ray. */
  boolean isFar(double[] x) {
    return force(x) > mostTerms;
  }
}
