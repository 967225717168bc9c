package equispark.guard;

import java.util.function.UnaryOperator;

/** Input that cannot be solved as given. The message is complete: where, and why. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** The faults to which a caller may add a remedy of its own. */
  public enum Kind {
    /** The model passes a limit on its size, or the memory that it has. */
    TOO_LARGE,
    /** A formula has a name that stands for nothing. */
    UNKNOWN_NAME,
    OTHER
  }

  private final Kind kind;
  private final String reason;

  private BadInputException(Kind kind, String message, String reason) {
    super(message);
    this.kind = kind;
    this.reason = reason;
  }

  public BadInputException(Kind kind, String message) {
    this(kind, message, message);
  }

  public BadInputException(String message) {
    this(Kind.OTHER, message);
  }

  public BadInputException(String where, String cause) {
    this(Kind.OTHER, where + ": " + cause, cause);
  }

  public static BadInputException tooLarge(String message) {
    return new BadInputException(Kind.TOO_LARGE, message);
  }

  public Kind kind() {
    return kind;
  }

  /** Why, without where. */
  public String reason() {
    return reason;
  }

  /** The same fault, seen from the file or key that holds it. */
  public BadInputException in(String where) {
    return reworded(message -> where + ": " + message);
  }

  /** The same fault in other words. */
  public BadInputException reworded(UnaryOperator<String> words) {
    return new BadInputException(kind, words.apply(String.valueOf(getMessage())), reason);
  }

  /** Throws unless the condition holds. */
  public static void require(boolean condition, String where, String cause) {
    if (!condition) {
      throw new BadInputException(where, cause);
    }
  }

  /** The same for a limit on a model's size. */
  public static void requireRoom(boolean condition, String where, String cause) {
    if (!condition) {
      throw tooLarge(cause).in(where);
    }
  }
}
