package equispark.interior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The nonlinear solvers, on problems that are built around their answers. */
class NewtonTest {
  /** Mx + exp(x) + q on x ≥ 0, with about half of the answer on its bounds. */
  private record Planted(
      double[] answer, Function<double[], Linearisation> operator, Polyhedron set) {
    static Planted of(Draw draw) {
      int m = draw.whole(1, 12);
      DenseMatrix all = draw.orthogonal(m);
      SparseMatrix matrix = draw.semidefinite(all, 100).plus(3, draw.skew(all)).sparse();
      double[] signed = draw.vector(m);
      double[] answer = Arrays.stream(signed).map(v -> Math.max(0, v)).toArray();
      UnaryOperator<double[]> exp = x -> Arrays.stream(x).map(Math::exp).toArray();
      double[] q =
          Vectors.minus(Vectors.minus(answer, signed), matrix.timesPlus(answer, exp.apply(answer)));
      return new Planted(
          answer,
          x -> {
            assertThat(Arrays.stream(x).min().orElseThrow())
                .as("asked outside the bounds")
                .isNotNegative();
            return new Linearisation(
                Vectors.plus(matrix.timesPlus(x, q), 1, exp.apply(x)),
                matrix.plus(1, SparseMatrix.ofDiagonal(exp.apply(x))));
          },
          Solve.cube(m, 0, Double.POSITIVE_INFINITY));
    }
  }

  /** ‖x − centre‖² ≤ radius². */
  private record Round(double[] centre, double radius) implements Curved {
    @Override
    public Linearisation at(double[] x) {
      double[] d = Vectors.minus(x, centre);
      return new Linearisation(
          new double[] {Vectors.dot(d, d) - radius * radius},
          SparseMatrix.ofRow(Vectors.times(2, d)));
    }

    @Override
    public Linearisation curvature(double[] x, double[] weights) {
      return new Linearisation(
          new double[x.length], SparseMatrix.ofDiagonal(Vectors.filled(x.length, 2 * weights[0])));
    }
  }

  private static Newton newton(
      Function<double[], Linearisation> operator, Polyhedron set, double... start) {
    InequalitySolver solver = new InequalitySolver(start);
    return new Newton(operator, solver.over(set, List.of()), set, start);
  }

  private static Function<double[], Linearisation> scalar(
      DoubleUnaryOperator value, DoubleUnaryOperator slope) {
    return x ->
        new Linearisation(
            new double[] {value.applyAsDouble(x[0])},
            SparseMatrix.ofDiagonal(new double[] {slope.applyAsDouble(x[0])}));
  }

  private static Complementarity search(
      Function<double[], Linearisation> operator, Polyhedron set, double... start) {
    return finished(new Complementarity(operator, set, List.of(), List.of(), start));
  }

  private static Complementarity finished(Complementarity equations) {
    while (!equations.isSolved() && !equations.hasStalled()) {
      equations.step();
    }
    return equations;
  }

  @Property(tries = 60, seed = "1")
  void bothSubproblemsSolveAMonotoneProblemWithinItsBounds(@ForAll long seed) {
    Planted problem = Planted.of(new Draw(seed));
    double[] start = Vectors.filled(problem.answer.length, 3);
    assertThat(newton(problem.operator, problem.set, start).finish(there -> {}))
        .containsExactly(problem.answer, within(1e-11));
    assertThat(search(problem.operator, problem.set, start).x())
        .containsExactly(problem.answer, within(1e-8));
  }

  @Test
  void stepsAreShortenedWhereFullOnesDivergeOrLeaveTheDomain() {
    Polyhedron line = Polyhedron.wholeSpace(1);
    assertThat(newton(scalar(Math::atan, x -> 1 / (1 + x * x)), line, 20).finish(there -> {})[0])
        .isCloseTo(0, within(1e-12));
    assertThat(newton(scalar(Math::log, x -> 1 / x), line, 1000).finish(there -> {})[0])
        .isCloseTo(1, within(1e-12));
  }

  @Test
  void aLocalMinimumOfTheMeritIsNoSolution() {
    assertThat(search(scalar(x -> x * x + 1, x -> 2 * x), Polyhedron.wholeSpace(1), 3).isSolved())
        .isFalse();
  }

  /** A cost that falls faster the further out x lies, so that it is not monotone. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1, 1e5})
  void theEquationsMeetABallInAnyUnit(double unit) {
    Curved ball =
        new Round(new double[2], 1)
            .through(SparseMatrix.identity(2).times(1 / unit), new double[2]);
    Linearisation cost =
        new Linearisation(Solve.vector(-3, -4), SparseMatrix.identity(2).times(-1 / unit));
    Complementarity equations =
        new Complementarity(
            cost::moved,
            Polyhedron.wholeSpace(2),
            List.of(ball),
            List.of(),
            Solve.vector(0.7 * unit, 0.7 * unit));
    assertThat(finished(equations).x())
        .containsExactly(Solve.vector(0.6 * unit, 0.8 * unit), within(1e-9 * unit));
  }

  @Test
  void aRequiredHalfSpaceChoosesAmongTheSolutions() {
    // Every point of the unit circle solves it.
    Function<double[], Linearisation> operator =
        x -> {
          Linearisation g = new Round(new double[2], 1).at(x);
          return new Linearisation(
              Vectors.filled(2, g.value()[0]), g.jacobian().above(g.jacobian()));
        };
    Polyhedron.Side above = new Polyhedron.Side(-1, SparseVector.unit(2, 1).times(-1), -0.5);
    Complementarity equations =
        finished(
            new Complementarity(
                operator, Polyhedron.wholeSpace(2), List.of(), List.of(above), Solve.vector(2, 0)));
    assertThat(equations.isSolved()).isTrue();
    assertThat(Vectors.norm(equations.x())).isCloseTo(1, within(1e-9));
    assertThat(equations.x()[1]).isGreaterThan(0.5 - 1e-9);
  }

  @Property(tries = 60, seed = "2")
  void aLinearCostOverABallHasTheKnownPointAndPrice(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(1, 8);
    Round ball = new Round(draw.vector(m), draw.scale(1));
    double[] cost = Vectors.times(draw.scale(3), draw.vector(m));
    InequalitySolver solver = new InequalitySolver(draw.vector(m));
    double[] x =
        solver
            .solve(
                new Linearisation(cost, SparseMatrix.zero(m, m)),
                Polyhedron.wholeSpace(m),
                List.of(ball),
                0)
            .orElseThrow()
            .x();
    assertThat(x)
        .containsExactly(
            Vectors.plus(ball.centre, -ball.radius / Vectors.norm(cost), cost), within(1e-9));
    assertThat(solver.multipliers(0, 1)[0] * 2 * ball.radius / Vectors.norm(cost))
        .isCloseTo(1, within(1e-7));
  }

  @Test
  void ballsThatLieApartAreProvedEmpty() {
    List<Curved> balls =
        List.of(new Round(Solve.vector(0, 0), 1), new Round(Solve.vector(2, 1), 1));
    assertThatThrownBy(
            () ->
                new InequalitySolver(Solve.vector(5, -3))
                    .solve(
                        new Linearisation(new double[2], SparseMatrix.identity(2)),
                        Polyhedron.wholeSpace(2),
                        balls,
                        0))
        .isInstanceOf(EmptySetException.class);
  }
}
