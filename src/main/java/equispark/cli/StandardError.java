package equispark.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * The process's standard error, without one kind of noise.
 *
 * <p>When Spark stops while an executor still owes it an answer, as a straggler that holds a block
 * does, the callback finds its thread pool closed. Scala prints that as a stack trace, past any
 * logging, and a good run looks like a failed one. Waiting is no cure, since a straggler may never
 * end, so those traces are left out.
 */
final class StandardError extends PrintStream {
  /** The thread whose stack trace is being left out. */
  private @Nullable Thread muted;

  StandardError(OutputStream target) {
    super(target, true, Charset.defaultCharset());
  }

  static void install() {
    System.setErr(new StandardError(target()));
  }

  /** jobs/run boots the JVM with standard error on another descriptor, to hide a warning. */
  private static OutputStream target() {
    Integer number = Integer.getInteger("equispark.stderr");
    if (number == null) {
      return System.err;
    }
    try {
      FileDescriptor descriptor = new FileDescriptor();
      Field field = FileDescriptor.class.getDeclaredField("fd");
      field.setAccessible(true);
      field.setInt(descriptor, number);
      return new FileOutputStream(descriptor);
    } catch (ReflectiveOperationException | RuntimeException closed) {
      return System.out;
    }
  }

  /** A stack trace comes here as the exception itself, and then a line for each frame. */
  @Override
  public synchronized void println(@Nullable Object line) {
    if (line instanceof RejectedExecutionException late && isOfScalaCallback(late)) {
      muted = Thread.currentThread();
    } else if (!Thread.currentThread().equals(muted) || !String.valueOf(line).startsWith("\tat ")) {
      muted = null;
      super.println(line);
    }
  }

  private static boolean isOfScalaCallback(RejectedExecutionException late) {
    return Arrays.stream(late.getStackTrace())
        .anyMatch(frame -> frame.getClassName().startsWith("scala.concurrent."));
  }
}
