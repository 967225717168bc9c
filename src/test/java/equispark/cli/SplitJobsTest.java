package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a user of {@code problem.split} meets. */
class SplitJobsTest extends FormulaTestBase {
  private static final String CAPACITY = "jobs/split/capacity.conf";
  private static final String FEW = "problem.sets.future=700";

  /** Each day sells from one stock, which is bought at 2 and sold at 5. */
  private static final String STALL =
      """
      sets.day = days.csv
      variables = [{ name = stock, lb = 0 }, { name = sold, over = day, lb = 0, ub = `day.demand` }]
      constraints.held = `sold <= stock`
      define.profit = `5 * mean(sold, day) - 2 * stock`
      equilibria = [{ maximise = profit }]
      report = [profit]
      split = day
      """;

  private String stall(String more) throws IOException {
    shell.write("days.csv", "day,demand,weight\nmon,10,1\ntue,20,4\n\"w,\"\"d\",30,5\n");
    return job(STALL + more);
  }

  private Map<String, Double> table(String name, String column) throws IOException {
    return SplitModelsTest.values(shell, name, column);
  }

  @Test
  void theRowsAnswersAreTablesAndTheRestIsTheResult() throws IOException {
    shell.solve(stall(""), "out").exits(0, "converged", "proved", "3 rows of day");
    assertThat(shell.x("out")).containsExactly(new double[] {30}, within(1e-9));
    assertThat(shell.result("out").getDouble("reported.profit")).isCloseTo(60, within(1e-9));
    assertThat(table("out/tables/sold.csv", "value").get("{day=tue}")).isCloseTo(20, within(1e-9));
    assertThat(table("out/tables/held.csv", "slack").get("{day=mon}")).isCloseTo(20, within(1e-9));
    assertThat(table("out/tables/held.csv", "price").get("{day=w,\"d}")).isCloseTo(2, within(1e-9));
    assertThat(shell.folder.resolve("out/tables/sold.csv/_SUCCESS")).exists();
  }

  @ParameterizedTest
  @CsvSource({"local, 1", "local, 5", "spark, 1", "spark, 3"})
  void theBitsDoNotDependOnTheEngineOrThePartitions(String engine, int partitions)
      throws IOException {
    Spark.context();
    shell.solve(CAPACITY, "plain", FEW).exits(0);
    shell
        .solve(CAPACITY, "out", FEW, "engine=" + engine, "partitions=" + partitions)
        .exits(0, "on " + engine);
    assertThat(shell.x("out")).isEqualTo(shell.x("plain"));
    assertThat(table("out/tables/limit.csv", "price"))
        .hasSize(2100)
        .isEqualTo(table("plain/tables/limit.csv", "price"));
  }

  @Test
  void aResumedRunEndsWithTheSameBitsAndRefusesOtherRows() throws IOException {
    shell.solve(CAPACITY, "plain", FEW).exits(0);
    shell.solve(CAPACITY, "out", FEW, "stop.iterations=4").exits(3);
    shell.solve(CAPACITY, "out", "--resume", "problem.sets.future=701").exits(2, "another problem");
    shell.solve(CAPACITY, "out", "--resume", FEW).exits(0);
    assertThat(shell.result("out").getLong("resumed-at")).isEqualTo(4);
    assertThat(table("out/tables/output.csv", "value"))
        .isEqualTo(table("plain/tables/output.csv", "value"));
    shell.assertWholeTrace("out");
  }

  @Test
  void parquetPartsAreATableThatAnotherJobCanRead() throws IOException {
    shell.solve(stall(""), "first", "output.format=parquet").exits(0);
    shell
        .solve(
            job(
                "sets.day = first/tables/sold.parquet, variables = [{ name = t }], equilibria = [{ minimise = `(t - sum(day.value, day))^2` }]"),
            "out")
        .exits(0);
    assertThat(shell.x("out")).containsExactly(new double[] {60}, within(1e-8));
  }

  @Test
  void aFailedWriteLeavesTheEarlierTablesAndNoneOfItsOwn() throws IOException {
    System.setProperty("spark.hadoop.fs.quota.impl", FullDisk.class.getName());
    String out = "quota://" + shell.path("out");
    FullDisk.ROOM.set(Long.MAX_VALUE);
    Shell.run("solve", CAPACITY, "--out", out, "--set", "problem.sets.future=5").exits(0);
    Map<String, Double> before = table("out/tables/output.csv", "value");
    FullDisk.ROOM.set(20_000);
    Shell.run("solve", CAPACITY, "--out", out, "--overwrite", "--set", FEW)
        .exits(1, "No space left on device");
    assertThat(table("out/tables/output.csv", "value")).isEqualTo(before);
    assertThat(shell.folder.resolve("out/tables").toFile().list())
        .containsExactlyInAnyOrder("capacity.csv", "limit.csv", "output.csv", "profit.csv");
  }

