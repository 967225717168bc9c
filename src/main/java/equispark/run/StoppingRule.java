package equispark.run;

import equispark.guard.BadInputException;

/**
 * When a run ends.
 *
 * @param tolerance relative to 1 + ‖x‖; 0 means run exactly {@code iterations}
 * @param step an iteration that moves x by less ends a method that cannot tell when it is done; 0
 *     for none
 * @param seconds the time allowed to this attempt, set-up included
 */
public record StoppingRule(long iterations, double tolerance, double seconds, double step) {
  public static final StoppingRule DEFAULT =
      new StoppingRule(1000, 1e-8, Double.POSITIVE_INFINITY, 0);

  public StoppingRule {
    BadInputException.require(iterations >= 0, "stop.iterations", "must not be negative");
    BadInputException.require(
        tolerance >= 0 && tolerance < 1, "stop.tolerance", "must be at least 0 and below 1");
    BadInputException.require(seconds >= 0, "stop.time", "must not be negative");
    BadInputException.require(step >= 0, "stop.step", "must not be negative");
  }

  /**
   * What cutting-plane aims for. A loose tolerance on residuals could leave x far from the answer,
   * and the last digits cost it only a few rounds.
   */
  public double aim() {
    return tolerance == 0 ? DEFAULT.tolerance : Math.min(tolerance, DEFAULT.tolerance);
  }
}
