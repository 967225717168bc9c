package equispark.method;

import equispark.formula.Sequence;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.problem.Problem;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The keys of {@code method}. Null stands for a default that depends on the problem.
 *
 * @param alphaScale α_n = alphaScale / (n + 1)^alphaPower
 * @param skip whether members that cannot be the furthest are left out
 * @param formulas for a ρ or a β among them, the plain field holds the largest of its first values
 */
public record Parameters(
    Method method,
    Optional<double[]> start,
    @Nullable Double rho,
    @Nullable Double beta,
    double alphaScale,
    double alphaPower,
    Step step,
    boolean skip,
    Formulas formulas) {
  /** The keys that are formulas. Null stands for one that is a number, or is not given. */
  public record Formulas(
      @Nullable Sequence alpha, @Nullable Sequence beta, @Nullable Sequence rho) {
    public static final Formulas NONE = new Formulas(null, null, null);
  }

  public Parameters {
    boolean positive = rho == null || (rho > 0 && Double.isFinite(rho));
    BadInputException.require(positive, "method.rho", "must be positive and finite");
    BadInputException.require(
        beta == null || Double.isFinite(beta), "method.beta", "must be finite");
    boolean usable = alphaScale >= 0 && Double.isFinite(alphaScale);
    BadInputException.require(usable, "method.alpha.scale", "must be finite and not negative");
    BadInputException.require(Double.isFinite(alphaPower), "method.alpha.power", "must be finite");
  }

  /** A method with the paper's defaults. */
  public static Parameters of(Method method) {
    return new Parameters(
        method, Optional.empty(), null, null, 1, 1, Step.EXTRAGRADIENT, true, Formulas.NONE);
  }

  public double alpha(long n) {
    Sequence sequence = formulas.alpha();
    return sequence != null ? sequence.at(n) : alphaScale / StrictMath.pow(n + 1.0, alphaPower);
  }

  /** ρ_n, which is the given step unless it is a formula. */
  public double rho(long n, double constant) {
    Sequence sequence = formulas.rho();
    double value = sequence == null ? constant : sequence.at(n);
    if (!(value > 0)) {
      throw new BadInputException(
          "method.rho", "must be positive, but is " + Text.number(value) + " at n = " + n);
    }
    return value;
  }

  /** β_n; null for each map's default. */
  public @Nullable Double beta(long n) {
    Sequence sequence = formulas.beta();
    return sequence == null ? beta : Double.valueOf(sequence.at(n));
  }

  /** x₀. */
  public double[] start(Problem problem) {
    return method.start(problem, this);
  }
}
