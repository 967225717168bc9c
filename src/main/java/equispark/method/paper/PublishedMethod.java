package equispark.method.paper;

import equispark.guard.BadInputException;
import equispark.method.Condition;
import equispark.method.Iteration;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Problem;
import equispark.problem.Selection;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What the methods of the literature have in common. Each of them adds its formula for a step. */
abstract class PublishedMethod extends PaperMethod {
  /** x_{n+1} from x_n. */
  abstract double[] step(long n, double[] x, ParallelSteps steps, Context context);

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    MemberCount blind = context.survey().tally(MemberSurvey.Trait.BY_PROX);
    BadInputException.require(
        context.parameters().step() != Step.LINE_SEARCH || !blind.any(),
        "method.step",
        "line-search needs a gradient, but "
            + blind.names()
            + " has only a prox; use another step");
    ParallelSteps steps = new ParallelSteps(context, memory.adaptiveRho());
    return new Iteration() {
      @Override
      public double[] step(long n, double[] x) {
        steps.begin(n);
        return PublishedMethod.this.step(n, x, steps, context);
      }

      @Override
      public Map<String, Double> numbers() {
        return steps.numbers();
      }

      @Override
      public long proxes() {
        return steps.proxes();
      }

      @Override
      public Memory memory() {
        return steps.memory();
      }
    };
  }

  /** With F(x) = x − a, the first viscosity step z − F(z) gives a whatever z is. */
  @Override
  public Optional<String> remark(Problem problem, Parameters parameters) {
    return parameters.alpha(0) == 1 && problem.selection() instanceof Selection.Nearest
        ? Optional.of(
            "alpha_0 = 1 wipes out method.start, since the first step lands on the zero of F; to keep it, try method.alpha = \"1 / (n + 2)\"")
        : Optional.empty();
  }

  @Override
  public boolean selects(Parameters parameters) {
    return parameters.alphaScale() != 0;
  }

  /** Those of Algorithm 1, in a set that a subclass may change. */
  @Override
  public Set<Condition> conditions(Parameters parameters) {
    Set<Condition> needed =
        EnumSet.of(
            Condition.PSEUDOMONOTONE, Condition.DEMICONTRACTIVE, Condition.RHO, Condition.BETA);
    if (parameters.step() != Step.EXTRAGRADIENT) {
      needed.remove(Condition.RHO);
    }
    if (selects(parameters)) {
      needed.add(Condition.ALPHA);
    }
    return needed;
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    List<String> warnings = new ArrayList<>();
    if (!selects(parameters)) {
      warnings.add(
          "method.alpha.scale = 0 turns selection off: any common solution counts as converged");
    }
    return warnings;
  }
}
