package equispark.method.paper;

import static equispark.method.paper.PointReduction.Rule.WEIGHTED;

import equispark.guard.BadInputException;
import equispark.method.Condition;
import equispark.method.Iteration;
import equispark.method.Parameters;
import equispark.problem.Problem;
import java.util.Set;

/** Algorithm 2 of Hieu: follow the weighted mean of the members' moves. */
public final class Average extends PublishedMethod {
  @Override
  public String key() {
    return "average";
  }

  @Override
  double[] step(long n, double[] x, ParallelSteps steps, Context context) {
    double[] z = steps.equilibria(WEIGHTED, x);
    double[] t = context.problem().selection().descend(z, context.parameters().alpha(n));
    return steps.mann(WEIGHTED, t);
  }

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    Problem problem = context.problem();
    context.survey().requireWeights(problem.equilibria().count() > 0, problem.maps().count() > 0);
    return super.begin(context, memory);
  }

  /**
   * The mean is one bifunction, and P_C Σ γ P_T one map. But the paper needs that map's fixed
   * points to solve the equilibria.
   */
  @Override
  void requireCombinable(Problem problem) {
    BadInputException.require(
        !problem.isFitted() || problem.equilibria().count() == 0,
        "problem.combine.maps",
        "average finds the least misfit over C, not among the solutions of equilibria; use cutting-plane");
  }

  @Override
  public Set<Condition> conditions(Parameters parameters) {
    Set<Condition> needed = super.conditions(parameters);
    needed.add(Condition.WEIGHTS);
    return needed;
  }
}
