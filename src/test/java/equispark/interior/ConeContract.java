package equispark.interior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Linearisation;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link Cone} must do, for any values and any move of the unknowns. */
abstract class ConeContract {
  private Iterate point;
  private Cone cone;

  /** Unknowns that have cones of one kind. */
  abstract Iterate iterate(Random random);

  abstract Cone cone(Iterate own);

  /** A cone that is off its centre, with a direction that solves its own rows of the system. */
  private Change solved(long seed, Cone.Aim aim) {
    Random random = new Random(seed);
    point = iterate(random);
    cone = cone(point);
    point.cones = List.of(cone);
    Arrays.setAll(point.values, i -> 3 * random.nextGaussian());
    cone.open();
    cone.shift(random.nextDouble(), random.nextDouble(), Double.POSITIVE_INFINITY);
    cone.exert();
    Directions.measure(point);
    Directions.scale(point);
    return direction(0, aim);
  }

  private Change direction(int direction, Cone.Aim aim) {
    cone.aim(direction, aim);
    Directions.rightSide(point, direction, aim.share(), direction);
    KktSystem system = new KktSystem(point);
    system.use(Linearisation.zero(point.n), true);
    system.factorise();
    system.solve(point.vector(direction));
    return Directions.complete(point, direction, aim.share());
  }

  private Start.Extent extent() {
    return cone.extent(0, 0, Double.POSITIVE_INFINITY);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void aDirectionChangesTheProductsAsItAims(long seed) {
    Change predictor = solved(seed, new Cone.Aim(1, 0, 1));
    Errors errors = cone.errors();
    assertThat(predictor.ofSlacks() + predictor.ofMultipliers())
        .isCloseTo(-errors.products(), within(1e-9));
    Change corrector = direction(1, new Cone.Aim(0.5, 2, 1, true, 0));
    assertThat(corrector.ofSlacks() + corrector.ofMultipliers())
        .isCloseTo(2 * errors.degree() - errors.products() - predictor.ofBoth(), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void aStepRemovesItsShareOfTheResiduals(long seed) {
    Change change = solved(seed, new Cone.Aim(0.5, 1, 1));
    Errors before = cone.errors();
    Directions.move(point, 0, 0.01, 0.01);

    cone.measure();
    assertThat(before.squares()).isPositive();
    assertThat(Math.sqrt(cone.errors().squares() / before.squares()))
        .isCloseTo(0.995, within(1e-9));
    assertThat(cone.errors().products())
        .isCloseTo(before.products() + change.after(0.01, 0.01), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void theLongestStepsEndOnTheBoundary(long seed) {
    Change change = solved(seed, new Cone.Aim(1, 0, 1));
    assertThat(Math.min(extent().leastSlack(), extent().leastPush())).isPositive();
    Directions.move(point, 0, 1 / change.primalRate(), 1 / change.dualRate());
    assertThat(extent().leastSlack()).isCloseTo(0, within(1e-10));
    assertThat(extent().leastPush()).isCloseTo(0, within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aStepCanBeTakenBack(long seed) {
    solved(seed, new Cone.Aim(1, 0, 1));
    Start.Extent before = extent();
    Directions.Origin origin = Directions.Origin.of(point);
    origin.move(point, 0, 0.1);
    assertThat(extent()).isNotEqualTo(before);
    origin.move(point, 0, 0);
    assertThat(extent()).isEqualTo(before);
  }
}
