package equispark.interior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import equispark.testing.Draw;
import equispark.testing.Solve;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProjectorTest {
  /** A formula such as a root has no value beyond them. */
  @Property(tries = 100, seed = "1")
  void theBoundsHoldToTheBit(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(2, 12);
    int k = draw.whole(1, m);
    Polyhedron set = Solve.cube(m, 0, 3).and(draw.matrix(k, m).sparse(), Vectors.filled(k, 0.1));
    double[] nearest = new Projector(set).apply(Vectors.times(5, draw.vector(m)));
    assertThat(nearest).containsExactly(set.clamp(nearest));
    assertThat(set.violation(nearest)).isLessThan(1e-12);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 150, 330})
  void aPointFarUpAnExponentialIsProjected(double far) {
    Problem problem =
        Solve.read(
            "dimension = 3, constraints.c = `sum(exp(x)) <= 3`, feasible-set.lb = -1, selection.nearest-to = 1");
    assertThat(problem.feasibleSet().projector().apply(Vectors.filled(3, far)))
        .containsExactly(new double[3], within(1e-9));
  }
}
