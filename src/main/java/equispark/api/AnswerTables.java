package equispark.api;

import equispark.engine.spark.BatchFile;
import equispark.engine.spark.Datasets;
import equispark.formula.Output;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Spelling;
import equispark.job.Job;
import equispark.job.OutputKeys;
import equispark.label.Heading;
import equispark.label.IndexSet;
import equispark.output.ResultTable;
import equispark.run.Outcome;
import equispark.run.Quantity;
import equispark.run.RowAnswers;
import equispark.table.TableWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The tables of an answer. Those over a split set wait in temporary files, and not in the driver's
 * heap.
 */
final class AnswerTables implements AutoCloseable {
  private final Map<String, Heading> headings = new LinkedHashMap<>();
  private final Map<String, List<Heading.Batch>> held = new HashMap<>();
  private final Map<String, BatchFile> files = new HashMap<>();
  private final Scratch scratch = new Scratch();
  private final @Nullable SparkSession session;
  private final Map<String, DataType> types;
  private final Job job;
  private final Outcome outcome;

  /** The engine must be open, if the split rows are to be kept. */
  AnswerTables(
      Job job,
      Outcome outcome,
      boolean keepRows,
      @Nullable SparkSession session,
      Map<String, DataType> types) {
    this.job = job;
    this.outcome = outcome;
    this.session = session;
    this.types = types;
    RowAnswers rows = outcome.rows();
    if (keepRows) {
      // The ids of the residuals are read from the job's tables, which may not last.
      hold();
    }
    if (keepRows && rows != null && !rows.headings().isEmpty()) {
      List<BatchFile> own = rows.headings().stream().map(this::file).toList();
      rows.gather(
          block ->
              new RowAnswers.Part() {
                @Override
                public void add(List<Heading.Batch> batches) {
                  IntStream.range(0, own.size())
                      .forEach(table -> own.get(table).add(batches.get(table)));
                }

                @Override
                public void close() {
                  // Each batch is in its file already.
                }
              });
    }
  }

  private BatchFile file(Heading heading) {
    headings.put(heading.name(), heading);
    return files.computeIfAbsent(heading.name(), name -> new BatchFile(scratch.file()));
  }

  private void hold() {
    if (!held.isEmpty()) {
      return;
    }
    Stream<Quantity> plain =
        outcome.quantities().stream()
            .filter(
                each ->
                    outcome.hasPoint()
                        && !each.output().hasTable()
                        && each.output().kind() != Output.Kind.CONSTRAINT);
    Stream.concat(plain.map(ResultTable::of), ResultTable.of(job, outcome).stream())
        .forEach(
            table -> {
              headings.put(table.heading().name(), table.heading());
              held.put(table.heading().name(), table.batches());
            });
  }

  synchronized List<String> names() {
    hold();
    return List.copyOf(headings.keySet());
  }

  synchronized Heading heading(String name) {
    List<String> names = names();
    Heading heading = headings.get(name);
    if (heading == null) {
      throw new BadInputException(
          name,
          names.isEmpty()
              ? "has no value, since the status is " + outcome.status().key()
              : "is not in the answer; " + Spelling.advise(name, names));
    }
    return heading;
  }

  synchronized Table table(String name) {
    Heading heading = heading(name);
    List<Heading.Batch> batches = held.containsKey(name) ? held.get(name) : file(heading).read();
    long count = batches.stream().mapToLong(batch -> batch.numbers()[0].length).sum();
    Limits.requireHeap(
        8.0 * count * (heading.sets().size() + heading.numbers().size() + 1),
        name + ": holding its table");
    String[][] labels = new String[heading.sets().size()][(int) count];
    double[][] numbers = new double[heading.numbers().size()][(int) count];
    long[] indices = new long[heading.indexed() ? (int) count : 0];
    int[] next = {0};
    for (Heading.Batch batch : batches) {
      heading.<RuntimeException>lines(
          batch,
          (own, index, line) -> {
            int row = next[0]++;
            for (int set = 0; set < labels.length; set++) {
              labels[set][row] = own.get(set);
            }
            for (int c = 0; c < line.length; c++) {
              numbers[c][row] = line[c];
            }
            if (indices.length > 0) {
              indices[row] = index;
            }
          });
    }
    Map<String, Object> columns = new LinkedHashMap<>();
    IntStream.range(0, labels.length)
        .forEach(set -> columns.put(heading.sets().get(set), labels[set]));
    if (heading.indexed()) {
      columns.put(TableWriter.INDEX, indices);
    }
    IntStream.range(0, numbers.length)
        .forEach(c -> columns.put(heading.numbers().get(c), numbers[c]));
    return new Table(columns, (int) count);
  }

  synchronized Dataset<Row> dataset(String name) {
    if (session == null) {
      throw new IllegalStateException("only an answer from solveOn has Datasets; use table");
    }
    Heading heading = heading(name);
    if (!files.containsKey(name)) {
      held.getOrDefault(name, List.of()).forEach(file(heading)::add);
    }
    Map<String, DataType> own = new HashMap<>(types);
    heading.layout().over().stream()
        .filter(IndexSet::isCount)
        .forEach(set -> own.put(set.name(), DataTypes.LongType));
    if (job.output().residuals()
        && name.equals(OutputKeys.RESIDUALS)
        && job.output().words().isEmpty()) {
      own.put("id", DataTypes.LongType);
    }
    return Datasets.of(session, heading, file(heading), own);
  }

  @Override
  public void close() {
    scratch.close();
  }
}
