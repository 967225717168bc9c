package equispark.data;

import equispark.data.TextCells.Line;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells the titles, headers and row labels of a text file from its data. What may be data with a
 * slip in it is never skipped.
 */
public final class Headings {
  private static final String FUNCTIONS =
      "sqrt|exp|log\\w*|ln|a?sinh?|a?cosh?|a?tanh?|abs|pow|(?:np|numpy|math)\\.\\w+|float\\d*";

  /**
   * A cell that was meant as a number, or stands for a missing one: it has a digit before any
   * letter, is a short sign, a call of a function or a multiple of pi, or has a letter for its
   * first digit.
   */
  private static final Pattern NUMERIC =
      Pattern.compile(
          "(?i)(?!\\[\\d+,?]$|\\[,\\d+]$)[^\\p{L}\\d]{0,3}\\d.*|[^\\p{L}\\d#%_\\s]{1,2}|#.*[!?]|=.*\\p{L}.*"
              + "|\\W?(?:inf|infinity|∞|nan|n/?a|null|none|true|false)\\W?|\\W?(?:"
              + FUNCTIONS
              + ") ?\\(\\W?(?:\\d|pi\\b).*|[-+\\u2010-\\u2014\\u2212](?:pi|π).*|(?:pi|π) ?[*/^+-] ?\\d.*|-?[oil][.,]\\d+");

  private static final Pattern INDEX_NAME = Pattern.compile("(?i)|unnamed: 0|index|id");

  /** What R calls columns that have no name. */
  private static final Pattern R_NAME = Pattern.compile("[A-Za-z]\\d+|x");

