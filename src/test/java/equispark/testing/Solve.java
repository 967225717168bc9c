package equispark.testing;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.data.Storage;
import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.spark.SparkRuntime;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Factors;
import equispark.linalg.Kernels;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.qp.Metric;
import equispark.qp.Polyhedron;
import equispark.run.MethodSolver;
import equispark.run.Methods;
import equispark.run.Observer;
import equispark.run.Outcome;
import equispark.run.Run;
import equispark.run.Status;
import equispark.run.StoppingRule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Short ways to build and solve problems. */
public final class Solve {
  public static final Parameters ACCURATE = Parameters.of(Methods.named("cutting-plane"));

  private Solve() {}

  public static <T extends MemberModel> Members<T> members(List<? extends T> models) {
    return Members.of(
        IntStream.range(0, models.size()).mapToObj(i -> new Member<T>(i, models.get(i))).toList());
  }

  /** The common solution nearest a point. */
  public static Problem nearest(double[] point, Polyhedron set, MemberModel... models) {
    return selecting(new Selection.Nearest(point), set, models);
  }

  /** The common solution that F selects. */
  public static Problem selecting(Selection f, Polyhedron set, MemberModel... models) {
    return new Problem(
        set,
        members(
            Stream.of(models)
                .filter(Equilibrium.class::isInstance)
                .map(Equilibrium.class::cast)
                .toList()),
        members(
            Stream.of(models).filter(Mapping.class::isInstance).map(Mapping.class::cast).toList()),
        f,
        null);
  }

  /** From the keys under problem in a job, with a backtick for a quote. */
  public static Problem read(String problem) {
    return model(problem).problem();
  }

  public static Model model(String problem) {
    try {
      Path file = Files.createTempFile("job", ".conf");
      try {
        Files.writeString(file, "problem {\n" + problem.replace('`', '"') + "\n}");
        return Job.read(
                JobFile.read(new Storage(), file.toString(), List.of()), new SparkRuntime("unused"))
            .model();
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** ⟨Mx + q, y − x⟩. */
  public static AffineEquilibrium operator(DenseMatrix matrix, double... offset) {
    return AffineEquilibrium.of(
        matrix, DenseMatrix.zero(offset.length, offset.length), offset, false);
  }

  /** H = L Lᵀ applied through its inverse, by the kernel that the paper's methods use. */
  public static Metric byInverse(DenseMatrix lower) {
    double[] g = Factors.inverse(lower).data();
    double[] zero = new double[lower.rows()];
    return (in, out) -> Kernels.multiplyAdd(g, 0, zero.length, zero.length, in, zero, out);
  }

  public static double[] vector(double... entries) {
    return entries;
  }

  public static Polyhedron cube(int m, double low, double high) {
    return Polyhedron.box(Vectors.filled(m, low), Vectors.filled(m, high));
  }

  public static StoppingRule exactly(long iterations) {
    return new StoppingRule(iterations, 0, Double.POSITIVE_INFINITY, 0);
  }

  public static Outcome accurately(Problem problem) {
    return locally(problem, ACCURATE, StoppingRule.DEFAULT);
  }

  public static Outcome locally(Problem problem, Parameters parameters, StoppingRule stop) {
    return on(new LocalEngine(Load.of(problem), 0), problem, parameters, stop);
  }

  /** Does some work with the members loaded and surveyed, as a method finds them. */
  public static <T> T within(Problem problem, Function<Method.Context, T> work) {
    try (Engine engine = new LocalEngine(Load.of(problem), 0)) {
      return work.apply(
          new Method.Context(
              problem,
              engine,
              MemberSurvey.of(engine, ACCURATE, false),
              ACCURATE,
              StoppingRule.DEFAULT.tolerance()));
    }
  }

  /** Closes the engine. */
  public static Outcome on(
      Engine engine, Problem problem, Parameters parameters, StoppingRule stop) {
    try (engine) {
      return observed(engine, problem, parameters, stop, (progress, state) -> {});
    }
  }

  /** It leaves the engine open. */
  public static Outcome observed(
      Engine engine, Problem problem, Parameters parameters, StoppingRule stop, Observer observer) {
    Run run = new Run(Model.of(problem), engine, stop, observer, System.nanoTime(), null);
    return run.solve(() -> new MethodSolver(problem, parameters, run), false);
  }

  /** Asserts convergence to a point, with an error relative to 1 + its length. */
  public static Outcome assertConverges(Outcome outcome, double[] expected, double error) {
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    assertThat(Vectors.distance(outcome.x(), expected))
        .isLessThanOrEqualTo(error * Vectors.size(expected));
    return outcome;
  }

  public static Parameters parameters(
      Method method, double[] start, Double rho, Double beta, double scale, double power) {
    return parameters(method, start, rho, beta, scale, power, Step.EXTRAGRADIENT, true);
  }

  public static Parameters parameters(
      Method method,
      double[] start,
      Double rho,
      Double beta,
      double scale,
      double power,
      Step step,
      boolean skip) {
    return new Parameters(
        method,
        Optional.ofNullable(start),
        rho,
        beta,
        scale,
        power,
        step,
        skip,
        Parameters.Formulas.NONE);
  }
}
