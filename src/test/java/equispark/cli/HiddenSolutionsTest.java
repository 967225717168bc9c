package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models that are monotone all along Newton's path, and have other solutions beyond it. */
class HiddenSolutionsTest extends FormulaTestBase {
  private static final String CUBIC = "{ operator = `(z - 1) * (z - 3) * (z - 5)` }";

  /** A model in z = x − shift. */
  private Shell.Ran solve(double shift, double start, String model) throws IOException {
    String head = "variables = [{ name = x, start = %s }], define.z = `x - %s`\n";
    return shell.solve(
        job(head.formatted(shift + start, shift) + model.replace("CUBIC", CUBIC)),
        "out",
        "--overwrite");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "equilibria = [CUBIC], maps = [{ constraint = `z >= 4` }]",
        "equilibria = [CUBIC], maps = [{ constraint = `(z - 5)^2 <= 1` }]",
        "equilibria = [CUBIC], maps = [{ constraint = `z >= 4` }], constraints.c = `z^2 <= 1e8`",
        "equilibria = [CUBIC, CUBIC], combine.equilibria = mean, maps = [{ constraint = `z >= 4` }]",
        "equilibria = [CUBIC, { minimise = `((z - 5) * z)^2` }]",
        "equilibria = [{ minimise = `((z - 1) * (z - 5))^2` }], maps = [{ constraint = `z >= 4` }]",
        "equilibria = [{ operator = `min(z - 1, abs(z - 5))` }], maps = [{ constraint = `z >= 4` }]"
      })
  void aConflictAtTheFirstSolutionIsNoProofOfInfeasibility(String model) throws IOException {
    for (double shift : new double[] {0, 10, 300}) {
      solve(shift, 0.5, model).exits(0, "not monotone");
      assertThat(shell.x("out")[0]).isCloseTo(shift + 5, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {6, 30, 100, 1000})
  void theFarthestOfThreeSolutionsIsNotCalledTheSelectedOne(double shift) throws IOException {
    solve(shift, 6, "equilibria = [CUBIC]").exits(0, "solved", "F may prefer another");
    assertThat(shell.x("out")[0]).isCloseTo(shift + 5, within(1e-6));
  }

  /** The second row falls only in a narrow band, where the cuts then exclude every solution. */
  @ParameterizedTest
  @ValueSource(doubles = {2.5, 4, 5})
  void cutsCannotExcludeASolutionThatNewtonHasFound(double start) throws IOException {
    String model =
        """
        variables = [{ name = x, start = %s }, { name = y }]
        equilibria = [{
          operator = `[min(x - 1, 0) + max(x - 3, 0); y * (1 - 2 * exp(-1e4 * (x - 1)^2))]`
        }]
        """;
    shell.solve(job(model.formatted(start)), "out").exits(0);
    assertThat(shell.x("out")[0]).isBetween(1 - 1e-6, 3 + 1e-6);
    assertThat(shell.x("out")[1]).isCloseTo(0, within(1e-6));
  }

  /** These overflow, level off or leave their domain on the way out. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "exp(z - 1) - 1",
        "tanh(z - 1)",
        "log(z)",
        "exp(z - 1) / (1 + exp(z - 1)) - 0.5",
        "max(z - 2, 0) + min(z - 1, 0)"
      })
  void aMonotoneModelIsStillInfeasible(String operator) throws IOException {
    String model = "equilibria = [{ operator = `%s` }], maps = [{ constraint = `z >= 4` }]";
    solve(10, 0.5, model.formatted(operator)).exits(4, "maps[0]");
  }

  @Test
  void aSearchThatFailsStillTellsOfTheConflict() throws IOException {
    solve(0, 0.5, "equilibria = [CUBIC], maps = [{ constraint = `z >= 6` }]")
        .exits(3, "none is ruled out", "maps[0] cannot hold", "combine.maps");
  }

  @Test
  void theUsersWordOverrulesTheTests() throws IOException {
    String member = "{ operator = `(z - 1) * exp(-z)`%s }";
    String model =
        "equilibria = [" + member + "], maps = [{ constraint = `z >= 4` }], feasible-set.ub = 9";
    solve(0, 0.5, model.formatted("")).exits(3, "not monotone");
    solve(0, 0.5, model.formatted(", pseudomonotone = true")).exits(4);
  }

  /** Its residual has a local minimum near z = 1, which catches every start near 0. */
  @ParameterizedTest
  @ValueSource(strings = {"1", "1e6"})
  void aSearchSpansTheBounds(String unit) throws IOException {
    String model =
        """
        variables = [{ name = x, lb = 0, ub = 9%s }], define.z = `x / %s`
        equilibria = [{ operator = `(z - 7) * (0.1 + (z - 1)^2)` }]
        """;
    shell.solve(job(model.formatted(unit.substring(1), unit)), "out").exits(0);
    assertThat(shell.x("out")[0] / Double.parseDouble(unit)).isCloseTo(7, within(1e-6));
  }
}
