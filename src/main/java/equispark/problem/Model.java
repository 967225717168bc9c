package equispark.problem;

import equispark.formula.Output;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a job states. One that is not split is one without rows.
 *
 * @param problem if it has rows, the shared variables, with the members and F as formulas
 * @param outputs what a result shows: the variables, the reported definitions, and the constraints
 */
public record Model(Problem problem, @Nullable RowLevel rows, List<Output> outputs) {
  /** Of a problem that reports nothing, and whose constraints have no tables. */
  public static Model of(Problem problem) {
    return new Model(problem, null, Output.of(problem.variables()).toList());
  }

  /** The names of the outputs that are written as tables. */
  public List<String> tables() {
    return outputs.stream().filter(Output::hasTable).map(Output::name).toList();
  }
}
