package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A split model on {@code local-cluster} keeps its bits when a process is killed. */
@Tag("cluster")
class SplitFaultsIT extends ShellTestBase {
  private static final String JOB = Launch.absolute("jobs/split/capacity.conf");
  private static final List<String> CLUSTER = List.of("--master", "local-cluster[2,1,1024]");
  private static final String ROWS = "problem.sets.future=20000";

  private Launch halfway() throws Exception {
    shell.solve(JOB, "calm", ROWS).exits(0);
    Launch run = Launch.solve(shell, CLUSTER, JOB, "out", ROWS, "checkpoint.every=0s");
    run.await(() -> shell.checkpoints("out").size() > 2);
    return run;
  }

  private void assertTheSameBits() throws IOException {
    assertThat(shell.x("out")).isEqualTo(shell.x("calm"));
    assertThat(SplitModelsTest.values(shell, "out/tables/output.csv", "value"))
        .hasSize(60_000)
        .isEqualTo(SplitModelsTest.values(shell, "calm/tables/output.csv", "value"));
    shell.assertWholeTrace("out");
  }

  @Test
  void aKilledExecutorsRowsAreMadeAgain() throws Exception {
    try (Launch run = halfway()) {
      assertThat(run.executor().destroyForcibly()).isTrue();
      assertThat(shell.folder.resolve("out/result.json")).doesNotExist();
      assertThat(run.process.waitFor(4, TimeUnit.MINUTES)).isTrue();
      assertThat(run.process.exitValue()).as(run.output()).isZero();
      assertThat(run.output()).contains("Lost executor");
    }
    assertTheSameBits();
  }

  @Test
  void aKilledDriverIsResumed() throws Exception {
    halfway().close();
    assertThat(shell.folder.resolve("out/result.json")).doesNotExist();
    Launch.solve(shell, CLUSTER, JOB, "out", ROWS, "--resume", "partitions=3").finish().exits(0);
    assertThat(shell.result("out").getLong("resumed-at")).isGreaterThanOrEqualTo(2);
    assertTheSameBits();
  }
}
