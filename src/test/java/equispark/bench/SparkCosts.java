package equispark.bench;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.spark.SparkEngine;
import equispark.engine.spark.SparkRuntime;
import equispark.problem.Problem;
import equispark.run.Methods;
import equispark.testing.Solve;

/** The constants of the cost model. */
final class SparkCosts {
  private SparkCosts() {}

  /** Core-microseconds for each member, and the overhead of a round against its tasks. */
  static void model() {
    for (int m : new int[] {10, 20, 50, 100}) {
      int count = 20_000_000 / (m * m);
      Problem problem = Measure.family(m, count, count, 6, 2);
      double[] solve = Measure.inTurns(1, 3, () -> Solve.accurately(problem));
      Problem alone = Measure.family(m, count, 0, 0, 0);
      try (Engine engine = new LocalEngine(Load.of(alone), 0)) {
        double[] step = Measure.inTurns(20, 21, Iterations.stepper(alone, engine, 0, 1e-4));
        double scale = 1e6 * engine.usage().cores() / count;
        Measure.say(
            "m = %3d: cutting-plane solve %.1f us, argmax iteration %.2f us, for each member on one core",
            m, scale * solve[0], scale * step[0]);
      }
    }
    try (SparkRuntime spark = Measure.spark("local-cluster[2,1,1024]")) {
      for (int tasks : new int[] {2, 16, 64}) {
        Problem problem = Measure.family(10, 64, 0, 0, 0);
        try (Engine engine =
            new SparkEngine(
                spark.context(), Load.of(problem), tasks, Methods.named("argmax").footprint())) {
          Measure.say(
              "%d tasks on separate executors: %.1f ms a round",
              tasks,
              1e3
                  * Measure.inTurns(
                      tasks == 2 ? 1000 : 100, 51, Iterations.stepper(problem, engine, 0, 1e-4))[
                      0]);
        }
      }
    }
  }
}
