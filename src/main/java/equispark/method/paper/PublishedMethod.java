package equispark.method.paper;

import equispark.guard.BadInputException;
import equispark.method.Condition;
import equispark.method.Iteration;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Problem;
import equispark.problem.Selection;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What the methods of the literature have in common. Each of them adds its formula for a step. */
abstract class PublishedMethod extends PaperMethod {
  /** x_{n+1} from x_n. */
  abstract double[] step(long n, double[] x, ParallelSteps steps, Context context);

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    String needs = "line-search needs a gradient, but %s has only a prox; use another step";
    boolean blind = context.parameters().step() == Step.LINE_SEARCH && context.has(Trait.BY_PROX);
    BadInputException.require(!blind, "method.step", context.survey().say(Trait.BY_PROX, needs));
    return new ParallelSteps(this, context, memory);
  }

  /** With F(x) = x − a, the first viscosity step z − F(z) gives a whatever z is. */
  @Override
  public Optional<String> remark(Problem problem, Parameters parameters) {
    String text =
        "alpha_0 = 1 wipes out method.start, since the first step lands on the zero of F; to keep it, try method.alpha = \"1 / (n + 2)\"";
    boolean wiped = parameters.alpha(0) == 1 && problem.selection() instanceof Selection.Nearest;
    return wiped ? Optional.of(text) : Optional.empty();
  }

  @Override
  public boolean selects(Parameters parameters) {
    return parameters.alphaScale() != 0;
  }

  /** Those of Algorithm 1, in a set that a subclass may change. */
  @Override
  public Set<Condition> conditions(Parameters parameters) {
    Set<Condition> needed = EnumSet.range(Condition.PSEUDOMONOTONE, Condition.BETA);
    needed.removeIf(each -> each == Condition.RHO && parameters.step() != Step.EXTRAGRADIENT);
    needed.removeIf(each -> each == Condition.ALPHA && !selects(parameters));
    return needed;
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    String off =
        "method.alpha.scale = 0 turns selection off: any common solution counts as converged";
    return new ArrayList<>(selects(parameters) ? List.of() : List.of(off));
  }
}
