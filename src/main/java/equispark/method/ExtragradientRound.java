package equispark.method;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.problem.AffineStep;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Nonlinear;
import equispark.qp.QpSolver;
import java.util.List;

/**
 * Steps 1 and 2 of every member: y = prox(x; x) and z = prox(y; x).
 *
 * @param inside P_C(x), from which members that are defined only on C start
 * @param adaptiveRho the step of members with no known constant
 */
record ExtragradientRound(
    Gathered.Rule rule, double[] x, double[] inside, double rho, double adaptiveRho)
    implements Round<Gathered> {

  @Override
  public Gathered visit(Block block, Workspace workspace) {
    Gathered gathered = new Gathered(rule, x.length);
    List<Member<Equilibrium>> members = block.equilibria();
    QpSolver solver = workspace.solver();
    solver.anchor(inside);
    double[] z = new double[x.length];
    double[] scratch = new double[x.length];
    for (int i = 0; i < members.size(); i++) {
      Member<Equilibrium> member = members.get(i);
      if (workspace.open(member) instanceof Nonlinear model) {
        gathered.add(step(model, workspace, gathered), x, member.weight());
      } else {
        AffineStep step = block.step(i, rho);
        step.prox(x, x, solver, scratch, z);
        step.prox(z, x, solver, scratch, z);
        gathered.add(z, x, member.weight());
      }
    }
    return gathered;
  }

  private double[] step(Nonlinear model, Workspace workspace, Gathered gathered) {
    boolean adaptive = Double.isNaN(model.lipschitzType(0));
    double step = adaptive ? adaptiveRho : rho;
    double[] y = model.prox(inside, inside, step, workspace::project);
    double[] z = model.prox(y, inside, step, workspace::project);
    if (adaptive) {
      gathered.lower(model.adapt(step, inside, y, z));
    }
    return z;
  }

  @Override
  public Gathered merge(Gathered left, Gathered right) {
    return left.merge(right);
  }
}
