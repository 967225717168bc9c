package equispark.bench;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.data.Storage;
import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.spark.SparkRuntime;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.linalg.Vectors;
import equispark.method.MeanValues;
import equispark.run.Status;
import equispark.testing.Solve;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Formulas and scenarios, beside what a user would otherwise write. */
final class UserModels {

  private UserModels() {}

  static Job job(Object file, String... settings) {
    return Job.read(
        JobFile.read(new Storage(), file.toString(), List.of(settings)),
        new SparkRuntime("benchmark"));
  }

  /** D. Sun's tridiagonal complementarity problem. */
  static void sun() throws IOException {
    double[] times = new double[3];
    for (int power = 0; power < times.length; power++) {
      Path file =
          Files.writeString(
              Commands.folder("sun").resolve("job.conf"),
              """
          problem {
            variables = [{ name = x, size = %.0f, lb = 0 }]
            define { left = "[0; x(1:end-1)]", right = "[x(2:end); 0]" }
            equilibria = [{ operator = "left.^2 + x .* (left + x + right + 4) + left - 2 * right - 1" }]
          }"""
                  .formatted(Math.pow(10, 4 + power)));
      times[power] =
          Measure.inTurns(
              power == 0 ? 20 : 1,
              power == 2 ? 1 : 5,
              () ->
                  assertThat(Solve.accurately(job(file).problem()).status())
                      .isEqualTo(Status.CONVERGED))[0];
    }
    Measure.ratio("Sun, m = 100,000 / m = 10,000, warm", times[1], times[0], "s");
    Measure.ratio("Sun, m = 1,000,000 / m = 100,000, warm", times[2], times[1], "s");
  }

  private static Runnable solving(String problem) {
    return () ->
        assertThat(Solve.accurately(Solve.read(problem)).status()).isEqualTo(Status.CONVERGED);
  }

  /** A Cournot market, whose price ties every firm to every other. */
  static void firms() {
    IntFunction<String> market =
        m ->
            """
      variables = [{ name = q, size = #, lb = 0 }]
      define.price = `100 - 100 * sum(q) / #`
      equilibria = [{ operator = `10 + (1:#)' / # + q - price + 100 * q / #` }]"""
                .replace("#", "" + m);
    Runnable many = solving(market.apply(1_000_000));
    Runnable few = solving(market.apply(100_000));
    double[] times = Measure.inTurns(2, 5, many, few);
    Measure.ratio("1,000,000 / 100,000 firms, warm", times[0], times[1], "s");
    Measure.ratio("the most heap in use", Measure.peak(many), Measure.peak(few), "MB");
  }

  /** Rows of two terms, each under its own name and all under one. */
  static void named() throws IOException {
    int rows = 10_000;
    String model =
        """
      problem.variables = [{ name = x, size = %d }]
      problem.equilibria = [{ minimise = "sum((x - 1).^2)" }]
      """
            .formatted(rows + 1);
    Path folder = Commands.folder("named");
    Path apart =
        Files.writeString(
            folder.resolve("apart.conf"),
            IntStream.rangeClosed(1, rows)
                .mapToObj(
                    i -> "problem.constraints.c%d = \"x(%d) + x(%d) <= 1\"".formatted(i, i, i + 1))
                .collect(Collectors.joining("\n", model, "")));
    Path together =
        Files.writeString(
            folder.resolve("together.conf"),
            model + "problem.constraints.c = \"x(1:end-1) + x(2:end) <= 1\"");
    double[] times =
        Measure.inTurns(
            1,
            5,
            () -> Commands.solve(Path.of("."), apart),
            () -> Commands.solve(Path.of("."), together));
    Measure.ratio("10,000 named constraints / one, whole command", times[0], times[1], "s");
  }

  static void scenarios() throws IOException {
    Path out = Commands.folder("scenarios");
    Path file =
        Files.copy(
            Path.of("jobs/uncertain-market.conf"),
            out.resolve("job.conf"),
            java.nio.file.StandardCopyOption.REPLACE_EXISTING);
    Commands.output("jobs/baseline", "market", "100000", out.toString());
    double few = Measure.seconds(() -> Commands.solve(Path.of("."), file));
    double numpy =
        Double.parseDouble(
            Commands.output("jobs/baseline", "market", "1000000", out.toString()).strip());
    double many =
        Measure.seconds(
            () ->
                Measure.ratio(
                    "rounds for 1,000,000 scenarios",
                    Commands.solve(Path.of("."), file).rounds(),
                    1,
                    ""));
    Measure.ratio("1,000,000 / 100,000 scenarios on Spark, whole command", many, few, "s");
    MeanValues round = new MeanValues(List.of(Vectors.filled(5, 30)), false);
    try (SparkRuntime spark = Measure.spark("local[2]");
        Engine engine =
            Job.read(JobFile.read(new Storage(), file.toString(), List.of()), spark).open(spark)) {
      Measure.ratio(
          "a round of V on Spark, warm / NumPy",
          Measure.inTurns(40, 15, () -> engine.run(round))[0],
          numpy,
          "s");
    }
    try (Engine engine = new LocalEngine(Load.of(job(file, "engine=local").problem()), 0)) {
      Measure.ratio(
          "the same in process", Measure.inTurns(10, 15, () -> engine.run(round))[0], numpy, "s");
    }
  }

  static void image() throws IOException {
    Path out = Commands.folder("image");
    String[] scipy = Commands.output("jobs/baseline", "image", out.toString()).strip().split(" ");
    Commands.Solved ours = Commands.solve(Path.of("."), out.resolve("job.json"));
    Measure.ratio(
        "64 x 64 image, cold / lsq_linear", ours.solving(), Double.parseDouble(scipy[0]), "s");
    Measure.ratio(
        "its misfit", ours.result().getDouble("misfit"), Double.parseDouble(scipy[1]), "");
  }
}
