package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.typesafe.config.Config;
import equispark.linalg.Vectors;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Random models, solved whole and split. */
class SplitModelsTest extends FormulaTestBase {
  private static final int SEEDS = 2;

  /** Where constraints may depend on each other, their prices are not unique. */
  private static final Set<String> OPEN_PRICES =
      Set.of("linear, with ties", "linear, with a row that binds all", "kinks");

  /** Each has the variables x over k, and y over k and the rows r. U is the unit of both. */
  private static final Map<String, String> MODELS = new TreeMap<>();

  static {
    MODELS.put(
        "linear, with ties",
        """
        constraints { meet = `x + y >= U * r.n * k.n`, budget = `sum(x, k) <= 5 * U` }
        equilibria = [{ minimise = `sum(k.n * x + 2 * k.n * mean(y, r), k)` }]""");
    MODELS.put(
        "linear, with a row that binds all",
        """
        constraints { meet = `sum(k.a * (x + y), k) >= U * 4 * r.a`, most = `y <= U * r.b / 4`, tie = `y(k = 1) == y(k = 2)` }
        equilibria = [{ minimise = `sum(3 * k.b * x + mean(r.b * y, r), k)` }]""");
    MODELS.put(
        "capacity game",
        """
        constraints.limit = `y <= x`
        equilibria = [{ players = [{ each = k, controls = [x, y], maximise = `mean((9 * U * r.a - sum(y, k) - U * k.a) * y, r) - U * k.b * x` }] }]""");
    MODELS.put(
        "a player for each row, under a common limit",
        """
        constraints { full = `sum(y, k) == U * r.a`, line = `mean(y, r) <= U * k.a` }
        equilibria = [{ players = [{ each = r, controls = y, minimise = `sum((U * k.b + sum(y, r) / 20 + x + y / 10) * y, k)` },
          { controls = x, minimise = `sum(50 * x^2 - x * sum(y, r), k)` }] }]""");
    MODELS.put(
        "operator with a skew part",
        """
        equilibria = [{ operator { x = `x + sum(y, r) - 9 * U * k.a`, y = `r.b * y - x + U * (r.a - k.b)` } }]""");
    MODELS.put(
        "sums within sums",
        """
        define.gain = `sum(r.a * k.a * x + r.b * y, k)`
        constraints.budget = `sum(x + y, k) <= U`
        equilibria = [{ maximise = `U * mean(gain, r) - mean((gain - mean(gain, r))^2, r) - sum(x^2 + mean(y^2, r), k) / 9` }]""");
    MODELS.put(
        "logarithms",
        """
        constraints.budget = `sum(k.b * x + y, k) <= U * (1 + r.a)`
        equilibria = [{ maximise = `mean(sum(k.a * log(x / U + r.b * y / U) - exp(y / U) / 9, k), r)` }]""");
    MODELS.put(
        "curved constraints",
        """
        constraints { ball = `sum((x - y)^2, k) <= (U * r.b)^2`, total = `mean(sum(y^2, k), r) <= 9 * U^2` }
        equilibria = [{ maximise = `sum(U * mean(k.a * r.a * y, r) - x^2 / 5, k)` }]""");
    MODELS.put(
        "kinks",
        """
        constraints.risk = `mean(max(sum(r.a * x, k) - 2 * U, 0), r) <= U / 5`
        equilibria = [{ minimise = `sum(mean(abs(y - U * r.b) + 2 * max(y - x, 0) - 3 * min(x, U * r.a * k.a), r) + k.b * x / 2, k)` }]""");
    MODELS.put(
        "rows at labels",
        """
        constraints.hub = `sum(sum(y, k), k = r.home) <= 3 * x`
        equilibria = [{ minimise = `sum(U * x, k) + sum((y - U * r.a * k.b(k = r.home))^2, k, r)` }]""");
    MODELS.put(
        "flat, with a selection of its own",
        """
        constraints.most = `y <= x + U * r.b`
        equilibria = [{ minimise = `mean((sum(x + y, k) - 3 * U * r.a)^2, r)` }]
        selection.minimise = `sum((x - U * k.a)^2 + mean(r.b * (y - U * k.n)^2, r), k)`""");
    MODELS.put(
        "a game with curved costs",
        """
        equilibria = [{ players = [{ each = r, controls = y, minimise = `sum(r.a * exp(y / U) + (mean(y, r) / U - 4 * k.a) * y / U, k)` },
                                   { controls = x, minimise = `sum(exp(x / U) - 3 * k.b * x / U, k)` }] }]""");
    MODELS.put(
        "convex, but not by the rules",
        """
        constraints.most = `sum(x + y, k) <= 3 * U`
        equilibria = [{ minimise = `sum(mean((y / U - 2 * r.a)^2 + sin(y / U), r) + (x / U - k.a)^2, k)` }]""");
    MODELS.put(
        "concave, with one local optimum",
        """
        constraints.most = `x <= U * k.a`
        equilibria = [{ maximise = `sum(mean((y / U + r.a)^2, r) + (x / U + k.b)^2, k)` }]""");
    MODELS.put(
        "with a hump beside one valley",
        """
        equilibria = [{ minimise = `sum(mean(log(1 + (y / U - r.b)^2), r) + log(1 + (x / U - k.a)^2), k)` }]""");
    MODELS.put(
        "players whose costs are concave",
        """
        constraints.most = `y <= U * k.a * r.b`
        equilibria = [{ players = [{ each = r, controls = y, maximise = `sum((9 * U - mean(y, r) + y) * y, k)` },
                                   { controls = x, minimise = `sum((x - mean(y, r))^2, k)` }] }]""");
    MODELS.put(
        "constraints that conflict",
        """
        constraints { low = `y >= x + U * r.a`, high = `mean(y, r) <= x + U / 4` }
        equilibria = [{ minimise = `sum(mean(sin(y / U), r) + x, k)` }]""");
  }