  /** What spreadsheets and pandas call a row of sums, in some languages. */
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)\\W*(?:(?:grand|sub)\\W?)?(?:totals?|totale|totaal|totalt|sum|summe|somme|suma|soma|gesamt\\p{L}*|итого|всего|合计|总计|合計)(?:[\\s:(].*)?|.*\\stotal");

  /** These also name ordinary scenarios. */
  private static final Pattern SUMMARY =
      Pattern.compile("(?i)all|overall|ergebnis|average|avg|mean|mittelwert|moyenne");

  private Headings() {}

  /** Whether a label says that its row is the sum of the others. */
  public static boolean isTotal(String label) {
    return TOTAL.matcher(label).matches();
  }

  /** Whether a label may say that its row sums up the others. */
  public static boolean isSummary(String label) {
    return isTotal(label) || SUMMARY.matcher(label).matches();
  }

  /**
   * Whether an entry of a row that is labelled as a summary is, to three digits, the sum or the
   * mean of so many others.
   */
  public static boolean summarises(double[] row, double[] sums, long others) {
    return others > 1
        && IntStream.range(0, row.length)
            .anyMatch(
                j ->
                    row[j] != 0
                        && (shows(row[j], sums[j]) || shows(row[j], sums[j] / (double) others)));
  }

  /** Whether a number is another as a spreadsheet may show it, with three digits. */
  public static boolean shows(double shown, double number) {
    return Math.abs(shown - number) <= 5e-3 * Math.abs(shown);
  }

  /** What the first row of data may be instead. A title above it does not name its columns. */
  static ParsedMatrix.Header firstRow(List<Line> data, int first, @Nullable Line header) {
    List<String> cells = data.get(0).cells();
    if (data.size() == 1 || (header != null && header.cells().size() >= cells.size() - first)) {
      return ParsedMatrix.Header.NONE;
    } else if (header == null && counts(cells, 0)) {
      return ParsedMatrix.Header.NUMBERS;
    }
    List<String> names = cells.subList(first, cells.size());
    boolean years =
        names.size() + first > 1
            && new HashSet<>(names).size() == names.size()
            && names.stream().allMatch(Headings::isYear)
            && !data.get(1).cells().stream().skip(first).allMatch(Headings::isYear);
    boolean periods =
        first > 0
            && names.size() > 1
            && IntStream.range(0, names.size())
                .allMatch(j -> names.get(j).equals(Integer.toString(j + 1)));
    return years || periods ? ParsedMatrix.Header.PERIODS : ParsedMatrix.Header.NONE;
  }

  private static boolean isYear(String cell) {
    return cell.matches("(?:19|20)\\d\\d|2100");
  }

  /** Whether a cell may be a column's unit, and is neither a number nor a missing one. */
  public static boolean mayBeUnit(String cell) {
    return cell.matches("[-%\\p{Sc}]") || !(isNumeric(cell) || Numbers.isDate(cell));
  }

  static boolean isNumeric(String cell) {
    return !Double.isNaN(Numbers.parse(cell))
        || (NUMERIC.matcher(cell).matches() && !Numbers.isDate(cell) && !TextCells.isLabel(cell))
        || cell.matches("#.*[!?]|#N/A");
  }

  /** Whether the cells from {@code first} on are 0, 1, 2, …. */
  static boolean counts(List<String> cells, int first) {
    return IntStream.range(first, cells.size())
        .allMatch(i -> cells.get(i).equals(Integer.toString(i - first)));
  }

  /** A title or a header. A row of data with one bad cell is neither. */
  static boolean isHeading(List<String> cells, int width, boolean labelled) {
    if (cells.stream().noneMatch(Headings::isNumeric)) {
      return true;
    }
    String first = cells.get(0);
    if (isNumeric(first)) {
      return false;
    }
    if (!labelled
        && cells.stream().filter(cell -> !isNumeric(cell) && !cell.isEmpty()).count()
            > Math.max(1, cells.size() / 2)) {
      return true;
    }
    return cells.size() == width
        ? (INDEX_NAME.matcher(first).matches() && (labelled || counts(cells, 1)))
            || (labelled && width > 2 && counts(cells, 1))
        : !first.isEmpty()
            && (!labelled || cells.stream().skip(1).anyMatch(cell -> !isNumeric(cell)));
  }

  /**
   * Whether the last line above a single column is rather its first entry: one that is missing, or
   * has a word beside its number.
   */
  static boolean isFirstEntry(List<Line> above) {
    String text = String.join(" ", above.get(above.size() - 1).cells());
    boolean named =
        above.size() > 1
            && above.get(above.size() - 2).cells().size() == 1
            && !above.get(above.size() - 2).cells().get(0).contains(" ");
    return text.isEmpty() || text.matches(named ? "\\S+ -?[\\d.,]+" : "\\p{Ll}\\S* -?\\d+[.,]\\d+");
  }

  /** The columns at the right that have a name, and only remarks beneath it. */
  static int remarks(List<String> names, List<Line> data) {
    int width = names.size();
    while (width > 1 && holdsRemarks(data, width - 1)) {
      width--;
    }
    return names.size() - width;
  }

  private static boolean holdsRemarks(List<Line> data, int column) {
    List<String> cells =
        data.stream()
            .filter(line -> column < line.cells().size())
            .map(line -> line.cells().get(column))
            .filter(cell -> !cell.isEmpty())
            .toList();
    return !cells.isEmpty()
        && cells.stream().noneMatch(cell -> isNumeric(cell) || Numbers.isDate(cell))
        && (cells.size() > 1 || !cells.get(0).matches(".*\\d.*"));
  }

  /**
   * Whether the first column holds the rows' numbers. pandas leaves its name empty. R leaves it
   * out, so that its header can look like a title.
   */
  static boolean marksIndex(Line header, List<Line> data, TextCells file) {
    List<String> names = header.cells();
    int width = data.get(0).cells().size();
    if (names.size() != width - 1
        || names.stream().anyMatch(name -> name.isEmpty() || TextCells.isNumber(name))) {
      return names.size() == width && width > 1 && INDEX_NAME.matcher(names.get(0)).matches();
    }
    List<String> firsts = data.stream().map(line -> line.cells().get(0)).toList();
    boolean whole =
        firsts.stream().allMatch(cell -> cell.matches("[1-9]\\d*"))
            && new HashSet<>(firsts).size() == firsts.size();
    boolean separated = names.size() > 1 && file.separator() != TextCells.SPACE;
    if (data.stream().allMatch(line -> file.labelled().contains(line.number()))
        || ((whole || numbersRows(data)) && names.stream().allMatch(R_NAME.asMatchPredicate()))
        || (separated && numbersRows(data))) {
      return true;
    }
    if (whole && (separated || (numbersRows(data) && firsts.get(0).equals("1")))) {
      throw header.fault(
          "has one name fewer than the rows have cells, so the first column may be data or R's row names; save with row.names = FALSE, or start a title with #");
    }
    return false;
  }

  /** Whether the first cells count the rows, from 0 or from 1. */
  public static boolean numbersRows(List<Line> data) {
    return data.size() > 1
        && IntStream.of(0, 1)
            .anyMatch(
                first ->
                    IntStream.range(0, data.size())
                        .allMatch(
                            i -> data.get(i).cells().get(0).equals(Integer.toString(first + i))));
  }

  /**
   * The lines above the last of the data that are no part of it, and the columns of labels and
   * remarks, in words.
   */
  static String skipped(List<Line> data, boolean labels, int remarks) {
    List<String> parts = new ArrayList<>();
    long next = 1;
    for (Line line : data) {
      if (line.number() > next) {
        parts.add(
            line.number() == next + 1
                ? "line " + next
                : "lines " + next + " to " + (line.number() - 1));
      }
      next = line.number() + 1;
    }
    return Stream.of(
            parts.stream().limit(5),
            Stream.of("more lines").filter(more -> parts.size() > 5),
            Stream.of("the first column").filter(column -> labels),
            Stream.of(remarks == 1 ? "the last column" : "the last " + remarks + " columns")
                .filter(columns -> remarks > 0))
        .flatMap(each -> each)
        .collect(Collectors.joining(", "));
  }
}
