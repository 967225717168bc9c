package equispark.bench;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Footprint;
import equispark.engine.Load;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.engine.spark.SparkEngine;
import equispark.engine.spark.SparkRuntime;
import equispark.method.Parameters;
import equispark.problem.Problem;
import equispark.report.Trace;
import equispark.run.Methods;
import equispark.run.StoppingRule;
import equispark.testing.Solve;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;

/** Heap that stays in use after a full collection. */
final class Memory {
  private static final String CLUSTER = "local-cluster[2,1,2048]";

  private Memory() {}

  /** Spark frees broadcasts a moment after a collection finds them unused, so there are two. */
  private static double heapMegabytes() {
    System.gc();
    LockSupport.parkNanos(1_000_000_000);
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }

  private static double offHeapMegabytes() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum()
        / 1e6;
  }

  static void driver() {
    try (SparkRuntime spark = Measure.spark(CLUSTER)) {
      double[] heap =
          LongStream.of(50_000, 50_000, 50_000, 500_000, 50_000)
              .mapToDouble(
                  count -> {
                    Problem problem = Measure.family(10, count, count, 6, 2);
                    try (Engine engine =
                        new SparkEngine(spark.context(), Load.of(problem), 4, Footprint.NONE)) {
                      Solve.assertConverges(
                          Solve.observed(
                              engine,
                              problem,
                              Solve.ACCURATE,
                              StoppingRule.DEFAULT,
                              (progress, state) -> {}),
                          problem.solution(),
                          1e-9);
                      return heapMegabytes();
                    }
                  })
              .toArray();
      // The runs before and after cancel the growth of Spark's bounded job history.
      Measure.ratio(
          "driver heap, N = M = 500,000 / 50,000", heap[3], (heap[2] + heap[4]) / 2, "MB");
    }
  }

  /** The fullest executor's heap and off-heap memory. */
  private record OnExecutors() implements Round<double[]> {
    @Override
    public double[] visit(Block block, Workspace workspace) {
      return new double[] {heapMegabytes(), offHeapMegabytes()};
    }

    @Override
    public double[] merge(double[] left, double[] right) {
      return new double[] {Math.max(left[0], right[0]), Math.max(left[1], right[1])};
    }
  }

  static void soak() {
    Problem problem = Measure.family(10, 2, 20, 6, 2);
    try (SparkRuntime spark = Measure.spark(CLUSTER);
        Engine engine =
            new SparkEngine(
                spark.context(), Load.of(problem), 2, Methods.named("argmax").footprint())) {
      Trace trace = new Trace();
      AtomicLong next = new AtomicLong(2500);
      Solve.observed(
          engine,
          problem,
          Parameters.of(Methods.named("average")),
          Solve.exactly(25_000),
          (progress, state) -> {
            trace.add(progress);
            if (progress.rounds() >= next.get()) {
              next.addAndGet(2500);
              double driver = heapMegabytes();
              double[] executor = engine.run(new OnExecutors());
              Measure.say(
                  "round %5d, %4.0f s: driver heap %.1f MB, off-heap %.1f MB; executor heap %.1f MB, off-heap %.1f MB",
                  progress.rounds(),
                  progress.seconds(),
                  driver,
                  offHeapMegabytes(),
                  executor[0],
                  executor[1]);
            }
          });
    }
  }
}
