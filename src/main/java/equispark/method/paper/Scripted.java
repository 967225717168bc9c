package equispark.method.paper;

import equispark.formula.Program;
import equispark.formula.Script;
import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.method.Iteration;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Problem;
import java.util.List;
import java.util.Objects;

/** The method that a job's {@code method.iterate} spells out. */
public final class Scripted extends PaperMethod {
  @Override
  public String key() {
    return "script";
  }

  private static Script script(Parameters parameters) {
    return Objects.requireNonNull(parameters.formulas().script());
  }

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    Script script = script(context.parameters());
    String blind = context.survey().say(Trait.BY_PROX, "calls V, but %s has only a prox");
    BadInputException.require(
        blind.isEmpty() || !script.uses(Program.Primitive.OPERATOR), "method.iterate", blind);
    return new ScriptIteration(context, script, memory);
  }

  @Override
  public boolean ignoresSelection(Parameters parameters) {
    return !script(parameters).uses(Program.Primitive.SELECTION) || parameters.alphaScale() == 0;
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    return parameters.step() == Step.EXTRAGRADIENT
        ? List.of()
        : List.of("a script takes its own steps, and ignores method.step");
  }

  @Override
  public void digest(Parameters parameters, Digest digest) {
    super.digest(parameters, digest);
    digest.add(script(parameters).text());
  }
}
