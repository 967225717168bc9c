package equispark.data;

import java.io.IOException;
import java.io.UncheckedIOException;

/** A file system has refused something. */
public final class StorageException extends UncheckedIOException {
  private static final long serialVersionUID = 1L;

  private final String reason;

  StorageException(String what, String reason) {
    super(what + ": " + reason, new IOException(what + ": " + reason));
    this.reason = reason;
  }

  /** The file system's own words. */
  public String reason() {
    return reason;
  }
}
