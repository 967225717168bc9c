package equispark.method.paper;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.DomainException;
import equispark.linalg.Vectors;
import equispark.method.PointReduction;
import equispark.method.Step;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The step z_i of every equilibrium. The paper's own is y = prox(x; x) and z = prox(y; x).
 *
 * @param inside P_C(x), from which members that are defined only on C start
 * @param defined a point of C at which the formulas are defined
 * @param adaptiveRho the extragradient step of members with no known constant
 * @param skipping null if every member is solved
 */
record StepRound(
    Step step,
    PointReduction.Rule rule,
    double[] x,
    double[] inside,
    double[] defined,
    double rho,
    double adaptiveRho,
    @Nullable Skipping skipping)
    implements Round<PointReduction> {
  /**
   * Dense affine members whose step must be shorter than the floor are left out.
   *
   * @param k the largest ρ‖P − Q‖
   */
  record Skipping(double floor, double k) implements Serializable {}

  @Override
  public PointReduction visit(Block block, Workspace workspace) {
    PointReduction gathered = new PointReduction(rule, x.length);
    List<Member<Equilibrium>> members = block.equilibria();
    double[] z = new double[x.length];
    AffineSteps steps = AffineSteps.of(block, rho, workspace);
    if (steps.servesAny()) {
      workspace.solver().anchor(inside);
    } else {
      workspace.anchor(inside);
    }
    boolean packed = step == Step.EXTRAGRADIENT && !workspace.feasibleSet().isCurved();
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
      gathered.count(step == Step.EXTRAGRADIENT ? 2 : 1);
      if (!packed || !steps.serves(i)) {
        Equilibrium model = members.get(i).model();
        double[] own =
            model instanceof AffineEquilibrium affine
                ? step(affine, steps, i, workspace)
                : step((NonlinearEquilibrium) model, workspace::project, gathered);
        gathered.add(own, x, weight);
        continue;
      }
      steps.step(i, x, workspace.solver(), z);
      double before = gathered.furthest();
      gathered.add(z, x, weight);
      if (bounds != null) {
        bounds.measured(i, z);
        if (gathered.furthest() > before) {
          floor = Math.max(floor, Champions.below(Math.sqrt(gathered.furthest()), x));
          // A member travels to the driver only if it beats those that are there.
          if (Champions.below(floor, x) > Objects.requireNonNull(skipping).floor) {
            gathered.credit(members.get(i));
          }
        }
      }
    }
    return gathered;
  }

  private double[] step(
      AffineEquilibrium member, AffineSteps steps, int position, Workspace workspace) {
    if (step == Step.PROXIMAL) {
      return ProximalStep.of(member, x, inside, rho, workspace.feasibleSet());
    }
    double[] centre = step == Step.LINE_SEARCH ? inside : x;
    double[] y = new double[x.length];
    AffineProx.solve(member, steps, position, centre, centre, workspace, y);
    if (step == Step.LINE_SEARCH) {
      return LineSearchStep.of(member.bifunction(), inside, y, rho, workspace::project);
    }
    double[] z = new double[x.length];
    AffineProx.solve(member, steps, position, y, x, workspace, z);
    return z;
  }

  /**
   * It lowers the reduction's minimum to the extragradient step that was safe, if the member's
   * constant is not known.
   */
  double[] step(
      NonlinearEquilibrium model, UnaryOperator<double[]> projection, PointReduction gathered) {
    boolean adaptive = step == Step.EXTRAGRADIENT && model.lipschitzType(0).isEmpty();
    double length = adaptive ? adaptiveRho : rho;
    double[] from = inside;
    for (int halvings = 0; ; halvings++) {
      boolean started = false;
      try {
        if (step == Step.PROXIMAL) {
          return ProximalStep.of(model, x, from, length, projection);
        }
        double[] y = model.prox(from, from, length, projection);
        started = true;
        if (step == Step.LINE_SEARCH) {
          return LineSearchStep.of(model.bifunction(), from, y, length, projection);
        }
        double[] z = model.prox(y, from, length, projection);
        if (adaptive) {
          double safe = model.adapt(length, from, y, z);
          gathered.lower(safe < adaptiveRho ? safe : Double.POSITIVE_INFINITY);
        }
        return z;
      } catch (DomainException outside) {
        if (halvings == Tolerances.HALVINGS) {
          throw outside;
        }
        // Either this step leaves a formula's domain, or the method's last one did.
        length = started ? length / 2 : length;
        from = started ? from : Vectors.towards(from, 0.5, defined);
      }
    }
  }

  @Override
  public PointReduction merge(PointReduction left, PointReduction right) {
    return left.merge(right);
  }
}
