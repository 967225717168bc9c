package equispark.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The multipliers balance the mean of the equilibria, entry by entry. */
class PricesTest {
  @ParameterizedTest
  @ValueSource(doubles = {1, 1e4, 1e8})
  void aLargeVariableHasThePriceOfTheUsersWeights(double unit) {
    String model =
        """
        dimension = 2, feasible-set { lb = 0, ub = [1, %1$s] }, define.z = `x ./ [1; %1$s]`
        equilibria = [
          { operator = `(exp(z) - [9; 9]) ./ [1; %1$s]` }
          { operator = `(exp(z) - [9; 20]) ./ [1; %1$s]`, weight = 9 }]
        """;
    Outcome outcome = Solve.accurately(Solve.read(model.formatted(unit)));
    double[] prices = outcome.prices().multipliers().get("ub");
    assertThat(outcome.status()).isEqualTo(Status.CONVERGED);
    assertThat(prices[0]).isCloseTo(9 - Math.E, within(1e-7));
    assertThat(prices[1] * unit).isCloseTo(18.9 - Math.E, within(1e-7));
  }

  /**
   * Outputs in kW and angles in radians leave the check's own projection inexact, for the last two
   * seeds.
   */
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 340, 3588})
  void aFreeGeneratorSetsThePriceAtItsNode(long seed) {
    Draw draw = new Draw(seed);
    int k = 9;
    DenseMatrix ends = DenseMatrix.zero(k + 3, k);
    for (int line = 0; line < k + 3; line++) {
      int i = line % (k - 1) + 1;
      ends.set(line, i, 1);
      ends.set(line, draw.whole(0, i - 1), -1);
    }
    double[] costs = Vectors.of(k, i -> draw.uniform(0.01, 0.08));
    String model =
        """
        variables = [{ name = p, size = 9, lb = 0, ub = 4e5 }, { name = angle, size = 9 }]
        data { E = %s, b = %s, load = %s, limit = %s, cost = %s }, define.flow = `b .* (E * angle)`
        constraints { balance = `E' * flow + load == p`, reference = `angle(1) == 0` }
        constraints { up = `flow <= limit`, down = `flow >= -limit` }
        equilibria = [{ minimise = `cost' * p` }]
        """
            .formatted(
                Arrays.deepToString(ends.toRows()),
                Arrays.toString(Vectors.of(k + 3, line -> draw.uniform(5e5, 5e6))),
                Arrays.toString(Vectors.of(k, i -> draw.uniform(2e4, 3e5))),
                Arrays.toString(Vectors.of(k + 3, line -> draw.uniform(1e4, 4e5))),
                Arrays.toString(costs));
    Outcome outcome = Solve.accurately(Solve.read(model));
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    int[] free = Vectors.where(k, i -> outcome.x()[i] > 1 && outcome.x()[i] < 4e5 - 1);
    assertThat(Vectors.select(outcome.prices().multipliers().get("balance"), free))
        .isNotEmpty()
        .containsExactly(Vectors.select(costs, free), within(1e-8));
  }
}
