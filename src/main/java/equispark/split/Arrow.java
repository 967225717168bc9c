package equispark.split;

import equispark.engine.Engine;
import equispark.formula.SplitSystem;
import equispark.interior.PredictorCorrector;
import equispark.linalg.DenseLu;
import equispark.linalg.Vectors;
import equispark.run.Entries;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Newton's system of a split model: a block for each row, and a border. The executors factorise
 * their blocks and return the sum of their Schur complements. The driver solves the border and
 * sends its move.
 */
final class Arrow implements PredictorCorrector<Arrow.Direction> {
  /** A change that the rows and the border make alike, given the shared values. */
  @FunctionalInterface
  interface Edit extends Serializable {
    void on(Iterate point, double[] shared);
  }

  /** What they answer alike. */
  @FunctionalInterface
  interface Query<R extends Serializable> extends Serializable {
    R on(Iterate point, double[] shared);
  }

  /** A direction that all blocks hold in a slot, with the totals of {@link NewtonStep#complete}. */
  record Direction(int slot, Totals totals) {}

  /**
   * The equations at the present variables and multipliers, with the sums added up anew.
   *
   * @param force on each of the border's unknowns, apart from that of its bounds; from rows, their
   *     part of it and then of its terms
   * @param push see {@link Equations#push}
   */
  record Balance(Entries entries, double[] force, double[] push) implements Serializable {
    Balance and(Balance later) {
      return new Balance(
          entries.and(later.entries),
          Vectors.plus(force, 1, later.force),
          Vectors.plus(push, 1, later.push));
    }
  }

  /**
   * How far a point is from the equations.
   *
   * @param work the usual work here, of which the gap is a share; NaN outside the formulas' domain
   * @param norm of the residuals, relative to their terms
   * @param earlierNorm the same, relative to the terms where the step began
   */
  record Errors(
      double primal,
      double dual,
      double gap,
      double work,
      double norm,
      double earlierNorm,
      long flips) {
    double largest() {
      return Double.isFinite(work) ? Math.max(gap, Math.max(primal, dual)) : Double.NaN;
    }

    /** It falls along Newton's direction from a point, since it keeps that point's scales. */
    double meritFrom(Errors start) {
      return earlierNorm + gap * work / start.work;
    }
  }

  final SplitSystem system;
  final RowLog rows;
  final Iterate border;

  /** Σ|term| of each of the border's sums, when they were last added up. */
  private final double[] sumTerms;

  private final NewtonStep step;
  private final double[] values;
  private final int size;
  private Regime regime = Regime.SOLVING;
  private Totals assessed = Totals.NONE;
  private @Nullable DenseLu factors;

  /** The rows' share of the predictor's right side. */
  private double[] share = {};

  Arrow(Engine engine, RowBlock.Plan plan) {
    system = plan.system();
    rows = new RowLog(engine, plan);
    border = new Iterate(system, 0, new String[] {""}, new double[] {1}, new double[0][]);
    step = new NewtonStep(border, 0);
    size = border.n;
    values = new double[system.shared()];
    sumTerms = new double[size];
  }

  /** Chooses the equations from here on. */
  void use(Regime next) {
    regime = next;
  }

  Regime regime() {
    return regime;
  }

  /** A new array of the values that all tapes read. */
  double[] shared() {
    double[] shared = values.clone();
    for (int i = 0; i < size; i++) {
      shared[i] = border.u[i][0];
    }
    regime.weigh(shared, size);
    return shared;
  }

  void edit(Edit edit) {
    double[] shared = shared();
    edit.on(border, shared);
    rows.later(
        block -> {
          edit.on(block.point, shared);
          return Totals.NONE;
        });
  }

  /** The answer of the border and the rows together. */
  <R extends Serializable> R ask(Query<R> inquiry, RowLog.Join<R> join) {
    double[] shared = shared();
    return join.of(
        inquiry.on(border, shared), rows.ask(block -> inquiry.on(block.point, shared), join));
  }

  /** The answers of the rows and of the border, apart. */
  List<Totals> ask(Query<Totals> query) {
    double[] shared = shared();
    return List.of(rows.ask(block -> query.on(block.point, shared)), query.on(border, shared));
  }

  /** Sets every sum to what the rows give, in a round for each depth. */
  void addUp() {
    for (SplitSystem.Sums sums : system.sums()) {
      double[] shared = shared();
      int count = sums.places().length;
      int depth = system.sums().indexOf(sums);
      double[] found = rows.ask(block -> added(block, depth, shared)).sums();
      for (int k = 0; k < count; k++) {
        int place = sums.places()[k];
        values[place] = found[k];
        if (place < size) {
          border.u[place][0] = found[k];
          sumTerms[place] = found[count + k];
        }
      }
    }
  }

  private static Totals added(RowBlock block, int depth, double[] shared) {
    SplitSystem.Sums sums = block.plan.system().sums().get(depth);
    int count = sums.places().length;
    double[] found = new double[2 * count];
    sums.terms()
        .run(
            shared,
            block.point.inputs,
            block.point.lanes,
            (k, terms) -> {
              for (double term : terms) {
                found[k] += term;
                found[count + k] += Math.abs(term);
              }
            });
    return new Totals(found, new double[0]);
  }

  static double[] lane(double[][] ofBorder) {
    return Arrays.stream(ofBorder).mapToDouble(each -> each[0]).toArray();
  }

