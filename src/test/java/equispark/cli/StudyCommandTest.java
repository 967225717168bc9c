package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.testing.Models;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class StudyCommandTest extends ShellTestBase {
  private static final String DRIFTING =
      """
      problem { dimension = 1, solution = 1, equilibria = [{ type = class, class = "equispark.testing.Models$Drifting" }] }
      method { name = argmax, rho = 0.5, alpha.scale = 0 }
      stop.tolerance = 1e-3
      study { repeats = 3, warm-up = 0 }""";

  @AfterEach
  void restoreTheModel() {
    Models.Drifting.root = 1;
  }

  @Test
  void thePapersExperimentGivesSixRunsThatRespectTheLowerBound() throws IOException {
    shell.study("jobs/paper.conf", "out", "study.warm-up=0").exits(0, "6 runs, 0 failed");
    List<CSVRecord> runs = shell.csv("out/runs.csv");
    assertThat(
            runs.stream().map(run -> run.get("method.alpha.power") + " " + run.get("method.name")))
        .containsExactly(
            "1 argmax", "1 average", "1 phem", "0.5 argmax", "0.5 average", "0.5 phem");
    assertThat(runs)
        .allMatch(
            run -> run.get("status").equals("completed") && run.get("iterations").equals("1000"));
    assertThat(Double.parseDouble(runs.get(0).get("distance")))
        .isBetween(Math.sqrt(10) / 2000, 2e-2);
    assertThat(Double.parseDouble(runs.get(4).get("distance"))).isBetween(0.1, 0.4);
    assertThat(Double.parseDouble(runs.get(0).get("qps-per-second"))).isPositive();
    assertThat(runs.get(0).get("spark-version")).matches("\\d+\\.\\d+\\.\\d+");
    assertThat(shell.read("out/report.html"))
        .contains(
            "Convergence by iteration: alpha.power = 1<", "Convergence by time: alpha.power = 0.5<")
        .doesNotContain("Time against");
  }

  @Test
  void plotsFollowTheAxesOfTheGrid() throws IOException {
    String job =
        shell.write(
            "job.conf",
            "problem.generate {}\nstudy.vary { problem.generate { equilibria = [100, 200], maps = [100, 200] }, partitions = [1, 2] }");
    shell.study(job, "out").exits(0);
    String page = shell.read("out/report.html");
    assertThat(page)
        .contains("Time against N<", "Time against M<", "Time against N = M<", "exponent ")
        .doesNotContain("Time against m<", "NaN");
    assertThat(page.contains("Strong scaling: speed-up") && page.contains("Weak scaling"))
        .isEqualTo(Runtime.getRuntime().availableProcessors() > 1);
  }

  @Test
  void aFailedRunIsARowAndResumeSkipsFinishedOnes() throws IOException {
    String job =
        shell.write(
            "job.conf",
            "problem.generate {}\nstudy.vary { \"problem.generate.free-dimensions\" = [2, 99, 3] }");
    shell.study(job, "out").exits(0, "3 runs, 1 failed");
    List<CSVRecord> first = shell.csv("out/runs.csv");
    assertThat(first.stream().map(run -> run.get("status")))
        .containsExactly("converged", "failed", "converged");
    assertThat(first.get(1).get("message")).contains("free-dimensions: is 99");
    shell.study(job, "out").exits(2, "--resume");
    shell
        .study(job, "out", "--resume", "stop.iterations=77")
        .exits(2, "runs that this study does not have");
    shell.study(job, "out", "--resume", "study.repeats=2").exits(0, "6 runs", "2 kept");
    assertThat(shell.csv("out/runs.csv").get(4).toMap()).isEqualTo(first.get(2).toMap());
  }

  @Test
  void filesOfTheUsersOwnAreSpared() throws IOException {
    String job = shell.write("job.conf", "problem.generate {}, study.repeats = 2");
    shell.write("out/plots/mine.svg", "plot");
    shell.write("out/runs/mine.json", "run");
    shell.study(job, "out").exits(0);
    shell.study(job, "out", "--overwrite", "study.repeats=1").exits(0);
    shell.study(job, "out", "--resume", "study.repeats=1").exits(0, "1 kept");
    assertThat(shell.read("out/plots/mine.svg") + shell.read("out/runs/mine.json"))
        .isEqualTo("plotrun");
  }

  @Test
  void aMisspeltAxisIsBadInput() throws IOException {
    shell
        .study(
            shell.write("a.conf", "problem.generate {}, study.vary.method.nam = [argmax]"), "out")
        .exits(2, "did you mean name?");
    shell
        .study(shell.write("b.conf", "problem.generate {}, study.vary.method.name = argmax"), "out")
        .exits(2, "must be a list");
  }

  @Test
  void labelsStayText() throws IOException {
    String job =
        shell.write(
            "job.conf",
            "problem.generate {}, label = \"<script>a</script>\"\n"
                + "study.vary { label = [\"<script>alert(1)</script>\", \"=1+1\", \"a,\\\"b\\\"\"] }");
    shell.study(job, "out").exits(0);
    assertThat(shell.read("out/report.html"))
        .doesNotContain("<script")
        .contains("&lt;script&gt;alert(1)");
    assertThat(shell.csv("out/runs.csv").stream().map(run -> run.get("label")))
        .containsExactly("<script>alert(1)</script>", "'=1+1", "a,\"b\"");
  }

  private Shell.Ran nightly(String... options) throws IOException {
    List<String> all = new ArrayList<>(List.of("--overwrite", "--history", shell.path("history")));
    all.addAll(List.of(options));
    return shell.run("study", shell.write("job.conf", DRIFTING), "out", all);
  }

  @Test
  @Tag("long")
  void aPlantedRegressionExitsWithFiveUntilItIsMendedOrAccepted() throws IOException {
    nightly().exits(0);
    nightly().exits(0);
    Models.Drifting.root = 1.1;
    nightly().exits(5, "regression: the error is");
    assertThat(shell.read("out/report.html")).contains("Regression.", "Trend of error");
    nightly().exits(5);
    Models.Drifting.root = 1;
    nightly().exits(0);
    Models.Drifting.root = 1.1;
    nightly("--accept").exits(0);
    nightly().exits(0);
  }

  @Test
  void anotherJobIsNotComparable() throws IOException {
    nightly().exits(0);
    nightly("stop.tolerance=0.1").exits(0);
  }

  @Test
  @Tag("long")
  void studiesAtOnceAndKilledOnesLeaveTheHistoryWhole() throws IOException {
    String job = shell.write("job.conf", DRIFTING);
    shell.write("history/.draft-killed", "{\"format\": 1, \"runs\": [");
    Stream.of("a", "b", "c", "d")
        .map(
            out ->
                CompletableFuture.supplyAsync(
                    () -> shell.study(job, out, "--history", shell.path("history")),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(study -> study.join().exits(0));
    shell.study(job, "a", "--resume", "--history", shell.path("history")).exits(0);
    assertThat(
            shell
                .folder
                .resolve("history")
                .toFile()
                .list((folder, name) -> name.startsWith("study-")))
        .hasSize(4);
    shell.write("history/study-damaged.json", "{\"format\": 1, \"runs\": [");
    nightly().exits(0, "study-damaged.json is damaged");
  }
}
