package equispark.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.Vectors;
import equispark.method.Parameters;
import equispark.problem.Problem;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.testing.Solve;
import equispark.testing.Spark;
import java.io.Serializable;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkEngineTest extends EngineContract {
  @Override
  Engine engine(Problem problem, int partitions) {
    return Spark.engine(problem, partitions);
  }

  /** Does the work of a round and then, on a task's first attempt, dies. */
  private record Doomed<R extends Serializable>(Round<R> round) implements Round<R> {
    @Override
    public R visit(Block block, Workspace workspace) {
      R answer = round.visit(block, workspace);
      if (TaskContext.get().attemptNumber() == 0 && block.index() == 40) {
        throw new Error("a task dies half way");
      }
      return answer;
    }

    @Override
    public R merge(R left, R right) {
      return round.merge(left, right);
    }
  }

  /** Disturbs every third round. */
  private record Disturbed(Engine engine, boolean evict) implements Engine {
    @Override
    public <R extends Serializable> R run(Round<R> round) {
      boolean now = engine.usage().rounds() % 3 == 2;
      if (now && evict) {
        Spark.context()
            .getPersistentRDDs()
            .keySet()
            .forEach(id -> SparkEnv.get().blockManager().master().removeRdd(id, true));
      }
      return engine.run(now && !evict ? new Doomed<>(round) : round);
    }

    @Override
    public String name() {
      return engine.name();
    }

    @Override
    public Usage usage() {
      return engine.usage();
    }

    @Override
    public void close() {
      engine.close();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "argmax,true",
    "argmax,false",
    "average,true",
    "average,false",
    "cutting-plane,true",
    "cutting-plane,false"
  })
  void evictedBlocksAndRetriedTasksLeaveTheAnswer(String method, boolean evict) {
    Problem problem = family(10, 500, 500);
    Parameters parameters = Parameters.of(Methods.named(method));
    Outcome calm = Solve.locally(problem, parameters, Solve.exactly(15));
    Outcome disturbed =
        Solve.on(new Disturbed(engine(problem, 3), evict), problem, parameters, Solve.exactly(15));
    assertThat(disturbed.status()).as(disturbed.message()).isEqualTo(Status.COMPLETED);
    assertThat(disturbed.x()).containsExactly(calm.x(), within(1e-12));
  }

  @Test
  void broadcastsDoNotPileUpAndNothingStaysCached() {
    Problem problem = family(4, 20, 20);
    System.gc();
    int before = broadcasts();
    try (Engine engine = engine(problem, 2)) {
      Solve.observed(
          engine,
          problem,
          Parameters.of(Methods.named("argmax")),
          Solve.exactly(100),
          (progress, state) -> {});
      // Spark's own broadcast of each job's code goes with the next collection.
      for (int wait = 0; wait < 100 && broadcasts() > before + 20; wait++) {
        System.gc();
        LockSupport.parkNanos(100_000_000);
      }
      assertThat(broadcasts()).isLessThanOrEqualTo(before + 20);
    }
    assertThat(Spark.context().getPersistentRDDs()).isEmpty();
  }

  private static int broadcasts() {
    Spark.context();
    return SparkEnv.get().blockManager().getMatchingBlockIds(id -> id.isBroadcast()).size();
  }

  /** Each block answers with 8 MB, and all together with more than the driver's budget. */
  private record Heavy() implements Round<double[]> {
    @Override
    public double[] visit(Block block, Workspace workspace) {
      return Vectors.filled(1_000_000, block.equilibria().size());
    }

    @Override
    public double[] merge(double[] left, double[] right) {
      return Vectors.plus(left, 1, right);
    }
  }

  @Test
  @Tag("long")
  void answersTooLargeForTheDriverAreJoinedOnTheExecutors() {
    try (Engine engine = engine(family(4, 64 * 13, 1), 50)) {
      assertThat(engine.run(new Heavy())[999_999]).isEqualTo(64 * 13);
    }
  }
}
