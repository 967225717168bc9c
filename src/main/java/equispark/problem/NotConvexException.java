package equispark.problem;

/** A constraint's curvature shows that it is not convex, so that its tangents prove nothing. */
public final class NotConvexException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public NotConvexException(String message) {
    super(message);
  }
}
