package equispark.method;

import equispark.engine.Block;
import equispark.formula.Evaluator;
import equispark.formula.Formula;
import equispark.formula.Input;
import equispark.problem.Compiled;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring scenarios of one formula, with their columns side by side, so that one pass over
 * vectors sums them.
 *
 * @param first the position of its first member in the block
 * @param end and of the one after its last
 * @param formula of the sum; null for members that are taken one by one
 */
record ScenarioBatch(
    int first, int end, @Nullable Formula formula, double[] columns, double[] weights) {
  /** What a block keeps. */
  private record Kept(List<ScenarioBatch> batches) {}

  /** All of a block's equilibria, in order. */
  static List<ScenarioBatch> of(Block block) {
    if (block.cache() instanceof Kept kept) {
      return kept.batches;
    }
    List<Member<Equilibrium>> members = block.equilibria();
    List<ScenarioBatch> batches = new ArrayList<>();
    for (int first = 0; first < members.size(); first = batches.get(batches.size() - 1).end) {
      batches.add(from(members, first));
    }
    block.cache(new Kept(batches));
    return batches;
  }

  private static @Nullable Compiled scenario(Member<Equilibrium> member) {
    return member.model().formula().filter(own -> own.scenario().length > 0).orElse(null);
  }

  /** Lanes that are left over repeat the first, with no weight. */
  private static ScenarioBatch from(List<Member<Equilibrium>> members, int first) {
    Compiled head = scenario(members.get(first));
    if (head == null) {
      return new ScenarioBatch(first, first + 1, null, new double[0], new double[0]);
    }
    int lanes = head.formula().lanes();
    double[] columns = new double[lanes * head.scenario().length];
    double[] weights = new double[lanes];
    int end = first;
    for (int lane = 0; lane < lanes; lane++) {
      Compiled next =
          end == first + lane && end < members.size() ? scenario(members.get(end)) : null;
      double[] own = head.scenario();
      if (next != null && members.get(end).id() == members.get(first).id()) {
        own = next.scenario();
        weights[lane] = members.get(end++).weight();
      }
      for (int entry = 0; entry < own.length; entry++) {
        columns[entry * lanes + lane] = own[entry];
      }
    }
    return new ScenarioBatch(first, end, head.formula().sum(), columns, weights);
  }

  /** Ready for x, if it is a batch. */
  @Nullable Evaluator evaluator(double[] x) {
    return formula == null
        ? null
        : new Compiled(formula, columns).evaluator(x).with(Input.WEIGHTS, weights);
  }
}
