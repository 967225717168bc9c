package equispark.output;

import equispark.data.Json;
import equispark.formula.Output;
import equispark.guard.Limits;
import equispark.job.Job;
import equispark.job.OutputKeys;
import equispark.run.Outcome;
import equispark.run.Residuals;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The folder {@code tables} of a run, with a file for all that is over sets. */
public final class ResultTables {
  static final String FOLDER = "tables";

  /** What a result may list. */
  private static final Pattern NAME =
      Pattern.compile(FOLDER + "/[\\p{L}\\w][\\p{L}\\w -]*\\.(csv|parquet)");

  private ResultTables() {}

  static String name(Job job, String table) {
    return FOLDER + "/" + table + (job.output().parquet() ? ".parquet" : ".csv");
  }

  /** What {@code solve} writes for a job. Other files in that folder are the user's. */
  public static Pattern owned(Job job) {
    return Pattern.compile(
        Stream.concat(
                Stream.of(RunRecorder.OWNED.pattern()),
                names(job, output -> true, true).stream().map(Pattern::quote))
            .collect(Collectors.joining("|")));
  }

  /** Those that a run has written. */
  static List<String> names(Job job, Outcome outcome) {
    Residuals residuals = outcome.residuals();
    Predicate<Output> written =
        output -> output.layout().isOfRow() ? outcome.rows() != null : outcome.hasPoint();
    return names(job, written, residuals != null && !residuals.each.isEmpty());
  }

  private static List<String> names(Job job, Predicate<Output> written, boolean residuals) {
    return Stream.concat(
            job.model().outputs().stream().filter(written.and(Output::hasTable)).map(Output::name),
            Stream.of(OutputKeys.RESIDUALS).filter(table -> residuals && job.output().residuals()))
        .map(table -> name(job, table))
        .toList();
  }

  /** The tables that the result in a folder lists. */
  static List<String> listed(OutputFolder folder) {
    if (!folder.has(FOLDER) || !folder.has(RunRecorder.RESULT)) {
      return List.of();
    }
    Object names =
        Json.read(folder.storage().read(folder.file(RunRecorder.RESULT), Limits.FILE_BYTES))
            .orElse(Map.of())
            .get(FOLDER);
    return (names instanceof List<?> list ? list : List.of())
        .stream().map(String::valueOf).filter(NAME.asMatchPredicate()).toList();
  }
}
