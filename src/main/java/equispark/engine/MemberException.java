package equispark.engine;

import equispark.linalg.NumericalException;
import equispark.problem.UserCode;

/** A member threw, or gave something that is not a number. */
public final class MemberException extends NumericalException {
  private static final long serialVersionUID = 1L;

  private final boolean overflowed;

  MemberException(String member, Throwable cause) {
    super(member + " failed: " + UserCode.describe(cause));
    overflowed = cause instanceof NumericalException own && own.hasOverflowed();
  }

  @Override
  public boolean hasOverflowed() {
    return overflowed;
  }
}
