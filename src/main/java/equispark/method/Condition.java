package equispark.method;

import equispark.formula.Sequence;
import equispark.guard.Text;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The conditions under which the paper proves convergence, as it numbers them. */
public enum Condition {
  PSEUDOMONOTONE("Condition 1", "every bifunction is pseudomonotone"),
  DEMICONTRACTIVE("Condition 2", "every map is demicontractive"),
  RHO("Condition 3(i)", "0 < rho < 1/(2c)"),
  ALPHA("Condition 3(ii)", "alpha_n tends to 0 and its sum diverges"),
  BETA("Condition 3(iii)", "0 < beta_j < (1 - demicontractivity)/2"),
  WEIGHTS("Condition 4", "every weight is positive");

  public final String title;
  public final String statement;

  Condition(String title, String statement) {
    this.title = title;
    this.statement = statement;
  }

  /** Why it fails for one problem and method; empty if it does not. The survey must know c. */
  public String fault(MemberSurvey survey, Parameters parameters) {
    return switch (this) {
      case PSEUDOMONOTONE ->
          survey.has(Trait.NOT_MONOTONE)
              ? survey.say(
                  Trait.NOT_MONOTONE, "%s is not monotone: P + Q is not positive semidefinite")
              : survey.say(
                  Trait.MONOTONE_OPERATOR_ONLY,
                  "%s is not monotone: P - Q is not positive semidefinite");
      case DEMICONTRACTIVE ->
          survey.say(
              Trait.NOT_AS_DEMICONTRACTIVE,
              "%s is not demicontractive with the declared demicontractivity");
      case RHO -> faultOfRho(survey.rho(parameters), 1 / (2 * survey.constant()));
      case ALPHA -> faultOfAlpha(parameters);
      case BETA ->
          survey.say(
              Trait.BETA_OUT_OF_RANGE, "the beta of %s is outside (0, (1 - demicontractivity)/2)");
      case WEIGHTS -> survey.say(Trait.ZERO_WEIGHT, "the weight of %s is 0");
    };
  }

  /** What is assumed where it does not fail; empty if it is proved. */
  public String assumption(MemberSurvey survey, Parameters parameters) {
    return switch (this) {
      case PSEUDOMONOTONE -> survey.say(Trait.UNPROVED, "not proved for %s");
      case DEMICONTRACTIVE -> survey.say(Trait.UNPROVED_MAP, "not proved for %s");
      case ALPHA -> parameters.formulas().alpha() == null ? "" : "not proved for a formula";
      default -> "";
    };
  }

  private static String faultOfRho(double rho, double bound) {
    return rho < bound
        ? ""
        : "rho = " + Text.number(rho) + " is not below 1/(2c) = " + Text.number(bound);
  }

  private static String faultOfAlpha(Parameters parameters) {
    Sequence alpha = parameters.formulas().alpha();
    if (alpha == null) {
      double scale = parameters.alphaScale();
      double power = parameters.alphaPower();
      String fault = parameters.method().faultOfAlpha(scale, power);
      String given = "alpha_n = " + Text.number(scale) + "/(n+1)^" + Text.number(power);
      return fault.isEmpty() ? "" : given + " " + fault;
    }
    // A formula's limit and sum are not proved, but two values far apart may speak against them.
    double near = alpha.formula().evaluator().value(new double[] {1e4})[0];
    double far = alpha.formula().evaluator().value(new double[] {1e14})[0];
    if (far > 0 && far >= 0.99 * near) {
      return "method.alpha does not tend to 0";
    }
    return far >= 0.99 * near || far < 1e-12 * near
        ? "method.alpha falls so fast that its sum is finite"
        : "";
  }

  /** A warning for each needed condition that fails, and for each parameter that has no effect. */
  public static List<String> warnings(Problem problem, MemberSurvey survey, Parameters parameters) {
    Set<Condition> needed = parameters.method().conditions(parameters);
    List<String> warnings = new ArrayList<>();
    for (Condition condition : values()) {
      String fault = condition.fault(survey, parameters);
      // Every method needs monotone operators, though of a mean only that it is one itself.
      boolean matters =
          condition == PSEUDOMONOTONE
              ? !problem.isMean() && (needed.contains(condition) || survey.has(Trait.NOT_MONOTONE))
              : needed.contains(condition);
      if (matters && !fault.isEmpty()) {
        String text = "%s, so %s of the paper is not met and convergence is not proved";
        warnings.add(text.formatted(fault, condition.title));
      }
    }
    warnings.addAll(parameters.method().warnings(problem, parameters));
    return warnings;
  }
}
