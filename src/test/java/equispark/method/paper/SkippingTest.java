package equispark.method.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.Round;
import equispark.engine.Usage;
import equispark.engine.Workspace;
import equispark.linalg.DenseMatrix;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.generated.RandomFamily;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.testing.Draw;
import equispark.testing.Solve;
import equispark.testing.Spark;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Leaving out the members that cannot be the furthest changes no iterate. */
class SkippingTest {
  /**
   * Notes each step's furthest point, and may lose a block's hints before a round, as a lost task
   * does.
   */
  private record Watched(Engine engine, List<double[]> furthest, Random losses) implements Engine {
    @Override
    public <R extends Serializable> R run(Round<R> round) {
      if (losses != null && losses.nextInt(10) == 0) {
        engine.run(new Loss(losses.nextInt(4)));
      }
      R answer = engine.run(round);
      if (round instanceof StepRound steps) {
        furthest.add(((PointReduction) answer).point(steps.step().x(), 1).clone());
      }
      return answer;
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

  private record Loss(int part) implements Round<Integer> {
    @Override
    public Integer visit(Block block, Workspace workspace) {
      if (block.equilibria().get(0).id() % 4 == part) {
        block.cache("lost");
      }
      return 0;
    }

    @Override
    public Integer merge(Integer left, Integer right) {
      return 0;
    }
  }

  private static Parameters argmax(boolean skip) {
    return Solve.parameters(
        Methods.named("argmax"), null, null, null, 1, 1, Step.EXTRAGRADIENT, skip);
  }

  private static Problem family(long seed, int m, int active) {
    return new RandomFamily(new RandomFamily.Spec(m, 2 * m, 600, 30, seed, active, active))
        .problem();
  }

  /** Returns the share of the steps that were solved. */
  private static double assertSameWinners(Problem problem, Random losses) {
    List<double[]> all = new ArrayList<>();
    List<double[]> some = new ArrayList<>();
    Outcome whole =
        Solve.on(
            new Watched(new LocalEngine(Load.of(problem), 1), all, null),
            problem,
            argmax(false),
            Solve.exactly(120));
    Outcome skipped =
        Solve.on(
            new Watched(new LocalEngine(Load.of(problem), 2), some, losses),
            problem,
            argmax(true),
            Solve.exactly(120));
    assertThat(some).hasSize(120);
    IntStream.range(0, 120)
        .forEach(
            n ->
                assertThat(some.get(n))
                    .as("iteration %d", n)
                    .containsExactly(all.get(n), within(1e-10)));
    assertThat(whole.qps()).isEqualTo(2 * 120 * problem.equilibria().count());
    return (double) skipped.qps() / whole.qps();
  }

  @ParameterizedTest
  @CsvSource({"0, false", "0, true", "1, false", "2, true"})
  void theSameMemberWinsWithActiveConstraintsAndAfterLostTasks(int active, boolean losing) {
    double[] shares =
        IntStream.rangeClosed(1, 4)
            .mapToDouble(
                seed ->
                    assertSameWinners(
                        family(seed, 4 + 2 * seed, active), losing ? new Random(seed) : null))
            .toArray();
    assertThat(Arrays.stream(shares).min().orElseThrow())
        .as("some are skipped: %s", Arrays.toString(shares))
        .isLessThan(0.9);
  }

  /**
   * Members come in mirrored pairs, and x stays on the mirror: every winner has a tie with another
   * point.
   */
  @Property(tries = 5, seed = "2")
  void tiesStillGoToTheLowestIndex(@ForAll long seed) {
    Draw draw = new Draw(seed);
    MemberModel[] members =
        IntStream.range(0, 300)
            .mapToObj(i -> draw.vector(2))
            .flatMap(q -> Stream.of(q, new double[] {q[0], -q[1]}))
            .map(q -> Solve.operator(DenseMatrix.identity(2), q))
            .toArray(MemberModel[]::new);
    Problem problem = Solve.nearest(new double[] {3, 0}, Solve.cube(2, -9, 9), members);
    // With α = 1, every iteration starts from F's zero again.
    IntFunction<Parameters> restarting =
        skip ->
            Solve.parameters(
                Methods.named("argmax"), null, null, null, 1, 0, Step.EXTRAGRADIENT, skip == 1);
    List<List<double[]>> seen = List.of(new ArrayList<>(), new ArrayList<>());
    IntStream.of(0, 1)
        .forEach(
            skip ->
                Solve.on(
                    new Watched(new LocalEngine(Load.of(problem), 2), seen.get(skip), null),
                    problem,
                    restarting.apply(skip),
                    Solve.exactly(5)));
    assertThat(seen.get(1)).hasSize(5).containsExactlyElementsOf(seen.get(0));
  }

  @Test
  @Tag("long")
  void whatIsSkippedDoesNotDependOnTheEngine() {
    Problem problem = family(1, 6, 2);
    Outcome local = Solve.locally(problem, argmax(true), Solve.exactly(40));
    Outcome spark = Solve.on(Spark.engine(problem, 5), problem, argmax(true), Solve.exactly(40));
    assertThat(spark.x()).isEqualTo(local.x());
    assertThat(spark.qps()).isEqualTo(local.qps());
  }
}
