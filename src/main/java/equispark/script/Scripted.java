package equispark.script;

import equispark.formula.Program;
import equispark.formula.Script;
import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.method.Iteration;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.method.paper.PaperMethod;
import equispark.problem.Problem;
import java.util.List;

/** The method that a job's {@code method.iterate} spells out. */
public final class Scripted extends PaperMethod {
  public static final String KEY = "script";

  private final Script script;

  public Scripted(Script script) {
    this.script = script;
  }

  @Override
  public String key() {
    return KEY;
  }

  /** Its lines. */
  public String text() {
    return script.text();
  }

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {

    String blind = context.survey().say(Trait.BY_PROX, "calls V, but %s has only a prox");
    BadInputException.require(
        blind.isEmpty() || !script.uses(Program.Primitive.OPERATOR), "method.iterate", blind);
    return new ScriptIteration(context, script, memory);
  }

  @Override
  public boolean ignoresSelection(Parameters parameters) {
    return !script.uses(Program.Primitive.SELECTION) || parameters.alphaScale() == 0;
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
    digest.add(script.text());
  }
}
