package equispark.run;

import equispark.method.MemberCount;
import org.jspecify.annotations.Nullable;

/**
 * What the {@link Judge} says of a run.
 *
 * @param message why it ended so; empty if the status says it all
 * @param basis what {@code converged} or {@code infeasible} rests on; null for another status
 * @param sampled the formulas for whose sake that is {@code sampled}
 * @param cause of {@code infeasible}; null for another status
 */
public record Verdict(
    Status status,
    String message,
    @Nullable Basis basis,
    MemberCount sampled,
    @Nullable Cause cause) {

  public boolean isSolved() {
    return status == Status.CONVERGED || status == Status.SOLVED;
  }

  /** Whether the run has a point that is worth showing. */
  public boolean hasPoint() {
    return status != Status.INFEASIBLE && status != Status.FAILED;
  }

  boolean isLimit() {
    return status == Status.ITERATION_LIMIT || status == Status.TIME_LIMIT;
  }
}
