package equispark.method.cuttingplane;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.problem.Problem;
import equispark.testing.Solve;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamplerTest {
  private static final double[] ORIGIN = new double[2];

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      3 * x + sin(x)                     | ""
      [x(2); -x(1)] + x + sin(x)         | ""
      x - 3 * max(x - 50, 0)             | mine is not monotone
      [1e6 * x(1); sin(x(2))]            | mine is not monotone
      x - 0.01 * tanh(1000 * x)          | mine is not monotone
      """)
  void aFallIsFoundNearOrFarAndInOneVariable(String operator, String refutation) {
    Problem problem =
        Solve.read("dimension = 2, equilibria = [{ name = mine, operator = `" + operator + "` }]");
    assertThat(
            Solve.<String>within(
                problem,
                context -> new Subjects(context, ORIGIN).ofEquilibria(true, new double[0])))
        .isEqualTo(refutation);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      sum(x.^2 + sin(x)) <= 1 | ""
      max(x) >= 1             | mine is not convex
      abs(x(1) - 2) >= 1      | mine is not convex
      """)
  void aSetThatIsNotConvexIsFound(String constraint, String refutation) {
    Problem problem =
        Solve.read("dimension = 2, maps = [{ name = mine, constraint = `" + constraint + "` }]");
    assertThat(
            Solve.<String>within(problem, context -> new Subjects(context, ORIGIN).ofMaps(false)))
        .isEqualTo(refutation);
  }
}
