package equispark.script;

import equispark.engine.Block;
import equispark.engine.BlockLayout;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Program;
import equispark.formula.Program.Call;
import equispark.formula.Program.Side;
import equispark.linalg.Vectors;
import equispark.problem.Member;
import equispark.problem.Selection;
import equispark.problem.equilibrium.DenseAffine;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Some reductions of a script. Each member computes what they need, from the driver's values.
 *
 * @param given those values by their nodes, with null for the others
 * @param anchor a point of C near which the projections are expected
 * @param selection null unless the members need it
 */
record ScriptRound(
    Program program,
    List<Call> reductions,
    double[] @Nullable [] given,
    double[] anchor,
    @Nullable Selection selection,
    BlockLayout layout)
    implements Round<ScriptRound.Gathered> {

  /** With the prox problems that were solved, and the least clearance of the sets. */
  record Gathered(Reduction[] reductions, long proxes, double clearance) implements Serializable {}

  @Override
  public Gathered visit(Block block, Workspace workspace) {
    Program.Frame frame = program.frame(Map.of());
    Arrays.setAll(frame.values, node -> given[node] == null ? frame.values[node] : given[node]);
    Reduction[] gathered =
        reductions.stream().map(call -> new Reduction(call.primitive())).toArray(Reduction[]::new);
    ScriptPrimitives primitives = new ScriptPrimitives(workspace, selection, program);
    if (!block.equilibria().isEmpty() && block.equilibria().get(0).model() instanceof DenseAffine) {
      workspace.solver();
    }
    workspace.anchor(anchor);
    for (Side side : List.of(Side.EQUILIBRIA, Side.MAPS)) {
      List<? extends Member<?>> members = side == Side.MAPS ? block.maps() : block.equilibria();
      long count = side == Side.MAPS ? layout.maps() : layout.equilibria();
      long first = BlockLayout.first(block.index(), count, layout.blocks());
      int[] common = among(side, false);
      int[] steps = steps(common);
      for (int i = 0; i < members.size() && common.length > 0; i++) {
        workspace.openAt(members, i);
        primitives.open(block, side, i);
        frame.compute(steps, primitives);
        for (int r : common) {
          gathered[r].add(reductions.get(r), frame.values, members.get(i));
        }
      }
      for (int r : among(side, true)) {
        long k = (long) frame.values[reductions.get(r).arguments()[1]][0];
        long place = Math.floorMod(k, count) - first;
        if (place >= 0 && place < members.size()) {
          workspace.open(members.get((int) place));
          primitives.open(block, side, (int) place);
          frame.compute(steps(r), primitives);
          gathered[r].add(reductions.get(r), frame.values, members.get((int) place));
        }
      }
    }
    return new Gathered(gathered, primitives.proxes, primitives.clearance);
  }

  /** The reductions over one kind of member that pick a single one, or those that do not. */
  private int[] among(Side side, boolean single) {
    IntPredicate picks = r -> reductions.get(r).primitive() == Program.Primitive.MEMBER;
    return Vectors.where(
        reductions.size(), r -> reductions.get(r).side() == side && picks.test(r) == single);
  }

  private int[] steps(int... some) {
    List<Call> calls = Arrays.stream(some).mapToObj(reductions::get).toList();
    return some.length == 0 ? some : program.beneath(calls, true);
  }

  @Override
  public Gathered merge(Gathered left, Gathered right) {
    for (int r = 0; r < reductions.size(); r++) {
      left.reductions[r].merge(right.reductions[r]);
    }
    return new Gathered(
        left.reductions, left.proxes + right.proxes, Math.min(left.clearance, right.clearance));
  }
}
