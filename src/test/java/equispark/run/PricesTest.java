package equispark.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Solve;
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
}
