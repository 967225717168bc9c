package equispark.split;

import equispark.formula.SplitModel;
import equispark.formula.SplitSystem;
import equispark.guard.OutOfTimeException;
import equispark.guard.Text;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Basis;
import equispark.method.Iteration;
import equispark.method.NoAnswerException;
import equispark.run.Checkpoint;
import equispark.run.Outcome;
import equispark.run.Prices;
import equispark.run.RunState;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.run.Verdict;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at a split model. The rows' state is made by the steps alone, and to make it again
 * costs as much as they did. So a checkpoint holds none of it: a resumed run repeats the same
 * steps.
 */
public final class SplitRun {
  /**
   * How it ended.
   *
   * @param outputs the shared definitions' values and the shared constraints' slacks, by name and
   *     column
   * @param rows null if it has no point
   */
  public record Ended(
      Outcome outcome, Map<SplitSystem.Output, double[]> outputs, @Nullable RowAnswers rows) {}

  /** Ends the solve between two steps. */
  private static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final SplitModel model;
  private final RunState state;
  private final StoppingRule stop;

  /** With so many shared variables. */
  public SplitRun(SplitModel model, int dimension, RunState state) {
    this.model = model;
    this.state = state;
    stop = state.stop;
    state.x = new double[dimension];
  }

  public Ended solve() {
    Verdict verdict;
    try {
      SplitSolver solver = state.inTime(() -> new SplitSolver(model, state.engine));
      state.startFrom(Checkpoint.at(solver.x()));
      state.identify(solver.fingerprint(), format -> solver.fingerprint(), 0);
      state.engine.advice(solver.rowBytes() * model.split().rows()).forEach(state::warn);
      state.beginLoop();
      verdict = iterate(solver);
      state.x = solver.x();
      state.sampled = solver.sampled();
      boolean sampled = state.sampled.any() && verdict.status() != Status.INFEASIBLE;
      state.basis = sampled ? Basis.SAMPLED : Basis.PROVED;
      SplitSolver.Point point =
          verdict.status() == Status.INFEASIBLE ? null : solver.point().orElse(null);
      if (point != null) {
        state.residuals = point.residuals();
        state.prices = verdict.isSolved() ? prices(point) : Prices.NONE;
        return new Ended(
            state.outcome(verdict, OptionalDouble.empty()), point.outputs(), solver.answers());
      }
    } catch (OutOfTimeException late) {
      verdict = Verdict.LATE;
    } catch (NumericalException | IllegalStateException e) {
      verdict = state.failed(String.valueOf(e.getMessage()));
    }
    return new Ended(state.outcome(verdict, OptionalDouble.empty()), Map.of(), null);
  }

  private Verdict iterate(SplitSolver solver) {
    try {
      report(OptionalDouble.empty());
      String doubt =
          solver.solve(
              stop.tolerance() == 0 ? stop.aim() : stop.tolerance(),
              error -> {
                state.observer.working("error " + Text.number(error));
                report(OptionalDouble.of(state.advance(solver.x(), Iteration.Memory.NONE)));
              });
      return model.selects() || !doubt.isEmpty() ? Verdict.solved(doubt) : Verdict.SOLVED;
    } catch (NoAnswerException end) {
      return Verdict.of(end);
    } catch (Stopped limit) {
      Verdict counted =
          stop.tolerance() == 0 ? Verdict.COMPLETED : Verdict.limit(stop.iterations());
      return state.isOutOfTime() ? Verdict.OUT_OF_TIME : counted;
    }
  }

  private void report(OptionalDouble step) {
    state.report(step, OptionalDouble.empty(), Map.of());
    if (state.isOutOfTime() || state.last().iteration() >= stop.iterations()) {
      throw new Stopped();
    }
  }

  private static Prices prices(SplitSolver.Point point) {
    Map<String, double[]> named = new LinkedHashMap<>();
    for (Map.Entry<SplitSystem.Output, double[]> each : point.outputs().entrySet()) {
      SplitSystem.Output output = each.getKey();
      if (output.columns().size() > 1) {
        named.put(output.name(), Arrays.copyOf(each.getValue(), output.layout().length()));
      }
    }
    return Prices.of(named, Vectors.times(-1, point.force()), List.of());
  }
}