  static Stream<Arguments> models() {
    return MODELS.keySet().stream()
        .flatMap(name -> IntStream.range(0, SEEDS).mapToObj(seed -> Arguments.of(name, seed)));
  }

  private static String table(Random random, int rows, String more, IntFunction<String> cells) {
    return IntStream.range(0, rows)
        .mapToObj(
            i ->
                random.nextDouble(0.5, 2)
                    + ","
                    + random.nextDouble(0.5, 2)
                    + ","
                    + random.nextInt(1, 4)
                    + cells.apply(i))
        .collect(Collectors.joining("\n", "a,b,n" + more + "\n", "\n"));
  }

  /** By the labels, whether it is one file or a folder of parts. */
  static Map<String, Double> values(Shell shell, String table, String column) throws IOException {
    Map<String, Double> values = new TreeMap<>();
    for (CSVRecord row : parts(shell, table)) {
      Map<String, String> cells = new TreeMap<>(row.toMap());
      cells.keySet().removeAll(List.of("value", "price", "slack"));
      values.put(cells.toString(), Double.valueOf(row.get(column)));
    }
    return values;
  }

  private static List<CSVRecord> parts(Shell shell, String table) throws IOException {
    File place = shell.folder.resolve(table).toFile();
    List<CSVRecord> rows = new ArrayList<>();
    for (String name :
        place.isDirectory()
            ? place.list((folder, part) -> part.endsWith(".csv"))
            : new String[] {""}) {
      rows.addAll(shell.csv(table + (name.isEmpty() ? "" : "/" + name)));
    }
    return rows;
  }

