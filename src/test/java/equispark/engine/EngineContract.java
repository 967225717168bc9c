package equispark.engine;

import static equispark.testing.Solve.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import equispark.guard.BadInputException;
import equispark.method.Parameters;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.generated.RandomFamily;
import equispark.problem.map.HalfSpace;
import equispark.qp.Polyhedron;
import equispark.run.Methods;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.testing.Solve;
import java.util.ArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every engine must do. */
abstract class EngineContract {
  abstract Engine engine(Problem problem, int partitions);

  static Problem family(int m, long equilibria, long maps) {
    return new RandomFamily(new RandomFamily.Spec(m, 2 * m, equilibria, maps, 1, m / 2, 2))
        .problem();
  }

  private record Names() implements Round<ArrayList<String>> {
    @Override
    public ArrayList<String> visit(Block block, Workspace workspace) {
      return new ArrayList<>(block.equilibria().stream().map(Member::name).toList());
    }

    @Override
    public ArrayList<String> merge(ArrayList<String> left, ArrayList<String> right) {
      left.addAll(right);
      return left;
    }
  }

  /** Spells out the order of merging. */
  private record Tree() implements Round<String> {
    @Override
    public String visit(Block block, Workspace workspace) {
      return Integer.toString(block.index());
    }

    @Override
    public String merge(String left, String right) {
      return "(" + left + " " + right + ")";
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 5, 1001})
  void visitsEveryMemberOnceAndInOrder(int count) {
    try (Engine engine = engine(family(4, count, 300), 3)) {
      assertThat(engine.run(new Names()))
          .isEqualTo(IntStream.range(0, count).mapToObj(i -> "equilibria[" + i + "]").toList());
      assertThat(engine.usage().rounds()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 50})
  void mergesByOneTreeHoweverBlocksAreDealt(int partitions) {
    try (Engine engine = engine(family(4, 7, 0), partitions)) {
      assertThat(engine.run(new Tree())).isEqualTo("((((0 1) (2 3)) (4 5)) 6)");
    }
  }

  @Test
  void manyPartitionsGiveTheSameBits() {
    Problem problem = family(10, 300, 30_000);
    assertThat(Solve.on(engine(problem, 70), problem, Solve.ACCURATE, StoppingRule.DEFAULT).x())
        .isEqualTo(Solve.accurately(problem).x());
  }

  @Test
  void blamesTheFirstMemberThatFails() {
    Equilibrium sound = new OperatorEquilibrium(x -> x);
    Equilibrium broken = new OperatorEquilibrium(x -> vector(x[0] / 0));
    Problem problem =
        Solve.nearest(vector(1), Polyhedron.wholeSpace(1), sound, sound, broken, sound, broken);
    Outcome outcome =
        Solve.on(
            engine(problem, 2),
            problem,
            Parameters.of(Methods.named("argmax")),
            StoppingRule.DEFAULT);
    assertThat(outcome.status()).isEqualTo(Status.FAILED);
    assertThat(outcome.message())
        .isEqualTo("in iteration 0, equilibria[2] failed: it returned NaN or an infinite value");
  }

  @Test
  void refusesAMemberOfAnotherDimension() {
    Problem problem =
        Solve.nearest(
            vector(1, 1), Polyhedron.wholeSpace(2), HalfSpace.of(vector(1, 2, 3), 0, false));
    assertThatThrownBy(
            () -> Solve.on(engine(problem, 1), problem, Solve.ACCURATE, StoppingRule.DEFAULT))
        .isInstanceOf(BadInputException.class)
        .hasMessage("maps[0]: has dimension 3, but the problem has dimension 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"argmax", "average", "phem", "cutting-plane"})
  @Tag("long")
  void givesTheBitsOfOneThreadOnThreeThousandMembers(String method) {
    Problem problem = family(10, 3000, 3000);
    Parameters parameters = Parameters.of(Methods.named(method));
    double[] expected =
        Solve.on(new LocalEngine(Load.of(problem), 1), problem, parameters, Solve.exactly(25)).x();
    for (int partitions : new int[] {2, 7}) {
      Outcome outcome =
          Solve.on(engine(problem, partitions), problem, parameters, Solve.exactly(25));
      assertThat(outcome.status()).isEqualTo(Status.COMPLETED);
      assertThat(outcome.x()).isEqualTo(expected);
    }
  }
}
