package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.formula.Catalog;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Spelling;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.table.Wanted;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A set that is a table, with the columns that the formulas name. It is held by the driver. */
final class SetTable {
  private static final String WEIGHT = "weight";

  private final JobTable source;
  private final List<Rows.Row> rows;
  private final IndexSet set;

  SetTable(JobTable source, String name) {
    this.source = source;
    BadInputException.requireRoom(
        source.table().count() <= Limits.DIMENSION,
        source.name(),
        "has more rows than the limit of " + Limits.DIMENSION);
    rows = source.naming(source.table()::rows);
    rows.stream().skip(Math.max(0, rows.size() - 1)).forEach(last -> source.naming(last::cells));
    String column = source.column(name).orElse(null);
    set = column == null ? new IndexSet(name, rows.size()) : new IndexSet(name, labels(column));
    for (int i = 0; column != null && i < rows.size(); i++) {
      if (set.find(set.label(i)) != i) {
        throw new BadInputException(
            source.name() + ": " + place(i),
            "has the label "
                + Numbers.quote(set.label(i))
                + " again, after "
                + place(set.find(set.label(i))));
      }
    }
  }

  /** Opens a set's table, with its labels, its weights and some more columns. */
  static JobTable open(Section sets, String name, Set<String> used) {
    JobTable opened =
        JobTable.open(
            sets,
            name,
            new Wanted(
                Stream.concat(used.stream(), Stream.of(name, WEIGHT)).collect(Collectors.toSet()),
                false,
                false));
    BadInputException.require(
        opened.table().count() > 0 || !opened.table().names().isEmpty(),
        opened.name(),
        "has no header and no rows");
    List<String> names = opened.table().names();
    if (opened.column(name).isEmpty()) {
      Cells.nearly(name, names.stream().filter(each -> !used.contains(each)).toList())
          .ifPresent(
              near ->
                  opened.warn(
                      "has no column "
                          + name
                          + ", so its labels are its row numbers; to use "
                          + Numbers.quote(near)
                          + ", name it "
                          + name));
    }
    return opened.using(
        Stream.concat(
                Stream.of(opened.column(name), opened.column(WEIGHT)).flatMap(Optional::stream),
                used.stream().flatMap(each -> opened.column(each).stream()))
            .distinct()
            .toList());
  }

  /** The column that a formula's {@code set.name} means. */
  static String column(JobTable table, String name) {
    return table
        .column(name)
        .orElseThrow(
            () ->
                new BadInputException(
                    table.name(),
                    "has no column " + name + "; " + Spelling.advise(name, table.table().names())));
  }

  JobTable source() {
    return source;
  }

  IndexSet set() {
    return set;
  }

  private String place(int row) {
    return rows.get(row).place("row " + (row + 1));
  }

  private <V> V at(int row, Supplier<V> action) {
    try {
      return action.get();
    } catch (BadInputException e) {
      throw e.in(source.name() + ": " + place(row));
    }
  }

  private List<String> labels(String column) {
    return IntStream.range(0, rows.size())
        .mapToObj(i -> at(i, () -> Cells.label(rows.get(i).cells(), column)))
        .toList();
  }

  Catalog.Datum numbers(String name) {
    String column = column(source, name);
    int length = rows.isEmpty() ? 1 : Cells.length(rows.get(0).cells().get(column));
    Limits.requireMatrix(length, rows.size());
    double[] values = new double[Math.multiplyExact(length, rows.size())];
    for (int i = 0; i < rows.size(); i++) {
      int row = i;
      System.arraycopy(
          at(i, () -> Cells.bounds(rows.get(row).cells(), column, length)),
          0,
          values,
          i * length,
          length);
    }
    return new Catalog.Datum(new Layout(length, List.of(set)), values);
  }

  int[] places(String name, IndexSet target) {
    List<String> labels = labels(column(source, name));
    return IntStream.range(0, rows.size())
        .map(i -> at(i, () -> target.place(labels.get(i))))
        .toArray();
  }

  Optional<Catalog.Datum> weights() {
    return source
        .column(WEIGHT)
        .map(
            column -> {
              double[] weights = new double[rows.size()];
              Arrays.setAll(weights, i -> at(i, () -> Cells.weight(rows.get(i).cells(), column)));
              BadInputException.require(
                  rows.isEmpty() || Vectors.maxAbs(weights) > 0,
                  source.name(),
                  "its weights are all 0");
              return new Catalog.Datum(new Layout(1, List.of(set)), weights);
            });
  }

  void digest(Digest digest) {
    for (String column : new TreeSet<>(source.table().columns())) {
      digest.add(column);
      for (Rows.Row row : rows) {
        Cells.digest(row.cells().get(column), digest);
      }
    }
  }
}
