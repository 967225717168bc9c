package equispark.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobTest {
  private static final String STALL =
      """
      problem {
        variables = [{ name = stock, lb = 0 }, { name = sold, over = day, lb = 0, ub = day.demand }]
        constraints.held = "sold <= stock"
        equilibria = [{ maximise = "gain * mean(sold, day) - 2 * stock" }]
        data.gain = ${problem.data.fee}
        data.fee = 1
        split = day
      }""";

  @Test
  void tablesGoInAndOut() {
    Table days = new Table().with("day", List.of("a \"b\"", "${c}\n")).with("demand", 10.0, 30.0);
    try (Answer answer = Job.ofText(STALL, ".").labels("day", days).data("fee", 5).solve()) {
      assertThat(answer.converged()).isTrue();
      assertThat(answer.names()).containsExactlyInAnyOrder("stock", "sold", "held");
      assertThat(answer.values("stock")).containsExactly(new double[] {30}, within(1e-9));
      assertThat(answer.table("held").texts("day")).isEqualTo(days.texts("day"));
      assertThat(answer.table("held").numbers("slack"))
          .containsExactly(new double[] {20, 0}, within(1e-9));
    }
  }

  @Test
  @Tag("long")
  void aDatasetsAnswersJoinBackAndItsSessionStaysOpen() {
    SparkSession session = SparkSession.builder().config(Spark.context().getConf()).getOrCreate();
    Dataset<Row> days = session.range(1, 102).selectExpr("id as day", "id * 2 as demand");
    try (Answer answer =
        Job.ofText(STALL, ".").labels("day", days).data("gain", 5).solveOn(session)) {
      assertThat(answer.fields()).containsEntry("engine", "spark");
      assertThat(
              days.join(answer.dataset("sold"), "day")
                  .where("abs(value - least(demand, 122)) < 1e-8")
                  .count())
          .isEqualTo(101);
    }
    assertThat(session.sparkContext().isStopped()).isFalse();
  }

  @Test
  void aMisspeltNameIsRefused() {
    assertThatThrownBy(() -> Job.ofFile("jobs/two-farms.conf").data("wel", 1).solve())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("did you mean well");
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void aStoppedSolveLeavesACheckpoint(String engine, @TempDir Path out) {
    Spark.context();
    Job job =
        Job.ofText(
                "problem.generate {}, method.name = argmax, stop { tolerance = 0, iterations = 1e12 }",
                ".")
            .set("engine", engine)
            .writeTo(out.toString(), Job.Earlier.REFUSE);
    CompletableFuture<Answer> solving = CompletableFuture.supplyAsync(job::solve);
    while (!job.progress().startsWith("iteration") && !solving.isDone()) {
      Thread.onSpinWait();
    }
    job.stop();
    assertThatThrownBy(solving::join).hasCauseInstanceOf(CancellationException.class);
    assertThat(out.toFile().list())
        .anyMatch(name -> name.startsWith("checkpoint"))
        .doesNotContain("result.json");
    assertThat(Spark.context().sc().isStopped()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void eachMembersResidualIsWrittenUnderItsId(String engine, @TempDir Path out) throws IOException {
    Spark.context();
    Table limits = new Table().with("id", List.of("low", "high")).with("level", 1.0, 5.0);
    Job.ofText(
            "problem { dimension = 1, maps = [{ name = gauge, constraint = \"x == level\" }], combine.maps = least-squares }",
            ".")
        .set("problem.maps[0].scenarios", limits)
        .set("output.residuals", true)
        .set("engine", engine)
        .writeTo(out.toString(), Job.Earlier.REFUSE)
        .solve()
        .close();
    assertThat(Files.readAllLines(out.resolve("tables/residuals.csv")))
        .containsExactly("member,id,residual", "gauge,low,2.0", "gauge,high,2.0");
    assertThat(Files.readString(out.resolve("result.json"))).contains("tables/residuals.csv");
  }
}
