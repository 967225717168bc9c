package equispark.study;

import equispark.data.Storage;
import equispark.engine.Engine;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.method.Method;
import equispark.output.OutputFolder;
import equispark.output.RunRecorder;
import equispark.report.Comparison;
import equispark.report.Report;
import equispark.report.Row;
import equispark.report.Sweep;
import equispark.report.Trace;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.run.StoppingRule;
import equispark.script.Scripted;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Runs a grid of jobs in one application, and keeps their rows, report and history. */
public final class Study {
  /** What {@code study} writes, and the results of a {@code solve} that it must not mix with. */
  private static final Pattern OWNED =
      Pattern.compile(
          "runs/"
              + FinishedRuns.NAME.pattern()
              + "|runs/"
              + FinishedRuns.BESIDE.pattern()
              + "|comparison\\.tex|plots/\\d\\d-[a-z0-9-]*\\.svg|"
              + RunRecorder.OWNED.pattern());

  /** A warm-up only has to reach compiled code. */
  private static final double WARM_UP_SECONDS = 5;

  /** A longer trace is thinned, since it is kept in memory so as not to disturb the timing. */
  private static final int LONGEST_TRACE = 200_000;

  /** Hears of a study's progress. */
  public interface Listener {
    void finished(int done, int total, String summary);

    void warning(String text);
  }

  /**
   * How a study ended.
   *
   * @param statuses how many runs ended with each
   * @param regressions a sentence for each
   */
  public record Summary(
      int runs, Map<String, Long> statuses, long skipped, List<String> regressions) {
    public long failed() {
      return statuses.getOrDefault(Status.FAILED.key(), 0L);
    }
  }

  private final String title;
  private final Grid grid;
  private final SparkRuntime spark;
  private final Listener listener;
  private final Set<String> warm = new HashSet<>();
  private final Set<String> warned = new HashSet<>();
  private boolean interrupted;
  private int done;

  /**
   * Reads the grid.
   *
   * @throws BadInputException if not one of its jobs is valid; other bad ones become failed rows
   */
  public Study(JobFile file, SparkRuntime spark, Listener listener) {
    this.spark = spark;
    this.listener = listener;
    grid = Grid.of(file);
    requireOneValid();
    title =
        file.config().hasPath("label")
            ? String.valueOf(file.config().getAnyRef("label"))
            : file.stem();
  }

  /** The names in its folder that are not the user's. */
  public Pattern owned() {
    return grid.table() == null
        ? OWNED
        : Pattern.compile(OWNED.pattern() + "|table\\.(csv|html|tex)");
  }

  /** Runs often share a warning, and it is told once. */
  private void warn(String text) {
    if (warned.add(text)) {
      listener.warning(text);
    }
  }

  private void requireOneValid() {
    List<BadInputException> faults = new ArrayList<>();
    for (Grid.Cell cell : grid.cells()) {
      try {
        Job.read(cell.job(), spark).notes().forEach(this::warn);
        return;
      } catch (BadInputException e) {
        faults.add(e);
      }
    }
    throw faults.get(0);
  }

  /**
   * Runs what is not finished yet. It has no summary if it is interrupted.
   *
   * @param accept whether this study is to be the history's new baseline
   */
  public Optional<Summary> run(OutputFolder out, @Nullable History history, boolean accept) {
    out.sweep();
    FinishedRuns ledger = new FinishedRuns(out, grid);
    int total = (int) (grid.cells().size() * grid.repeats());
    long skipped = 0;
    for (Grid.Cell cell : grid.cells()) {
      for (long repeat = 1; repeat <= grid.repeats(); repeat++) {
        FinishedRuns.Ended ended = ledger.has(cell, repeat) ? null : run(cell, repeat);
        // Once a signal has come, Spark is stopping, and a run that fails is not at fault.
        synchronized (this) {
          if (interrupted) {
            return Optional.empty();
          }
          done++;
          if (ended == null) {
            skipped++;
          } else {
            ledger.add(cell, repeat, ended);
            listener.finished(done, total, describe(grid.shown(ended.row())));
          }
        }
      }
    }
    return Optional.of(conclude(ledger, out, history, accept, skipped));
  }

