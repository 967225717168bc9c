package equispark.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.guard.Pulse;
import equispark.linalg.Factors;
import equispark.linalg.Lanczos;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.Combine;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.DenseAffine;
import equispark.problem.equilibrium.SparseAffine;
import equispark.problem.generated.RandomFamily;
import equispark.problem.map.HalfSpace;
import equispark.qp.Polyhedron;
import equispark.run.Checkpoint;
import equispark.run.Methods;
import equispark.run.Observer;
import equispark.run.Outcome;
import equispark.run.Progress;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.testing.Draw;
import equispark.testing.Solve;
import equispark.testing.Spark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseProblemsTest {
  private static final int M = 150;

  private static Parameters method(String name) {
    return Parameters.of(Methods.named(name));
  }

  /** The same data in sparse or in dense members. */
  private static Problem mixed(boolean sparse, boolean quadratic, boolean rows) {
    Draw draw = new Draw(1);
    List<MemberModel> members = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      SparseMatrix root = draw.sparse(M, M, 1);
      SparseMatrix turn = draw.sparse(M, M, 1);
      SparseMatrix q = root.transposed().times(root).times(quadratic ? 1 : 0).sparse();
      SparseMatrix p = q.plusDiagonal(1).plus(1, turn).plus(-1, turn.transposed());
      members.add(
          sparse
              ? AffineEquilibrium.of(p, q, draw.vector(M), false)
              : new DenseAffine(p.dense(), q.dense(), draw.vector(M)));
    }
    SparseMatrix normals = draw.sparse(60, M, 4);
    for (int j = 0; j < normals.rows(); j++) {
      HalfSpace plane = HalfSpace.ofRow(normals.row(j), 0.01 * j, j % 7 == 0);
      members.add(
          sparse
              ? plane
              : new HalfSpace(
                  SparseVector.whole(plane.normal().toArray()), plane.offset(), plane.boundary()));
    }
    assertThat(members.get(0) instanceof SparseAffine).isEqualTo(sparse);
    return Solve.nearest(
        draw.vector(M),
        Solve.cube(M, -0.5, 1).and(draw.sparse(rows ? 9 : 0, M, 5), new double[rows ? 9 : 0]),
        members.toArray(MemberModel[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "argmax, false, false",
    "average, false, false",
    "argmax, true, false",
    "average, true, true",
    "phem, false, false"
  })
  void thePapersMethodsTakeTheSameStepsInBothForms(String name, boolean quadratic, boolean rows) {
    Outcome sparse = Solve.locally(mixed(true, quadratic, rows), method(name), Solve.exactly(6));
    Outcome dense = Solve.locally(mixed(false, quadratic, rows), method(name), Solve.exactly(6));

    assertThat(sparse.status()).as(sparse.message()).isEqualTo(Status.COMPLETED);
    assertThat(sparse.x()).containsExactly(dense.x(), within(1e-9));
  }

  @Test
  void aLinearProgramHasItsOptimumOfLeastNorm() {
    // Each group of four must supply 6. Three of them are equally cheap, so they share it.
    int groups = 2000;
    RowBuilder supply = new RowBuilder(4 * groups, 4 * groups);
    for (int j = 0; j < 4 * groups; j += 4) {
      supply.add(j, -1).add(j + 1, -1).add(j + 2, -1).add(j + 3, -1).endRow();
    }
    double[] costs =
        IntStream.range(0, 4 * groups)
            .mapToDouble(j -> (j % 4 == 3 ? 1.001 : 1) * (1 + j / 4))
            .toArray();
    SparseMatrix zero = SparseMatrix.zero(4 * groups, 4 * groups);
    Problem problem =
        Solve.nearest(
            new double[4 * groups],
            Solve.cube(4 * groups, 0, Double.POSITIVE_INFINITY)
                .and(supply.build(), Vectors.filled(groups, -6)),
            AffineEquilibrium.of(zero, zero, costs, false));

    Solve.assertConverges(
        Solve.accurately(problem),
        IntStream.range(0, 4 * groups).mapToDouble(j -> j % 4 == 3 ? 0 : 2).toArray(),
        1e-12);
  }

  @Test
  void theBitsOfASparseSolveDoNotDependOnTheEngine() {
    int m = 900;
    Draw draw = new Draw(2);
    double[] x = draw.vector(m);
    List<MemberModel> members = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      SparseMatrix root = draw.sparse(100, m, 3);
      SparseMatrix p = root.transposed().times(root);
      members.add(
          AffineEquilibrium.of(p, SparseMatrix.zero(m, m), Vectors.times(-1, p.times(x)), false));
    }
    SparseMatrix normals = draw.sparse(700, m, 4);
    IntStream.range(0, 700)
        .forEach(j -> members.add(HalfSpace.ofRow(normals.row(j), normals.dot(j, x) + 0.1, false)));
    Problem problem =
        Solve.nearest(new double[m], Solve.cube(m, -9, 9), members.toArray(MemberModel[]::new));

    Outcome local = Solve.accurately(problem);

    assertThat(local.status()).as(local.message()).isEqualTo(Status.CONVERGED);
    for (int partitions : new int[] {2, 7}) {
      assertThat(
              Solve.on(
                      Spark.engine(problem, partitions),
                      problem,
                      Solve.ACCURATE,
                      StoppingRule.DEFAULT)
                  .x())
          .isEqualTo(local.x());
    }
  }

  @Test
  void aLongIterationIsWatchedAndCutShort() {
    SparseMatrix membrane = Draw.grid(60, 0.1);
    int m = membrane.rows();
    double[] floor =
        IntStream.range(0, m)
            .mapToDouble(j -> Math.sin(j % 60 / 5.0) * Math.sin(j / 300.0))
            .toArray();
    Problem problem =
        Solve.nearest(
            new double[m],
            Polyhedron.box(floor, Vectors.filled(m, 9)),
            AffineEquilibrium.of(membrane, SparseMatrix.zero(m, m), new double[m], false));
    List<String> heard = new ArrayList<>();
    Observer slow =
        new Observer() {
          @Override
          public void iteration(Progress progress, Checkpoint state) {
            heard.add("iteration " + progress.iteration());
          }

          @Override
          public void working(String activity) {
            heard.add("working");
            while (heard.contains("iteration 0") && Pulse.secondsLeft() >= 0) {
              LockSupport.parkNanos(1_000_000);
            }
          }
        };

    try (Engine engine = new LocalEngine(Load.of(problem), 1)) {
      Outcome outcome =
          Solve.observed(engine, problem, Solve.ACCURATE, new StoppingRule(9, 1e-8, 2, 0), slow);
      assertThat(outcome.status()).isEqualTo(Status.TIME_LIMIT);
      assertThat(heard).contains("iteration 0").doesNotContain("iteration 1");
    }
  }

  @Property(tries = 30, seed = "3")
  void theSparseSpectralNormIsTheDenseOne(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(1, 120);
    SparseMatrix a = draw.sparse(n, n, 3).times(draw.scale(9));

    assertThat(Lanczos.norm(a) / Factors.spectralNorm(a.dense(), 0)).isCloseTo(1, within(1e-11));
  }

  @Test
  void aLargeDenseProblemWithFewFreeDirectionsIsSolvedInTheirBasis() {
    Problem problem = new RandomFamily(new RandomFamily.Spec(240, 480, 2, 30, 1, 30, 10)).problem();

    Solve.assertConverges(Solve.accurately(problem), problem.solution(), 1e-10);
  }

  @Test
  void aDenseFitWithBoundsFindsItsPlantedImage() {
    Draw draw = new Draw(1);
    int m = 600;
    double[] truth = Arrays.stream(draw.vector(m)).map(v -> Math.max(0, v)).toArray();
    List<MemberModel> rays = new ArrayList<>();
    for (int i = 0; i < 700; i++) {
      double[] ray = draw.vector(m);
      rays.add(HalfSpace.of(ray, Vectors.dot(ray, truth) + 0.1, true));
      rays.add(HalfSpace.of(ray, Vectors.dot(ray, truth) - 0.1, true));
    }
    Problem problem =
        Solve.nearest(new double[m], Solve.cube(m, 0, 9), rays.toArray(MemberModel[]::new))
            .combined(new Combine(false, true));
    Solve.assertConverges(Solve.accurately(problem), truth, 1e-9);
  }
}
