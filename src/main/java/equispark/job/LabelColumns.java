package equispark.job;

import equispark.data.Headings;
import equispark.data.Numbers;
import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds where a table of data has the labels of each set: in a column, or along the top. */
final class LabelColumns {
  /** So many rows show what a column holds. */
  private static final int WITNESSES = 100;

  private final JobTable source;
  private final List<IndexSet> over;

  /** Null for a set that has none. */
  private final @Nullable String[] columns;

  private final List<String> others;

  /** With the name of the column of values, which the table need not have. */
  LabelColumns(JobTable source, List<IndexSet> over, String values) {
    this.source = source;
    this.over = over;
    columns =
        over.stream().map(set -> source.column(set.name()).orElse(null)).toArray(String[]::new);
    others = new ArrayList<>(source.table().names());
    others.removeAll(Arrays.asList(columns));
    if (others.size() > 1
        && lacking().length > 0
        && !takeCorner()
        && lacking().length == over.size()
        && over.size() <= 2) {
      takeFirst(source.column(values).orElse(null));
    }
  }

  /** That of a set, by its place. */
  @Nullable String column(int set) {
    return columns[set];
  }

  /** The places of the sets that have no column. */
  int[] lacking() {
    return Vectors.where(columns.length, i -> columns[i] == null);
  }

  /** The columns that hold no labels, without the row numbers that pandas and R write. */
  List<String> others() {
    return others.stream().filter(column -> !isIndex(column)).toList();
  }

  /** Those of a wide table that hold values, without one of totals. Each must have its label. */
  List<String> along(IndexSet top) {
    int unnamed = source.table().names().indexOf("");
    BadInputException.require(
        unnamed <= 0 || cells("", Integer.MAX_VALUE).allMatch("null"::equals),
        source.name(),
        "its column " + (unnamed + 1) + " has values, but no label of " + top + " above them");
    return others().stream().filter(column -> !isTotal(column, top)).toList();
  }

  /** Whether a row says that it sums up others, by a word that is no label. */
  boolean isTotal(Map<String, Object> cells) {
    for (int i = 0; i < columns.length; i++) {
      String column = columns[i];
      if (column != null
          && cells.get(column) instanceof String text
          && isTotal(text, over.get(i))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isTotal(String text, IndexSet set) {
    return set.find(text) < 0 && Headings.isTotal(text);
  }

  /** Whether most of the other columns are named by labels of a set. */
  boolean isAlong(IndexSet set) {
    return 2 * others.stream().filter(each -> set.find(each) >= 0).count()
        >= Math.max(1, others.size() - 1);
  }

  /** The set that a corner such as hour\bus names for the rows, at 0, or for the columns; or −1. */
  private int inCorner(int part) {
    List<String> corner = List.of(others.get(0).split("\\\\", 2));
    return IntStream.range(0, corner.size() == 2 ? over.size() : 0)
        .filter(i -> over.get(i).name().equalsIgnoreCase(corner.get(part)))
        .findFirst()
        .orElse(-1);
  }

  private boolean takeCorner() {
    int side = inCorner(0);
    if (side < 0 || columns[side] != null) {
      return false;
    }
    columns[side] = others.remove(0);
    return true;
  }

  /** A first column under another name, or none, holds the labels down the side. */
  private void takeFirst(@Nullable String values) {
    if (others.size() > 2
        && isIndex(others.get(0))
        && holdsLabels(others.get(1), values)
        && counts(others.get(0))) {
      others.remove(0);
    }
    if (over.size() == 1
        && source.table().count() <= 1
        && others.stream().allMatch(this::isLabel)) {
      return;
    }
    String first = others.get(0);
    BadInputException.require(
        first.isEmpty() || !isLabel(first),
        source.name(),
        "its header starts with the label "
            + Numbers.quote(first)
            + ", so a header or a column of labels is missing; it needs a column "
            + over.stream().filter(set -> set.find(first) < 0).findFirst().orElse(over.get(0)));
    boolean firstOnTop =
        over.size() == 2
            && (inCorner(1) >= 0
                ? inCorner(1) == 0
                : !isAlong(over.get(1)) && isAlong(over.get(0)));
    columns[firstOnTop ? 1 : 0] = others.remove(0);
  }

  /** Of the column after an index. */
  private boolean holdsLabels(String column, @Nullable String values) {
    if (over.size() == 2) {
      return !isLabel(column);
    }
    return values == null
        || (!column.equals(values) && cells(column, WITNESSES).allMatch(this::isLabel));
  }

  private boolean isLabel(String text) {
    return over.stream().anyMatch(set -> set.find(text) >= 0);
  }

  private static boolean isIndex(String column) {
    return column.isEmpty() || column.startsWith("\\");
  }

  private Stream<String> cells(String column, int most) {
    return source.naming(() -> source.table().select(List.of(column)).head(most)).stream()
        .map(row -> String.valueOf(row.given().get(column)));
  }

  /** Whether a column is 0, 1, 2, …. */
  private boolean counts(String column) {
    List<String> cells = cells(column, Integer.MAX_VALUE).toList();
    return IntStream.range(0, cells.size()).allMatch(i -> cells.get(i).equals(Integer.toString(i)));
  }

  /**
   * What the labels in a set's column are matched with. An index that only counts the set's rows
   * from 0 goes by position, unless those numbers are its labels.
   *
   * @param index gives for a set what an index without a name is matched with
   */
  IndexSet matched(int place, UnaryOperator<IndexSet> index) {
    String column = columns[place];
    if (column == null || !isIndex(column)) {
      return over.get(place);
    }
    IndexSet set = index.apply(over.get(place));
    if (source.table().count() != set.size()
        || IntStream.range(0, set.size()).allMatch(i -> set.find(Integer.toString(i)) >= 0)
        || !counts(column)) {
      return set;
    }
    set.requireOrder();
    return new IndexSet(set.name(), IntStream.range(0, set.size()).boxed().toList());
  }
}
