package equispark.cli;

import equispark.data.Storage;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.job.JobFile;
import equispark.job.SplitAdvice;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that looks inside its job, and starts Spark if that is needed. */
abstract class JobCommand implements Callable<Integer> {
  @CommandLine.Mixin JobOptions options = new JobOptions();

  @Spec @Nullable CommandSpec spec;

  /** Returns the exit code. */
  abstract int run(JobFile file, SparkRuntime spark, Console console);

  @Override
  public final Integer call() {
    CommandLine line = Objects.requireNonNull(spec).commandLine();
    JobFile file = JobFile.read(new Storage(), options.name, options.settings);
    try (SparkRuntime spark = new SparkRuntime(file.stem());
        Console console = new Console(line.getOut(), line.getErr())) {
      spark.satisfyYarn(file.config().hasPath("study") || !file.isLocal());
      try {
        return run(file, spark, console);
      } catch (BadInputException e) {
        throw SplitAdvice.addedTo(e, file, spark);
      }
    }
  }

  /** Runs a step that may find bad members, whose messages do not yet name the job. */
  final <T> T naming(Supplier<T> step) {
    try {
      return step.get();
    } catch (BadInputException e) {
      throw e.in(options.name);
    }
  }
}
