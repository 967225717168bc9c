package equispark.api;

import equispark.run.Basis;
import equispark.run.Cause;
import equispark.run.Outcome;
import equispark.run.Residuals;
import equispark.run.Status;
import java.util.List;

/** How a run ended. Look at the status before you use x. */
public sealed class Result permits Answer {
  private final Outcome outcome;

  Result(Outcome outcome) {
    this.outcome = outcome;
  }

  /** Whether x solves every member to the tolerance, and is the point that F selects. */
  public boolean converged() {
    return outcome.status() == Status.CONVERGED;
  }

  /** As in result.json: {@code converged}, {@code infeasible}, {@code failed} and so on. */
  public String status() {
    return outcome.status().key();
  }

  /** Why the run ended, and which members are to blame; empty if the status says it all. */
  public String message() {
    return outcome.message();
  }

  /**
   * What {@code converged} or {@code infeasible} rests on: {@code proved}, {@code declared} or
   * {@code sampled}. Empty for any other status.
   */
  public String basis() {
    Basis basis = outcome.verdict().basis();
    return basis == null ? "" : basis.key();
  }

  /**
   * Why a run is {@code infeasible}: {@code constraints}, {@code members} or {@code unbounded}.
   * Empty for any other status.
   */
  public String cause() {
    Cause cause = outcome.verdict().cause();
    return cause == null ? "" : cause.key();
  }

  /** The last iterate. */
  public double[] x() {
    return outcome.x().clone();
  }

  /** The iterations that were run. */
  public long iterations() {
    return outcome.iterations();
  }

  /** The passes over the members. */
  public long rounds() {
    return outcome.rounds();
  }

  /** The worst residual at x, of any member or of C; NaN if the run ended before it had one. */
  public double residual() {
    Residuals residuals = outcome.residuals();
    return residuals == null ? Double.NaN : residuals.worst().value();
  }

  /**
   * The multipliers of one part of C at a solution: A, Aeq, lb, ub or a named constraint. None if
   * there is no solution.
   */
  public double[] multipliers(String part) {
    return outcome.prices().multipliers().getOrDefault(part, new double[0]).clone();
  }

  /** How far the combined members disagree at x, as in result.json; 0 if none are combined. */
  public double misfit() {
    Residuals residuals = outcome.residuals();
    return residuals == null ? 0 : residuals.misfit().orElse(0);
  }

  /** The conditions that are not met, and other advice. */
  public List<String> warnings() {
    return outcome.warnings();
  }

  @Override
  public String toString() {
    return status()
        + " after "
        + rounds()
        + " rounds"
        + (message().isEmpty() ? "" : ": " + message());
  }
}
