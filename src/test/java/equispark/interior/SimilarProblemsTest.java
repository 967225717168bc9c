package equispark.interior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Twin rows, warm starts and rough steps save work, and change no answer. */
class SimilarProblemsTest {
  @Property(tries = 100, seed = "1")
  void twinRowsGiveTheirPriceToTheTightest(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(1, 6);
    SparseMatrix rows = draw.matrix(draw.whole(1, 5), m).sparse();
    SparseMatrix all = rows.above(rows.times(-1)).above(rows.times(2)).above(rows.times(-4));
    Polyhedron set =
        Polyhedron.wholeSpace(m)
            .and(
                all, DoubleStream.generate(() -> draw.uniform(0.1, 2)).limit(all.rows()).toArray());
    double[] point = Vectors.times(5, draw.vector(m));
    Inequality problem = Inequality.projection(set, point);
    assertThat(new SparseProblem(problem).scaled.k).isLessThanOrEqualTo(rows.rows());
    Solution found =
        InequalitySolver.solve(problem, InequalitySolver.solve(problem, null).orElseThrow())
            .orElseThrow();
    assertThat(found.x()).containsExactly(new Projector(set).apply(point), within(1e-10));
    assertThat(Vectors.plus(found.x(), 1, set.rows().transposedTimes(found.multipliers())))
        .containsExactly(point, within(1e-10));
    for (int r = 0; r < all.rows(); r++) {
      assertThat(found.multipliers()[r]).isGreaterThan(-1e-10);
      assertThat(found.multipliers()[r] * (set.upper(r) - set.value(r, found.x())))
          .isCloseTo(0, within(1e-10));
    }
  }

  @Property(tries = 30, seed = "2")
  void aPathResumesAfterASmallChangeOfCosts(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = 40;
    Polyhedron set = Solve.cube(m, -1, 1).and(draw.matrix(30, m).sparse(), Vectors.filled(30, 1));
    double[] cost = draw.vector(m);
    PathMemory memory = new PathMemory();
    new Attempts(new Inequality(SparseMatrix.zero(m, m), cost, set), memory).affine(null);
    Inequality changed =
        new Inequality(SparseMatrix.zero(m, m), Vectors.plus(cost, 1e-3, draw.vector(m)), set);
    assertThat(memory.resume(new SparseProblem(changed), errors -> false)).isPresent();
    assertThat(new Attempts(changed, memory).affine(null).orElseThrow().solution().x())
        .containsExactly(InequalitySolver.solve(changed, null).orElseThrow().x(), within(1e-9));
  }

  @Test
  void aRoughAnswerSaysSoAndTheNextIsExact() {
    SparseMatrix rows = Draw.cube(15);
    int m = rows.rows();
    Polyhedron set = Solve.cube(m, 0, 1).and(rows, Vectors.filled(m, 0.5));
    Linearisation operator = new Linearisation(new Draw(1).vector(m), SparseMatrix.identity(m));
    InequalitySolver solver = new InequalitySolver(new double[m]);
    solver.allow(1e-2);
    double[] rough = solver.solve(operator, set, List.of(), 0).orElseThrow().x();
    assertThat(solver.isRough()).isTrue();
    solver.allow(0);
    Solution exact = solver.solve(operator, set, List.of(), 0).orElseThrow().solution();
    assertThat(solver.isRough()).isFalse();
    assertThat(exact.error()).isLessThan(1e-11);
    assertThat(Vectors.distance(rough, exact.x())).isBetween(1e-6, 0.2 * Vectors.norm(exact.x()));
  }
}
