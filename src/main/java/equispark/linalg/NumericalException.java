package equispark.linalg;

/** A computation that floating point could not finish. */
public class NumericalException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NumericalException(String message) {
    super(message);
  }

  /** Whether numbers that grew too large were its cause. */
  public boolean hasOverflowed() {
    return false;
  }
}
