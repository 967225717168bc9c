package equispark.table;

import equispark.data.Headings;
import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.guard.BadInputException;
import equispark.label.Label;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Looks for a first or a last row that only sums up the others, as spreadsheets and pandas add one.
 */
public final class Totals {
  /** Up to so many rows are always added up. Beyond, the last must stand out from them. */
  private static final int FEW = 1000;

  private static final double EXACT = 1e-9;

  private Totals() {}

  /**
   * Without a last row whose label and numbers both say so.
   *
   * @throws BadInputException if the first or the last row may be such a row, and that is not sure
   */
  public static Table leftOut(Table table, Consumer<String> warn) {
    long others = table.count() - 1;
    if (others < 1) {
      return table;
    }
    List<Table.Part> parts = new ArrayList<>(table.parts());
    parts.removeIf(part -> part.rows() == 0);
    Table.Part end = parts.remove(parts.size() - 1);
    Set<String> columns = new HashSet<>(end.contents().texts);
    columns.addAll(table.columns());
    Table labelled = table.select(columns);
    isTotal(table, labelled.first(), false, warn);
    try (Rows.Cursor cursor = labelled.from(others)) {
      if (!isTotal(table, cursor.next(), true, warn)) {
        return table;
      }
    }
    parts.add(new Table.Part(end.file(), end.format(), end.rows() - 1, ""));
    return new Table(parts, table.columns(), table.opener());
  }

  private static boolean isTotal(Table table, Rows.Row row, boolean last, Consumer<String> warn) {
    List<String> texts =
        row.given().values().stream()
            .filter(cell -> cell instanceof String || cell instanceof Label)
            .map(Object::toString)
            .toList();
    Optional<String> label = texts.stream().filter(Headings::isSummary).findFirst();
    List<String> used =
        table.columns().stream()
            .filter(name -> !name.equals(Ids.COLUMN) && row.given().get(name) instanceof Number)
            .toList();
    double[] given = numbers(row, used);
    if (used.isEmpty() || (label.isEmpty() && !(last && standsOut(table, used, given)))) {
      return false;
    }
    double[] sums = sums(table, used, last ? 0 : 1, table.count() - 1);
    String place =
        row.place(last ? "the last row" : "the first row")
            + label.map(text -> ", " + Numbers.quote(text) + ",").orElse("");
    boolean total = label.filter(Headings::isTotal).isPresent();
    boolean rounded = label.isPresent();
    boolean all =
        IntStream.range(0, given.length)
            .allMatch(
                j ->
                    rounded
                        ? Headings.shows(given[j], sums[j])
                        : Math.abs(given[j] - sums[j]) <= EXACT * Math.abs(given[j]));
    if (last && total && all) {
      warn.accept(place + " sums up the rows above it, and was left out");
      return true;
    } else if (label.isPresent()
        ? (last && total) || Headings.summarises(given, sums, table.count() - 1)
        : all && texts.isEmpty()) {
      throw new BadInputException(
          place
              + " seems to sum up the other rows; delete it if it does, and else give it a label of its own"
              + (rounded ? " or another place" : ""));
    } else if (all) {
      warn.accept(
          place + " may sum up the rows above it, but was read as a row; delete it if it does");
    }
    return false;
  }

  /** With two rows above, as in 1, 2, 3, a sum is too often chance. */
  private static boolean standsOut(Table table, List<String> used, double[] given) {
    return table.count() > 3
        && Vectors.maxAbs(given) > 0
        && (table.count() <= FEW
            || Vectors.maxAbs(given) > Vectors.maxAbs(sums(table, used, 0, FEW)) / 2);
  }

  private static double[] numbers(Rows.Row row, List<String> names) {
    return names.stream()
        .mapToDouble(
            name -> row.given().get(name) instanceof Number number ? number.doubleValue() : 0)
        .toArray();
  }

  private static double[] sums(Table table, List<String> names, long first, long rows) {
    double[] sums = new double[names.size()];
    try (Rows.Cursor cursor = table.select(names).from(first)) {
      for (long row = 0; row < rows; row++) {
        Vectors.addTo(sums, 1, numbers(cursor.next(), names));
      }
    }
    return sums;
  }
}
