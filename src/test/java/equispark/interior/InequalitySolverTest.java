package equispark.interior;

import static equispark.testing.Solve.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.guard.OutOfTimeException;
import equispark.guard.Pulse;
import equispark.linalg.DenseMatrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.Arrays;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InequalitySolverTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private static Optional<Solution> solve(Inequality problem) {
    return InequalitySolver.solve(problem, null);
  }

  /** Asserts the conditions that define a solution, from the problem's own data. */
  private static void assertSolves(Inequality problem, Solution solution) {
    Polyhedron set = problem.set();
    double[] x = solution.x();
    double force = Vectors.norm(problem.offset()) + problem.matrix().norm() * Vectors.size(x);
    assertThat(set.violation(x)).isLessThan(1e-10 * Vectors.size(x));
    assertThat(
            Vectors.norm(
                problem
                    .matrix()
                    .timesPlus(
                        x, Vectors.plus(problem.offset(), 1, set.combine(solution.multipliers())))))
        .isLessThanOrEqualTo(1e-9 * force);
    for (int c = 0; c < solution.multipliers().length; c++) {
      if (Math.abs(solution.multipliers()[c]) > 1e-9 * force) {
        assertThat(set.value(c, x))
            .isCloseTo(
                solution.multipliers()[c] > 0 ? set.upper(c) : set.lower(c),
                within(1e-9 * Vectors.size(x)));
      }
    }
  }

  /** Degenerate on both sides: some active sides have no multiplier, and rows repeat. */
  @Property(tries = 200, seed = "1")
  void solvesSparseProgramsAndGames(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(1, 150);
    SparseMatrix some = draw.sparse(draw.whole(1, n), n, 3);
    SparseMatrix a = some.above(some.selectRows(new int[] {0}));
    SparseMatrix root = draw.sparse(draw.whole(1, n), n, draw.whole(0, 2));
    SparseMatrix turn = draw.sparse(n, n, draw.whole(0, 1));
    SparseMatrix matrix = root.transposed().times(root).plus(1, turn).plus(-1, turn.transposed());
    double[] x = Arrays.stream(draw.vector(n)).map(v -> Math.max(0, v)).toArray();
    double[] slacks = Arrays.stream(draw.vector(a.rows())).map(v -> Math.max(0, v)).toArray();
    double[] pushes =
        Arrays.stream(slacks).map(slack -> slack == 0 ? draw.whole(0, 2) : 0).toArray();
    double[] costs = Arrays.stream(x).map(v -> v == 0 ? draw.whole(0, 2) : 0).toArray();
    Inequality problem =
        new Inequality(
            matrix,
            Vectors.minus(costs, matrix.timesPlus(x, a.transposedTimes(pushes))),
            Solve.cube(n, 0, NONE).and(a, a.timesPlus(x, slacks)));

    Solution solution = solve(problem).orElseThrow();

    assertSolves(problem, solution);
    solution.pressed().stream()
        .forEach(
            c ->
                assertThat(problem.set().excess(c, problem.set().value(c, x)))
                    .as("pressed, so every solution lies on it")
                    .isCloseTo(0, within(1e-8)));
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 150})
  void solvesTheProblemOnWhichPivotingTakesExponentialTime(int n) {
    SparseMatrix murty = DenseMatrix.of(n, n, (i, j) -> i == j ? 1 : i < j ? 2 : 0).sparse();

    assertThat(
            solve(new Inequality(murty, Vectors.filled(n, -1), Solve.cube(n, 0, NONE)))
                .orElseThrow()
                .x())
        .containsExactly(Vectors.unit(n, n - 1), within(1e-12));
  }

  @Test
  void namesTheRowsThatConflictAndNoOther() {
    Polyhedron set =
        Solve.cube(3, 0, NONE)
            .and(
                DenseMatrix.ofRows(vector(1, 1, 0), vector(0, 0, 1), vector(-1e3, 0, 0)),
                vector(1, 5, -2e3));

    assertThatThrownBy(() -> solve(new Inequality(SparseMatrix.zero(3, 3), vector(1, 1, 1), set)))
        .isInstanceOfSatisfying(
            EmptySetException.class,
            empty -> assertThat(empty.constraints()).containsExactlyInAnyOrder(0, 2, 4));
  }

  @Test
  void measuresTheLeastLoosening() {
    Polyhedron apart =
        Polyhedron.of(DenseMatrix.ofRows(vector(1, 1), vector(-1, -1)), vector(8, -10));

    assertThat(Conflict.of(apart, vector(1, 1)).orElseThrow().loosening())
        .isCloseTo(Math.sqrt(0.5), within(1e-12));
    assertThat(Conflict.of(apart, vector(1, 0)).orElseThrow().loosening())
        .isCloseTo(Math.sqrt(2), within(1e-12));
    assertThat(
            Conflict.of(
                Polyhedron.of(DenseMatrix.ofRows(vector(1, 1), vector(-1, -1)), vector(8, -8)),
                vector(1, 1)))
        .isEmpty();
  }

  @Test
  void anUnboundedProgramHasNoSolution() {
    Polyhedron wedge = Solve.cube(2, 0, NONE).and(DenseMatrix.ofRows(vector(1, -1)), vector(1));

    assertThat(solve(new Inequality(SparseMatrix.zero(2, 2), vector(-1, 0), wedge))).isEmpty();
  }

  @Test
  void aSolveEndsWhenItsTimeHasPassed() {
    Inequality problem =
        Inequality.projection(
            Solve.cube(2, 0, 1).and(DenseMatrix.ofRows(vector(1, 1)), vector(1)), vector(3, 3));

    assertThatThrownBy(() -> Pulse.within(-1, activity -> {}, () -> solve(problem)))
        .isInstanceOf(OutOfTimeException.class);
  }
}