  @ParameterizedTest
  @MethodSource("models")
  void theAnswerIsTheSameAsWithoutTheKey(String name, int seed) throws IOException {
    Random random = new Random(31L * seed + name.hashCode());
    int kinds = random.nextInt(2, 5);
    double unit = seed % 2 == 0 ? 1 : Math.pow(10, random.nextInt(-3, 5));
    shell.write("k.csv", table(random, kinds, "", i -> ""));
    shell.write(
        "r.csv",
        table(
            random,
            random.nextInt(3, 120),
            ",home,weight",
            i ->
                ","
                    + (1 + i % kinds)
                    + ","
                    + (seed % 3 == 0 ? 1 : Math.exp(random.nextGaussian()))));
    String job =
        job(
            "sets { k { file = k.csv, labels = none }, r = r.csv }, data.U = "
                + unit
                + "\nvariables = [{ name = x, over = k, lb = 0 }, { name = y, over = [k, r], lb = 0, ub = `5 * U * r.b` }]\n"
                + MODELS.get(name));
    Shell.Ran whole = shell.solve(job, "whole");
    Shell.Ran split = shell.solve(job, "split", "problem.split=r");

    String story = name + seed + whole.said() + split.said();
    assertThat(whole.code()).as(story).isNotEqualTo(2);
    Config wanted = shell.result("whole");
    Config found = shell.result("split");
    assertThat(wanted.getString("status")).as(story).isIn("converged", "solved", "infeasible");
    for (String field : List.of("status", "basis", "cause", "tables")) {
      assertThat(found.root().get(field))
          .as("%s of %s", field, story)
          .isEqualTo(wanted.root().get(field));
    }
    for (String table : whole.code() == 0 ? wanted.getStringList("tables") : List.<String>of()) {
      List<String> columns = shell.csv("whole/" + table).get(0).getParser().getHeaderNames();
      assertThat(parts(shell, "split/" + table).get(0).getParser().getHeaderNames())
          .isEqualTo(columns);
      boolean ofConstraint = columns.contains("slack");
      assertAlike(table, ofConstraint ? "slack" : "value", story);
      if (ofConstraint && !OPEN_PRICES.contains(name)) {
        assertAlike(table, "price", story);
      }
    }
    if (whole.code() == 0 && !OPEN_PRICES.contains(name)) {
      assertSharedPricesAlike(
          found.getConfig("multipliers"), wanted.getConfig("multipliers"), story);
    }
  }

  private void assertAlike(String table, String column, String story) throws IOException {
    Map<String, Double> found = values(shell, "split/" + table, column);
    Map<String, Double> wanted = values(shell, "whole/" + table, column);
    assertThat(found).containsOnlyKeys(wanted.keySet());
    assertClose(
        Vectors.of(List.copyOf(found.values()), each -> each),
        Vectors.of(List.copyOf(wanted.values()), each -> each),
        column + " of " + table + " in " + story);
  }

  /** The shared variables come first in x. */
  private static void assertSharedPricesAlike(Config found, Config wanted, String story) {
    for (String name : found.root().keySet()) {
      double[] own = numbers(found.getAnyRef(name));
      assertClose(
          own, Arrays.copyOf(numbers(wanted.getAnyRef(name)), own.length), name + " in " + story);
    }
  }

  private static double[] numbers(Object field) {
    List<?> all = field instanceof List<?> list ? list : List.of(field);
    return all.stream().mapToDouble(each -> ((Number) each).doubleValue()).toArray();
  }

  private static void assertClose(double[] found, double[] wanted, String what) {
    assertThat(found)
        .as(what)
        .containsExactly(wanted, within(1e-6 * Vectors.maxAbs(wanted) + 1e-7));
  }

  /** The pivots of the rows and the factors of the whole matrix must draw the line at one place. */
  @ParameterizedTest
  @CsvSource({"0.9, converged", "0.999, converged", "1.001, solved", "1.5, solved"})
  void aMatrixIsMonotoneSplitIfItIsWhole(double share, String status) throws IOException {
    for (String operator :
        List.of(
            "operator.y = `y + 1 - #* mean(y, r)`",
            "minimise = `mean(y^2 + 4 * y, r) - #* mean(y, r)^2`",
            "operator.y = `y + 1 - #* mean(y + mean(y, r), r) / 2`")) {
      String job =
          job(
              "sets.r = 70, variables = [{ name = y, over = r, lb = 0, ub = 0.5 }], equilibria = [{ "
                  + operator.replace("#", share + " ")
                  + " }]");
      shell.solve(job, "out", "--overwrite").exits(0, status);
      shell
          .solve(job, "out", "--overwrite", "problem.split=r")
          .exits(0, status, share < 1 ? "proved" : "not monotone");
    }
  }
}
