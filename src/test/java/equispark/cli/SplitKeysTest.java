package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys and data that mean the same in a split model as in a whole one. */
class SplitKeysTest extends BothWaysTestBase {
  private static final String ROWS =
      "sets.s = 3, variables = [{ name = y, over = s }, { name = x }], define.goal = `x + sum(s.s * y, s)`, report = goal\n";

  private static final String SHARED =
      "sets.s = 3, variables = [{ name = x, size = 2 }], constraints.c = `x(1) >= s.s`, define.goal = `sum(x)`, report = goal\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          selection.nearest-to = [1, 2, 3, 4]                                    | 18
          selection.c = [-1, 0, 0, -4]                                           | 5
          feasible-set.lb = 1                                                    | 7
          feasible-set { lb = [-9, 1, -9, -9], ub = [9, 9, 9, -3] }              | -1
          feasible-set { A = [[0, -1, -1, 0], [0, 0, 0, 0]], b = [-2, 1] }       | 5
          feasible-set { Aeq = [[1, 0, 0, 1], [0, 0, 0, 0]], beq = [4, 0] }      | 4
          feasible-set { A = [[1, 1, 1, 1]], b = [1e20] }, dimension = 4         | 0
          """)
  void vectorsAndMatricesAreOverAllRows(String keys, double goal) throws IOException {
    bothWays(ROWS + keys).forEach(way -> way.hasGoal("converged", goal));
  }

  @Test
  void aBoundMayListEveryRow() throws IOException {
    bothWays(ROWS, "problem.variables[0].lb=[3, 2, 1]")
        .forEach(way -> way.hasGoal("converged", 10));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          equilibria = [{ P = [[1, 0], [1, 1]], q = [0, -8] }]                                                    | 8
          selection { B = [[2, 1], [1, 1]] }                                                                      | 0
          equilibria = [{ minimise = `x(2)^2` }, { minimise = `(x(2) - 4)^4`, weight = 0.25 }], combine.equilibria = mean | 5.3297553
          """)
  void sharedVariablesTakeMatricesAndMeans(String keys, double goal) throws IOException {
    bothWays(SHARED + keys).forEach(way -> way.hasGoal("converged", goal));
  }

  @Test
  void theUsersWordHolds() throws IOException {
    String member =
        "equilibria = [{ name = mine, operator { x = `(x - 1) / (1 + x^2)`, y = `0 * y` }, pseudomonotone = true }]";
    for (Way way : bothWays(ROWS + "feasible-set { lb = 0, ub = 9 }, " + member)) {
      way.hasGoal("converged", 1);
      way.ran().exits(0, "declared");
    }
  }

  @Test
  void theMethodsStartChoosesAmongLocalOptima() throws IOException {
    String wells = "equilibria = [{ minimise = `(x^2 - 1)^2 + sum((y^2 - 4)^2, s)` }]";
    bothWays(ROWS + wells, "method.start=[2, -2, 2.1, -1]")
        .forEach(way -> way.hasGoal("solved", 3));
  }

  @Test
  void theKnownSolutionAndTheResidualsAreReported() throws IOException {
    String member = "solution = [0, 0, 0, 3], equilibria = [{ minimise = `(x - 1)^2` }]";
    for (Way way : bothWays(ROWS + member, "output.residuals=true")) {
      assertThat(way.result().getDouble("distance")).isCloseTo(2, within(1e-8));
      assertThat(shell.csv(way.out() + "/tables/residuals.csv"))
          .singleElement()
          .satisfies(row -> assertThat(row.get("member")).isEqualTo("equilibria"));
    }
  }

  @Test
  void aSelectionThatIsFlatIsRefused() throws IOException {
    bothWays(ROWS + "selection.minimise = `sum(y^2, s)`")
        .forEach(way -> way.ran().exits(2, "selects no one point"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          y <= top                  | inf
          y - top <= 0              | 1e20
          abs(y) <= top             | inf
          y^2 <= top                | 1e100
          max(y, -y) - top <= 0     | 1e30
          """)
  void aSideThatCountsAsInfiniteIsNoLimit(String constraint, String top) throws IOException {
    String model =
        """
        sets.s = 2, data.top { over = s, values = [1, %s] }, variables = [{ name = y, over = s, ub = 5 }]
        constraints.most = `%s`, define.goal = `sum(y - 2 * max(y - top, 0), s)`, equilibria = [{ maximise = goal }], report = goal
        """;
    bothWays(model.formatted(top, constraint)).forEach(way -> way.hasGoal("converged", 6));
  }

  @Test
  void aSideThatIsLargeOnlyByItsUnitsIsALimit() throws IOException {
    String model = "constraints.most = `1e20 * y <= 1e21 * s.s`, selection.nearest-to = 99";
    bothWays(ROWS + model).forEach(way -> way.hasGoal("converged", 239));
  }

  @Test
  void infinityTimesZeroIsBadInput() throws IOException {
    shell.write("s.csv", "size,on\n4,1\ninf,0\n");
    String model = "sets.s = s.csv, variables = [{ name = y, over = s, ub = `s.size * s.on` }]";
    bothWays(model).forEach(way -> way.ran().exits(2, "ub", "not a real number"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "[]", "none.csv"})
  void aSetMayHaveNoLabels(String set) throws IOException {
    shell.write("none.csv", "s,cost\n");
    String model =
        "sets.s = %s, constraints.c = `abs(y) <= x`, equilibria = [{ minimise = `(x - 2)^2 + mean(exp(y), s)` }]";
    for (Way way : bothWays(ROWS + model.formatted(set))) {
      way.hasGoal("converged", 2);
      assertThat(shell.read(way.out() + "/tables/y.csv")).isEqualToIgnoringNewLines("s,value");
    }
  }

  @Test
  void aGroupedSumKeepsThePlaceOfItsSet() throws IOException {
    shell.write("s.csv", "team\n2\n1\n2\n");
    String model =
        """
        sets { s = s.csv, team = 2, hour = 2 }, variables = [{ name = y, over = [s, hour], lb = 1 }]
        define.load = `sum(hour.hour * y, team = s.team)`, report = load
        """;
    for (Way way : bothWays(model)) {
      assertThat(Vectors.of(way.result().getDoubleList("reported.load"), each -> each))
          .containsExactly(numbers("1 2 2 4"), within(1e-9));
    }
  }

  @Test
  void aMeanDoesNotPassOverProbabilities() throws IOException {
    shell.write("s.csv", "need,Probability\n1,0.9\n5,0.1\n");
    String model =
        "sets.s = s.csv, variables = [{ name = x }], define.goal = x, report = goal, equilibria = [{ minimise = `%s` }]";
    bothWays(model.formatted("mean((x - s.need)^2, s)"))
        .forEach(way -> way.ran().exits(2, "s.csv", "Probability", "weight = Probability"));
    bothWays(model.formatted("sum(s.Probability * (x - s.need)^2, s)"))
        .forEach(way -> way.hasGoal("converged", 1.4));
    String scenarios =
        "dimension = 1, combine.equilibria = mean, equilibria = [{ operator = `x - need`, scenarios = s.csv }]";
    shell.solve(job(scenarios), "out").exits(2, "Probability", "name it weight");
  }

  @Test
  void sharesOfDataThatUnderflowNameTheirCause() throws IOException {
    String model =
        "dimension = 2, data.u = [-900, -901], equilibria = [{ operator = `x - exp(%1$s) / sum(exp(%1$s))` }]";
    shell.solve(job(model.formatted("u")), "out").exits(2, "exp(u - max(u))");
    shell.solve(job(model.formatted("u - max(u)")), "out").exits(0);
  }
}
