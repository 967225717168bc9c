package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Products;
import equispark.testing.Solve;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The shaded jar through SparkSubmit, with executors in processes of their own. */
@Tag("cluster")
class SubmitIT extends ShellTestBase {
  private static List<String> cluster(String... more) {
    return Stream.concat(Stream.of("--master", "local-cluster[2,1,1024]"), Stream.of(more))
        .toList();
  }

  @Test
  void executorsThatMultiplyWithNd4jGiveTheBitsOfThisProcess() throws Exception {
    String job =
        shell.write(
            "job.conf",
            "problem.generate { dimension = "
                + (Products.NATIVE_ORDER + 4)
                + ", equilibria = 8, maps = 50, free-dimensions = 4, active-constraints = 2 }, method.name = average, stop { iterations = 5, tolerance = 0 }");
    shell.solve(job, "local").exits(0);
    Launch.solve(shell, cluster(), job, "out").finish().exits(0, "on spark");
    assertThat(shell.x("out")).isEqualTo(shell.x("local"));
  }

  @Test
  void aClassFromJarsAndAJobFromFilesAreFound() throws Exception {
    String jar =
        shell.jar(
            "Shift",
            """
        public class Shift implements equispark.spi.Operator {
          public double[] apply(double[] x) {
            return new double[] {Math.sinh(x[0] - 1), 0};
          }
        }""");
    String job =
        shell.write(
            "far/job.conf",
            "problem { equilibria = [{ type = class, class = Shift }], selection.nearest-to = target.csv }");
    String data = shell.write("further/target.csv", "3\n7\n");
    Launch.solve(shell, cluster("--jars", jar, "--files", job + "," + data), "job.conf", "out")
        .finish()
        .exits(0, "on spark");
    assertThat(shell.x("out")).containsExactly(Solve.vector(1, 7), within(1e-7));
  }

  @Test
  void dataLargerThanTheCacheStillRunsAndSaysWhatWouldFit() throws Exception {
    String job =
        shell.write(
            "job.conf",
            "problem.generate { equilibria = 20000, free-dimensions = 4, active-constraints = 2 }, method.name = argmax, stop { iterations = 3, tolerance = 0 }");
    shell.solve(job, "local").exits(0);
    Launch.solve(
            shell,
            List.of(
                "--master",
                "local[2]",
                "--driver-memory",
                "500m",
                "--conf",
                "spark.memory.fraction=0.1"),
            job,
            "out")
        .finish()
        .exits(0, "--driver-memory ", "would fit them");
    assertThat(shell.x("out")).containsExactly(shell.x("local"), within(1e-12));
  }

  @Test
  void aKilledExecutorLeavesTheAnswerOfAScenarioRun() throws Exception {
    Random random = new Random(1);
    String table =
        shell.write(
            "t.csv",
            Stream.generate(
                    () ->
                        (4000 + 2000 * random.nextDouble())
                            + ","
                            + (1.1 + random.nextDouble() / 2)
                            + ",1\n")
                .limit(100_000)
                .collect(Collectors.joining("", "demand,elasticity,fuel\n", "")));
    String job =
        shell.write(
            "job.conf",
            Files.readString(Path.of("jobs/uncertain-market.conf")).replace("futures.csv", table)
                + "checkpoint.every = 0s");
    shell.solve(job, "local", "engine=local").exits(0);
    try (Launch run = Launch.solve(shell, cluster(), job, "out")) {
      run.await(() -> shell.checkpoints("out").size() > 1);
      assertThat(
              run.process
                  .children()
                  .filter(child -> child.info().command().orElse("").endsWith("java"))
                  .findFirst()
                  .orElseThrow()
                  .destroyForcibly())
          .isTrue();
      assertThat(run.process.waitFor(4, TimeUnit.MINUTES)).isTrue();
      assertThat(run.process.exitValue()).as(run.output()).isZero();
      assertThat(run.output()).contains("Lost executor");
    }
    assertThat(shell.x("out")).isEqualTo(shell.x("local"));
  }

  @Test
  void sigtermEndsAStudyWithItsFinishedRunsAndNoFalseFailure() throws Exception {
    String job =
        shell.write(
            "job.conf",
            "problem.generate {}, method.name = argmax, engine = spark, stop.tolerance = 0, study { warm-up = 0, vary.stop.iterations = [1, 1e9, 2] }");
    try (Launch run =
        new Launch(
            shell.folder,
            Map.of(),
            List.of(Launch.absolute("jobs/run"), "study", job, "--out", shell.path("out")))) {
      run.await(() -> run.output().contains("run 1 of 3"));
      run.process.destroy();
      run.finish().exits(143, "stopped by a signal after 1 run", "--resume");
    }
    assertThat(shell.csv("out/runs.csv"))
        .singleElement()
        .satisfies(row -> assertThat(row.get("status")).isEqualTo("completed"));
  }
}
