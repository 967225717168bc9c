package equispark.run;

import equispark.formula.Output;
import equispark.method.Convexity;
import equispark.method.Ending;
import java.util.List;
import java.util.Optional;

/**
 * Solves one model in a {@link Run}, to which it reports each iteration. It says what it has found,
 * and never what that proves.
 */
public interface Solver {
  /**
   * Iterates until it has an ending.
   *
   * @throws NoAnswerException with any ending but a point, if that is the shorter way out
   */
  Ending solve();

  /** The driver's variables at the present point. */
  double[] x();

  /** What the rules and the tests so far have shown. */
  Convexity convexity();

  /** The final check at that point, made anew from the model; none if there is no point yet. */
  Optional<Residuals> residuals(boolean listed);

  /** At a solution. */
  Prices prices();

  /** The formula of a shared output at the present point of the rows, if they have one. */
  default Optional<double[]> evaluate(Output output) {
    return Optional.empty();
  }

  /** What the executors hold of that point. */
  default Optional<RowAnswers> rows() {
    return Optional.empty();
  }

  /** Moves to the best of the points that it has kept, for a run that has ended at a limit. */
  default void retreat() {}

  /** The prox problems that members have solved. */
  default long proxes() {
    return 0;
  }

  /** What the user should know of a run that has ended so. */
  default List<String> warnings(Verdict verdict) {
    return List.of();
  }
}
