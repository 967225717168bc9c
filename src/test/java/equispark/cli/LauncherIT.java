package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.linalg.Products;
import equispark.output.CheckpointFormat;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** jobs/run, the jar and the archive, as separate processes. */
class LauncherIT extends ShellTestBase {
  private static final String ENDLESS =
      "problem.generate { free-dimensions = 4 }, method.name = argmax, stop { iterations = 1000000000, tolerance = 0 }";

  @Test
  void aSmallJobStartsNeitherSparkNorNd4j() throws Exception {
    Path loaded = shell.folder.resolve("classes.log");
    List<String> command =
        List.of(Launch.absolute("jobs/run"), "solve", Launch.absolute("jobs/river-basin.conf"));
    new Launch(
            shell.folder, Map.of("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=" + loaded), command)
        .finish()
        .exits(0, "converged", "results/river-basin-");
    assertThat(Files.readString(loaded))
        .contains("equispark.run.Run")
        .doesNotContain("org.apache.spark.SparkContext", "org.nd4j");
  }

  @Test
  void nd4jStartsWithoutAWord() throws Exception {
    String job =
        shell.write(
            "job.conf",
            "problem.generate { equilibria = 1, dimension = " + Products.NATIVE_ORDER + " }");
    assertThat(
            Launch.solve(shell, List.of(), job, "out")
                .finish()
                .exits(0)
                .said()
                .lines()
                .filter(
                    line ->
                        !line.startsWith("iteration ")
                            && !line.startsWith("set-up: ")
                            && !line.startsWith("  ")))
        .containsExactly("converged");
  }

  @Test
  @Tag("long")
  void badInputIsOneLineOnStandardError() throws Exception {
    List<String> command =
        List.of("bash", "-c", "\"$0\" solve nowhere.conf > /dev/null", Launch.absolute("jobs/run"));
    assertThat(
            new Launch(shell.folder, Map.of(), command)
                .finish()
                .exits(2, "nowhere.conf: no such file")
                .said()
                .lines())
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void sigtermLeavesACheckpointToResumeFrom(String engine) throws Exception {
    String job = shell.write("job.conf", ENDLESS);
    try (Launch run = Launch.solve(shell, List.of(), job, "out", "engine=" + engine)) {
      run.await(() -> Files.exists(shell.folder.resolve("out/trace.parts")));
      run.process.destroy();
      run.finish().exits(143, "stopped by a signal", "--resume");
    }
    assertThat(shell.folder.resolve("out/result.json")).doesNotExist();
    long reached =
        CheckpointFormat.decode(Files.readAllBytes(shell.checkpoints("out").get(0)))
            .orElseThrow()
            .iteration();
    shell.solve(job, "out", "--resume", "stop.iterations=" + (reached + 3)).exits(0);
    assertThat(shell.result("out").getLong("resumed-at")).isEqualTo(reached);
    shell.assertWholeTrace("out");
  }

  @Test
  @Tag("long")
  void theArchiveRunsTheMainJobOnSparkWithoutTheCheckout() throws Exception {
    File[] archives = new File("target").listFiles((folder, name) -> name.endsWith(".tar.gz"));
    assertThat(archives).hasSize(1);
    new Launch(
            shell.folder,
            Map.of(),
            List.of("tar", "xzf", archives[0].getAbsolutePath(), "--strip-components=1"))
        .finish()
        .exits(0);
    Shell.Ran ran =
        new Launch(
                shell.folder,
                Map.of(),
                List.of(shell.path("jobs/run"), "solve", "jobs/nash-cournot.conf", "--out", "out"))
            .finish();
    assertThat(
            ran.exits(0, "cutting-plane on spark")
                .said()
                .lines()
                .filter(line -> !line.matches("(  |iteration |set-up: |writing ).*")))
        .containsExactly("converged");
    assertThat(shell.result("out").getDouble("distance")).isLessThan(1e-10);
  }

  @Test
  void theExampleOfTheDocsRunsWithTheJarAlone() throws Exception {
    String source = shell.write("Example.java", DocsTest.blocks("docs/java-api.md", "java").get(1));
    new Launch(
            shell.folder,
            Map.of(),
            List.of(Launch.java(), "-cp", Launch.absolute("target/equispark.jar"), source))
        .finish()
        .exits(0, "1.5000 0.5000");
  }

  @Test
  void theExampleOfAJobRunsBesideSparksJars() throws Exception {
    String source =
        shell.write(
            "Firms.java",
            DocsTest.blocks("docs/java-api.md", "java")
                .get(0)
                .replace("jobs/", Launch.absolute("jobs") + "/"));
    String jars =
        Launch.absolute("target/equispark.jar") + ":" + Launch.absolute("target/spark/jars") + "/*";
    new Launch(shell.folder, Map.of(), List.of(Launch.java(), "-cp", jars, source))
        .finish()
        .exits(0, "converged [harbour, upland] 42");
  }
}
