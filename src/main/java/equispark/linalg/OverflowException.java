package equispark.linalg;

/** A number has overflowed, or has become NaN. */
public final class OverflowException extends NumericalException {
  private static final long serialVersionUID = 1L;

  public OverflowException(String message) {
    super(message);
  }

  @Override
  public boolean hasOverflowed() {
    return true;
  }
}
