package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models on which a status could easily be untrue, split and whole. */
class VerdictsTest extends BothWaysTestBase {
  private static final String BOX =
      "sets.s = 3, variables = [{ name = x, lb = -2, ub = 1 }, { name = y, over = s, lb = -1, ub = 1 }], report = goal\n";

  private static final String FREE =
      "sets.s = 4, variables = [{ name = plan }, { name = y, over = s }]\n";

  /** Each has a stationary point at 0, and its local optima are all as good as each other. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          x^2 - sum(y^2, s)                            | -3
          x^2 - sum(y^4, s) / 3 - sum(y^2, s) / 9      | -1.3333333
          x^2 - sum(abs(y), s)                         | -3
          x^2 - sqrt(1e-3 + sum(y^2, s))               | -1.7323395
          x^2 + 9 * y_var - 5 * y_mean^2               | -5
          x^3 + sum(y^2, s)                            | -8
          """)
  void anObjectiveThatIsNotConvexEndsAtALocalOptimum(String objective, double least)
      throws IOException {
    String model =
        BOX
            + "define { goal = `%s`, y_mean = `mean(y, s)`, y_var = `mean((y - y_mean)^2, s)` }, equilibria = [{ minimise = goal }]";
    for (Way way : bothWays(model.formatted(objective))) {
      way.hasGoal("solved", least);
      way.ran().exits(0, "local optimum");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"selection = none", "selection.nearest-to = 0"})
  void aDescentKeepsToTheValleyOfItsStart(String selection) throws IOException {
    String model =
        """
        sets.s = 2, variables = [{ name = y, over = s, start = 4 }], report = goal
        define.goal = `sum(y, s)`, equilibria = [{ minimise = `sum(y^2 * (y - 4)^2 + 1, s)` }]
        """;
    bothWays(model + selection).forEach(way -> way.hasGoal("solved", 8));
  }

  @Test
  void aMaximumWithoutCurvatureIsLeft() throws IOException {
    String model =
        "variables = [{ name = x, size = 6, lb = 0, ub = 2, start = 0 }], equilibria = [{ maximise = `prod(x)` }]";
    shell.solve(job(model), "out").exits(0, "solved");
    assertThat(shell.x("out")).containsExactly(numbers("2 2 2 2 2 2"), within(1e-9));
  }

  @Test
  void aPlayerDoesNotStayAtItsWorstReply() throws IOException {
    String model =
        BOX
            + """
        define.goal = `sum(y^2, s)`
        equilibria = [{ players = [{ each = s, controls = y, minimise = `(s.s - 1.5) * y^2` }, { controls = x, minimise = `x^2` }] }]
        """;
    bothWays(model).forEach(way -> way.hasGoal("solved", 1));
  }

  /** Steps down the players' costs spiral in to 0, where the first is at its maximum. */
  @Test
  void aGameWithOnlyAWorstReplyIsNotSolved() throws IOException {
    String model =
        """
        sets.s = 1, variables = [{ name = x, lb = -1, ub = 1 }, { name = z, lb = -1, ub = 1 }]
        equilibria = [{ players = [{ controls = x, minimise = `6 * x * z - x^2` }, { controls = z, minimise = `3 * z^2 - 6 * x * z` }] }]
        """;
    bothWays(model).forEach(way -> way.ran().exits(3, "not monotone"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "equilibria = [{ operator { plan = plan, y = `y - 9 * max(y - 30 * s.s, 0)` } }]",
        "equilibria = [{ operator { plan = plan, y = `y - 9 * max(mean(y, s) - 2, 0)` } }]",
        "selection.minimise = `plan^2 + sum(y^2 - 9 * max(y - 2, 0)^2 + y^4 / 1e4, s)`"
      })
  void whatIsMonotoneOnlyNearTheAnswerIsNotConverged(String model) throws IOException {
    bothWays(FREE + model).forEach(way -> way.ran().exits(0, "solved", "is not monotone"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(y^2, s) >= 1",
        "plan * y <= s.s",
        "(plan + y) * plan + (plan + y) * y * s.s <= 9"
      })
  void aConstraintThatCurvesTheWrongWayIsRefused(String constraint) throws IOException {
    bothWays(FREE + "constraints.mine = `" + constraint + "`")
        .forEach(way -> way.ran().exits(2, "constraints.mine is not convex"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "minimise = `mean((y - plan)^2, s) - plan / 100`",
        "minimise = `mean((y - plan)^2, s) - 3 * log(plan)`",
        "minimise = `mean((y - plan)^2, s) + exp(-plan)`",
        "operator { plan = `tanh(plan) - 1`, y = y }"
      })
  void aForceThatNeverTurnsHasNoSolution(String member) throws IOException {
    for (Way way :
        bothWays(
            FREE + "constraints.least = `plan >= 1`, equilibria = [{ " + member + " }]",
            "problem.variables[0].start=2")) {
      assertThat(way.ran().code()).as(way.ran().said()).isIn(3, 4);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'0, 0, 0, 1, 1, 1', 3, nearest",
    "'0, 0, 0.5, 1, 1, 1', 3, nearest",
    "'0, 0.5, 1, 1, 1, 1', 3, none",
    "'0, 0, 1, 0, 1, 1', 0, nearest"
  })
  void aLogisticFitHasAnOptimumOnlyIfNoLineDividesTheOutcomes(
      String outcomes, int code, String selection) throws IOException {
    String model =
        """
        sets.s = 6, data.hit { over = s, values = [%s] }, variables = [{ name = a }, { name = b }]
        define.u = `a + b * s.s / 7`, equilibria = [{ minimise = `mean(log(1 + exp(u)) - hit * u, s)` }]
        """;
    bothWays(model.formatted(outcomes) + (selection.equals("none") ? "selection = none" : ""))
        .forEach(way -> way.ran().exits(code));
  }

  @Test
  void aStartAtWhichTheForceHasFadedIsNoSolution() throws IOException {
    String model =
        "variables = [{ name = x, start = 50 }], equilibria = [{ operator = `tanh(x) - 1` }]";
    shell.solve(job(model), "out").exits(3, "nothing holds x back");
  }

  @Test
  void aRayNamesTheVariablesThatGrow() throws IOException {
    shell
        .solve(job(FREE + "equilibria = [{ minimise = `sum(y^2, s) - plan` }]"), "out")
        .exits(4, "pushes plan without end");
    assertThat(shell.result("out").getString("cause")).isEqualTo("unbounded");
  }

  @ParameterizedTest
  @ValueSource(strings = {"y <= plan + 2 - s.s / 2", "exp(y - plan) <= 9 - 2 * s.s"})
  void aConflictIsFoundHoweverFarTheObjectiveLeads(String high) throws IOException {
    String model =
        "constraints { low = `y >= plan + 0.3`, high = `%s` }, equilibria = [{ maximise = plan }]";
    for (Way way : bothWays(FREE + model.formatted(high))) {
      way.ran().exits(4, "low[4]", "high[4]", "proved");
      assertThat(way.result().getString("cause")).isEqualTo("constraints");
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-5, 1e-7, 1e-9})
  void constraintsThatMeetFarAwayAreNotInfeasible(double slope) throws IOException {
    String model =
        "constraints { low = `y >= plan + 2`, high = `y <= plan + %s * plan` }, equilibria = [{ minimise = plan }]";
    bothWays(FREE + model.formatted(slope))
        .forEach(way -> assertThat(way.ran().code()).as(way.ran().said()).isIn(0, 3));
  }

  @ParameterizedTest
  @CsvSource({"1e-11, 0", "1e-6, 4"})
  void aConflictBelowTheToleranceIsRounding(double gap, int code) throws IOException {
    String model =
        "dimension = 2, constraints { a = `x(1) + x(2) >= 0`, b = `x(1) <= -%s`, c = `x(2) == 0` }";
    shell.solve(job(model.formatted(gap)), "out").exits(code);
  }

  @Test
  void membersThatDisagreeAreTheCause() throws IOException {
    String model =
        "dimension = 1, equilibria = [{ operator = `x - 1` }], maps = [{ constraint = `x >= 2` }]";
    shell.solve(job(model), "out").exits(4);
    assertThat(shell.result("out").getString("cause")).isEqualTo("members");
  }
}
