package equispark.output;

import equispark.data.Storage;
import equispark.engine.Rows;
import equispark.job.Job;
import equispark.job.OutputKeys;
import equispark.label.Heading;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.run.MemberResiduals;
import equispark.run.Outcome;
import equispark.run.Quantity;
import equispark.run.Residuals;
import equispark.table.Table;
import equispark.table.TableWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A table of results that the driver holds. */
public record ResultTable(Heading heading, List<Heading.Batch> batches) {
  /**
   * All that is over sets and is not left to the executors, and the members' residuals if the job
   * asks for them.
   */
  public static List<ResultTable> of(Job job, Outcome outcome) {
    List<ResultTable> tables = new ArrayList<>();
    if (outcome.hasPoint()) {
      outcome.quantities().stream()
          .filter(each -> each.output().hasTable())
          .map(ResultTable::of)
          .forEach(tables::add);
    }
    Residuals residuals = outcome.residuals();
    if (residuals != null && !residuals.each.isEmpty()) {
      tables.add(of(residuals.each, job.output().words()));
    }
    return tables;
  }

  public static ResultTable of(Quantity quantity) {
    return new ResultTable(
        quantity.output().heading(),
        List.of(new Heading.Batch(new String[0][], quantity.columns())));
  }

  private static ResultTable of(List<MemberResiduals> residuals, Map<String, Table> words) {
    Map<String, Rows.Cursor> cursors = new HashMap<>();
    List<Heading.Batch> batches = new ArrayList<>();
    try {
      words.forEach((entry, ids) -> cursors.put(entry, ids.from(0)));
      for (MemberResiduals stretch : residuals) {
        Rows.Cursor ids = cursors.get(stretch.entry());
        String[][] labels = new String[2][stretch.ids().length];
        Arrays.fill(labels[0], stretch.entry());
        Arrays.setAll(
            labels[1],
            i ->
                ids == null
                    ? Long.toString(stretch.ids()[i])
                    : String.valueOf(ids.next().cells().getOrDefault("id", "")));
        batches.add(new Heading.Batch(labels, new double[][] {stretch.residuals()}));
      }
    } finally {
      cursors.values().forEach(Rows.Cursor::close);
    }
    List<IndexSet> columns =
        Stream.of("member", "id").map(name -> new IndexSet(name, List.of(IndexSet.ROW))).toList();
    return new ResultTable(
        new Heading(OutputKeys.RESIDUALS, new Layout(1, columns), List.of("residual")), batches);
  }

  Storage.Content content(boolean parquet) {
    return out -> {
      try (TableWriter writer = TableWriter.open(out, parquet, heading)) {
        for (Heading.Batch batch : batches) {
          heading.lines(batch, writer::row);
        }
      }
    };
  }
}
