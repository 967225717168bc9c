package equispark.bench;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.data.Storage;
import equispark.engine.spark.SparkRuntime;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Elimination;
import equispark.linalg.Factors;
import equispark.linalg.Ldu;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.qp.Polyhedron;
import equispark.run.Status;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.factory.Nd4j;
import org.ojalgo.matrix.decomposition.LU;
import org.ojalgo.matrix.decomposition.MinimumDegree;
import org.ojalgo.matrix.decomposition.SparseQDLDL;
import org.ojalgo.matrix.store.R064CSC;

/** One large model, beside the solvers that its users would otherwise run. */
final class RealSize {
  private RealSize() {}

  /** Every LP in the folder PROGRAMS, against HiGHS. */
  static void linearPrograms() throws IOException {
    Path out = Commands.folder("lp");
    List<double[]> ratios = new ArrayList<>();
    for (String line :
        Commands.output("jobs/baseline", "highs", Commands.setting("PROGRAMS"), out.toString())
            .lines()
            .toList()) {
      Path job = out.resolve(line.split(" ")[0]).resolve("job.json");
      double highs = Double.parseDouble(line.split(" ")[1]);
      double cold = Measure.seconds(() -> Commands.solve(Path.of("."), job));
      Measure.ratio(line.split(" ")[0] + ", whole command / HiGHS", cold, highs, "s");
      ratios.add(new double[] {warm(job, 1) / highs, cold / highs});
    }
    Measure.ratio(
        "median of " + ratios.size() + " LPs over HiGHS, warm",
        Measure.median(ratios.stream().mapToDouble(pair -> pair[0]).toArray()),
        1,
        "");
    Measure.say(
        "the same, as whole commands: %.1f",
        Measure.median(ratios.stream().mapToDouble(pair -> pair[1]).toArray()));
  }

  /** From the job's files to the final check, the median of some runs after as many others. */
  private static double warm(Path file, int turns) {
    return Measure.inTurns(
        turns,
        turns,
        () -> {
          Job job =
              Job.read(
                  JobFile.read(new Storage(), file.toString(), List.of()),
                  new SparkRuntime("unused"));
          assertThat(Solve.accurately(job.problem()).status()).isEqualTo(Status.CONVERGED);
        })[0];
  }

  /** Harker and Pang's dense complementarity problem, against Siconos. */
  static void complementarity() throws IOException {
    Path out = Commands.folder("lcp");
    double siconos =
        Double.parseDouble(
            Commands.output("jobs/baseline", "siconos", "1000", out.toString()).strip());
    Path job = out.resolve("job.json");
    Measure.ratio("dense LCP, m = 1,000, warm / Siconos", warm(job, 9), siconos, "s");
    Measure.ratio("the same, cold", Commands.solve(Path.of("."), job).solving(), siconos, "s");
  }

  /** A membrane over an obstacle, with wind. */
  private static Problem obstacle(int side) {
    int m = side * side;
    double[] floor = new double[m];
    Arrays.setAll(
        floor, j -> Math.sin(9.0 * (j % side) / side) * Math.sin(7.0 * (j / side) / side) - 0.3);
    return Solve.nearest(
        new double[m],
        Polyhedron.box(floor, Vectors.filled(m, Double.POSITIVE_INFINITY)),
        AffineEquilibrium.of(
            Draw.grid(side, 3.0 / side),
            SparseMatrix.zero(m, m),
            Vectors.filled(m, 2.0 / m),
            false));
  }

  static void obstacle() {
    Runnable small =
        () -> assertThat(Solve.accurately(obstacle(150)).status()).isEqualTo(Status.CONVERGED);
    Runnable large =
        () -> assertThat(Solve.accurately(obstacle(475)).status()).isEqualTo(Status.CONVERGED);
    small.run();
    double[] warm = Measure.inTurns(0, 1, large, small);
    Measure.ratio("obstacle, m = 225,625 / m = 22,500, warm", warm[0], warm[1], "s");

    Measure.ratio("the most heap in use", Measure.peak(large), Measure.peak(small), "MB");
  }

