package equispark.interior;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

class OrthantTest extends ConeContract {
  /** Bounds and inequalities, with one side or two. */
  @Override
  Iterate iterate(Random random) {
    Iterate.Kind[] kinds = new Iterate.Kind[30];
    Arrays.setAll(kinds, i -> i < 10 ? Iterate.Kind.VARIABLE : Iterate.Kind.INEQUALITY);
    Iterate point = new Iterate(kinds, List.of());
    for (int i = 0; i < point.n; i++) {
      point.bound(
          i,
          i % 3 == 0 ? Double.NEGATIVE_INFINITY : -1 - random.nextDouble(),
          i % 3 == 1 ? Double.POSITIVE_INFINITY : 1 + random.nextDouble());
    }
    return point;
  }

  @Override
  Cone cone(Iterate own) {
    return new Orthant(own);
  }
}
