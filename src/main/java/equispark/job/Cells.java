package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Written;
import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import equispark.label.Label;
import equispark.linalg.Digest;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** The numbers in the cells of a table. */
final class Cells {
  private Cells() {}

  /** How many entries a cell has. */
  static int length(@Nullable Object cell) {
    return cell instanceof double[] vector ? vector.length : 1;
  }

  static Label label(Map<String, Object> row, String column) {
    Object cell = row.get(column);
    if (cell == null || cell instanceof double[] || cell instanceof List || cell instanceof Map) {
      throw new BadInputException(
          "the column "
              + (column.isEmpty() ? "of labels" : column)
              + (cell == null ? " is empty" : " has a list, not a label"));
    }
    return Label.of(cell);
  }

  static double number(String label) {
    double number = Numbers.parse(label.strip());
    if (Double.isNaN(number)) {
      throw new BadInputException("the label " + Numbers.quote(label) + " is not a number");
    }
    return number;
  }

  static double weight(Map<String, Object> row, String column) {
    double weight = finite(row, column, 1)[0];
    if (weight < 0) {
      throw new BadInputException("the column " + column + " is negative");
    }
    return weight;
  }

  static void digest(@Nullable Object cell, Digest digest) {
    double[] numbers = numbers(cell);
    if (numbers == null) {
      digest.add(cell instanceof Label label ? label.stored() : String.valueOf(cell));
    } else {
      digest.add(numbers);
    }
  }

  /** A cell's entries, of which it must have so many. Nobody writes to them. */
  static double[] finite(Map<String, Object> row, String column, int length) {
    return read(row, column, length, Double::isFinite);
  }

  /** The same, but they may be infinite. */
  static double[] bounds(Map<String, Object> row, String column, int length) {
    return read(row, column, length, value -> !Double.isNaN(value));
  }

  private static double[] read(
      Map<String, Object> row, String column, int length, DoublePredicate fit) {
    Object cell = row.get(column);
    double[] own = numbers(cell);
    if (own == null
        || own.length != length
        || !(length == 1 ? fit.test(own[0]) : Arrays.stream(own).allMatch(fit))) {
      throw new BadInputException(
          "the column "
              + column
              + (cell == null
                  ? " is empty"
                  : own == null || cell instanceof Written
                      ? " has "
                          + Numbers.quote(cell.toString())
                          + ", which is not a finite number with the file's decimal mark and no units"
                      : own.length != length
                          ? " has " + own.length + " entries, but " + length + " in the first row"
                          : " is not finite"));
    }
    return own;
  }

  private static double @Nullable [] numbers(@Nullable Object cell) {
    return cell instanceof double[] vector
        ? vector
        : cell instanceof Number number
            ? new double[] {number.doubleValue()}
            : cell instanceof Boolean flag
                ? new double[] {flag ? 1 : 0}
                : cell instanceof String text && !Double.isNaN(Numbers.cell(text))
                    ? new double[] {Numbers.cell(text)}
                    : null;
  }

  /**
   * A column that is nearly a name: the same but for letter case, a unit, signs between words or
   * one slip of the keyboard; or one that has the name among its words.
   */
  static Optional<String> nearly(String name, Collection<String> columns) {
    List<String> wanted = words(name);
    String joined = String.join("", wanted);
    return columns.stream()
        .filter(
            column ->
                !wanted.isEmpty()
                    && (Collections.indexOfSubList(words(column), wanted) >= 0
                        || Spelling.distance(
                                joined, String.join("", words(column.replaceAll("[(\\[].*", ""))))
                            <= (joined.length() < 5 ? 0 : 1)))
        .findFirst();
  }

  private static List<String> words(String name) {
    return Arrays.stream(name.split("[^\\p{L}\\d]+|(?<=\\p{Ll})(?=\\p{Lu})"))
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }
}
