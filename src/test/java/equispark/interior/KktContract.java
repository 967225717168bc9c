package equispark.interior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link Kkt} must do. Each model looks for the point nearest to 3 in every entry. */
public abstract class KktContract {
  /** With 5 rows, each of two variables, beside two shared ones. */
  protected static final String VARIABLES =
      "sets.s = 5, variables = [{ name = x, size = 2, lb = [0, 1], ub = [9, 1] }, { name = y, size = 2, over = s, lb = 0 }]\n";

  private static final String AFFINE = "cap = `y(1) <= x(1) - 1`, all = `sum(y(2), s) == 5`";
  private static final String CONIC = "reach = `norm(y) <= sqrt(2)`";
  private static final String SMOOTH =
      "growth = `sum(exp(y - 1)) <= 2`, mean = `sum(y(1)^2, s) <= 9`";

  private record Sum(double value) implements Kkt.Total<Sum> {
    @Override
    public Sum and(Sum other) {
      return new Sum(value + other.value);
    }
  }

  /** At a point where they are defined. */
  protected abstract Kkt equations(String constraints);

  private static double largest(Kkt kkt, ToDouble entry) {
    return kkt.ask(point -> new Largest(Vectors.max(point.n, i -> Math.abs(entry.of(point, i)))))
        .get()
        .value();
  }

  private interface ToDouble extends Serializable {
    double of(Iterate point, int i);
  }

  /**
   * Factorised at a start, with two random right sides in the vectors 0 and 1, and their copies.
   */
  private Kkt factorised(String constraints) {
    Kkt kkt = equations(constraints);
    Start.inside(kkt);
    kkt.evaluate(true);
    kkt.edit(
        point -> {
          Directions.measure(point);
          Directions.scale(point);
          point.shiftBy(new Iterate.Shift(1e-13, 1e-13));
          Random random = new Random(point.n);
          for (int v = 0; v < 2; v++) {
            Arrays.setAll(
                point.vector(v),
                i -> point.isRigid(i) || point.kind[i].sign == 0 ? 0 : random.nextGaussian());
            Vectors.copy(point.vector(v), point.vector(v + 2));
          }
        });
    kkt.factorise();
    return kkt;
  }

  @ParameterizedTest
  @ValueSource(strings = {AFFINE, CONIC, SMOOTH})
  void aSolutionTimesTheMatrixIsTheRightSide(String constraints) {
    Kkt kkt = factorised(constraints);
    kkt.eliminate(0);
    kkt.substitute(0);
    kkt.multiply(0, 4);
    assertThat(
            largest(
                kkt,
                (point, i) ->
                    point.isRigid(i)
                        ? point.vector(0)[i]
                        : point.vector(4)[i] - point.vector(2)[i]))
        .isLessThan(1e-7);
    assertThat(largest(kkt, (point, i) -> point.vector(0)[i])).isGreaterThan(1e-3);
  }

  @ParameterizedTest
  @ValueSource(strings = {AFFINE, CONIC, SMOOTH})
  void theFirstHalfOfASolveIsLinear(String constraints) {
    Kkt kkt = factorised(constraints);
    kkt.edit(point -> Vectors.addTo(point.vector(2), 7, point.vector(3)));
    IntStream.range(0, 3).forEach(kkt::eliminate);
    kkt.edit(point -> Vectors.addTo(point.vector(0), 7, point.vector(1)));
    kkt.substitute(0);
    kkt.substitute(2);
    assertThat(largest(kkt, (point, i) -> point.vector(0)[i] - point.vector(2)[i]))
        .isLessThan(1e-8 * largest(kkt, (point, i) -> point.vector(2)[i]));
  }

  @ParameterizedTest
  @ValueSource(strings = {AFFINE, CONIC, SMOOTH})
  void theMatrixHoldsTheDerivativeOfTheValues(String constraints) {
    Kkt kkt = factorised(constraints);
    kkt.eliminate(0);
    kkt.substitute(0);
    kkt.multiply(0, 4);
    double step = 1e-7 / largest(kkt, (point, i) -> point.vector(0)[i]);
    kkt.edit(
        point -> {
          double[] own = new double[point.n];
          point.addOwn(point.vector(0), own);
          Arrays.setAll(
              point.vector(5), i -> point.values[i] + step * (point.vector(4)[i] - own[i]));
          Vectors.addTo(point.u, step, point.vector(0));
        });
    kkt.evaluate(false);
    assertThat(largest(kkt, (point, i) -> point.values[i] - point.vector(5)[i])).isLessThan(1e-10);
  }

  @Test
  void callsTakeEffectInTheirOrder() {
    Kkt kkt = equations(AFFINE);
    Kkt.Query<Sum> marks = point -> new Sum(Lanewise.sum(point.vector(0)) / point.n);
    kkt.edit(point -> Arrays.fill(point.vector(0), 1));
    Supplier<Sum> first = kkt.ask(marks);
    kkt.edit(point -> Arrays.fill(point.vector(0), 3));
    Supplier<Sum> second = kkt.ask(marks);
    assertThat(second.get().value).isPositive().isEqualTo(3 * first.get().value);
  }

  /** With x(1) = a and y(1) = a − 1, the first cost is (a − 3)² + 5 (a − 4)², least at 23 / 6. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {AFFINE + "|24", CONIC + "|14", SMOOTH + "|14"})
  void thePathEndsAtTheAnswer(String constraints, double total) {
    for (boolean embedded : new boolean[] {false, true}) {
      Kkt kkt = equations(constraints);
      assertThat(InteriorPoint.solve(kkt, embedded, errors -> false).error()).isLessThan(1e-12);
      assertThat(total(kkt)).isCloseTo(total, within(1e-9));
    }
  }

  /** That of all variables in the user's units, with x(2) = 1. */
  protected double total(Kkt kkt) {
    return kkt.ask(
            point ->
                new Sum(
                    Lanewise.sum(
                        Vectors.of(point.n, i -> point.kind[i].isVariable() ? point.u[i] : 0))))
        .get()
        .value;
  }

  @ParameterizedTest
  @ValueSource(strings = {AFFINE, CONIC, SMOOTH})
  void theEmbeddingDivergesIfConstraintsConflict(String constraints) {
    Kkt kkt = equations(constraints + ", far = `y(1) + y(2) >= 20`");
    assertThat(InteriorPoint.solve(kkt, true, errors -> false))
        .isInstanceOf(InteriorPoint.Divergence.class);
  }
}
