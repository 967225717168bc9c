package equispark.method.paper;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.method.Step;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The steps of all equilibria, reduced.
 *
 * @param skipping null if every member is solved
 */
record StepRound(MemberStep step, PointReduction.Rule rule, @Nullable Skipping skipping)
    implements Round<PointReduction> {
  /**
   * Dense affine members whose step must be shorter than the floor are left out.
   *
   * @param k the largest ρ‖P − Q‖
   */
  record Skipping(double floor, double k) implements Serializable {}

  @Override
  public PointReduction visit(Block block, Workspace workspace) {
    double[] x = step.x();
    PointReduction gathered = new PointReduction(rule, x.length);
    List<Member<Equilibrium>> members = block.equilibria();
    double[] z = new double[x.length];
    AffineSteps steps = AffineSteps.of(block, step.rho(), workspace);
    if (steps.servesAny()) {
      workspace.solver().anchor(step.inside());
    } else {
      workspace.anchor(step.inside());
    }
    boolean extragradient = step.step() == Step.EXTRAGRADIENT;
    boolean packed = extragradient && !workspace.feasibleSet().isCurved();
    StepBounds bounds = null;
    double floor = 0;
    if (skipping != null && steps.servesAny()) {
      bounds = steps.bounds(members, skipping.k);
      bounds.moveTo(x);
      floor = skipping.floor;
    }
    for (int i = 0; i < members.size(); i++) {
      if (bounds != null && bounds.isBelow(i, floor)) {
        continue;
      }
      // An affine step does not touch the member itself, which lies elsewhere in memory.
      workspace.openAt(members, i);
      double weight = rule == PointReduction.Rule.WEIGHTED ? members.get(i).weight() : 1;
      gathered.proxes += extragradient ? 2 : 1;
      if (!packed || !steps.serves(i)) {
        Equilibrium model = members.get(i).model();
        double[] own =
            model instanceof AffineEquilibrium affine
                ? step.of(affine, steps, i, workspace)
                : step.of((NonlinearEquilibrium) model, workspace::project, gathered);
        gathered.add(own, x, weight);
        continue;
      }
      steps.step(i, x, workspace.solver(), z);
      double before = gathered.furthest;
      gathered.add(z, x, weight);
      if (bounds != null) {
        bounds.measured(i, z);
        if (gathered.furthest > before) {
          floor = Math.max(floor, Champions.below(Math.sqrt(gathered.furthest), x));
          // A member travels to the driver only if it beats those that are there.
          if (Champions.below(floor, x) > Objects.requireNonNull(skipping).floor) {
            gathered.winner = members.get(i);
          }
        }
      }
    }
    return gathered;
  }

  @Override
  public PointReduction merge(PointReduction left, PointReduction right) {
    return left.merge(right);
  }
}
