package equispark.api;

import equispark.data.Storage;
import equispark.engine.Engine;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.job.SplitAdvice;
import equispark.output.Interruption;
import equispark.output.OutputFolder;
import equispark.output.ResultTables;
import equispark.output.RunRecorder;
import equispark.report.AnswerPage;
import equispark.report.Route;
import equispark.report.Trace;
import equispark.run.Checkpoint;
import equispark.run.Observer;
import equispark.run.Outcome;
import equispark.run.Progress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** One solve of a job: reading it, the run, and keeping its results. */
final class Attempt {
  /** Of the labels that have come from {@code Dataset}s, by their sets. */
  final Map<String, DataType> types = new HashMap<>();

  private final @Nullable SparkSession session;
  private final Consumer<String> listener;
  private final List<String> warnings = new ArrayList<>();
  private final Activity activity = new Activity();
  private final Route route = new Route();
  private final Trace trace = new Trace();
  private final long started = System.nanoTime();
  private volatile @Nullable SparkRuntime runtime;
  private volatile boolean stopped;

  Attempt(@Nullable SparkSession session, Consumer<String> listener) {
    this.session = session;
    this.listener = listener;
  }

  boolean hasSession() {
    return session != null;
  }

  String progress() {
    return activity.text();
  }

  void stop() {
    stopped = true;
    SparkRuntime spark = runtime;
    if (spark != null) {
      spark.cancel();
    }
  }

  private void warn(String text) {
    warnings.add(text);
    listener.accept(text);
  }

  Answer solve(Function<Storage, JobFile> reading, equispark.api.Job.@Nullable Out out) {
    activity.show("set-up: reading the job");
    try {
      return Pulse.until(
          () -> stopped,
          () ->
              session == null
                  ? inOwnRuntime(reading.apply(new Storage()), out)
                  : onSession(session, reading, out));
    } catch (Exception e) {
      // Spark throws checked exceptions that it does not declare.
      if (stopped) {
        throw new CancellationException("the solve was stopped");
      } else if (e instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw new IllegalStateException(Text.cause(e), e);
    }
  }

  private Answer inOwnRuntime(JobFile file, equispark.api.Job.@Nullable Out out) {
    try (SparkRuntime spark = new SparkRuntime(file.stem())) {
      runtime = spark;
      spark.satisfyYarn(!file.isLocal());
      return advised(file, spark, out);
    }
  }

  private Answer onSession(
      SparkSession given, Function<Storage, JobFile> reading, equispark.api.Job.@Nullable Out out) {
    try (SparkRuntime spark = new SparkRuntime(given.sparkContext())) {
      runtime = spark;
      return advised(
          reading.apply(new Storage(given.sparkContext().hadoopConfiguration())), spark, out);
    }
  }

  private Answer advised(JobFile file, SparkRuntime spark, equispark.api.Job.@Nullable Out out) {
    try {
      Job job = Job.read(file, spark);
      OutputFolder folder =
          out == null
              ? null
              : OutputFolder.open(
                  file.storage(), out.folder(), out.mode(), ResultTables.owned(job));
      job.notes().forEach(this::warn);
      if (file.config().hasPath("study")) {
        warn("solve runs the job once and ignores its study; the command study runs the grid");
      }
      activity.expect(job.stop().iterations());
      return folder == null ? inMemory(job, file, spark) : recorded(job, file, spark, folder);
    } catch (BadInputException e) {
      throw SplitAdvice.addedTo(e, file, spark);
    }
  }

  private static <T> T naming(JobFile file, Supplier<T> step) {
    try {
      return step.get();
    } catch (BadInputException e) {
      throw e.in(file.name());
    }
  }

  private Engine open(Job job, JobFile file, SparkRuntime spark) {
    activity.show("set-up: starting the engine");
    return naming(file, () -> job.open(spark));
  }

  private Outcome run(
      Job job, JobFile file, Engine engine, Observer recorder, @Nullable Checkpoint resumed) {
    activity.show("set-up: making and checking the members");
    Observer all =
        new Observer() {
          @Override
          public void warning(String text) {
            warn(text);
          }

          @Override
          public void working(String inside) {
            activity.working(inside);
          }

          @Override
          public void iteration(Progress progress, Checkpoint state) {
            recorder.iteration(progress, state);
            activity.show(progress);
            route.iteration(progress, state);
          }
        };
    return naming(file, () -> job.solve(engine, job.stop(), all, started, resumed));
  }

  private Answer inMemory(Job job, JobFile file, SparkRuntime spark) {
    try (Engine engine = open(job, file, spark)) {
      Outcome outcome = run(job, file, engine, (progress, state) -> trace.add(progress), null);
      Pulse.beat();
      activity.show("gathering the results");
      return answer(job, outcome, new AnswerTables(job, outcome, true, session, types), "");
    }
  }

  private Answer recorded(Job job, JobFile file, SparkRuntime spark, OutputFolder folder) {
    RunRecorder recorder = new RunRecorder(folder, job.checkpointSeconds(), this::warn);
    try (Engine engine = open(job, file, spark);
        Interruption signal =
            new Interruption(
                () -> recorder.interrupt().stream().mapToObj(n -> "iteration " + n).findFirst(),
                folder,
                listener,
                spark.isStarted() || file.storage().isRemote())) {
      Outcome outcome = run(job, file, engine, recorder, recorder.resumed().orElse(null));
      if (signal.happened() || stopped) {
        recorder.interrupt();
        throw new CancellationException("the JVM is ending");
      }
      activity.show("writing the results");
      String written =
          recorder.finish(
              job, outcome, spark, List.copyOf(warnings), trace::add, () -> report(job, outcome));
      return answer(
          job,
          outcome,
          new AnswerTables(job, outcome, false, session, types),
          Storage.show(folder.file(written)));
    }
  }

  private String report(Job job, Outcome outcome) {
    return AnswerPage.html(job, outcome, List.copyOf(warnings), trace, route);
  }

  private Answer answer(Job job, Outcome outcome, AnswerTables tables, String file) {
    return new Answer(
        job, outcome, List.copyOf(warnings), tables, () -> report(job, outcome), file);
  }
}
