package equispark.split;

import equispark.formula.SplitSystem;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The usual sizes in a model. They set the start and the shifts, so that a solve does not depend on
 * the user's units. A row's forces and multipliers are those of a row of weight 1, times its
 * weight.
 *
 * @param sizes of each variable, constraint and sum: a row's, and then the border's
 * @param work that of a force times a length
 */
record Units(double[] sizes, double work) implements Serializable {
  /** Keeps what nothing else determines near 1. */
  private static final double RIDGE = 1e-4;

  /** A bound or the level of an inequality is often far from the answer, and counts less. */
  private static final double LIMIT = 0.3;

  /** The weight of the equations that give a cone's entries one size. */
  private static final double TIED = 3;

  /** An equation that is off by more binary digits than this counts less. */
  private static final double OUTLIER = 6;

  private static final int PASSES = 3;
  private static final double STEEP = 1e4;

  private static final int STEPS = 300;

  /** So many rows of each block stand for it. */
  private static final int SAMPLE = 32;

  /**
   * The binary exponents of the rows' values and of the border's, for {@link #of}: their sum and
   * count for each output and bound.
   */
  static List<Totals> exponents(RowKkt kkt) {
    double[] shared = kkt.shared();
    return List.of(
        kkt.rows.ask(block -> exponents(block.part, shared), Totals::and),
        exponents(kkt.border, shared));
  }

  private static Totals exponents(Part part, double[] shared) {
    int outputs = part.level.rows().length;
    int[] sides = sides(part.level);
    double[][] limits = part.limits(shared);
    double[] sums = new double[2 * (outputs + sides.length + 1)];
    int[] rows = part.level.rows();
    int[] columns = part.level.columns();
    // An equation's value at the start says little, so its tangent's value at 0 stands for it.
    Map<Integer, double[][]> constants = new HashMap<>();
    part.level
        .equations()
        .run(
            shared,
            part.inputs(),
            part.lanes,
            (output, values) -> {
              int j = columns[output];
              double[][] own =
                  constants.computeIfAbsent(
                      rows[output], none -> new double[2][Math.min(SAMPLE, part.lanes)]);
              for (int l = 0; l < own[0].length; l++) {
                double term =
                    values[l]
                        * (j < 0
                            ? 1
                            : j < part.n ? -part.point.u[j * part.lanes + l] : -shared[j - part.n]);
                own[0][l] += term;
                own[1][l] += Math.abs(term);
              }
              if (j >= 0) {
                count(values, sums, output);
              }
            });
    for (int output : Vectors.where(outputs, e -> columns[e] < 0)) {
      double[][] own = Objects.requireNonNull(constants.get(rows[output]));
      Arrays.setAll(
          own[0], l -> Math.abs(own[0][l]) > Tolerances.TYPED * own[1][l] ? own[0][l] : 0);
      count(own[0], sums, output);
    }
    for (int t = 0; t < sides.length; t++) {
      count(limits[sides[t]], sums, outputs + t);
    }
    count(part.weight, sums, outputs + sides.length);
    return new Totals(sums);
  }

  /** The outputs of its bounds' tape that may be finite bounds. */
  private static int[] sides(SplitSystem.Level level) {
    return Vectors.where(level.bounded().length, at -> at % 3 < 2 && level.bounded()[at]);
  }

  private static void count(double[] values, double[] sums, int at) {
    for (int l = 0; l < Math.min(SAMPLE, values.length); l++) {
      double value = values[l];
      if (value != 0 && Double.isFinite(value)) {
        sums[2 * at] += Math.getExponent(value);
        sums[2 * at + 1]++;
      }
    }
  }

  /** Whether some size is so much larger than before that an exponential must have made it so. */
  boolean isFarFrom(Units before) {
    return work > STEEP * before.work
        || Vectors.any(sizes.length, i -> sizes[i] > STEEP * before.sizes[i]);
  }

  /** The mean binary logarithm of one of the {@link #exponents}; NaN if it is always 0. */
  static double logarithm(Totals exponents, int at) {
    return exponents.sums()[2 * at] / exponents.sums()[2 * at + 1];
  }

  /** That of the rows' weights. */
  private static double weight(Totals exponents) {
    return logarithm(exponents, exponents.sums().length / 2 - 1);
  }