  /** With forces that matter down to some share of the usual ones. */
  Balance balance(double least) {
    addUp();
    double[] shared = shared();
    double[][] own = Equations.explained(border, least);
    for (int i = border.level.variables(); i < size; i++) {
      own[i][0] += sumTerms[i];
      own[i][0] =
          border.roles[i] == SplitSystem.Role.SUM
              ? Math.min(own[i][0], Tolerances.MOST_SUM * border.size(i))
              : own[i][0];
    }
    double[] magnitudes = lane(own);
    Balance ofRows =
        rows.ask(
            block -> {
              Iterate point = block.point;
              Equations each =
                  new Equations(point, magnitudes.length, new double[point.n][point.lanes]);
              each.evaluate(
                  shared, Equations.explained(point, least), magnitudes, (output, slopes) -> {});
              return new Balance(
                  each.entries(shared),
                  Vectors.joined(each.borderValues, each.borderTerms),
                  each.push());
            },
            Balance::and);
    Equations equations = new Equations(border, 0, new double[size][1]);
    equations.evaluate(shared, own, new double[0], (output, slopes) -> {});
    equations.addRows(ofRows.force, 0);
    return new Balance(
        ofRows.entries.and(equations.entries(shared)),
        lane(equations.values),
        Vectors.plus(ofRows.push, 1, equations.push()));
  }

  /** Measures the errors at the present point and factorises there, in one round. */
  Errors linearise(boolean flips) {
    double[] shared = shared();
    double[][] own = Equations.magnitudes(border, regime.share());
    double[] magnitudes = lane(own);
    Regime now = regime;
    Totals found = rows.run(block -> block.linearise(shared, magnitudes, now, flips));
    int first = NewtonStep.ASSESSED;
    share = Arrays.copyOfRange(found.sums(), first + 2 * size, first + 3 * size);
    double[] matrix = Arrays.copyOfRange(found.sums(), first + 3 * size, found.sums().length);
    SplitSystem.Level level = system.border();
    step.equations.evaluate(
        shared,
        own,
        new double[0],
        (e, slope) -> matrix[level.rows()[e] * size + level.columns()[e]] += slope[0]);
    step.equations.addRows(found.sums(), first);
    assessed =
        step.assess(regime, flips, !regime.isAffine(system))
            .and(new Totals(Arrays.copyOf(found.sums(), first), found.maxima()));
    double[][] diagonal = new double[size][1];
    step.addDiagonal(i -> diagonal[i]);
    double[] sizes = new double[size];
    for (int i = 0; i < size; i++) {
      matrix[i * size + i] += diagonal[i][0];
      sizes[i] = border.roles[i].isMultiplier() ? border.force(i) : border.size(i);
    }
    factors = new DenseLu(matrix, sizes);
    double[] sums = assessed.sums();
    double usual = border.units.work();
    double work =
        sums[NewtonStep.WORK] / Math.max(1, sums[NewtonStep.VARIABLES])
            + Tolerances.LEAST_SIZE * Tolerances.LEAST_SIZE * usual;
    return new Errors(
        assessed.maxima()[0],
        assessed.maxima()[1],
        mean() / (regime.share() * work),
        work,
        Math.sqrt(sums[NewtonStep.SQUARES]),
        Math.sqrt(sums[NewtonStep.EARLIER_SQUARES]),
        (long) sums[NewtonStep.FLIPS]);
  }

  /** Ends the direction towards products of zero, which {@link #linearise} has begun. */
  Direction predictor() {
    return finish(0, new NewtonStep.Towards(0, false), share);
  }

  Direction direction(int slot, NewtonStep.Aim aim) {
    return finish(slot, aim, rows.run(block -> block.forward(slot, aim)).sums());
  }

  private Direction finish(int slot, NewtonStep.Aim aim, double[] ofRows) {
    step.rightSide(slot, aim);
    double[][] own = border.directions[slot].u();
    double[] move = Objects.requireNonNull(factors).solve(Vectors.plus(lane(own), 1, ofRows));
    for (int i = 0; i < size; i++) {
      own[i][0] = move[i];
    }
    return new Direction(
        slot, step.complete(slot).and(rows.run(block -> block.backward(slot, move))));
  }

  void move(Direction direction, double primal, double dual) {
    int slot = direction.slot;
    edit((point, shared) -> point.move(slot, primal, dual));
  }

  /** They may differ only if the forces do not depend on the variables. */
  @Override
  public double[] reach(Direction direction) {
    double primal = 1 / Math.max(1, direction.totals.maxima()[0]);
    double dual = 1 / Math.max(1, direction.totals.maxima()[1]);
    boolean linear =
        system.affine()
            && system.operator() == SplitSystem.Curving.CONSTANT
            && regime.stiffness() == 0
            && !regime.elastic();
    return linear ? new double[] {primal, dual} : Vectors.filled(2, Math.min(primal, dual));
  }

  /** For a weight of 1. */
  @Override
  public double mean() {
    double sides = assessed.sums()[NewtonStep.SIDES];
    return sides == 0 ? 0 : assessed.sums()[NewtonStep.PRODUCTS] / sides;
  }

  @Override
  public double meanAfter(Direction direction, double[] steps) {
    double change =
        Vectors.dot(
            direction.totals.sums(), new double[] {steps[0], steps[1], steps[0] * steps[1]});
    return Math.max(0, mean() + change / assessed.sums()[NewtonStep.SIDES]);
  }

  @Override
  public Direction corrected(Direction predictor, double target) {
    return direction(1, new NewtonStep.Towards(target, true));
  }

  @Override
  public Direction centred(Direction direction, double[] steps, double target) {
    return direction(1 - direction.slot, new NewtonStep.Centred(direction.slot, steps, target));
  }
}
