package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cones, steep curves and faces of solutions, split and whole. The set s has the labels 1 to 3. */
class ConvexModelsTest extends FormulaTestBase {
  private Shell.Ran solve(String constraints, String member, String split) throws IOException {
    return shell.solve(
        job(
            """
            sets.s = 3, variables = [{ name = x, size = 2 }, { name = y, size = 2, over = s, lb = 0 }]
            constraints { %s }, equilibria = [{ %s }], define.total = `sum(sum(y), s)`, report = [total]"""
                .formatted(constraints == null ? "" : constraints, member)),
        split,
        "problem.split=" + split);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          | minimise = `mean(9 * norm(x - 1) + sum((x - s.s).^2) + sum(y), s)`                         | 1 1   | 0
          | minimise = `sum(x.^2) + sum(sum((y - s.s).^2) / 2 + 2 * sqrt(2) * norm(y), s)`             | 0 0   | 2
          | minimise = `sum(x) + 9 * sqrt((x - 1)' * [2 1; 1 2] * (x - 1)) + sum(sum(y), s)`           | 1 1   | 0
          | minimise = `norm(x - 1) + 2 * norm(x - [4; 5]) + 2 * norm(x - [7; 9]) / 2 + sum(sum(y), s)` | 4 5  | 0
          | minimise = `norm(x - [-3; 4]) + norm(x - [3; 4]) + sum(sum(y), s)`                         | 0 4   | 0
          c = `norm(x - [6; 8]) <= 4 + s.s` | minimise = `sum(sum(y), s)`                              | 3 4   | 0
          c = `norm(y - 2) <= x(1)`  | minimise = `x(1) + x(2)^2`                                      | 0 0   | 12
          c = `x(1)^2 <= x(2) - 1`, d = `x(2) <= 9 - x(1)^2` | minimise = `sum(sum(y), s) - x(1)`      | 2 5   | 0
          c = `sum(y) == 1` | minimise = `sum(x.^2) + sum(y(2) + 0.02 * sum(y .* log(y)), s)`          | 0 0   | 3
          c = `sum(x) == 2` | minimise = `log(sum(exp(300 * (s.s - 2) * (x(1) - x(2))), s)) + sum(sum(y), s)` | 1 1 | 0
          c = `sum(x) == 2` | minimise = `log(sum(exp(2000 * (s.s - 2) * (x(1) - 3)), s)) + sum(sum(y), s)` | 3 -1 | 0
          c = `sum(y) >= s.s`  | minimise = `sum(1e-7^(s.s - 1) * (y(1) - 1)^2, s) + (sum(x) - 4)^2`   | 2 2   | 6
          c = `x(1) >= 1`, d = `y(1) >= s.s` | operator { x = `[x(2); -x(1) + 3]`, y = `[0; 1]` }      | 3 0   | 6
          """)
  void theSelectedSolutionIsExact(String constraints, String member, String x, double total)
      throws IOException {
    for (String split : List.of("null", "s")) {
      Shell.Ran ran = solve(constraints, member, split).exits(0, "converged");
      assertThat(Arrays.copyOf(shell.x(split), 2))
          .as(ran.said())
          .containsExactly(numbers(x), within(1e-7));
      assertThat(shell.result(split).getDouble("reported.total"))
          .as(ran.said())
          .isCloseTo(total, within(1e-7));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          c = `y >= x(1)`            | minimise = `x(2)^2 - x(1)`                                     | unbounded
          c = `norm(y) <= x(1)`      | minimise = `x(2)^2 - sum(sum(y), s)`                           | unbounded
          c = `x(1) >= 0`, d = `x(2) >= 0` | operator { x = `[x(2) + 1; -x(1) - 1]`, y = y }          | unbounded
          c = `norm(x - s.s) <= 1`   | minimise = `sum(x)`                                            | constraints
          c = `sum(exp(y)) <= s.s - 0.5` | minimise = `sum(x.^2)`                                     | constraints
          """)
  void aModelWithoutSolutionHasItsCause(String constraints, String member, String cause)
      throws IOException {
    for (String split : List.of("null", "s")) {
      Shell.Ran ran = solve(constraints, member, split).exits(4);
      assertThat(shell.result(split).getString("cause")).as(ran.said()).isEqualTo(cause);
    }
  }

  /** Newton's steps along a flat objective stop at the ball, which resists by rounding alone. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void aBallThatOnlyTouchesDoesNotHoldTheSelection(int seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    double[] a = random.doubles(4, -1, 1).toArray();
    double[] centre = random.doubles(4, -3, 3).toArray();
    double[] x = Vectors.times(Math.log(0.01 / 0.99) / Vectors.dot(a, a), a);
    String model =
        """
        variables = [{ name = x, size = 4, start = %2$s }], data { a = %1$s, c = %2$s }
        constraints.ball = `norm(x - c) <= %3$s`
        equilibria = [{ minimise = `log(1 + exp(a' * x)) - 0.01 * a' * x` }]"""
            .formatted(
                Arrays.toString(a), Arrays.toString(centre), Vectors.distance(x, centre) + 1e-3);
    Shell.Ran ran = shell.solve(job(model), "ball").exits(0, "converged");
    assertThat(shell.x("ball")).as(ran.said()).containsExactly(x, within(1e-6));
  }

  @Test
  void aPathThatMehrotrasCorrectorSendsInCirclesEnds() throws IOException {
    String model =
        """
        sets.s = 60, split = s
        variables = [{ name = k, lb = 0 }, { name = y, over = s, lb = 0 }, { name = p, over = s, lb = 0 }]
        equilibria = [{ operator { k = `10.5 - mean(p, s)`, y = `p + y - 70 - s.s`, p = `k - y` } }]""";
    shell.solve(job(model), "market").exits(0);
    // The rents of the 35 highest demands, from 96 to 130, add up to 60 times 10.5.
    assertThat(shell.x("market")[0]).isCloseTo(95, within(1e-7));
  }
}
