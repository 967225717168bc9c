package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A process that a test starts, with its output in a file. Closing ends it and its children. */
final class Launch implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(4);

  final Process process;
  private final Path log;

  Launch(Path folder, Map<String, String> environment, List<String> command) throws IOException {
    log = Files.createTempFile(folder, "process", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().remove("SPARK_HOME");
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /**
   * {@code jobs/run SUBMIT... solve JOB --out OUT OPTIONS...}, with options as {@link Shell} takes.
   */
  static Launch solve(Shell shell, List<String> submit, String job, String out, String... options)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(absolute("jobs/run")));
    command.addAll(submit);
    command.addAll(Shell.arguments("solve", job, shell.path(out), List.of(options)));
    return new Launch(shell.folder, Map.of(), command);
  }

  static String absolute(String inProject) {
    return Path.of(inProject).toAbsolutePath().toString();
  }

  static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
  }

  Shell.Ran finish() throws Exception {
    try {
      assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
          .as("ended in time: %s", output())
          .isTrue();
      return new Shell.Ran(process.exitValue(), output());
    } finally {
      close();
    }
  }

  /** Waits for something that must happen while the process runs. */
  void await(Callable<Boolean> condition) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!condition.call()) {
      if (!process.isAlive() || Instant.now().isAfter(deadline)) {
        throw new AssertionError("waited in vain: " + output());
      }
      Thread.sleep(5);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly();
    children.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  /** The oldest child. Younger ones may be Hadoop's short shell commands. */
  ProcessHandle executor() {
    return process
        .children()
        .min(Comparator.comparing(child -> child.info().startInstant().orElse(Instant.MAX)))
        .orElseThrow();
  }
}