  /**
   * The sizes that bring all values, slopes and bounds nearest to 1, by least squares on their
   * logarithms.
   *
   * @param before those that an earlier start has given, if any
   */
  static Units of(SplitSystem system, Totals ofRows, Totals ofBorder, @Nullable Units before) {
    int n = system.row().size();
    int work = n + system.border().size();
    SplitSystem.Role[] roles = Part.roles(system);
    RowBuilder fit = new RowBuilder(work + 1, 0);
    List<Double> targets = new ArrayList<>();
    BitSet limits = new BitSet();
    for (boolean row : new boolean[] {true, false}) {
      SplitSystem.Level level = row ? system.row() : system.border();
      Totals found = row ? ofRows : ofBorder;
      int[] owners = Arrays.stream(sides(level)).map(side -> side / 3).toArray();
      int offset = row ? 0 : n;
      double weight = weight(found);
      for (int at = 0; at < level.rows().length + owners.length; at++) {
        double target = -logarithm(found, at);
        TreeMap<Integer, Double> terms = new TreeMap<>();
        if (at >= level.rows().length) {
          terms.put(offset + owners[at - level.rows().length], -1.0);
        } else {
          int i = offset + level.rows()[at];
          int j = offset + level.columns()[at];
          // A force or a multiplier is the work over a size, and a row's share of it goes by its
          // weight.
          target += roles[i].isVariable() || i >= n ? weight : 0;
          terms.merge(i, roles[i].isVariable() ? 1.0 : -1, Double::sum);
          terms.merge(work, roles[i].isVariable() ? -1.0 : 0, Double::sum);
          if (j >= offset) {
            target -= roles[j].isMultiplier() && j < n ? weight : 0;
            terms.merge(j, roles[j].isMultiplier() ? -1.0 : 1, Double::sum);
            terms.merge(work, roles[j].isMultiplier() ? 1.0 : 0, Double::sum);
          }
        }
        boolean limit =
            at >= level.rows().length
                || (level.columns()[at] < 0
                    && roles[offset + level.rows()[at]] == SplitSystem.Role.INEQUALITY);
        if (!Double.isNaN(target)) {
          limits.set(targets.size(), limit);
          terms.forEach(fit::add);
          fit.endRow();
          targets.add(target);
        }
      }
    }
    // The unknowns of a cone have one size.
    IntPredicate follows =
        i ->
            i > 0
                && isOfCone(roles[i])
                && isOfCone(roles[i - 1])
                && roles[i - 1] != SplitSystem.Role.NEGATIVE;
    for (int i : Vectors.where(work, follows)) {
      fit.add(i - 1, -TIED).add(i, TIED).endRow();
      targets.add(0.0);
    }
    double[] logs =
        fitted(
            fit.build(),
            Vectors.of(targets, each -> each),
            limits,
            system.affine() ? null : before);
    Arrays.stream(Vectors.where(work, follows)).forEach(i -> logs[i] = logs[i - 1]);
    return new Units(
        Arrays.stream(logs, 0, work).map(log -> Math.scalb(1.0, (int) Math.round(log))).toArray(),
        Math.scalb(1.0, (int) Math.round(logs[work])));
  }

  private static boolean isOfCone(SplitSystem.Role role) {
    return role == SplitSystem.Role.CONE
        || role == SplitSystem.Role.POSITIVE
        || role == SplitSystem.Role.NEGATIVE;
  }

  /**
   * The slope of a nonlinear term may all but vanish at a start, as that of a saturated exponential
   * does. So what is small in the earlier units counts the less. So does a limit that is large,
   * since it may stand for none.
   */
  private static double[] fitted(
      SparseMatrix a, double[] b, BitSet limits, @Nullable Units before) {
    double[] x =
        before == null
            ? null
            : Vectors.map(
                Vectors.joined(before.sizes, new double[] {before.work}),
                size -> Math.getExponent(size));
    for (int pass = 0; pass < PASSES; pass++) {
      double[] misses = x == null ? new double[b.length] : Vectors.minus(a.times(x), b);
      double[] weights =
          Vectors.of(
              b.length,
              e ->
                  limits.get(e)
                      ? LIMIT * trust(Math.max(0, misses[e]))
                      : before == null ? 1 : trust(Math.min(0, misses[e])));
      x =
          leastSquares(
              a.scaledBy(weights, Vectors.filled(a.columns(), 1)), Vectors.times(weights, b));
    }
    return Objects.requireNonNull(x);
  }

  private static double trust(double miss) {
    return 1 / (1 + Math.pow(miss / OUTLIER, 2));
  }

  /** By conjugate gradients on the normal equations, scaled by their diagonal. */
  private static double[] leastSquares(SparseMatrix a, double[] b) {
    double[] diagonal = Vectors.filled(a.columns(), RIDGE);
    for (int at = 0; at < a.data().length; at++) {
      diagonal[a.indices()[at]] += a.data()[at] * a.data()[at];
    }
    double[] scales = Vectors.inverse(diagonal);
    double[] x = new double[a.columns()];
    double[] residual = a.transposedTimes(b);
    double[] direction = Vectors.times(scales, residual);
    double size = Vectors.dot(direction, residual);
    for (int step = 0; step < STEPS && size > RIDGE * RIDGE * RIDGE; step++) {
      double[] image = Vectors.plus(a.transposedTimes(a.times(direction)), RIDGE, direction);
      double length = size / Vectors.dot(direction, image);
      Vectors.addTo(x, length, direction);
      Vectors.addTo(residual, -length, image);
      double[] scaled = Vectors.times(scales, residual);
      double next = Vectors.dot(scaled, residual);
      direction = Vectors.plus(scaled, next / size, direction);
      size = next;
    }
    return x;
  }
}
