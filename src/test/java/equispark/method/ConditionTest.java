package equispark.method;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.problem.Problem;
import equispark.run.Methods;
import equispark.testing.Solve;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's conditions, each on a problem that breaks it alone. */
class ConditionTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          equilibria = [{ P = -1, q = 0 }]                | 0.1 | 0.2 | 1 | PSEUDOMONOTONE | equilibria[0] is not monotone
          equilibria = [{ P = 4, q = 0 }]                 | 0.3 | 0.2 | 1 | RHO            | 1/(2c) = 0.25
          equilibria = [{ P = 1, q = 0 }]                 | 0.1 | 0.2 | 2 | ALPHA          | a power in (0, 1]
          maps = [{ normal = 1, offset = 0 }]             | 0.1 | 0.5 | 1 | BETA           | the beta of maps[0]
          maps = [{ normal = 1, offset = 0, weight = 0 }] | 0.1 | 0.2 | 1 | WEIGHTS        | the weight of maps[0]
          """)
  void oneFailsAndSaysWhy(
      String members, double rho, double beta, double power, Condition broken, String why) {
    Problem problem = Solve.read("dimension = 1, " + members);
    Parameters parameters = Solve.parameters(Methods.named("average"), null, rho, beta, 1, power);
    MemberSurvey survey =
        Solve.within(problem, context -> MemberSurvey.of(context.engine(), parameters, true));
    assertThat(Condition.values())
        .filteredOn(each -> !each.fault(survey, parameters).isEmpty())
        .containsExactly(broken);
    assertThat(Condition.warnings(problem, survey, parameters))
        .singleElement()
        .asString()
        .contains(why, broken.title);
  }
}
