package equispark.method.paper;

import static equispark.testing.Solve.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Factors;
import equispark.linalg.Vectors;
import equispark.method.Parameters;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Members;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.generated.RandomFamily;
import equispark.problem.map.HalfSpace;
import equispark.qp.Metric;
import equispark.qp.Polyhedron;
import equispark.qp.QpSolver;
import equispark.qp.WorkingSet;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublishedMethodsTest {
  private static Parameters with(
      String name, double[] start, Double rho, Double beta, double scale, double power) {
    return Solve.parameters(Methods.named(name), start, rho, beta, scale, power);
  }

  /** The paper's steps, one member at a time, with every QP solved from cold. */
  private static double[] naive(
      RandomFamily family, boolean average, double rho, double alpha, double[] x) {
    Polyhedron set = family.problem().set();
    List<double[]> zs = new ArrayList<>();
    for (long i = 0; i < family.spec().equilibria(); i++) {
      RandomFamily.Terms f = family.equilibrium(i);
      Metric metric =
          Metric.ofFactor(Factors.cholesky(f.q().times(2 * rho).plusDiagonal(1)).orElseThrow());
      double[] w = x;
      for (int step = 0; step < 2; step++) {
        double[] linear = Vectors.plus(x, -rho, f.p().plus(-1, f.q()).timesPlus(w, f.offset()));
        w = new double[x.length];
        metric.solve(linear, w);
        new QpSolver(set).solve(metric, new WorkingSet(), w);
      }
      zs.add(w);
    }
    double[] z = reduce(zs, x, average);
    double[] t = Vectors.plus(z, -alpha, Vectors.minus(z, family.target()));
    List<double[]> us = new ArrayList<>();
    for (long j = 0; j < family.spec().maps(); j++) {
      double[] h = family.map(j).normal();
      double[] onT =
          Vectors.plus(
              t, -Math.max(0, Vectors.dot(h, t) - family.map(j).offset()) / Vectors.dot(h, h), h);
      us.add(Vectors.plus(Vectors.times(0.75, t), 0.25, QpSolver.project(set, onT)));
    }
    return reduce(us, t, average);
  }

  private static double[] reduce(List<double[]> points, double[] centre, boolean average) {
    return average
        ? points.stream()
            .reduce(
                new double[centre.length],
                (sum, point) -> Vectors.plus(sum, 1.0 / points.size(), point))
        : Collections.max(
            points, Comparator.comparingDouble(point -> Vectors.distance(point, centre)));
  }

  @Property(tries = 30, seed = "1")
  void theTunedPathFollowsTheNaiveOne(@ForAll long seed, @ForAll boolean average) {
    Draw draw = new Draw(seed);
    int m = draw.whole(3, 30);
    RandomFamily family =
        new RandomFamily(
            new RandomFamily.Spec(
                m,
                2 * m,
                draw.whole(1, 90),
                draw.whole(1, 40),
                seed,
                draw.whole(0, 1) * m / 2,
                draw.whole(0, 1) * m / 3));
    double norm =
        LongStream.range(0, family.spec().equilibria())
            .mapToObj(family::equilibrium)
            .mapToDouble(f -> Factors.singular(f.p().plus(-1, f.q())).values()[0])
            .max()
            .orElseThrow();
    double scale = draw.chance(0.5) ? 1 : 1e-3;
    double[] x = family.target();
    for (int n = 0; n < 30; n++) {
      x = naive(family, average, 1 / (2 * norm), scale / (n + 1), x);
    }
    Parameters parameters = with(average ? "average" : "argmax", null, null, null, scale, 1);
    assertThat(Solve.locally(family.problem(), parameters, Solve.exactly(30)).x())
        .containsExactly(x, within(1e-10));
  }

  private static Problem twoPlanes(double firstWeight, Double firstBeta) {
    return new Problem(
        Polyhedron.wholeSpace(2),
        Members.of(List.of()),
        Members.of(
            List.of(
                new Member<Mapping>(
                    0, firstWeight, firstBeta, HalfSpace.of(vector(1, 0), 0, false)),
                new Member<Mapping>(1, HalfSpace.of(vector(0, 1), 0, false)))),
        new Selection.Nearest(vector(4, 4)),
        null);
  }

  @Test
  void aTieGoesToTheLowestIndex() {
    assertThat(
            Solve.locally(
                    twoPlanes(1, null), Parameters.of(Methods.named("argmax")), Solve.exactly(1))
                .x())
        .containsExactly(3, 4);
  }

  @Test
  void weightsAndBetasArePerMember() {
    Parameters parameters = with("average", null, null, 0.125, 1, 1);
    assertThat(Solve.locally(twoPlanes(3, 0.375), parameters, Solve.exactly(1)).x())
        .containsExactly(4 - 0.75 * 1.5, 4 - 0.25 * 0.5);
  }

  @Test
  void withNoMembersItStepsFromTheProjectionAlongF() {
    Selection f = Selection.affine(DenseMatrix.ofRows(vector(2, 1), vector(-1, 2)), vector(1, 0));
    Problem problem = Solve.selecting(f, Solve.cube(2, 0, 1));
    assertThat(
            Solve.locally(
                    problem, with("argmax", vector(5, -5), null, null, 0.5, 1), Solve.exactly(1))
                .x())
        .containsExactly(-0.5, 0.5);
  }

  @ParameterizedTest
  @CsvSource({
    "argmax, 9, 0.25, 1, Condition 3(i)",
    "argmax, 0.01, 0.5, 1, Condition 3(iii)",
    "average, 0.01, 0.25, 1.5, Condition 3(ii)",
    "argmax, 0.01, 0.25, 0, Condition 3(ii)"
  })
  void aParameterOutsideThePapersConditionsIsAWarning(
      String name, Double rho, Double beta, double power, String condition) {
    Problem problem = new RandomFamily(new RandomFamily.Spec(4, 8, 2, 2, 1, 0, 0)).problem();
    Outcome outcome =
        Solve.locally(problem, with(name, null, rho, beta, 1, power), Solve.exactly(2));
    assertThat(outcome.status()).isEqualTo(Status.COMPLETED);
    assertThat(outcome.warnings()).singleElement().asString().contains(condition + " of the paper");
    assertThat(
            Solve.locally(problem, Parameters.of(Methods.named(name)), Solve.exactly(2)).warnings())
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"argmax, 1e-12, 1", "average, 1e-12, 1", "argmax, 0.01, 6"})
  void aStartInsideTheSolutionSetIsNotConvergence(String name, double scale, double power) {
    Outcome outcome =
        Solve.locally(
            twoPlanes(1, null),
            with(name, vector(-9, -9), null, null, scale, power),
            StoppingRule.DEFAULT);
    assertThat(outcome.residuals().worst().value()).isZero();
    assertThat(outcome.status()).isEqualTo(Status.ITERATION_LIMIT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"argmax", "average", "phem"})
  void convergedMeansWithinTheToleranceOfTheSelectedPoint(String name) {
    Outcome outcome =
        Solve.locally(
            twoPlanes(1, null),
            Parameters.of(Methods.named(name)),
            new StoppingRule(100_000, 1e-2, 100, 0));
    Solve.assertConverges(outcome, vector(0, 0), 1.02e-2);
    assertThat(outcome.iterations()).isGreaterThan(1);
  }

  @Test
  void withSelectionOffAnyCommonSolutionConverges() {
    Outcome outcome =
        Solve.locally(
            twoPlanes(1, null),
            with("argmax", vector(-9, 5), null, null, 0, 1),
            StoppingRule.DEFAULT);
    Solve.assertConverges(outcome, vector(-9, 0), 1e-7);
    assertThat(outcome.warnings()).singleElement().asString().contains("turns selection off");
  }

  @ParameterizedTest
  @CsvSource({"argmax, 0", "argmax, 1", "average, 0", "average, 1", "phem, 1"})
  void aSetThatMissesCIsInfeasibleAlthoughItsMapHasFixedPoints(String name, double scale) {
    Problem problem =
        Solve.nearest(vector(0, 0), Solve.cube(2, 0, 1), HalfSpace.of(vector(1, 0), -1, false));
    Outcome outcome =
        Solve.locally(problem, with(name, null, null, null, scale, 1), StoppingRule.DEFAULT);
    assertThat(outcome.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(outcome.message()).contains("maps[0]", "x(1)");
  }

  @Test
  void phemRefusesAnotherF() {
    Problem problem =
        Solve.selecting(
            Selection.affine(DenseMatrix.ofRows(vector(2, 0), vector(0, 1)), vector(0, 0)),
            Solve.cube(2, 0, 1));
    assertThatThrownBy(
            () ->
                Solve.locally(problem, Parameters.of(Methods.named("phem")), StoppingRule.DEFAULT))
        .hasMessageContaining("nearest-to");
  }

  @Test
  void divergenceFailsAndNamesTheIteration() {
    Problem problem =
        Solve.nearest(
            vector(1), Polyhedron.wholeSpace(1), Solve.operator(DenseMatrix.identity(1), 0));
    Outcome outcome =
        Solve.locally(problem, with("argmax", null, 1e3, null, 0, 1), StoppingRule.DEFAULT);
    assertThat(outcome.status()).isEqualTo(Status.FAILED);
    assertThat(outcome.message())
        .matches("in iteration \\d+, equilibria\\[0\\] failed: .*overflowed.*");
  }

  @Test
  void theAdaptiveStepFollowsItsFormula() {
    // V = 4x from x = 1 with ρ = 1: y = −3, z = 13 and d = 256, so ρ becomes 0.9 · 272 / 512.
    Problem problem =
        Solve.nearest(
            vector(1), Polyhedron.wholeSpace(1), new OperatorEquilibrium(x -> vector(4 * x[0])));
    double step = 4 * 0.9 * 272 / 512;
    assertThat(
            Solve.locally(problem, with("argmax", null, 1.0, null, 0, 1), Solve.exactly(2)).x()[0])
        .isCloseTo(13 * (1 - step + step * step), within(1e-12));
  }
}
