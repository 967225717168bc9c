package equispark.method.paper;

import equispark.engine.Footprint;
import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Combine;
import equispark.problem.Problem;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A method of the paper's kind, built in or scripted: it takes steps of length ρ, and cannot tell
 * when it is done.
 */
public abstract class PaperMethod implements Method {
  @Override
  public double[] start(Problem problem, Parameters parameters) {
    requireCombinable(problem);
    return Method.super.start(problem, parameters);
  }

  void requireCombinable(Problem problem) {
    BadInputException.require(
        problem.combine().equals(Combine.ALL),
        "problem.combine",
        key()
            + " follows one member at a time, so it cannot combine them; use cutting-plane or average");
  }

  @Override
  public boolean provesSelection() {
    return false;
  }

  @Override
  public Footprint footprint() {
    return AffineSteps.FOOTPRINT;
  }

  @Override
  public void digest(Parameters parameters, Digest digest) {
    digest.add(parameters.start().orElse(new double[0]));
    digest.addOptional(parameters.rho()).addOptional(parameters.beta());
    digest.add(parameters.alphaScale()).add(parameters.alphaPower());
    if (parameters.step() != Step.EXTRAGRADIENT) {
      digest.add(parameters.step().key());
    }
    Parameters.Formulas formulas = parameters.formulas();
    Stream.of(formulas.alpha(), formulas.beta(), formulas.rho())
        .filter(Objects::nonNull)
        .forEach(each -> digest.add(each.source().toString()));
  }
}
