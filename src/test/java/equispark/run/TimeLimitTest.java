package equispark.run;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.guard.OutOfTimeException;
import equispark.problem.Problem;
import equispark.problem.generated.RandomFamily;
import equispark.testing.Solve;
import equispark.testing.Spark;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A run that is cut short says where it was. */
class TimeLimitTest {
  @Test
  void anInteriorPointIsReportedWithTheTimeThatItTook() {
    Problem problem =
        Solve.read(
            "variables = [{ name = x, size = 300, lb = 1, ub = 9 }], constraints.c = `cumsum(x) >= 2 * (1:300)'`, equilibria = [{ minimise = `(1:300) * x` }]");
    Observer late =
        new Observer() {
          @Override
          public void iteration(Progress progress, Checkpoint state) {}

          @Override
          public void working(String activity) {
            if (activity.startsWith("interior-point step 4")) {
              throw new OutOfTimeException(new double[0]);
            }
          }
        };
    try (Engine engine = new LocalEngine(Load.of(problem), 0)) {
      Outcome outcome = Solve.observed(engine, problem, Solve.ACCURATE, StoppingRule.DEFAULT, late);
      assertThat(outcome.status()).isEqualTo(Status.TIME_LIMIT);
      assertThat(outcome.iterations()).isZero();
      assertThat(outcome.iterateSeconds()).isPositive();
      assertThat(outcome.x()[0]).isGreaterThan(outcome.x()[299] + 1);
    }
  }

  @Test
  void membersThatWouldTakeHoursAreNotAllMade() {
    Problem problem =
        new RandomFamily(new RandomFamily.Spec(100, 1, 1_000_000, 0, 1, 0, 0)).problem();
    StoppingRule stop = new StoppingRule(10, 1e-8, 0, 0);
    for (Engine engine : List.of(new LocalEngine(Load.of(problem), 0), Spark.engine(problem, 0))) {
      Outcome outcome = Solve.on(engine, problem, Solve.ACCURATE, stop);
      assertThat(outcome.status()).isEqualTo(Status.TIME_LIMIT);
      assertThat(outcome.message()).contains("set-up");
    }
  }
}
