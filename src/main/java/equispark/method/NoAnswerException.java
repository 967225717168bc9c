package equispark.method;

import org.jspecify.annotations.Nullable;

/** A method has ended without a solution. */
public final class NoAnswerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private enum Kind {
    INFEASIBLE,
    UNDECIDED,
    UNSELECTED
  }

  private final Kind kind;

  private NoAnswerException(String message, Kind kind) {
    super(message);
    this.kind = kind;
  }

  /** There is no solution. */
  public static NoAnswerException infeasible(String message) {
    return new NoAnswerException(message, Kind.INFEASIBLE);
  }

  /** The method cannot tell, and more iterations would not help. */
  public static NoAnswerException undecided(String message) {
    return new NoAnswerException(message, Kind.UNDECIDED);
  }

  /** A search has failed, perhaps with an end that would be a proof if the model were monotone. */
  public static NoAnswerException notFound(String why, @Nullable NoAnswerException end) {
    String conflict =
        end != null && end.isProved() ? "; as far as it was searched, " + end.getMessage() : "";
    return undecided("no solution was found, and none is ruled out: " + why + conflict);
  }

  /** The solve that selects has failed, which says nothing against a solution in hand. */
  public static NoAnswerException unselected(String message) {
    return new NoAnswerException(message, Kind.UNSELECTED);
  }

  /** The words for a C that is empty. */
  public static String emptySet(@Nullable String conflict) {
    return "problem.feasible-set is empty: " + conflict;
  }

  public boolean isProved() {
    return kind == Kind.INFEASIBLE;
  }

  public boolean isOfSelection() {
    return kind == Kind.UNSELECTED;
  }
}
