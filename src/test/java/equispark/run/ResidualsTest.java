package equispark.run;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.Multipliers;
import equispark.problem.Problem;
import equispark.testing.Solve;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The final check, at points that no method has vouched for. */
class ResidualsTest {
  private static double residual(String text, Evidence evidence, double... x) {
    Problem problem = Solve.read(text);
    return Solve.within(
            problem, context -> ResidualRound.at(x, context, evidence, false).worst().value())
        / Vectors.size(x);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      equilibria = [{ minimise = `abs(a - 2) + (b - 1)^2` }]                                | 2 | 1 | 2.001 | 1
      equilibria = [{ minimise = `norm([a; b] - [2; 1]) + 0.5 * a` }]                       | 2 | 1 | 2     | 1.001
      equilibria = [{ minimise = `(a - 2)^2 + 1e-12 * (b - 1)^2 + 0 * exp(a)` }]            | 2 | 1 | 2     | 3
      equilibria = [{ minimise = `b^2 - a` }], constraints.c = `a <= 2`                     | 2 | 0 | 1.999 | 0
      maps = [{ constraint = `a == 1` }, { constraint = `a == 3` }], combine.maps = least-squares | 2 | 7 | 2.001 | 7
      maps = [{ constraint = `a == 1` }, { constraint = `b == 3` }], combine.maps = least-squares, equilibria = [{ minimise = `(a - b)^2` }] | 2 | 2 | 2.001 | 2.001
      """)
  void theAnswerPassesAndAPointBesideItFails(
      String members, double a, double b, double otherA, double otherB) {
    String problem = "variables = [{ name = a }, { name = b }]\n" + members;
    assertThat(residual(problem, Evidence.NONE, a, b)).isLessThan(1e-11);
    assertThat(residual(problem, Evidence.NONE, otherA, otherB)).isGreaterThan(1e-6);
  }

  @Test
  void aFadedSlopeHasALongStep() {
    String problem =
        "variables = [{ name = a, lb = 0 }, { name = b }], equilibria = [{ maximise = `log(1 + a) - b^2` }]";
    assertThat(residual(problem, Evidence.NONE, 1e12, 0)).isGreaterThan(1e-6);
  }

  @Test
  void soHasOneThatFalls() {
    String problem =
        "variables = [{ name = a, lb = 0 }, { name = b }], equilibria = [{ operator = `[1 / (1 + a); b]` }]";
    assertThat(residual(problem, Evidence.NONE, 0, 0)).isZero();
    assertThat(residual(problem, Evidence.NONE, 1e12, 0)).isGreaterThan(1e-6);
  }

  /** Without them, the check can fail on a set that is too ill-conditioned to project on. */
  @Test
  void aFailedSelectionLeavesTheCheckItsMultipliers() {
    Evidence left =
        Solve.within(
            Solve.read(
                "dimension = 2, feasible-set { lb = 0, ub = 1 }, equilibria = [{ q = [3, 0] }], selection.operator = `x.^2 - 4 * x - 1`"),
            context ->
                Reference.from(null, context.problem(), context, () -> false).evidence().get());
    assertThat(left.doubt()).contains("not strongly monotone");
    assertThat(left.multipliers().linear()).satisfies(y -> assertThat(y[0]).isNegative());
  }

  @Test
  void aPriceOnASlackRowIsNotBelieved() {
    String problem =
        "dimension = 2, constraints.c = `sum(x) <= 2`, constraints.d = `norm(x) <= 9`, equilibria = [{ maximise = `sum(x)` }]";
    Evidence claimed =
        new Evidence(
            Evidence.NONE.point(),
            new Multipliers(Solve.vector(Math.sqrt(2), 0, 0), List.of(new double[1])),
            List.of());
    assertThat(residual(problem, claimed, 1, 1)).isLessThan(1e-11);
    assertThat(residual(problem, claimed, 0.9, 0.9)).isGreaterThan(1e-6);
  }
}
