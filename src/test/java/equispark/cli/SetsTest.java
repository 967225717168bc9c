package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SetsTest extends FormulaTestBase {
  private static final String MARKET =
      """
      sets { firm = firms.csv, town = towns.csv }
      data.freight { file = freight.csv, over = [firm, town] }
      variables = [{ name = sales, over = [town, firm], lb = 0, ub = `town.top / 3` }]
      define.price = `town.top - sum(sales, firm)`
      define.profit = `sum((price - firm.cost - freight) * sales, town)`
      constraints.plant = `sum(sales, town) <= firm.limit`
      equilibria = [{ players = [{ each = firm, controls = sales, maximise = profit }] }]
      report = [price, profit]
      """;

  private static final String ODD = "=<b>\"Ø, &\n_";

  /** With its rows and its columns in a random order. */
  private void table(Random random, String name, List<List<Object>> lines) throws IOException {
    List<List<Object>> rows = new ArrayList<>(lines);
    Collections.shuffle(rows.subList(1, rows.size()), random);
    List<Integer> order = new ArrayList<>(IntStream.range(0, rows.get(0).size()).boxed().toList());
    Collections.shuffle(order, random);
    shell.write(
        name,
        rows.stream()
            .map(row -> CSVFormat.RFC4180.format(order.stream().map(row::get).toArray()))
            .collect(Collectors.joining("\n")));
  }

  private void tables(long seed) throws IOException {
    Random random = new Random(seed);
    table(
        random,
        "firms.csv",
        List.of(
            List.of("firm", "cost", "limit"),
            List.of("007", 10, 20),
            List.of(7.0, 14, 80),
            List.of(ODD, 20, 80)));
    table(
        random,
        "towns.csv",
        List.of(List.of("town", "top"), List.of("New York", 100), List.of(2030, 70)));
    table(
        random,
        "freight.csv",
        seed % 2 == 0
            ? List.of(
                List.of("firm", "New York", 2030),
                List.of("007", 2, 8),
                List.of(7, 4, 4),
                List.of(ODD, 10, 2))
            : List.of(
                List.of("firm", "town", "euros"),
                List.of("007", "New York", 2),
                List.of("007", 2030, 8),
                List.of(7, "New York", 4),
                List.of(7, 2030.0, 4),
                List.of(ODD, "New York", 10),
                List.of(ODD, 2030, 2)));
  }

  private Map<String, Double> read(String table, String column, String... sets) throws IOException {
    return shell.csv("out/tables/" + table + ".csv").stream()
        .collect(
            Collectors.toMap(
                row -> Stream.of(sets).map(row::get).collect(Collectors.joining("/")),
                row -> Double.valueOf(row.get(column))));
  }

  @Test
  void theLabelledAnswerDoesNotDependOnTheOrderOfAnyFile() throws IOException {
    for (long seed = 0; seed < 12; seed++) {
      tables(seed);
      shell
          .solve(job(MARKET), "out", "--overwrite")
          .exits(0, "plant[007], at a price of 14.66667", "proved");
      // With a price p on its plant, 007 sells 28 − 3p/4 and 14 − 3p/4, which must add up to 20.
      assertThat(read("sales", "value", "firm", "town").get("007/New York"))
          .isCloseTo(17, within(1e-8));
      assertThat(read("sales", "value", "firm", "town").get("7.0/2030"))
          .isCloseTo(17.666666667, within(1e-8));
      assertThat(read("plant", "slack", "firm").get("'" + ODD))
          .isCloseTo(52.666666667, within(1e-8));
    }
    assertThat(shell.read("out/report.html")).contains("=&lt;b&gt;").doesNotContain("<b>");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(9 - sum(q, firm) - firm.firm) * q",
        "(30 / sum(q, firm) - firm.firm) * q - q^3",
        "(9 - mean(q, firm)) * q - 4 * abs(q - firm.firm) - q^2",
        "(9 - lag(q, firm, q(firm = end))) * q - 2 * q^2 - 0.1 * sum(q^2, firm)"
      })
  void aFamilyPlaysAsItsPlayersDoOneByOne(String profit) throws IOException {
    String model =
        "sets.firm = 3, variables = [{ name = q, over = firm, lb = 0.1 }], define.profit = `"
            + profit
            + "`\n"
            + "equilibria = [{ players = [%s] }]";
    shell
        .solve(job(model.formatted("{ each = firm, controls = q, maximise = profit }")), "family")
        .exits(0);
    String each = "{ controls = `q(firm = #)`, maximise = `profit(firm = #)` }";
    shell
        .solve(
            job(
                model.formatted(
                    Stream.of("1", "2", "3")
                        .map(i -> each.replace("#", i))
                        .collect(Collectors.joining(", ")))),
            "listed")
        .exits(0);
    assertThat(shell.x("family")).containsExactly(shell.x("listed"), within(1e-8));
    assertThat(shell.result("family").getString("basis"))
        .isEqualTo(shell.result("listed").getString("basis"));
  }

  @Test
  void aLargeFamilyIsProvedMonotone() throws IOException {
    shell
        .solve(
            job(
                """
                sets { firm = 20000, town = 2 }
                variables = [{ name = q, over = [town, firm], lb = 0 }]
                equilibria = [{ players = [{ each = firm, controls = q, maximise = `sum((town.town - mean(q, firm)) * q - q^2, town)` }] }]"""),
            "out")
        .exits(0, "proved");
    assertThat(shell.x("out")[1]).isCloseTo(2 / (3 + 1 / 20000.0), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          define.profit=`sum(sales, firm)`                  | is over town, but must be over firm; add it up with sum(..., town)
          define.price=`sum(town.top, firm)`                | the value is over town, and not over firm
          define.price=`town.tip`                           | has no column tip; did you mean top?
          define.price=`sales(firm = '08')`                 | "08" is no label of firm
          define.price=`sales(firm = acme)`                 | a label in quotes must stand here
          define.price=`sales[firm]`                        | needs no index
          define.price=`sales(firm)`                        | firm is a set, not a value
          define.price=`sum(sales, frim)`                   | frim is not known; did you mean firm?
          report=[prize]                                    | did you mean price?
          data.freight.file=towns.csv                       | has no column firm
          sets.town=[2030, 2030]                            | has the label "2030" twice
          equilibria[0].players[0].controls=`sales(firm = 7)` | but must be over firm
          variables[0].ub=`price`                           | must be a formula of data
          sets.town=9000000                                 | limit of 10000000
          """)
  void aSlipIsToldInTheModelsWords(String setting, String message) throws IOException {
    tables(0);
    shell.solve(job(MARKET), "out", "problem." + setting.replace('`', '"')).exits(2, message);
  }

  @Test
  void conflictsAndIdleSumsAreToldByLabel() throws IOException {
    shell
        .solve(
            job(
                """
                sets.town = [east, west], data.least { over = town, values = [1, 5] }
                variables = [{ name = q, over = town, ub = 3 }], constraints.need = `sum(q) >= least`"""),
            "out")
        .exits(4, "need[west]", "q[west]", "sum(q) acts on each number over town alone");
    assertThat(shell.folder.resolve("out/tables")).doesNotExist();
  }

  @Test
  void tablesServeAsDataAgainAndOnlyOurOwnAreReplaced() throws IOException {
    tables(1);
    shell.write("out/tables/mine.csv", "kept");
    shell.solve(job(MARKET), "out").exits(0);
    double[] x = shell.x("out");
    shell.solve(job(MARKET), "out", "--overwrite", "output.format=parquet").exits(0);
    assertThat(shell.folder.resolve("out/tables").toFile().list())
        .containsExactlyInAnyOrder(
            "mine.csv", "sales.parquet", "price.parquet", "profit.parquet", "plant.parquet");
    shell
        .solve(
            job(
                """
                sets { firm = firms.csv, town = towns.csv }
                data.before { file = `out/tables/sales.parquet`, over = [firm, town] }
                variables = [{ name = y, over = [town, firm] }], equilibria = [{ operator = `y - before` }]"""),
            "again")
        .exits(0);
    assertThat(shell.x("again")).containsExactly(x, within(1e-12));
  }

  @Test
  void setsServeStudiesResumingAndThePapersMethods() throws IOException {
    tables(2);
    String job = job(MARKET);
    shell.solve(job, "out", "method.name=argmax", "stop.iterations=3").exits(3);
    shell.solve(job, "out", "method.name=argmax", "stop.iterations=6", "--resume").exits(3);
    assertThat(shell.result("out").getInt("resumed-at")).isEqualTo(3);
    shell
        .study(job, "study", "study.vary.problem.data.freight.default=[0, 1]")
        .exits(0, "2 converged");
    assertThat(shell.csv("study/runs.csv").get(0).toMap())
        .containsKeys("reported.price[New York]", "multipliers.plant[007]");
  }
}
