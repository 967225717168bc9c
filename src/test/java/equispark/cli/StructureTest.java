package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a job's results say of the structure that was read from its formulas. */
class StructureTest extends FormulaTestBase {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      minimise = `exp(a) - 2 * a`                            | proved   | 0.6931471805599453
      minimise = `(a - 1)^2 + 3 * abs(a)`                    | proved   | 0
      operator = `3 * a + sin(a)`                            | sampled  | 0
      operator = `3 * a + sin(a)`, pseudomonotone = true     | declared | 0
      """)
  void theBasisIsTheWeakestGround(String member, String basis, double answer) throws IOException {
    Shell.Ran ran =
        shell.solve(
            job("variables = [{ name = a }], equilibria = [{ name = mine, " + member + " }]"),
            "out");
    ran.exits(0, "converged", basis);
    assertThat(shell.result("out").getString("basis")).isEqualTo(basis);
    assertThat(ran.said().lines().filter(line -> line.contains("basis") && line.contains("mine")))
        .hasSize(basis.equals("sampled") ? 1 : 0);
    assertThat(shell.x("out")).containsExactly(new double[] {answer}, within(1e-10));
  }

  @Test
  void checkSaysHoldsOnlyOfWhatIsProved() throws IOException {
    String job =
        job(
            "dimension = 1, maps = [{ map = `3 * x + sin(x)` }], equilibria = [{ operator = `exp(x) - 1` }]");
    List<String> lines = Shell.run("check", job).exits(0).said().lines().toList();
    assertThat(lines)
        .filteredOn(line -> line.contains("Condition 1"))
        .singleElement()
        .asString()
        .contains("holds");
    assertThat(lines)
        .filteredOn(line -> line.contains("Condition 2"))
        .singleElement()
        .asString()
        .doesNotContain("holds");
  }

  @ParameterizedTest
  @ValueSource(strings = {"log(1 + a)", "sqrt(a)", "-1 / (1 + a)", "-exp(-a)", "atan(a)"})
  void aSlopeThatFadesIsNoOptimum(String objective) throws IOException {
    shell.solve(
        job(
            "variables = [{ name = a, lb = 0 }], equilibria = [{ maximise = `"
                + objective
                + "` }]"),
        "out");
    assertThat(shell.result("out").getString("status")).isIn("infeasible", "iteration-limit");
  }

  @Test
  void aSaddleIsLeftForALocalOptimum() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = a, lb = 0 }, { name = b, lb = 0 }]
        constraints.fence = `a + b <= 10`
        equilibria = [{ maximise = `a * b` }]"""),
            "out")
        .exits(0, "solved");
    assertThat(shell.x("out")).containsExactly(numbers("5 5"), within(1e-8));
    assertThat(shell.result("out").getDouble("multipliers.fence")).isCloseTo(5, within(1e-7));
  }

  @Test
  void sharesOfFarExponentsKeepTheirRatio() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = s, size = 2 }, { name = p, size = 2 }]
        equilibria = [{ operator { s = `s - exp(-p) / sum(exp(-p))`, p = `p - [900; 901]` } }]"""),
            "out")
        .exits(0);
    assertThat(shell.x("out")[0]).isCloseTo(1 / (1 + Math.exp(-1)), within(1e-10));
  }

  @Test
  void aStartIsFoundInsideTheDomains() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = a }, { name = b }]
        equilibria = [{ minimise = `a + b - log(a - 50) - log(b - a)` }]"""),
            "out")
        .exits(0, "converged");
    assertThat(shell.x("out")).containsExactly(numbers("50.5 51.5"), within(1e-8));
  }

  @Test
  void aVariableThatNobodySpeaksForGetsAWarning() throws IOException {
    shell.solve(
        job(
            """
        variables = [{ name = q, size = 2, lb = 0 }, { name = total }]
        constraints.adds = `total == sum(q)`
        equilibria = [{ players = [
          { controls = `q(1)`, maximise = `(90 - total) * q(1) - q(1)^2` }
          { controls = `q(2)`, maximise = `(90 - total) * q(2) - q(2)^2` }] }]"""),
        "out");
    assertThat(shell.result("out").getStringList("warnings"))
        .anyMatch(text -> text.startsWith("total has no equation and no player"));
  }

  @Test
  void withoutASelectionAnySolutionIsSolved() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = a, lb = 0 }, { name = b, lb = 0 }]
        constraints.need = `a + b >= 2`
        equilibria = [{ minimise = `3 * (a + b)` }]
        selection = none"""),
            "out")
        .exits(0, "solved");
    assertThat(Arrays.stream(shell.x("out")).sum()).isCloseTo(2, within(1e-9));
    assertThat(shell.result("out").getDouble("multipliers.need")).isCloseTo(3, within(1e-9));
  }

  @Test
  void whenOnlySelectionFailsTheSolutionIsKept() throws IOException {
    shell
        .solve(
            job(
                """
      variables = [{ name = a, lb = 0, start = 9 }, { name = b, lb = 0 }]
      equilibria = [{ minimise = `(a + b - 1)^2` }]
      selection.minimise = `a^2 + b^2 - log(a - 5)`"""),
            "out")
        .exits(0, "solved", "selects no one point");
    assertThat(Arrays.stream(shell.x("out")).sum()).isCloseTo(1, within(1e-9));
  }

  @Test
  void aSumOfManyVariablesMakesNoDenseMatrix() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = q, size = 50000, lb = 0 }]
        equilibria = [{ operator = `q + sum(q) - 50001` }]"""),
            "out")
        .exits(0, "converged", "proved");
    assertThat(shell.x("out")).containsExactly(Vectors.filled(50_000, 1), within(1e-7));
  }

  @Test
  void wideSumsStaySparseAmongSeveralMembersWithKinks() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = q, size = 10000 }], combine.equilibria = mean
        equilibria = [
          { minimise = `sum(abs(q - 1)) + (sum(q) - 50000)^2 / 10000` }
          { minimise = `sum(max(q, 0)) + sum(q.^2)` }]"""),
            "out")
        .exits(0, "converged", "proved");
    assertThat(shell.x("out")).containsExactly(Vectors.filled(10_000, 2), within(1e-7));
  }

  @Test
  void aLongChainOfDefinitionsIsNoNesting() throws IOException {
    String chain =
        IntStream.rangeClosed(1, 500)
            .mapToObj(t -> "define.stock%d = `stock%d + a`\n".formatted(t, t - 1))
            .collect(Collectors.joining());
    shell
        .solve(
            job(
                chain
                    + "variables = [{ name = a }], define.stock0 = `1`, equilibria = [{ operator = `stock500 - 1001` }]"),
            "out")
        .exits(0);
    assertThat(shell.x("out")).containsExactly(numbers("2"), within(1e-10));
  }

  @Test
  void aConflictIsNamedAsFormulasCount() throws IOException {
    shell
        .solve(
            job(
                """
        variables = [{ name = ship, size = 2, ub = 1 }]
        constraints.need = `ship >= [0; 2]`"""),
            "out")
        .exits(4, "need(2)", "ship(2)");
  }
}
