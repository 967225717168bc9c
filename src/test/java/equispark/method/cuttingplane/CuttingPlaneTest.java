package equispark.method.cuttingplane;

import static equispark.testing.Solve.assertConverges;
import static equispark.testing.Solve.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.generated.RandomFamily;
import equispark.problem.map.AffineMap;
import equispark.problem.map.Ball;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.PolyhedralRegion;
import equispark.qp.Polyhedron;
import equispark.qp.QpSolver;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.testing.Draw;
import equispark.testing.Planted;
import equispark.testing.Solve;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CuttingPlaneTest {
  @Property(tries = 300, seed = "1")
  void findsPlantedSolutions(@ForAll long seed) {
    Outcome outcome = Solve.accurately(new Planted(seed, 60).problem());
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    assertThat(outcome.distance().orElseThrow()).isLessThan(1e-7);
    assertThat(outcome.rounds()).isLessThanOrEqualTo(200);
  }

  @Property(tries = 400, seed = "2")
  void plantedConflictsAreInfeasible(@ForAll long seed) {
    Planted planted = new Planted(seed, 25);
    Draw draw = new Draw(seed + 1);
    double[] x = planted.solution;
    double gap = Math.pow(10, draw.uniform(-4, 1)) * Vectors.size(x);
    double[] h = draw.vector(planted.m);
    int kind = draw.whole(0, 3);
    if (kind == 0 && planted.curved.columns() > 0) {
      h = planted.curved.column(0);
      planted.maps.add(HalfSpace.of(h, Vectors.dot(h, x) - gap, false));
    } else if (kind == 1 && !planted.pressed.isEmpty()) {
      h = planted.pressed.get(0);
      planted.maps.add(HalfSpace.of(h, Vectors.dot(h, x) + (draw.chance(0.5) ? gap : -gap), true));
    } else if (kind == 2) {
      planted.maps.add(new Ball(x, gap));
      planted.maps.add(new Ball(Vectors.plus(x, 3 * gap / Vectors.norm(h), h), gap));
    } else {
      planted.equilibria.add(
          Solve.operator(DenseMatrix.identity(planted.m).times(1e5), Vectors.times(-1e5, x)));
      planted.maps.add(HalfSpace.of(h, Vectors.dot(h, x) - gap * Vectors.norm(h), false));
    }
    Outcome outcome = Solve.accurately(planted.problem());
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.INFEASIBLE);
    assertThat(outcome.message()).containsPattern("(maps|equilibria)\\[\\d+]");
  }

  @Test
  void namesTheOneMemberThatDisagrees() {
    MemberModel[] members = new MemberModel[200];
    Arrays.setAll(members, i -> Solve.operator(DenseMatrix.identity(2), i == 137 ? -1.001 : -1, 0));
    Outcome outcome =
        Solve.accurately(Solve.nearest(vector(0, 0), Polyhedron.wholeSpace(2), members));
    assertThat(outcome.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(outcome.message())
        .startsWith("the members have no common solution: equilibria[137], ");
  }

  @Property(tries = 200, seed = "3")
  void anOperatorThatPushesAlongARayHasNoSolution(@ForAll long seed, @ForAll boolean rotates) {
    Draw draw = new Draw(seed);
    int m = draw.whole(3, 15);
    DenseMatrix basis = draw.orthogonal(m);
    double[] ray = basis.column(0);
    DenseMatrix rest = basis.slice(1, m);
    DenseMatrix matrix =
        draw.semidefinite(rest.slice(0, draw.whole(0, m - 1)), 100)
            .plus(rotates ? 1 : 0, draw.skew(rest));
    DenseMatrix a =
        DenseMatrix.ofRows(
            Stream.generate(() -> draw.vector(m))
                .limit(m)
                .map(row -> Vectors.times(-Math.signum(Vectors.dot(row, ray)), row))
                .toList(),
            m);
    double[] offset = Vectors.plus(rest.times(draw.vector(m - 1)), -draw.scale(1), ray);
    Outcome outcome =
        Solve.accurately(
            Solve.nearest(ray, Polyhedron.of(a, draw.vector(m)), Solve.operator(matrix, offset)));
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.INFEASIBLE);
    assertThat(outcome.message()).contains("equilibria[0] has no solution");
  }

  @Property(tries = 60, seed = "4")
  void solvesDegenerateMatrixGames(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(2, 25);
    int range = draw.whole(1, 9);
    DenseMatrix payoff = DenseMatrix.of(n, n, (i, j) -> draw.whole(-range, range));
    DenseMatrix game =
        DenseMatrix.of(
            2 * n,
            2 * n,
            (i, j) -> i < n == j < n ? 0 : i < n ? payoff.get(i, j - n) : -payoff.get(j, i - n));
    Polyhedron strategies =
        Solve.cube(2 * n, 0, Double.POSITIVE_INFINITY)
            .and(
                DenseMatrix.of(2, 2 * n, (i, j) -> j / n == i ? 1 : 0), vector(1, 1), vector(1, 1));
    double[] target = draw.vector(2 * n);
    Outcome outcome =
        Solve.accurately(
            Solve.nearest(target, strategies, Solve.operator(game, new double[2 * n])));
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    // The equilibria are the strategies that hold the other player to the game's value.
    double[] losses = game.times(outcome.x());
    double value = Vectors.dot(losses, Arrays.copyOf(outcome.x(), n));
    double[] bounds =
        IntStream.range(0, 2 * n).mapToDouble(i -> (i < n ? -value : value) + 1e-12).toArray();
    Polyhedron equilibria = strategies.and(game.times(-1), bounds);
    assertConverges(outcome, QpSolver.project(equilibria, target), 1e-7);
  }

  @Property(tries = 40, seed = "5")
  void findsThePointWhereSeveralBallsMeet(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(2, 20);
    double[] x = draw.vector(m);
    double[] push = new double[m];
    Mapping[] sets = new Mapping[draw.whole(1, m - 1)];
    for (int j = 0; j < sets.length; j++) {
      double[] outward = draw.vector(m);
      double[] radius = Vectors.times(draw.scale(1), outward);
      sets[j] =
          j == 0 || draw.chance(0.5)
              ? new Ball(Vectors.minus(x, radius), Vectors.norm(radius))
              : HalfSpace.of(outward, Vectors.dot(outward, x), draw.chance(0.3));
      // Some sets only touch the answer.
      Vectors.addTo(push, draw.chance(0.3) ? 0 : draw.uniform(0.1, 2), outward);
    }
    DenseMatrix all = DenseMatrix.identity(m);
    DenseMatrix b = draw.semidefinite(all, 10).plus(draw.whole(0, 1), draw.skew(all));
    Selection affine = Selection.affine(b, Vectors.times(-1, b.timesPlus(x, push)));
    Selection f =
        switch (draw.whole(0, 2)) {
          case 0 -> new Selection.Nearest(Vectors.plus(x, 1, push));
          case 1 -> affine;
          default -> new Selection.General(affine::apply, m);
        };
    Problem problem = Solve.selecting(f, Polyhedron.wholeSpace(m), sets);
    assertThat(assertConverges(Solve.accurately(problem), x, 1e-10).rounds()).isLessThan(15);
  }

  @ParameterizedTest
  @CsvSource({"0, CONVERGED", "1e-6, INFEASIBLE", "1, INFEASIBLE"})
  void ballsThatOnlyTouchHaveOnePointAndBallsApartHaveNone(double gap, Status status) {
    Outcome outcome =
        Solve.accurately(
            Solve.nearest(
                vector(1, 2, 3),
                Polyhedron.wholeSpace(3),
                new Ball(vector(-1, 0, 0), 1),
                new Ball(vector(2 + gap, 0, 0), 2)));
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(status);
    if (gap == 0) {
      assertConverges(outcome, new double[3], 1e-6);
    }
  }

  @Test
  void servesBoxesPolyhedraAndAffineMaps() {
    MemberModel box = new PolyhedralRegion(Solve.cube(3, -1, 1));
    MemberModel wedge =
        new PolyhedralRegion(Polyhedron.of(DenseMatrix.ofRows(vector(0, 1, 1)), vector(1)));
    MemberModel swap =
        new AffineMap(
            DenseMatrix.ofRows(vector(1, 0, 0), vector(0, 0, 1), vector(0, 1, 0)),
            new double[3],
            0);
    assertConverges(
        Solve.accurately(
            Solve.nearest(vector(7, 9, 2), Polyhedron.wholeSpace(3), box, wedge, swap)),
        vector(1, 0.5, 0.5),
        1e-12);
  }

  @Test
  void anAffineMapThatBarelyMovesStillCounts() {
    MemberModel slow = new AffineMap(DenseMatrix.ofRows(vector(1 - 0x1p-30)), vector(0x1p-30), 0);
    assertConverges(
        Solve.accurately(Solve.nearest(vector(2), Polyhedron.wholeSpace(1), slow)),
        vector(1),
        1e-9);
  }

  @Test
  void anEmptySetAmongTheMapsIsInfeasible() {
    for (Polyhedron empty :
        List.of(
            Solve.cube(1, 1, 0),
            Polyhedron.of(DenseMatrix.ofRows(vector(1), vector(-1)), vector(0, -1)))) {
      for (Method name : Methods.ALL) {
        Problem problem =
            Solve.nearest(vector(2), Polyhedron.wholeSpace(1), new PolyhedralRegion(empty));
        Outcome outcome = Solve.locally(problem, Parameters.of(name), StoppingRule.DEFAULT);
        assertThat(outcome.status())
            .as(name + ": " + outcome.message())
            .isEqualTo(Status.INFEASIBLE);
        assertThat(outcome.message()).contains("maps[0]");
      }
    }
  }

  @Test
  void aMemberThatIsNotMonotoneCannotEarnAWrongSuccess() {
    // V = −x on [−1, 1] is solved by −1, 0 and 1. Its cuts lead from 0.1 to 1, but 0 is nearer.
    Outcome outcome =
        Solve.accurately(
            Solve.nearest(
                vector(0.1),
                Solve.cube(1, -1, 1),
                Solve.operator(DenseMatrix.identity(1).times(-1), 0)));
    assertThat(outcome.status()).isEqualTo(Status.SOLVED);
    assertThat(Math.abs(Math.abs(outcome.x()[0]) - 0.5)).isCloseTo(0.5, within(1e-9));
    assertThat(outcome.warnings())
        .isNotEmpty()
        .allMatch(text -> text.contains("equilibria[0] is not monotone"));
  }

  @Test
  void aMemberDeclaredPseudomonotoneIsTrusted() {
    MemberModel falling =
        AffineEquilibrium.of(
            DenseMatrix.identity(1).times(-1), DenseMatrix.zero(1, 1), vector(5), true);
    assertConverges(
        Solve.accurately(Solve.nearest(vector(0.5), Solve.cube(1, -1, 1), falling)),
        vector(-1),
        1e-8);
  }

  @Test
  void aLimitIsNeverASuccess() {
    Problem problem = new RandomFamily(new RandomFamily.Spec(10, 20, 5, 50, 1, 8, 2)).problem();
    assertThat(Solve.locally(problem, Solve.ACCURATE, new StoppingRule(1, 1e-8, 100, 0)).status())
        .isEqualTo(Status.ITERATION_LIMIT);
    assertThat(Solve.locally(problem, Solve.ACCURATE, new StoppingRule(99, 1e-8, 0, 0)).status())
        .isEqualTo(Status.TIME_LIMIT);
    assertThat(Solve.locally(problem, Solve.ACCURATE, new StoppingRule(99, 1e-20, 100, 0)).status())
        .isEqualTo(Status.ITERATION_LIMIT);
  }
}
