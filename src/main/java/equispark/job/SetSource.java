package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.guard.BadInputException;
import equispark.label.Label;
import equispark.label.LabelType;
import equispark.linalg.Vectors;
import equispark.table.Wanted;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table of a set, with the columns of its labels and its weights.
 *
 * @param labels null if its rows count from 1
 * @param weight null if its rows count alike
 * @param unclear why a mean over it is refused; or empty
 * @param rivals the columns that the job leaves free to be its labels
 */
record SetSource(
    JobTable table,
    @Nullable String labels,
    @Nullable String weight,
    String unclear,
    List<String> rivals) {
  /** The first so many rows show whether a column is a key. */
  private static final int WITNESSES = 1000;

  /** Whether an entry of {@code sets} names a table. */
  static boolean isTable(Object value) {
    return value instanceof Map
        || (value instanceof String text && Double.isNaN(Numbers.parse(text)));
  }

  /** With the columns that the formulas use. */
  static SetSource open(Section sets, String name, Set<String> used) {
    boolean keyed = sets.get(name) instanceof Map;
    Section keys = keyed ? sets.section(name) : new Section(sets.name(name), new HashMap<>(), null);
    keys.allow("file", "labels", "weight");
    String labelsName = keys.has("labels") ? keys.text("labels") : name;
    String weightName = keys.has("weight") ? keys.text("weight") : "weight";
    Set<String> names = new HashSet<>(used);
    names.addAll(List.of(labelsName, weightName));
    Wanted wanted = new Wanted(names, Set.of(labelsName), false, false);
    JobTable table =
        keyed ? JobTable.open(keys, "file", wanted) : JobTable.open(sets, name, wanted);
    BadInputException.require(
        table.table().count() > 0 || !table.table().names().isEmpty(),
        table.name(),
        "has no header and no rows");
    String labels = column(table, keys, "labels", labelsName);
    String weight = column(table, keys, "weight", weightName);
    List<String> data = used.stream().flatMap(each -> table.column(each).stream()).toList();
    List<String> rivals =
        labels != null || keys.has("labels")
            ? List.of()
            : table.table().names().stream()
                .filter(
                    each -> !each.equals(weight) && (!data.contains(each) || isKeyName(each, name)))
                .toList();
    JobTable read =
        table.using(
            Stream.of(Stream.ofNullable(labels), Stream.ofNullable(weight), data.stream())
                .flatMap(each -> each)
                .distinct()
                .toList());
    String unclear = keys.has("weight") ? "" : unclear(read, weight, data, sets.name(name));
    SetSource source = new SetSource(read, labels, weight, unclear, rivals);
    source.requireNoKey(name, rivals.stream().filter(each -> !data.contains(each)).toList());
    return source;
  }

  private static @Nullable String column(JobTable table, Section keys, String key, String name) {
    if (!keys.has(key)) {
      return table.column(name).orElse(null);
    }
    return name.equals("none") ? null : table.required(name);
  }

  private static boolean isKeyName(String column, String set) {
    return column.equalsIgnoreCase("id") || Cells.nearly(set, List.of(column)).isPresent();
  }

  private static String unclear(
      JobTable table, @Nullable String weight, List<String> data, String key) {
    Optional<String> doubtful =
        weight == null ? table.probabilities() : Optional.of(weight).filter(data::contains);
    return doubtful
        .map(
            column ->
                "its column "
                    + column
                    + (weight == null
                        ? " seems meant to weigh the mean"
                        : " is data in a formula, and would also weigh the mean")
                    + "; write "
                    + key
                    + " { file = ..., weight = "
                    + column
                    + " }, or weight = none if the rows count alike")
        .orElse("");
  }

  /** Results by row number would be joined to such a column, and a number land on another row. */
  private void requireNoKey(String name, List<String> unused) {
    List<String> named = unused.stream().filter(each -> isKeyName(each, name)).toList();
    String doubt = doubt(name, named);
    if (!doubt.isEmpty()) {
      throw new BadInputException(doubt);
    }
    Cells.nearly(name, named)
        .ifPresent(
            near ->
                table.warn(
                    "has no column "
                        + name
                        + ", so its labels are its row numbers; to use "
                        + Numbers.quote(near)
                        + ", write labels = "
                        + near));
  }

  /** The message for a job that refers to its row numbers, if those could mean another column. */
  String doubt(String name) {
    return doubt(name, rivals);
  }

  private String doubt(String name, List<String> columns) {
    List<Rows.Row> rows =
        columns.isEmpty()
            ? List.of()
            : table.naming(() -> table.table().select(columns).head(WITNESSES));
    return columns.stream()
        .filter(column -> numbersOtherwise(rows, column))
        .findFirst()
        .map(
            column ->
                table.name()
                    + ": has no column "
                    + name
                    + ", so its rows count from 1, but "
                    + (column.isEmpty() ? "its first column" : "its column " + column)
                    + " numbers them otherwise; write sets."
                    + name
                    + " { file = ..., labels = "
                    + (column.isEmpty() ? "\"\"" : column)
                    + " }, or labels = none for the row numbers")
        .orElse("");
  }

  /** Whether it holds distinct whole numbers, of which one is another row's number. */
  private boolean numbersOtherwise(List<Rows.Row> rows, String column) {
    double[] keys =
        rows.stream()
            .mapToDouble(row -> Numbers.parse(String.valueOf(row.given().get(column))))
            .toArray();
    boolean pandasCount =
        column.isEmpty() && Vectors.where(keys.length, i -> keys[i] != i).length == 0;
    return !pandasCount
        && Arrays.stream(keys).allMatch(key -> key == Math.rint(key))
        && Arrays.stream(keys).distinct().count() == keys.length
        && Vectors.where(
                    keys.length,
                    i -> keys[i] != i + 1 && keys[i] >= 1 && keys[i] <= table.table().count())
                .length
            > 0;
  }

  /**
   * That of its labels. It takes a pass over them, so it is left as text unless Parquet is written.
   */
  LabelType type() {
    String column = labels;
    if (column == null || !table.files().writesParquet()) {
      return column == null ? LabelType.WHOLE : LabelType.TEXT;
    }
    try (Rows.Cursor cursor = table.table().select(List.of(column)).from(0)) {
      Stream<Rows.Row> rows = Stream.generate(cursor::next).limit(table.table().count());
      return table.naming(
          () -> LabelType.of(rows.map(row -> Label.of(row.given().getOrDefault(column, "")))));
    }
  }

  /** For a mean over its rows. */
  void requireClearWeights() {
    BadInputException.require(unclear.isEmpty(), table.name(), unclear);
  }

  /** The message for a job that goes by the order of its rows, if they have none. */
  String disorder() {
    return table.table().isOrdered()
        ? ""
        : table.name()
            + ": a folder or a DataFrame has no order of rows, and only labels that are numbers or times can be put in order; give the set as one file or a list";
  }
}
