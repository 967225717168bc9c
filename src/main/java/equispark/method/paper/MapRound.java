package equispark.method.paper;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.map.HalfSpace;
import org.jspecify.annotations.Nullable;

/**
 * Step 3 of every map: u_j = (1 − share) · centre + share · S_j t.
 *
 * @param inside P_C(t), which every set that holds t shares
 * @param share one for all maps, or null for each map's β_j
 * @param beta {@code method.beta}, or null
 */
record MapRound(
    PointReduction.Rule rule,
    double[] t,
    double[] inside,
    double[] centre,
    @Nullable Double share,
    @Nullable Double beta)
    implements Round<PointReduction> {

  @Override
  public PointReduction visit(Block block, Workspace workspace) {
    PointReduction gathered = new PointReduction(rule, t.length);
    workspace.anchor(inside);
    SparseMoves sparse = new SparseMoves(this, workspace.feasibleSet());
    double[] u = new double[t.length];
    for (Member<Mapping> member : block.maps()) {
      Mapping map = workspace.open(member);
      double clearance = map.clearance(t);
      gathered.lower(clearance);
      double own = share == null ? member.betaOr(beta) : share;
      if (map instanceof HalfSpace plane && sparse.serves(plane)) {
        sparse.add(plane, own, member.weight());
        continue;
      }
      sparse.flush(gathered);
      double[] image = clearance >= 0 ? inside : workspace.image(map, t);
      for (int i = 0; i < u.length; i++) {
        u[i] = centre[i] + own * (image[i] - centre[i]);
      }
      gathered.add(u, centre, member.weight());
    }
    sparse.flush(gathered);
    return gathered;
  }

  @Override
  public PointReduction merge(PointReduction left, PointReduction right) {
    return left.merge(right);
  }
}
