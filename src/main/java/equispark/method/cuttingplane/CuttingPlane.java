package equispark.method.cuttingplane;

import equispark.method.Iteration;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Problem;
import java.util.List;

/**
 * The accurate method. It keeps a polyhedron that holds Ω, lets F select a point x from it, and
 * asks the members for half-spaces that exclude x. When none has one, x is the answer. The driver's
 * work in a round depends on m and C alone, not on the number of members.
 */
public final class CuttingPlane implements Method {
  @Override
  public String key() {
    return "cutting-plane";
  }

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    return new CuttingSteps(context, memory.cuts());
  }

  @Override
  public boolean provesSelection() {
    return true;
  }

  @Override
  public double driverBytes(Context context) {
    return AffineLocation.unsolved(context).bytes();
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    boolean tuned =
        parameters.rho() != null
            || parameters.formulas().alpha() != null
            || parameters.step() != Step.EXTRAGRADIENT
            || parameters.beta() != null
            || parameters.alphaScale() != 1
            || parameters.alphaPower() != 1;
    String ignored =
        "cutting-plane has no step, rho, beta or alpha and ignores them; set method.name to use them";
    return tuned ? List.of(ignored) : List.of();
  }
}
