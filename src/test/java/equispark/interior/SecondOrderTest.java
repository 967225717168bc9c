package equispark.interior;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

class SecondOrderTest extends ConeContract {
  /** Several cones whose unknowns lie between each other's, as those of rows do. */
  @Override
  Iterate iterate(Random random) {
    int lanes = 8;
    int length = random.nextInt(2, 7);
    Iterate.Kind[] kinds = new Iterate.Kind[lanes * (length + 2)];
    Arrays.setAll(
        kinds,
        i ->
            i / lanes < length
                ? Iterate.Kind.CONE
                : i / lanes == length ? Iterate.Kind.POSITIVE : Iterate.Kind.NEGATIVE);
    return new Iterate(
        kinds,
        IntStream.range(0, lanes).mapToObj(l -> new SecondOrder.Place(l, lanes, length)).toList());
  }

  @Override
  Cone cone(Iterate own) {
    return new SecondOrder(own);
  }
}
