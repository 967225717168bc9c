package equispark.bench;

import equispark.linalg.Factors;
import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import equispark.problem.Family;
import equispark.qp.Metric;
import equispark.qp.QpSolver;
import equispark.qp.WorkingSet;
import equispark.testing.Draw;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One prox QP of the paper's family with k = 2m, from linear terms that wander about (1, …, 1),
 * which lies well outside C. A solve includes the product with H⁻¹ and a scan of all rows.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class QpBenchmark {
  @Param({"10", "50", "100"})
  int m;

  private final WorkingSet working = new WorkingSet();
  private double[][] terms;
  private Metric metric;
  private QpSolver solver;
  private OjAlgo baseline;
  private double[] y;
  private int next;

  @org.openjdk.jmh.annotations.Setup
  public void prepare() {
    Family family = new Family(new Family.Spec(m, 2 * m, 1, 0, 1, 0, 0));
    Matrix h = family.equilibrium(0).q().times(1.0 / m).plusDiagonal(1);
    metric = Metric.ofInverse(Factors.inverse(Factors.cholesky(h).orElseThrow()));
    solver = new QpSolver(family.problem().set());
    baseline = new OjAlgo(h, family);
    y = new double[m];
    Draw draw = new Draw(1);
    terms =
        Stream.generate(() -> Vectors.plus(family.target(), 1e-3, draw.vector(m)))
            .limit(64)
            .toArray(double[][]::new);
    if (Vectors.distance(warm(), baseline.solve(terms[0])) > 1e-6 || working.size() == 0) {
      throw new IllegalStateException("the solvers disagree, or no constraint is active");
    }
  }

  @Benchmark
  public double[] warm() {
    metric.solve(terms[next++ & 63], y);
    solver.solve(metric, working, y);
    return y;
  }

  @Benchmark
  public double[] ojAlgo() {
    return baseline.solve(terms[next++ & 63]);
  }

  static void report() throws RunnerException {
    Map<String, Double> micros = new HashMap<>();
    for (RunResult result :
        new Runner(
                new OptionsBuilder()
                    .include(QpBenchmark.class.getName())
                    .forks(1)
                    .verbosity(VerboseMode.SILENT)
                    .shouldFailOnError(true)
                    .warmupIterations(3)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(3)
                    .measurementTime(TimeValue.seconds(1))
                    .build())
            .run()) {
      micros.put(
          result.getPrimaryResult().getLabel() + result.getParams().getParam("m"),
          result.getPrimaryResult().getScore());
    }
    new TreeMap<>(Map.of(10, 300, 50, 5000, 100, 10_000))
        .forEach(
            (size, target) -> {
              QpBenchmark sample = new QpBenchmark();
              sample.m = size;
              sample.prepare();
              Measure.faster(
                  "warm QP / ojAlgo, m = " + size + ", " + sample.working.size() + " active",
                  micros.get("warm" + size),
                  micros.get("ojAlgo" + size),
                  "us",
                  target);
            });
  }
}
