package equispark.method;

import org.jspecify.annotations.Nullable;

/** A method has ended without a solution. */
public final class NoAnswerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Whether there is no solution at all, and whether only selection has failed. */
  public final boolean proved;

  public final boolean ofSelection;

  private NoAnswerException(String message, boolean proved, boolean ofSelection) {
    super(message);
    this.proved = proved;
    this.ofSelection = ofSelection;
  }

  /** There is no solution. */
  public static NoAnswerException infeasible(String message) {
    return new NoAnswerException(message, true, false);
  }

  /** The method cannot tell, and more iterations would not help. */
  public static NoAnswerException undecided(String message) {
    return new NoAnswerException(message, false, false);
  }

  /** A search has failed, perhaps with an end that would be a proof if the model were monotone. */
  public static NoAnswerException notFound(String why, @Nullable NoAnswerException end) {
    String conflict =
        end != null && end.proved ? "; as far as it was searched, " + end.getMessage() : "";
    return undecided("no solution was found, and none is ruled out: " + why + conflict);
  }

  /** The solve that selects has failed, which says nothing against a solution in hand. */
  public static NoAnswerException unselected(String message) {
    return new NoAnswerException(message, false, true);
  }

  /** The words for a C that is empty. */
  public static String emptySet(@Nullable String conflict) {
    return "problem.feasible-set is empty: " + conflict;
  }
}
