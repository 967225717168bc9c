package equispark.split;

import equispark.formula.SplitSystem;
import equispark.linalg.ArrowLdu;
import equispark.linalg.ArrowShape;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.problem.Scenario;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** The rows of one block, with their iterate and their factors. It lives in the block's cache. */
final class RowBlock {
  /**
   * What all blocks have in common.
   *
   * @param slots where each output of a row's equations goes among its factors; −1 for nowhere
   * @param weights of all rows together
   */
  record Plan(SplitSystem system, ArrowShape shape, int[] slots, double weights, long rows)
      implements Serializable {
    /** A variable with no more entries than this is eliminated before its constraints. */
    private static final int SHORT_COLUMN = 40;

    static Plan of(SplitSystem system, double weights, long count) {
      SplitSystem.Level row = system.row();
      int n = row.size();
      int[] slopes = Vectors.where(row.columns().length, e -> row.columns()[e] >= 0);
      int[] entries = new int[n];
      BitSet coupled = new BitSet();
      for (int e : slopes) {
        int i = row.rows()[e];
        int j = row.columns()[e];
        if (i < n && i != j) {
          entries[i]++;
          coupled.set(i, coupled.get(i) || (j < n && row.roles()[j].isVariable()));
        }
      }
      ArrowShape shape =
          new ArrowShape(
              n,
              system.border().size(),
              Arrays.stream(slopes).map(e -> row.rows()[e]).toArray(),
              Arrays.stream(slopes).map(e -> row.columns()[e]).toArray(),
              row.symmetric(),
              Vectors.where(
                  n,
                  i ->
                      row.roles()[i].isVariable()
                          && !coupled.get(i)
                          && entries[i] <= SHORT_COLUMN));
      int[] slots = new int[row.rows().length];
      Arrays.setAll(
          slots,
          e ->
              row.columns()[e] < 0 || Math.min(row.rows()[e], row.columns()[e]) >= n
                  ? -1
                  : shape.slot(row.rows()[e], row.columns()[e]));
      return new Plan(system, shape, slots, weights, count);
    }
  }

  /** No row counts for less than this share of the mean weight. */
  private static final double LEAST_WEIGHT = 1e-9;

  final Plan plan;
  final Iterate point;
  final NewtonStep step;
  private final ArrowLdu factors;
  private final int border;

  /** How many commands it has carried out, and the answer to the last. */
  int done;

  Totals answer = Totals.NONE;

  RowBlock(Plan plan, int index, List<Scenario> rows) {
    this.plan = plan;
    border = plan.system.border().size();
    double[][] data = new double[rows.get(0).numbers().length][rows.size()];
    for (int l = 0; l < rows.size(); l++) {
      for (int c = 0; c < data.length; c++) {
        data[c][l] = rows.get(l).numbers()[c];
      }
    }
    point =
        new Iterate(
            plan.system,
            1 + index,
            rows.stream().map(row -> row.label().text()).toArray(String[]::new),
            Arrays.stream(data[0])
                .map(weight -> Math.max(weight / plan.weights, LEAST_WEIGHT / plan.rows))
                .toArray(),
            data);
    step = new NewtonStep(point, border);
    factors = new ArrowLdu(plan.shape, rows.size());
  }

  /**
   * Factorises at the present point, and begins the predictor. After those of {@link
   * NewtonStep#assess}, the sums are the border's values, terms, right side and matrix.
   */
  Totals linearise(double[] shared, double[] magnitudes, Regime regime, boolean flips) {
    int n = point.n;
    double[] schur = new double[border * border];
    double[] ones = Vectors.filled(point.lanes, 1);
    factors.clear();
    step.equations.evaluate(
        shared,
        Equations.magnitudes(point, regime.share()),
        magnitudes,
        (output, slopes) -> {
          int i = point.level.rows()[output] - n;
          int j = point.level.columns()[output] - n;
          if (plan.slots[output] >= 0) {
            Vectors.copy(slopes, factors.entry(plan.slots[output]));
          } else if (i >= 0 && j >= 0) {
            schur[i * border + j] += Lanewise.dot(slopes, ones);
          }
        });
    Totals errors = step.assess(regime, flips, !regime.isAffine(plan.system));
    step.addDiagonal(i -> factors.entry(plan.shape.slot(i, i)));
    factors.factorise(this::mend, schur);
    double[] sums = Arrays.copyOf(errors.sums(), NewtonStep.ASSESSED + (3 + border) * border);
    int at = NewtonStep.ASSESSED;
    for (double[] part :
        List.of(
            step.equations.borderValues,
            step.equations.borderTerms,
            forward(0, new NewtonStep.Towards(0, false)).sums(),
            schur)) {
      System.arraycopy(part, 0, sums, at, part.length);
      at += part.length;
    }
    return new Totals(sums, errors.maxima());
  }

  /**
   * A pivot has the sign of its shift, unless rounding or a model that is not monotone has spoilt
   * it.
   */
  private void mend(int i, double[] pivots, double[] terms) {
    double sign = point.roles[i].isVariable() ? 1 : -1;
    double shift = Math.abs(step.shift(i));
    for (int l = 0; l < pivots.length; l++) {
      if (!(sign * pivots[l] > Tolerances.LEAST_PIVOT * terms[l])) {
        double least = (sign > 0 ? point.weight[l] : 1) * shift + Double.MIN_NORMAL;
        pivots[l] =
            sign
                * Math.max(Math.max(least, Math.abs(pivots[l])), Tolerances.LEAST_PIVOT * terms[l]);
      }
    }
  }

  /** Begins a direction. The sums are the rows' share of the border's right side. */
  Totals forward(int slot, NewtonStep.Aim aim) {
    double[] share = new double[border];
    step.rightSide(slot, aim);
    factors.forward(point.directions[slot].u(), share);
    return new Totals(share, new double[0]);
  }

  /** Ends it, with the border's move. */
  Totals backward(int slot, double[] move) {
    factors.backward(point.directions[slot].u(), move);
    return step.complete(slot);
  }
}
