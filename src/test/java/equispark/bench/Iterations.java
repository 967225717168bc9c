package equispark.bench;

import equispark.engine.Engine;
import equispark.linalg.Vectors;
import equispark.method.Iteration;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Problem;
import equispark.run.Methods;
import equispark.testing.Solve;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** The time of one warm iteration of the paper's methods. */
final class Iterations {
  private Iterations() {}

  /** Each run of it is the next iteration of argmax. */
  static Runnable stepper(Problem problem, Engine engine, double start, double alphaScale) {
    Parameters parameters =
        Solve.parameters(
            Methods.named("argmax"),
            Vectors.filled(problem.dimension(), start),
            null,
            null,
            alphaScale,
            1,
            Step.EXTRAGRADIENT,
            false);
    Iteration method =
        parameters
            .method()
            .begin(
                new Method.Context(
                    problem, engine, MemberSurvey.of(engine, parameters, true), parameters, 0),
                Iteration.Memory.NONE);
    AtomicReference<double[]> x = new AtomicReference<>(parameters.start(problem));
    AtomicLong n = new AtomicLong();
    return () -> x.set(method.step(n.getAndIncrement(), x.get()));
  }

  /** The milliseconds of NumPy's iteration, and of one pass over its data. */
  static double[] numpy(int m, long count) {
    return Arrays.stream(
            Commands.output("jobs/baseline", "iteration", "" + m, "" + count).strip().split(" "))
        .mapToDouble(seconds -> 1e3 * Double.parseDouble(seconds))
        .toArray();
  }
}
