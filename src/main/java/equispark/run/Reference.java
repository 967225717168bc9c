package equispark.run;

import equispark.linalg.NumericalException;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.method.Parameters;
import equispark.problem.Problem;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A run of the default method, for a check to compare with.
 *
 * @param x its last point
 * @param end how it stopped short, if it did
 */
record Reference(Iteration method, double[] x, @Nullable Ending end) {
  private static final int ITERATIONS = 1000;

  /** For a problem on the members of a context, from a start or else from its own. */
  static Reference from(
      double @Nullable [] start,
      Problem problem,
      Method.Context context,
      BooleanSupplier outOfTime) {
    Parameters none = Parameters.of(Methods.DEFAULT);
    Problem posed = start == null ? problem : problem.startingAt(start);
    Method.Context own =
        new Method.Context(posed, context.engine(), context.survey(), none, context.tolerance());
    Iteration method = Methods.DEFAULT.begin(own, Iteration.Memory.NONE);
    double[] x = Objects.requireNonNullElse(start, new double[problem.dimension()]);
    try {
      for (int n = 0;
          n < ITERATIONS && method.settled().isEmpty() && !outOfTime.getAsBoolean();
          n++) {
        x = method.step(n, x);
      }
      return new Reference(method, x, null);
    } catch (NoAnswerException stop) {
      return new Reference(method, x, stop.ending);
    } catch (NumericalException e) {
      return new Reference(method, x, new Ending.Fault(String.valueOf(e.getMessage())));
    }
  }

  /** If it has settled. */
  Optional<Evidence> evidence() {
    return method.settled();
  }

  /** That there is no solution, unless the model has been refuted. */
  Optional<Ending> certificate() {
    boolean refuted = method.convexity().flatMap(Convexity::refutation).isPresent();
    return Optional.ofNullable(end).filter(own -> own.certificate().isPresent() && !refuted);
  }

  Optional<String> failure() {
    if (end instanceof Ending.Stall stall) {
      return Optional.of("cutting-plane ends with: " + stall.reason());
    }
    return end instanceof Ending.Fault fault
        ? Optional.of("in cutting-plane " + fault.cause())
        : method.convexity().flatMap(Convexity::refutation);
  }
}
