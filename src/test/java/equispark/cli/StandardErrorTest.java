package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import scala.concurrent.ExecutionContext;

class StandardErrorTest {
  @Test
  void onlyTheTraceOfACallbackThatCameTooLateIsLeftOut() {
    ExecutorService closed = Executors.newSingleThreadExecutor();
    closed.shutdown();
    Throwable late = catchThrowable(() -> ExecutionContext.fromExecutor(closed).execute(() -> {}));
    Throwable other = catchThrowable(() -> closed.execute(() -> {}));
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    StandardError err = new StandardError(said);

    late.printStackTrace(err);
    assertThat(said.size()).isZero();

    other.printStackTrace(err);
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    other.printStackTrace(new PrintStream(whole, true));
    assertThat(said.toString()).isEqualTo(whole.toString()).contains("RejectedExecutionException");
  }
}