  /** Why {@link Ldu} is not a library's. */
  static void factors() {
    SparseMatrix grid = Draw.grid(150, 0);
    int n = grid.rows();
    R064CSC.Builder upper = R064CSC.newBuilder(n, n);
    for (int i = 0; i < n; i++) {
      for (int at = grid.starts()[i]; at < grid.starts()[i + 1]; at++) {
        if (grid.indices()[at] >= i) {
          upper.set(i, grid.indices()[at], grid.data()[at]);
        }
      }
    }
    R064CSC theirs = upper.build();
    double[] sparse =
        Measure.inTurns(
            1,
            3,
            () -> factorise(grid, true),
            () -> {
              MinimumDegree order = new MinimumDegree();
              order.approximate(theirs);
              assertThat(
                      new SparseQDLDL().factor(order.permute(theirs, new int[grid.data().length])))
                  .isTrue();
            });
    Measure.ratio("order and factorise a 150 x 150 grid / ojAlgo", sparse[0], sparse[1], "s");
    DenseMatrix dense = new Draw(1).matrix(1000, 1000).plusDiagonal(100);
    SparseMatrix rows = dense.sparse();
    double start = Measure.seconds(() -> Nd4j.factory().blas().setMaxThreads(1));
    double[] full =
        Measure.inTurns(
            3,
            5,
            () -> factorise(rows, false),
            () -> LU.R064.make(1000, 1000).decompose(Factors.store(dense)),
            () -> Nd4j.getBlasWrapper().lapack().getrf(Nd4j.create(dense.toRows()).dup('f')));
    Measure.ratio("dense LU of order 1,000 / ojAlgo", full[0], full[1], "s");
    Measure.say("ND4J's LAPACK takes %.3f s for it, after %.1f s to start", full[2], start);
  }

  /** Ordering and factorising a cube's Laplacian, against CHOLMOD in Octave. */
  static void cube() {
    int side = 50;
    double cholmod =
        Double.parseDouble(
            Commands.output(
                    "octave-cli",
                    "--no-history",
                    "--eval",
                    """
      n = %d; e = ones(n, 1); T = spdiags([-e 2*e -e], -1:1, n, n); I = speye(n);
      A = kron(T, kron(I, I)) + kron(I, kron(T, I)) + kron(I, kron(I, T));
      for k = 1:3, tic; [L, fault, order] = chol(A, "lower", "vector"); t(k) = toc; end
      printf("%%g", median(t));"""
                        .formatted(side))
                .strip());
    SparseMatrix cube = Draw.cube(side);
    Measure.ratio(
        "order and factorise a 50 x 50 x 50 grid, warm / CHOLMOD",
        Measure.inTurns(2, 5, () -> factorise(cube, true))[0],
        cholmod,
        "s");
  }

  private static void factorise(SparseMatrix matrix, boolean symmetric) {
    new Ldu(matrix, new Elimination(matrix, symmetric, 1))
        .factorise(new double[matrix.rows()], (j, value, terms) -> value);
  }

  /** A robust linear program, against Clarabel. */
  static void cones() throws IOException {
    Path out = Commands.folder("cones");
    Path job = out.resolve("job.json");
    String[] theirs = Commands.baseline("cones", "1000", out.toString()).strip().split(" ", -1);
    double ours =
        Measure.inTurns(
            60,
            15,
            () -> {
              Job read =
                  Job.read(
                      JobFile.read(new Storage(), job.toString(), List.of()),
                      new SparkRuntime("unused"));
              assertThat(Solve.accurately(read.problem()).status()).isEqualTo(Status.SOLVED);
            })[0];
    Measure.ratio(
        "1,000 second-order cones, warm / Clarabel", ours, Double.parseDouble(theirs[0]), "s");
  }
}