  @Test
  void checkTellsTheSizesOfARowAndOfTheBorder() {
    Shell.run("check", CAPACITY, "--set", FEW)
        .exits(
            0,
            "3 in each of 700 rows of future",
            "a row        3 variables, 3 constraints",
            "the border   3 variables",
            "for the rows",
            "on the driver");
  }

  @Test
  void rowsThatCannotHoldAreNamed() throws IOException {
    shell.solve(stall("constraints.least = `sold >= 15`"), "out").exits(4, "least[mon]");
    assertThat(shell.folder.resolve("out/tables")).doesNotExist();
  }

  @Test
  void aModelWithoutALimitIsNeverConverged() throws IOException {
    shell
        .solve(stall("define.profit = `mean(sold, day) + log(1 + stock)`"), "out")
        .exits(3, "stock");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      problem.constraints.carry=sold >= lag(sold, day) | carry
      problem.constraints.top=max(sold, day) <= 9 | top
      problem.constraints.first=sold(day = 'mon') <= 9 | first
      method.name=argmax | only the default method
      problem.split=days | day
      problem.maps=[{ constraint = "stock <= 3" }] | problem.maps
      """)
  void whatCannotBeSplitIsRefusedByName(String setting, String words) throws IOException {
    shell.solve(stall(""), "out", setting).exits(2, "split", words);
  }

  @Test
  void tooWideABorderIsRefusedWithItsSource() throws IOException {
    shell
        .solve(
            job(
                "sets.r = 5, variables = [{ name = wide, size = 4000 }, { name = y, over = r }]\nequilibria = [{ minimise = `sum(wide.^2) + sum((y - sum(r.r * wide))^2, r)` }], split = r"),
            "out")
        .exits(2, "limit of 3000", "wide");
  }

  @Test
  void whatTheRowsDoNotTouchHasNoSuchLimit() throws IOException {
    shell
        .solve(
            job(
                "sets.r = 3, variables = [{ name = wide, size = 4000, lb = 1 }, { name = y, over = r }]\nequilibria = [{ minimise = `sum(wide.^2) + sum((y - wide(1))^2 - 2 * y, r)` }], split = r"),
            "out")
        .exits(0, "converged");
    assertThat(shell.x("out")[0]).isCloseTo(3, within(1e-9));
    assertThat(shell.x("out")[3999]).isEqualTo(1);
  }

  @Test
  void aModelThatIsTooLargeWholeIsToldItsSet() {
    shell
        .solve(CAPACITY, "out", "problem.split=null", "problem.sets.future=4000000")
        .exits(2, "problem.split = future");
  }

  @Test
  void dataOverTheSplitSetIsMatchedByLabel() throws IOException {
    shell.write("fee.csv", "day,fee\n\"w,\"\"d\",5\nmon,0\ntue,0\n");
    shell
        .solve(
            stall(
                "data.fee { file = fee.csv, over = day }, define.profit = `mean((5 - fee) * sold, day) - 1.5 * stock`"),
            "out")
        .exits(0);
    assertThat(shell.x("out")).containsExactly(new double[] {20}, within(1e-9));
  }

  @Test
  void manyScenariosWithAKinkAreSplitUnasked() throws IOException {
    shell.write(
        "many.csv",
        IntStream.rangeClosed(0, 30_000)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining("\n", "d\n", "\n")));
    shell
        .solve(
            job(
                "variables = [{ name = t }], equilibria = [{ minimise = `abs(t - d)`, scenarios = many.csv }], combine.equilibria = mean"),
            "out")
        .exits(0, "converged", "proved");
    assertThat(shell.x("out")).containsExactly(new double[] {15_000}, within(1e-6));
  }

  @Test
  void aStudyVariesTheRows() throws IOException {
    Spark.context();
    shell
        .study(
            "jobs/split/scaling.conf",
            "out",
            "study.repeats=1",
            "study.warm-up=0",
            "study.vary.problem.sets.future=[50, 200]")
        .exits(0, "4 converged");
    assertThat(shell.read("out/report.html"))
        .contains("Strong scaling: speed-up", "Time against sets.future");
  }
}
