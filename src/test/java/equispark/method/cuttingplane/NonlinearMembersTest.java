package equispark.method.cuttingplane;

import static equispark.testing.Solve.assertConverges;
import static equispark.testing.Solve.vector;
import static org.assertj.core.api.Assertions.assertThat;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Parameters;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.equilibrium.Cournot;
import equispark.problem.equilibrium.GradientEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.problem.map.Ball;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.UserMap;
import equispark.problem.map.UserRegion;
import equispark.qp.Polyhedron;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.spi.Bifunction;
import equispark.spi.Operator;
import equispark.spi.ProxBifunction;
import equispark.testing.Draw;
import equispark.testing.Models;
import equispark.testing.Planted;
import equispark.testing.Solve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NonlinearMembersTest {
  private static final double[] OLIGOPOLY =
      vector(36.93251082, 41.81814166, 43.70657852, 42.65923974, 39.17895252);

  private static Problem oligopoly(double least) {
    Cournot model =
        new Cournot(
            vector(10, 8, 6, 4, 2), Vectors.filled(5, 5), vector(1.2, 1.1, 1, 0.9, 0.8), 5000, 1.1);
    return Solve.nearest(
        new double[5],
        Solve.cube(5, least, Double.POSITIVE_INFINITY),
        new OperatorEquilibrium(model));
  }

  private static Parameters extragradient() {
    return Solve.parameters(Methods.named("argmax"), null, null, null, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-3, 0})
  void solvesTheOligopolyEvenFromWhereThePriceIsInfinite(double least) {
    assertThat(assertConverges(Solve.accurately(oligopoly(least)), OLIGOPOLY, 1e-8).rounds())
        .isLessThan(200);
  }

  @Test
  void argmaxSolvesTheOligopolyWithAnAdaptiveStep() {
    assertConverges(
        Solve.locally(oligopoly(1), extragradient(), new StoppingRule(100_000, 1e-8, 100, 0)),
        OLIGOPOLY,
        1e-6);
  }

  @Property(tries = 300, seed = "4")
  void aSingularPriceNeverPassesForAnEquilibrium(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(2, 5);
    Supplier<double[]> aboutOne =
        () -> DoubleStream.generate(() -> draw.scale(0.2)).limit(n).toArray();
    Cournot model =
        new Cournot(
            Vectors.times(10, aboutOne.get()),
            Vectors.times(5, aboutOne.get()),
            aboutOne.get(),
            5000 * draw.scale(2),
            draw.uniform(1, 1.6));
    Polyhedron set = Solve.cube(n, 0, Double.POSITIVE_INFINITY);
    Outcome outcome =
        Solve.accurately(Solve.nearest(new double[n], set, new OperatorEquilibrium(model)));
    assertConverges(outcome, set.clamp(Vectors.minus(outcome.x(), model.apply(outcome.x()))), 1e-6);
  }

  @Test
  void aModelThatSoarsNearbyIsNotTakenForSolved() {
    MemberModel soaring =
        new OperatorEquilibrium(
            x -> vector(x[0] - 1 + Math.exp(Math.min(700, 1e4 * (x[0] - 1.001)))));
    Outcome outcome = Solve.accurately(Solve.nearest(vector(0.9995), Solve.cube(1, 0, 2), soaring));
    assertConverges(outcome, vector(1 - 3.263e-5), 1e-6);
  }

  /** Monotone, and zero exactly where the span's coordinates are those of the root. */
  private static Equilibrium curvedOn(DenseMatrix span, double[] root, double[] push, Draw draw) {
    DenseMatrix linear = draw.semidefinite(span, 30).plus(draw.whole(0, 1), draw.skew(span));
    double units = draw.scale(6);
    return new OperatorEquilibrium(
        x -> {
          double[] d = Vectors.minus(x, root);
          double[] bend =
              span.times(
                  Arrays.stream(span.transposedTimes(d))
                      .map(v -> Math.atan(v) + v * v * v)
                      .toArray());
          return Vectors.times(units, Vectors.plus(linear.timesPlus(d, push), 1, bend));
        });
  }

  private static Outcome planted(long seed, boolean flat) {
    Draw draw = new Draw(seed);
    int m = draw.whole(2, 20);
    double[] root = draw.vector(m);
    DenseMatrix span = draw.orthogonal(m).slice(flat ? draw.whole(1, m - 1) : 0, m);
    DenseMatrix a = draw.matrix(m, m);
    int pressed = draw.whole(0, m / 3);
    double[] b =
        a.timesPlus(root, IntStream.range(0, m).mapToDouble(r -> r < pressed ? 0 : 1).toArray());
    double[] push =
        a.transposedTimes(IntStream.range(0, m).mapToDouble(r -> r < pressed ? -1 : 0).toArray());
    List<MemberModel> members = new ArrayList<>();
    IntStream.rangeClosed(0, draw.whole(0, 3))
        .forEach(i -> members.add(curvedOn(span, root, push, draw)));
    double[] h = draw.vector(m);
    members.add(HalfSpace.of(h, Vectors.dot(h, root), false));
    double[] target = Vectors.plus(span.timesPlus(draw.vector(span.columns()), root), 0.5, h);
    Problem problem =
        Solve.nearest(target, Polyhedron.of(a, b), members.toArray(MemberModel[]::new));
    return Solve.accurately(
        new Problem(
            problem.set(), problem.equilibria(), problem.maps(), problem.selection(), root));
  }

  @Property(tries = 80, seed = "1")
  void findsTheOneSolutionOfNonlinearMembers(@ForAll long seed) {
    Outcome outcome = planted(seed, false);
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    assertThat(outcome.distance().orElseThrow()).isLessThan(1e-7);
    assertThat(outcome.rounds()).isLessThan(200);
  }

  @Property(tries = 80, seed = "2")
  void selectsAmongTheManySolutionsOfNonlinearMembers(@ForAll long seed) {
    Outcome outcome = planted(seed, true);
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.CONVERGED);
    assertThat(outcome.distance().orElseThrow()).isLessThan(1e-5);
  }

  @Test
  void nonlinearMembersThatDisagreeAreInfeasible() {
    Outcome outcome =
        Solve.accurately(
            Solve.nearest(
                vector(0, 0),
                Solve.cube(2, -9, 9),
                new OperatorEquilibrium(new Models.Cubic(Map.of("target", 2))),
                new OperatorEquilibrium(new Models.Cubic(Map.of("target", 2.1)))));
    assertThat(outcome.status()).as(outcome.message()).isEqualTo(Status.INFEASIBLE);
    assertThat(outcome.message()).contains("equilibria[0] and 1 more");
  }

  @Test
  void aPseudomonotoneOperatorIsSolved() {
    MemberModel damped =
        new OperatorEquilibrium(
            x -> Vectors.times(1 / (1 + Vectors.dot(x, x)), Vectors.minus(x, vector(1, 2))));
    assertConverges(
        Solve.accurately(Solve.nearest(vector(-30, 40), Solve.cube(2, -50, 50), damped)),
        vector(1, 2),
        1e-7);
  }

  /**
   * f(x, y) = g(y) − g(x) + x₁y₀ − x₀y₁, with g(y) = Σ exp(y_i) − ⟨(1, 0), y⟩ − y₁: solved by 0.
   */
  private record Smooth() implements Bifunction {
    private static double g(double[] y) {
      return Math.exp(y[0]) + Math.exp(y[1]) - y[0] - y[1];
    }

    @Override
    public double value(double[] x, double[] y) {
      return g(y) - g(x) + x[1] * y[0] - x[0] * y[1];
    }

    @Override
    public double[] gradient(double[] x, double[] y) {
      return vector(Math.exp(y[0]) - 1 + x[1], Math.exp(y[1]) - 1 - x[0]);
    }
  }

  /** f(x, y) = units · (⟨x − (3, 0.5), y − x⟩ + ‖y‖₁ − ‖x‖₁): solved by (2, 0). */
  private record Lasso(double units) implements ProxBifunction {
    @Override
    public double value(double[] x, double[] y) {
      double norms = Math.abs(y[0]) + Math.abs(y[1]) - Math.abs(x[0]) - Math.abs(x[1]);
      return units * (Vectors.dot(Vectors.minus(x, vector(3, 0.5)), Vectors.minus(y, x)) + norms);
    }

    @Override
    public double[] prox(double[] w, double[] x, double rho, UnaryOperator<double[]> projection) {
      double[] moved = Vectors.plus(x, -rho * units, Vectors.minus(w, vector(3, 0.5)));
      return projection.apply(
          Arrays.stream(moved)
              .map(v -> Math.signum(v) * Math.max(0, Math.abs(v) - rho * units))
              .toArray());
    }
  }

  @Test
  void aBifunctionByItsGradientIsSolvedByBothKindsOfMethod() {
    Problem problem =
        Solve.nearest(vector(2, -1), Solve.cube(2, -3, 3), new GradientEquilibrium(new Smooth()));
    assertConverges(Solve.accurately(problem), vector(0, 0), 1e-7);
    assertConverges(
        Solve.locally(problem, extragradient(), StoppingRule.DEFAULT), vector(0, 0), 1e-7);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e6, 1e-6})
  void aBifunctionByItsProxIsSolvedInAnyUnits(double units) {
    assertConverges(
        Solve.accurately(
            Solve.nearest(
                vector(-4, 4), Solve.cube(2, -5, 5), new ProxEquilibrium(new Lasso(units)))),
        vector(2, 0),
        1e-7);
  }

  @Test
  void aBifunctionByItsProxIsSolvedByArgmax() {
    Problem problem =
        Solve.nearest(vector(-4, 4), Solve.cube(2, -5, 5), new ProxEquilibrium(new Lasso(20)));
    assertConverges(
        Solve.locally(problem, extragradient(), StoppingRule.DEFAULT), vector(2, 0), 1e-7);
  }

  @Test
  void aUsersSetAndMapAreSolved() {
    MemberModel plane = HalfSpace.of(vector(0, 0, 1), 0.6, true);
    double[] target = vector(6, 8, 0);
    assertConverges(
        Solve.accurately(
            Solve.nearest(
                target, Polyhedron.wholeSpace(3), new UserRegion(new Models.UnitBall()), plane)),
        vector(0.48, 0.64, 0.6),
        1e-6);
    assertConverges(
        Solve.accurately(
            Solve.nearest(
                target,
                Polyhedron.wholeSpace(3),
                new UserMap(new Models.UnitBall()::project, 0),
                plane)),
        vector(0.48, 0.64, 0.6),
        1e-4);
    MemberModel expanding = new UserMap(x -> vector(3 - 2 * x[0], x[1]), 1.0 / 3);
    assertConverges(
        Solve.accurately(Solve.nearest(vector(5, 7), Polyhedron.wholeSpace(2), expanding)),
        vector(1, 7),
        1e-8);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1e-2, 1e-9})
  void aUsersMapThatBarelyMovesStillCounts(double speed) {
    MemberModel slow = new UserMap(x -> vector(x[0] + speed * (1 - x[0]), x[1]), 0);
    Outcome outcome = Solve.accurately(Solve.nearest(vector(5, 7), Polyhedron.wholeSpace(2), slow));
    if (speed < 1e-6 && outcome.status() != Status.CONVERGED) {
      assertThat(outcome.status()).isEqualTo(Status.ITERATION_LIMIT);
    } else {
      assertConverges(outcome, vector(1, 7), 1e-7);
    }
  }

  @Property(tries = 30, seed = "3")
  void aNonlinearFSelects(@ForAll long seed) {
    Planted planted = new Planted(seed, 10);
    Problem affine = planted.problem();
    double units =
        Vectors.norm(
            Vectors.minus(
                affine.selection().apply(Vectors.unit(planted.m, 0)),
                affine.selection().apply(new double[planted.m])));
    Operator f =
        x ->
            Vectors.plus(
                affine.selection().apply(x),
                units,
                Arrays.stream(Vectors.minus(x, planted.solution)).map(Math::atan).toArray());
    Problem problem =
        new Problem(
            affine.set(),
            affine.equilibria(),
            affine.maps(),
            new Selection.General(f, planted.m),
            null);
    assertConverges(Solve.accurately(problem), planted.solution, 1e-7);
  }

  @Property(tries = 20, seed = "9")
  void aUsersFSelectsAmongAUsersCurvedSets(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(3, 8);
    double[] x = draw.vector(m);
    double[] push = new double[m];
    List<Mapping> sets = new ArrayList<>();
    for (int j = 0; j < 2; j++) {
      double[] outward = draw.vector(m);
      sets.add(new UserRegion(new Ball(Vectors.minus(x, outward), Vectors.norm(outward))::apply));
      Vectors.addTo(push, -draw.uniform(0.1, 2), outward);
    }
    DenseMatrix b =
        draw.semidefinite(DenseMatrix.identity(m), 10).plus(1, draw.skew(DenseMatrix.identity(m)));
    Selection f = new Selection.General(p -> b.timesPlus(Vectors.minus(p, x), push), m);
    Problem problem = Solve.selecting(f, Polyhedron.wholeSpace(m), sets.toArray(Mapping[]::new));
    assertConverges(Solve.accurately(problem), x, 1e-6);
  }

  @Test
  void anFThatIsNotStronglyMonotoneIsNoSuccess() {
    Problem problem =
        Solve.selecting(new Selection.General(x -> vector(-x[0]), 1), Solve.cube(1, 0, 1));
    assertThat(Solve.accurately(problem).message()).contains("not strongly monotone");
  }
}
