package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import equispark.output.CheckpointFormat;
import equispark.testing.Spark;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models written as formulas, with answers that can be worked out on paper. */
class FormulaJobsTest extends FormulaTestBase {
  private static final double[] MARKET = {36.932511, 41.818142, 43.706579, 42.659240, 39.178953};

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "equilibria = [{ minimise = `(x(1) - 1)^4` }], selection.nearest-to = [5, 3]|1 3|1e-3",
        "equilibria = [{ minimise = `exp(x(1) + x(2)) - x(1) - x(2)` }], selection.nearest-to = [5, 3]|1 -1|1e-9",
        "equilibria = [{ minimise = `norm(x) + sum((x - [3; 4]).^2) / 2` }]|2.4 3.2|1e-9",
        "equilibria = [{ operator = `[1e12 * (x(1) - 1); exp(x(2)) - 2]` }]|1 0.6931471806|1e-9",
        "feasible-set.lb = 0, selection.minimise = `1e12 * x(1) + x(1)^2 + exp(x(2)) - 2 * x(2)`|0 0.6931471806|1e-9",
        "equilibria = [{ operator = `max(x, 3 * x) - [6; -1]` }]|2 -1|1e-9",
        "constraints.disc = `norm(x) <= 1`, selection.nearest-to = [3, 4]|0.6 0.8|1e-9",
        "constraints.disc = `sum(x.^2) <= 2`, equilibria = [{ maximise = `sum(x)` }]|1 1|1e-9",
        "maps = [{ constraint = `x(2) >= x(1)^2` }], selection.nearest-to = [3, 0]|1 1|1e-9",
        "maps = [{ map = `[cos(x(1)); x(2)]` }], selection.nearest-to = [3, 7]|0.7390851332 7|1e-7",
        "equilibria = [{ bifunction = `sum(exp(y) - exp(x)) - 2 * sum(y - x)` }]|0.6931471806 0.6931471806|1e-9",
        "feasible-set { Aeq = [[1, 1]], beq = 2 }, selection.minimise = `x(1)^4 + x(1)^2 + 3 * x(2)^2`|1 1|1e-9",
        "variables = [{ name = x, size = 2, start = 50 }], equilibria = [{ operator = `log(x) + [0; 9]` }]|1 0.0001234098|1e-9"
      })
  void findsTheSelectedSolution(String problem, String x, double error) throws IOException {
    shell.solve(job("dimension = 2, " + problem), "out").exits(0, "converged");
    assertThat(shell.x("out")).containsExactly(numbers(x), within(error));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "variables = [{ name = x, size = 2, ub = -1 }], equilibria = [{ operator = `log(x)` }]|log|x(1)",
        "equilibria = [{ operator = `[x; 1]` }]|equilibria[0].operator|3",
        "equilibria = [{ minimise = `x * x` }]|equilibria[0].minimise|.*",
        "constraints.ring = `norm(x) == 1`|constraints.ring|convex"
      })
  void aSlipIsNamed(String problem, String place, String cause) throws IOException {
    shell.solve(job("dimension = 2, " + problem), "out").exits(2, place, cause);
  }

  @ParameterizedTest
  @ValueSource(doubles = {100, 200, 300, 354})
  void aSlopeThatOverflowsDoesNotHideAResidual(double far) throws IOException {
    String model =
        "variables = [{ name = x, start = %s }], selection.nearest-to = %<s, equilibria = [{ operator = `exp(2 * x) - 1` }]";
    Shell.Ran ran = shell.solve(job(model.formatted(far)), "out");
    assertThat(ran.code()).as(ran.said()).isEqualTo(Math.abs(shell.x("out")[0]) < 1e-8 ? 0 : 3);
  }

  @Test
  void aMapWithOneFixedPointIsSolvedByNewtonsMethod() throws IOException {
    String model =
        """
        dimension = 400, define { y = `cumsum(ones(400, 1)) / 100`, turned = `[y(2:end); y(1)]` }
        maps = [{ map = `y + 0.99 * (tanh([x(2:end); x(1)]) - tanh(turned))` }]""";
    shell.solve(job(model), "out").exits(0, "converged");
    assertThat(shell.x("out"))
        .containsExactly(
            IntStream.rangeClosed(1, 400).mapToDouble(j -> j / 100.0).toArray(), within(1e-10));
    assertThat(shell.result("out").getInt("rounds")).isLessThan(10);
  }

  @Test
  void aSharedConstraintHasItsPrice() {
    shell.solve("jobs/two-farms.conf", "out").exits(0, "converged");
    assertThat(shell.result("out").getDouble("variables.north")).isCloseTo(28, within(1e-9));
    assertThat(shell.result("out").getDouble("variables.south")).isCloseTo(16, within(1e-9));
    assertThat(shell.result("out").getDouble("multipliers.water")).isCloseTo(18, within(1e-9));
  }

  @Test
  void braessShortcutDrawsTrafficUntilItIsClosed() throws IOException {
    shell.solve("jobs/power/market.conf", "power").exits(0, "converged", "proved");
    assertThat(
            shell.csv("power/tables/balance.csv").stream()
                .map(row -> Double.valueOf(row.get("price"))))
        .hasSize(120)
        .anyMatch(price -> Math.abs(price - 140) < 1e-6);
    shell.solve("jobs/roads.conf", "open").exits(0, "converged");
    assertThat(shell.x("open")).containsExactly(numbers("4 2 2 4 2"), within(1e-9));
    shell.solve("jobs/roads.conf", "closed", "problem.data.shortcut=0").exits(0, "converged");
    assertThat(shell.x("closed")).containsExactly(numbers("3 3 3 3 0"), within(1e-9));
  }

  @Test
  void anEconomyThatIsNotMonotoneIsSolvedAndSaysSo() {
    shell.solve("jobs/economy.conf", "out").exits(0, "solved", "not monotone");
    double[] p = shell.x("out");
    assertThat(0.9 * p[0] + 1.1 * p[1] + 1.8 * p[2]).isCloseTo(4 * p[0], within(1e-9));
    assertThat(2.1 * p[0] + 1.0 * p[1] + 3.1 * p[2]).isCloseTo(3 * p[1], within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"cutting-plane", "argmax", "average"})
  void everyMethodTakesAFormulaOnBothEnginesAndResumes(String method) {
    Spark.context();
    String job = "jobs/oligopoly.conf";
    String[] how = {
      "method.name=" + method, "method.alpha.scale=0", "stop.iterations=100000", "--resume"
    };
    shell.solve(job, "local", how[0], how[1], "stop.iterations=3").exits(3);
    shell.solve(job, "spark", how[0], how[1], "stop.iterations=3", "engine=spark").exits(3);
    assertThat(shell.x("spark")).isEqualTo(shell.x("local"));
    shell.solve(job, "spark", how).exits(0, "converged");
    assertThat(shell.x("spark")).containsExactly(MARKET, within(1e-4));
    shell
        .solve(job, "spark", how[0], how[1], how[3], "problem.data.demand=9")
        .exits(2, "another problem");
  }

  @Test
  void theLastAnswerAsAStartSavesRounds() {
    shell.solve("jobs/oligopoly.conf", "first").exits(0);
    shell
        .solve(
            "jobs/oligopoly.conf",
            "next",
            "problem.data.demand=5001",
            "method.start=" + shell.path("first/solution.csv"))
        .exits(0, "converged");
    assertThat(shell.result("next").getInt("rounds"))
        .isLessThan(shell.result("first").getInt("rounds"));
  }

  /**
   * Josephy's variant differs in three coefficients, and has only the first of the two solutions.
   */
  @ParameterizedTest
  @CsvSource({"10, 9, 9", "3, 3, 1"})
  @Tag("long")
  void kojimaShindoIsSolvedFromAlmostAnyStartAndNeverCalledInfeasible(int a, int b, int c)
      throws IOException {
    String job =
        job(
            """
        dimension = 4, feasible-set.lb = 0
        equilibria = [{ operator = ```[3*x(1)^2 + 2*x(1)*x(2) + 2*x(2)^2 + x(3) + 3*x(4) - 6
          2*x(1)^2 + x(1) + x(2)^2 + %d*x(3) + 2*x(4) - 2
          3*x(1)^2 + x(1)*x(2) + 2*x(2)^2 + 2*x(3) + %d*x(4) - %d
          x(1)^2 + 3*x(2)^2 + 2*x(3) + 3*x(4) - 3]``` }]"""
                .formatted(a, b, c));
    Random random = new Random(a);
    int solved = 0;
    for (int i = 0; i < 100; i++) {
      Shell.Ran ran =
          shell.solve(
              job,
              "out",
              "--overwrite",
              "method.start="
                  + Arrays.toString(random.doubles(4, 0, i % 2 == 0 ? 10 : 100).toArray()));
      assertThat(ran.code()).as(ran.said()).isIn(0, 3);
      if (ran.code() == 0) {
        solved++;
        double[] x = shell.x("out");
        boolean nearest = Vectors.distance(x, new double[] {Math.sqrt(1.5), 0, 0, 0.5}) < 1e-6;
        assertThat(
                nearest
                    || (a == 10
                        && ran.said().contains("solved")
                        && Vectors.distance(x, numbers("1 0 3 0")) < 1e-6))
            .as(ran.said())
            .isTrue();
      }
    }
    assertThat(solved).isGreaterThanOrEqualTo(95);
  }

  @Test
  void anObjectiveThatIsNotConvexIsFollowedDownhillPastItsSaddles() throws IOException {
    // Rosenbrock's function in ten variables.
    String job =
        job(
            "dimension = 10, equilibria = [{ minimise = `sum(100 * (x(2:end) - x(1:end-1).^2).^2 + (1 - x(1:end-1)).^2)` }]");
    Random random = new Random(1);
    for (int i = 0; i < 10; i++) {
      String start = "method.start=" + Arrays.toString(random.doubles(10, 0, 2).toArray());
      shell.solve(job, "out", "--overwrite", start).exits(0, "solved");
      assertThat(shell.x("out")).containsExactly(Vectors.filled(10, 1), within(1e-8));
    }
  }

  @Test
  void anObjectiveLeavesASelectedPointThatIsOnlyStationary() throws IOException {
    shell
        .solve(job("dimension = 1, equilibria = [{ minimise = `x^4 - x^2` }]"), "out")
        .exits(0, "solved", "local optimum");
    assertThat(Math.abs(shell.x("out")[0])).isCloseTo(Math.sqrt(0.5), within(1e-9));
    shell
        .solve(job("dimension = 1, equilibria = [{ minimise = `x^2 - x^4` }]"), "minimum")
        .exits(0, "solved", "local optimum");
    shell
        .solve(job("dimension = 1, equilibria = [{ operator = `4 * x^3 - 2 * x` }]"), "operator")
        .exits(0, "solved", "may not be the optimum");
    assertThat(shell.x("minimum")).containsExactly(new double[1], within(1e-12));
    assertThat(shell.x("operator")).containsExactly(0);
  }

  @Test
  void aSearchThatFailsReportsItsBestPointAndNotItsLast() throws IOException {
    // It has no zero, and comes nearest to one at 2.
    String job = job("dimension = 1, equilibria = [{ operator = `(x - 2)^2 + 0.001` }]");
    int better = 0;
    for (int iterations = 40; iterations < 60; iterations++) {
      shell.solve(job, "out", "--overwrite", "stop.iterations=" + iterations).exits(3);
      double last =
          CheckpointFormat.decode(Files.readAllBytes(shell.checkpoints("out").get(0)))
              .orElseThrow()
              .x()[0];
      assertThat(Math.abs(shell.x("out")[0] - 2)).isLessThanOrEqualTo(Math.abs(last - 2));
      better += shell.x("out")[0] == last ? 0 : 1;
    }
    assertThat(better).isPositive();
  }
}