  /**
   * From another thread: lets a row that is being written become whole, and keeps no more. Returns
   * the finished runs.
   */
  public synchronized int interrupt() {
    interrupted = true;
    return done;
  }

  private synchronized Summary conclude(
      FinishedRuns ledger,
      OutputFolder out,
      @Nullable History history,
      boolean accept,
      long skipped) {
    ledger.writeTable();
    List<Row> rows = ledger.rows();
    List<Row> shown = rows.stream().map(grid::shown).toList();
    Comparison table =
        grid.table() == null ? null : new Comparison(Objects.requireNonNull(grid.table()), shown);
    List<History.Entry> entries =
        history == null ? List.of() : history.add(rows, accept, listener::warning);
    List<String> regressions =
        entries.isEmpty()
            ? List.of()
            : entries.get(entries.size() - 1).findings().stream()
                .map(Regressions.Finding::text)
                .toList();
    Report report =
        new Report(
            title,
            shown,
            regressions.stream().map(text -> "Regression. " + text).toList(),
            Trends.of(entries),
            table);

    if (table != null) {
      table
          .files(title)
          .forEach((name, text) -> out.storage().write(out.file(name), Storage.Content.of(text)));
    }
    out.clear("plots/");
    report
        .plots()
        .forEach(
            (name, svg) ->
                out.storage().write(new Path(out.file("plots"), name), Storage.Content.of(svg)));
    out.storage().write(out.file("comparison.tex"), Storage.Content.of(report.latex()));
    out.storage().write(out.file("report.html"), Storage.Content.of(report.html()));
    return new Summary(
        done,
        rows.stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.text("status"), TreeMap::new, Collectors.counting())),
        skipped,
        regressions);
  }

  private static String describe(Row row) {
    String label = row.label(key -> true);
    return (label.isEmpty() ? "" : label + ": ")
        + row.text("status")
        + (row.hasFailed()
            ? ": " + row.text("message")
            : ", "
                + Text.count((long) row.number("rounds"), "round", "rounds")
                + ", "
                + Text.number(row.seconds())
                + " s");
  }

  private FinishedRuns.Ended run(Grid.Cell cell, long repeat) {
    try {
      long reading = System.nanoTime();
      Job job = Job.read(cell.job(), spark);
      reading = System.nanoTime() - reading;
      if (job.onSpark()) {
        spark.context();
      }
      Method method = job.parameters().method();
      String name = method instanceof Scripted script ? script.text() : method.key();
      if (warm.add(name + " " + job.onSpark())) {
        StoppingRule brief =
            new StoppingRule(
                job.stop().iterations(),
                job.stop().tolerance(),
                Math.min(WARM_UP_SECONDS, job.stop().seconds()),
                job.stop().step());
        LongStream.range(0, grid.warmUps())
            .forEach(i -> solve(job, brief, new Trace(), System.nanoTime()));
      }
      // The last run's garbage is not this one's cost.
      System.gc();
      Trace whole = new Trace(LONGEST_TRACE);
      Outcome outcome = solve(job, job.stop(), whole, System.nanoTime() - reading);

      job.notes().forEach(this::warn);
      outcome.warnings().forEach(this::warn);
      Trace trace = new Trace();
      whole.points().forEach(trace::add);
      Row row =
          Row.of(
              cell.fingerprint(), cell.keys(), repeat, job.parameters().method(), outcome, trace);
      return new FinishedRuns.Ended(
          job.family() == null ? row.with(Sweep.fields(job, outcome)) : row,
          Map.of(
              "solution",
              RunRecorder.solution(outcome.x()),
              "trace",
              RunRecorder.trace(whole.points())));
    } catch (RuntimeException | OutOfMemoryError e) {
      String cause =
          e instanceof OutOfMemoryError
              ? "out of memory; raise --driver-memory"
              : Objects.requireNonNullElse(e.getMessage(), e.toString());
      return new FinishedRuns.Ended(
          Row.failed(cell.fingerprint(), cell.keys(), repeat, cause), Map.of());
    }
  }

  private Outcome solve(Job job, StoppingRule stop, Trace trace, long started) {
    try (Engine engine = job.open(spark)) {
      return job.solve(engine, stop, (progress, state) -> trace.add(progress), started, null);
    }
  }
}
