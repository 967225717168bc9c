package equispark.api;

import equispark.job.Job;
import equispark.output.ResultFields;
import equispark.report.Summary;
import equispark.run.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The result of a job, by the job's own names. Look at the status before you use a value. */
public final class Answer extends Result implements AutoCloseable {
  private final Job job;
  private final Outcome outcome;
  private final List<String> warnings;
  private final AnswerTables tables;
  private final Supplier<String> report;
  private final String file;

  Answer(
      Job job,
      Outcome outcome,
      List<String> warnings,
      AnswerTables tables,
      Supplier<String> report,
      String file) {
    super(outcome);
    this.job = job;
    this.outcome = outcome;
    this.warnings = warnings;
    this.tables = tables;
    this.report = report;
    this.file = file;
  }

  /** Also those from reading the job. */
  @Override
  public List<String> warnings() {
    return warnings;
  }

  /** The command line's, for this status. */
  public int exitCode() {
    return outcome.status().exitCode();
  }

  /** The fields of result.json, with a {@code double[]} for each vector. */
  public Map<String, Object> fields() {
    return ResultFields.of(outcome, job, warnings);
  }

  /**
   * What has a table: the variables, the reported definitions, the constraints over sets, and
   * {@code residuals} on request. If the job writes to a folder, those over a split set are only
   * there.
   */
  public List<String> names() {
    return tables.names();
  }

  /**
   * The numbers of a variable or a reported definition, or the prices of a constraint over sets, in
   * the order of its table.
   */
  public double[] values(String name) {
    return table(name).numbers(tables.heading(name).numbers().get(0));
  }

  /** With the columns of {@code tables/NAME.csv}. */
  public Table table(String name) {
    return tables.table(name);
  }

  /** The same on the session that solved the job. It can be computed until the answer is closed. */
  public Dataset<Row> dataset(String name) {
    return tables.dataset(name);
  }

  /** The lines that the command line prints. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>(Summary.of(job, outcome));
    if (!file.isEmpty()) {
      lines.add(Summary.line("results", file));
    }
    return lines;
  }

  /** The page report.html. */
  public String report() {
    return report.get();
  }

  /** Removes its temporary files, which otherwise last until the JVM ends. */
  @Override
  public void close() {
    tables.close();
  }
}
