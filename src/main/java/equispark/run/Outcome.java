package equispark.run;

import equispark.engine.Usage;
import equispark.formula.Output;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The result of a run.
 *
 * @param quantities the outputs that the driver holds; only the variables if it has no point
 * @param rows the others, for as long as the engine is open
 * @param residuals at the final x; null if they could not be computed
 * @param prices at a solution; else none
 * @param distance to the known solution, if there is one
 * @param iterating the engine's work while iterating, in this attempt
 * @param qps the prox problems solved in that time; 0 for cutting-plane, which has none
 * @param resumedAt the iteration that this attempt started from, if it had a checkpoint
 */
public record Outcome(
    Verdict verdict,
    double[] x,
    List<Quantity> quantities,
    @Nullable RowAnswers rows,
    long iterations,
    long rounds,
    @Nullable Residuals residuals,
    Prices prices,
    OptionalDouble distance,
    double setupSeconds,
    double iterateSeconds,
    String engine,
    Usage iterating,
    long qps,
    List<String> warnings,
    OptionalLong resumedAt) {
  public Status status() {
    return verdict.status();
  }

  public String message() {
    return verdict.message();
  }

  public boolean hasPoint() {
    return verdict.hasPoint();
  }

  public List<Quantity> quantities(Output.Kind kind) {
    return quantities.stream().filter(each -> each.output().kind() == kind).toList();
  }
}
