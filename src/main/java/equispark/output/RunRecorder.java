package equispark.output;

import equispark.data.Json;
import equispark.data.Storage;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.job.Job;
import equispark.run.Checkpoint;
import equispark.run.Observer;
import equispark.run.Outcome;
import equispark.run.Progress;
import equispark.run.Status;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a run's files: the trace and checkpoints while it runs, and the results at its end. Earlier
 * results stay as they are until new ones are whole. It touches nothing before the first iteration,
 * so a run that is refused in set-up changes nothing.
 */
public final class RunRecorder implements Observer {
  public static final String RESULT = "result.json";
  public static final String FAILURE = "failure.json";

  /** What {@code solve} writes. */
  public static final Pattern OWNED =
      Pattern.compile(
          "(result|failure|resolved-job)\\.json|(trace|solution|runs)\\.csv|report\\.html|trace\\.parts|checkpoint-\\d+");

  private final OutputFolder folder;
  private final double everySeconds;
  private final TraceFile trace;
  private final Checkpoints checkpoints;
  private final @Nullable Checkpoint resumed;
  private @Nullable Checkpoint latest;
  private long savedAt = System.nanoTime();
  private long savedIteration = -1;
  private boolean interrupted;

  /** With {@code --resume}, finds the checkpoint to continue from. */
  public RunRecorder(OutputFolder folder, double everySeconds, Consumer<String> warn) {
    this.folder = folder;
    this.everySeconds = everySeconds;
    trace = new TraceFile(folder);
    checkpoints = new Checkpoints(folder);
    boolean resume = folder.mode() == OutputFolder.Mode.RESUME;
    resumed = resume ? checkpoints.newest(warn).orElse(null) : null;
    if (resume && resumed == null) {
      BadInputException.require(
          !folder.has(RESULT) || isFailure(),
          "--resume",
          folder + " holds results but no whole checkpoint; use --overwrite to start again");
      warn.accept(folder + " holds no whole checkpoint, so the run starts from the beginning");
    }
  }

  /** In the form of solution.csv. */
  public static Storage.Content solution(double[] x) {
    return Storage.Content.of(
        Arrays.stream(x)
            .mapToObj(value -> value + "\n")
            .collect(Collectors.joining("", "x\n", "")));
  }

  /** In the form of trace.csv. */
  public static Storage.Content trace(List<Progress> rows) {
    return Storage.Content.of(
        rows.stream()
            .map(TraceFile::line)
            .collect(
                Collectors.joining(
                    "",
                    TraceFile.header(rows.isEmpty() ? List.of() : rows.get(0).numbers().keySet()),
                    "")));
  }

  private boolean isFailure() {
    return Json.read(folder.storage().read(folder.file(RESULT), Limits.FILE_BYTES))
        .filter(result -> Status.FAILED.key().equals(result.get("status")))
        .isPresent();
  }

  public Optional<Checkpoint> resumed() {
    return Optional.ofNullable(resumed);
  }

  @Override
  public synchronized void iteration(Progress progress, Checkpoint state) {
    if (interrupted) {
      return;
    }
    if (latest == null) {
      begin();
    }
    trace.add(progress);
    latest = state;
    if ((System.nanoTime() - savedAt) / 1e9 >= everySeconds) {
      save(state);
    }
  }

  /** Drops whatever lies beyond the starting point, so that the trace has no gap or repeat. */
  private void begin() {
    folder.sweep();
    checkpoints.deleteAfter(resumed == null ? -1 : resumed.iteration());
    if (resumed != null) {
      trace.rewind(resumed.iteration());
    } else {
      trace.deleteParts();
    }
  }

  /** The trace first: a checkpoint promises that all rows up to it are stored. */
  private void save(Checkpoint state) {
    if (state.iteration() != savedIteration) {
      trace.publish();
      checkpoints.write(state);
      trace.closePart();
      savedIteration = state.iteration();
    }
    savedAt = System.nanoTime();
  }

  /** From another thread: saves the last whole iteration and then writes no more. */
  public synchronized OptionalLong interrupt() {
    interrupted = true;
    if (latest != null) {
      save(latest);
    }
    Checkpoint kept = latest == null ? resumed : latest;
    return kept == null ? OptionalLong.empty() : OptionalLong.of(kept.iteration());
  }

  /**
   * Writes the results, and returns the name of the file that states them.
   *
   * @param listener hears the whole trace before the report is asked for
   */
  public synchronized String finish(
      Job job,
      Outcome outcome,
      SparkRuntime spark,
      List<String> warnings,
      Consumer<Progress> listener,
      Supplier<String> report) {

    if (interrupted) {
      return RESULT;
    }
    if (latest != null) {
      save(latest);
    }
    Storage.Content result = Json.content(ResultFields.of(outcome, job, warnings));
    if (outcome.status() == Status.FAILED && folder.has(RESULT) && !isFailure()) {
      folder.storage().write(folder.file(FAILURE), result);
      return FAILURE;
    }
    if (latest == null && resumed == null) {
      begin();
    }
    Map<Path, Storage.Content> files = new LinkedHashMap<>();
    files.put(
        folder.file(TraceFile.NAME),
        trace.joined(latest == null && resumed == null ? -1 : outcome.iterations(), listener));
    Set<String> replaced = new TreeSet<>(ResultTables.listed(folder));
    replaced.addAll(ResultTables.names(job, outcome));
    for (ResultTable table : ResultTable.of(job, outcome)) {
      files.put(
          folder.file(ResultTables.name(job, table.heading().name())),
          table.content(job.output().parquet()));
    }
    files.put(folder.file("solution.csv"), solution(outcome.x()));
    files.put(folder.file("resolved-job.json"), Json.content(job.resolved()));
    files.put(folder.file("report.html"), out -> Storage.Content.of(report.get()).writeTo(out));
    files.put(folder.file(RESULT), result);
    try (RowTables rows = new RowTables(folder, job, spark)) {
      Map<Path, Path> moves = rows.write(outcome.rows());
      folder
          .storage()
          .write(
              files,
              () -> {
                replaced.forEach(name -> folder.storage().delete(folder.file(name)));
                moves.forEach(folder.storage()::move);
              });
    }
    trace.deleteParts();

    folder.storage().delete(folder.file(FAILURE));
    return RESULT;
  }
}
