package equispark.job;

import equispark.engine.Rows;
import equispark.formula.Catalog;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Text;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import equispark.table.Table;
import equispark.table.Wanted;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads data over sets from a table, and matches it by label. A long table has a column for each
 * set, and one of values. A wide one has the labels of one set along its top.
 */
final class LabelledData {

  private final String name;
  private final Section keys;
  private final List<IndexSet> over;
  private final JobTable source;

  private final LabelColumns columns;

  /** What the labels of each set's column are matched with. */
  private final IndexSet[] matched;

  private final BitSet given = new BitSet();
  private double[] values = {};
  private int size;

  private LabelledData(
      String name, Section keys, List<IndexSet> over, UnaryOperator<IndexSet> index) {
    this.name = name;
    this.keys = keys;
    this.over = over;

    Set<String> labels = over.stream().map(IndexSet::name).collect(Collectors.toSet());
    Set<String> names = new HashSet<>(labels);
    String wanted = keys.has("column") ? keys.text("column") : name;
    names.add(wanted);
    source = JobTable.open(keys, "file", new Wanted(names, labels, true, false));
    columns = new LabelColumns(source, over, wanted);
    matched =
        IntStream.range(0, over.size())
            .mapToObj(i -> columns.matched(i, index))
            .toArray(IndexSet[]::new);
  }

  /** Given for each set what an index without a name is matched with. */
  static Catalog.Datum read(
      String name, Section keys, List<IndexSet> over, UnaryOperator<IndexSet> index) {
    keys.allow("file", "over", "column", "default", "values");
    BadInputException.require(!over.isEmpty(), keys.name("over"), "must name a set");
    double count = Layout.combinations(over);
    BadInputException.requireRoom(
        count <= Limits.VALUE_ENTRIES,
        keys.name("over"),
        Layout.names(over)
            + " have "
            + Text.number(count)
            + " combinations, beyond the limit of "
            + Limits.VALUE_ENTRIES);
    Limits.requireHeap(8 * count, keys.name("over") + ": data " + Layout.describe(over));
    return keys.has("values")
        ? listed(keys.allow("over", "values"), "values", over)
        : new LabelledData(name, keys, over, index).read();
  }

  /**
   * Without labels, in the order of the sets': a list over one set, or over two a row for each of
   * the first.
   */
  static Catalog.Datum listed(Section keys, String key, List<IndexSet> over) {
    Matrix matrix = new NumericValue(keys, key).over(over);
    Layout layout = new Layout(1, over);
    boolean fits =
        (long) matrix.rows() * matrix.columns() == layout.length()
            && (over.size() == 1
                ? Math.min(matrix.rows(), matrix.columns()) == 1
                : over.size() == 2 && matrix.rows() == over.get(0).size());
    BadInputException.require(
        fits,
        keys.name(key),
        "is "
            + matrix.rows()
            + " x "
            + matrix.columns()
            + ", but "
            + (over.size() > 2
                ? "serves for one set or two; give a file with a column for each set"
                : over.stream()
                    .map(set -> set + " has " + Text.count(set.size(), "label", "labels"))
                    .collect(Collectors.joining(", and "))));
    return new Catalog.Datum(layout, matrix.dense().data());
  }

  private Catalog.Datum read() {

    int[] lacking = columns.lacking();
    if (lacking.length > 1
        || (lacking.length == 1
            && (keys.has("column") || !columns.isAlong(over.get(lacking[0]))))) {
      throw new BadInputException(
          source.name(),
          "has no column "
              + over.get(lacking[0])
              + ", nor its labels along the top; its columns are "
              + source.columns());
    }

    int top = lacking.length == 1 ? lacking[0] : -1;
    List<String> numeric =
        top < 0 ? List.of(valueColumn(columns.others())) : columns.along(over.get(top));
    int[] places =
        numeric.stream()
            .mapToInt(column -> top < 0 ? 0 : source.naming(() -> over.get(top).place(column)))
            .toArray();
    Table table =
        source
            .selecting(
                Stream.concat(
                        IntStream.range(0, over.size())
                            .mapToObj(columns::column)
                            .filter(Objects::nonNull),
                        numeric.stream())
                    .toList())
            .table();
    try (Rows.Cursor cursor = table.from(0)) {
      for (long i = 1; i <= table.count(); i++) {
        Rows.Row row = source.naming(cursor::next);
        Map<String, Object> cells = source.naming(row::cells);
        if (i == table.count() && columns.isTotal(cells)) {
          source.warn(row.place("the last row") + " has totals, and was left out");
          break;
        }
        try {
          for (int c = 0; c < places.length; c++) {
            take(cells, numeric.get(c), places[c]);
          }
        } catch (BadInputException e) {
          throw e.in(source.name() + ": " + row.place("row " + i));
        }
      }
    }
    return completed();
  }

  private String valueColumn(List<String> others) {
    if (keys.has("column")) {
      return source.required(keys.text("column"));
    }
    return others.size() == 1
        ? others.get(0)
        : source
            .column(name)
            .orElseThrow(
                () ->
                    new BadInputException(
                        source.name(),
                        others.isEmpty()
                            ? "has no column of values"
                            : "has the columns "
                                + String.join(", ", others)
                                + " beside its labels; choose one with column = NAME"));
  }

  /** An empty cell gives no value. */
  private void take(Map<String, Object> cells, String column, int along) {
    int combination = 0;
    for (int i = over.size() - 1; i >= 0; i--) {
      String own = columns.column(i);
      combination =
          combination * over.get(i).size()
              + (own == null ? along : matched[i].place(Cells.label(cells, own).text()));
    }
    Object cell = cells.get(column);
    if (cell == null) {
      return;
    } else if (given.get(combination)) {
      throw new BadInputException(
          "gives " + new Layout(1, over).entry(name, combination) + " a second time");
    } else if (size == 0) {
      allocate(Cells.length(cell));
    }
    given.set(combination);
    System.arraycopy(Cells.bounds(cells, column, size), 0, values, combination * size, size);
  }

  private void allocate(int length) {
    size = Math.max(1, length);
    Limits.requireMatrix(size, Math.min(Limits.ROWS, (long) Layout.combinations(over)));
    values =
        Vectors.filled(
            new Layout(size, over).length(),
            keys.has("default")
                ? new NumericValue(keys, "default")
                    .bounds(new ExpectedSize(1, "it is one number"), 0)[0]
                : 0);
  }

  private Catalog.Datum completed() {
    Layout labels = new Layout(1, over);
    int missing = labels.length() - given.cardinality();
    if (missing > 0 && !keys.has("default")) {
      throw new BadInputException(
          source.name(),
          "has no value for "
              + labels.entry(name, given.nextClearBit(0))
              + (missing > 1 ? ", nor for " + (missing - 1) + " more" : "")
              + "; add it, or give a default");
    } else if (size == 0) {
      allocate(1);
    }
    return new Catalog.Datum(new Layout(size, over), values);
  }
}
