package equispark.method;

/** A method has ended without a solution. */
public final class NoAnswerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean proved;

  private NoAnswerException(String message, boolean proved) {
    super(message);
    this.proved = proved;
  }

  /** There is no solution. */
  public static NoAnswerException infeasible(String message) {
    return new NoAnswerException(message, true);
  }

  /** The method cannot tell, and more iterations would not help. */
  public static NoAnswerException undecided(String message) {
    return new NoAnswerException(message, false);
  }

  public boolean isProved() {
    return proved;
  }
}
