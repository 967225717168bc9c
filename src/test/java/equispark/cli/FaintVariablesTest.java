package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Units further apart than the solver can follow never give a wrong answer in silence. */
class FaintVariablesTest extends FormulaTestBase {
  private static final String MODEL =
      """
      variables = [{ name = debt }, { name = rate, size = 2 }]
      define.z = `[debt / %s; rate] - 2`, equilibria = [{ name = plan, minimise = `%s` }]
      """;

  @ParameterizedTest
  @ValueSource(strings = {"sum(z.^2)", "sum(z.^2 + z.^4)", "sum(sqrt(1 + z.^2))"})
  void eachRunIsRightOrNamesTheVariable(String objective) throws IOException {
    for (int decades = 6; decades <= 30; decades++) {
      Shell.Ran ran =
          shell.solve(job(MODEL.formatted("1e" + decades, objective)), "out", "--overwrite");
      if (decades <= 10 || ran.code() == 0 || !ran.said().contains("debt")) {
        ran.exits(0, decades <= 10 ? "converged" : "");
        assertThat(shell.x("out")[0] / Math.pow(10, decades))
            .as(ran.said())
            .isCloseTo(2, within(1e-6));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void aForceAboveRoundingDeniesConvergence(String engine) throws IOException {
    Spark.context();
    shell
        .solve(job(MODEL.formatted("1e13", "sum(z.^2)")), "out", "engine=" + engine)
        .exits(3, "the residual of plan in debt stays at");
  }

  @Test
  void soDoesOneThatIsRoundingBesideTheOthers() throws IOException {
    shell
        .solve(job(MODEL.formatted("1e20", "sum(z.^2)")), "out")
        .exits(3, "the residual of plan in debt stays at");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "debt <= 0",
        "debt + rate(1) == 2",
        "debt + rate(1) <= 2",
        "(debt + 1)^2 + (rate(1) - 2)^2 <= 1"
      })
  void aVariableThatAConstraintHoldsIsSolved(String constraint) throws IOException {
    String model = MODEL.formatted("1e13", "sum(z.^2)") + "constraints.c = `" + constraint + "`";
    Shell.Ran ran = shell.solve(job(model), "out").exits(0, "converged");
    assertThat(ran.said()).doesNotContain("plan in debt");
    assertThat(shell.x("out")).containsExactly(numbers("0 2 2"), within(1e-6));
  }
}
