package equispark.run;

import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.problem.Problem;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** The answer of the default method, for a check to compare with. */
record Reference(double[] x, Evidence evidence) {
  private static final int ITERATIONS = 1000;

  /**
   * For a problem on the members of a context. None if the method does not settle in time.
   *
   * @throws NoAnswerException if it ends without one
   */
  static Optional<Reference> of(
      Problem problem, Method.Context context, BooleanSupplier outOfTime) {
    Parameters none = Parameters.of(Methods.DEFAULT);
    Method.Context own =
        new Method.Context(problem, context.engine(), context.survey(), none, context.tolerance());
    Iteration method = Methods.DEFAULT.begin(own, Iteration.Memory.NONE);
    double[] x = new double[problem.dimension()];
    for (int n = 0;
        n < ITERATIONS && method.settled().isEmpty() && !outOfTime.getAsBoolean();
        n++) {
      x = method.step(n, x);
    }
    double[] last = x;
    return method.settled().map(evidence -> new Reference(last, evidence));
  }
}
