package equispark.data;

import equispark.guard.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;

/**
 * The lines of a text file, split into cells. Empty rows are gone.
 *
 * @param comments the lines that start with a comment's mark, not split
 * @param labelled the numbers of the lines in which the first cell alone is in quotes
 */
public record TextCells(List<Line> lines, List<Line> comments, char separator, Set<Long> labelled) {
  /** Stands for any run of white space. */
  public static final char SPACE = ' ';

  private static final String SEPARATORS = ";\t|,";
  private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"(?=[ \\t]|$)|[^ \\t]++");

  /** What may hold a separator: a quoted cell, or a row's number as R prints it. */
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"|\\[\\d+,]");

  private static final Pattern GROUPED =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([., \u202F])\\d{3}(?:\\1\\d{3})*+([.,])\\d+");
  private static final Pattern LABEL = Pattern.compile(" *\"[^\"]*+\"[^\"]++");
  private static final Pattern COMMENT =
      Pattern.compile(" *+(?:#(?![A-Z/0]{3,}[!?]|N/A)|%|//|```)");
  private static final Pattern REMARK = Pattern.compile("\"[^\"]*+\"|([ \\t](?:#|//) )");
  private static final Pattern DECLARATION = Pattern.compile("(?i)\"?sep=(.)\"?[,;]*");

  /** The separator is chosen by so many lines at the end. */
  private static final int WITNESSES = 100;

  /** A line and its number in the file, from 1. */
  public record Line(long number, List<String> cells) {
    public BadInputException fault(String cause) {
      return new BadInputException("line " + number, cause);
    }

    /** Without empty cells at the end. */
    public int width() {
      int width = cells.size();
      while (width > 0 && cells.get(width - 1).isEmpty()) {
        width--;
      }
      return width;
    }
  }

  /** Lines of one cell each, from the next so many records. */
  public static List<Line> linesOf(Records records, long most) {
    List<Line> lines = new ArrayList<>();
    for (Records.Entry entry = records.next(); entry != null; entry = records.next()) {
      String text = content(entry.text());
      if (!text.isEmpty()) {
        lines.add(new Line(entry.number(), List.of(text)));
      }
      if (lines.size() == most) {
        break;
      }
    }
    return lines;
  }

  /** Whether a line starts with a comment's mark. */
  public static boolean isComment(String line) {
    return !line.isEmpty()
        && " #%/`".indexOf(line.charAt(0)) >= 0
        && COMMENT.matcher(line).lookingAt();
  }

  /** A line without the comment at its end; empty if it has no cell. */
  public static String content(String raw) {
    String line = raw.replace('\u00A0', ' ');
    if ((line.indexOf('#') >= 0 || line.contains("//")) && !isComment(line)) {
      line = withoutRemark(line);
    }
    for (int at = 0; at < line.length(); at++) {
      if (",;|\"".indexOf(line.charAt(at)) < 0 && !Character.isWhitespace(line.charAt(at))) {
        return line;
      }
    }
    // Two quotes alone are how pandas writes a missing value in a single column.
    return line.strip().equals("\"\"") ? line : "";
  }

  /** After a word, a # and a number are part of a label, as in "Unit # 3". */
  private static String withoutRemark(String line) {
    for (Matcher found = REMARK.matcher(line); found.find(); ) {
      if (found.start(1) >= 0
          && !(line.substring(0, found.start()).matches("(?s).*\\p{L}")
              && line.substring(found.end()).matches("(?s)\\d+(?:[,;\\t|].*)?"))) {
        return line.substring(0, found.start());
      }
    }
    return line;
  }

  /** Splits at the separator that Excel's {@code sep=} declares, or that the last lines show. */
  public static TextCells split(List<Line> all) {
    List<Line> whole = all.stream().filter(line -> !isComment(line.cells().get(0))).toList();
    Matcher declared = DECLARATION.matcher(whole.isEmpty() ? "" : whole.get(0).cells().get(0));
    boolean hasDeclaration = declared.matches() && whole.size() > 1;
    char separator =
        hasDeclaration ? declared.group(1).charAt(0) : separator(whole.isEmpty() ? all : whole);
    return split(
        all.stream().filter(line -> !hasDeclaration || !line.equals(whole.get(0))).toList(),
        separator);
  }

  public static TextCells split(List<Line> all, char separator) {
    Map<Boolean, List<Line>> kinds =
        all.stream().collect(Collectors.partitioningBy(line -> isComment(line.cells().get(0))));
    return new TextCells(
        kinds.getOrDefault(false, List.of()).stream().map(line -> split(line, separator)).toList(),
        kinds.getOrDefault(true, List.of()),
        separator,
        all.stream()
            .filter(line -> LABEL.matcher(line.cells().get(0)).matches())
            .map(Line::number)
            .collect(Collectors.toSet()));
  }

  /**
   * One that splits the last line into numbers. Else the one that most lines have outside their
   * quotes, and a space only if it leaves no other inside a word.
   */
  private static char separator(List<Line> whole) {
    if (whole.isEmpty()) {
      return ',';
    }
    Line last = whole.get(whole.size() - 1);
    List<String> bare =
        whole.subList(Math.max(0, whole.size() - WITNESSES), whole.size()).stream()
            .map(line -> QUOTED.matcher(line.cells().get(0)).replaceAll("q").strip())
            .toList();
    String end = bare.get(bare.size() - 1);
    boolean spaced =
        Arrays.stream(end.split("[ \\t]+"))
            .allMatch(
                word -> isNumber(word) || word.chars().allMatch(c -> SEPARATORS.indexOf(c) < 0));
    List<Character> present =
        (SEPARATORS + SPACE)
            .chars()
            .mapToObj(c -> (char) c)
            .filter(c -> end.indexOf(c) >= 0 && (c != SPACE || spaced))
            .toList();
    return present.stream()
        .filter(c -> yieldsNumbers(last, c, 0))
        .findFirst()
        .or(
            () ->
                present.stream()
                    .min(
                        Comparator.comparingLong((Character c) -> lacking(bare, c, true))
                            .thenComparing(c -> !yieldsNumbers(last, c, 1))
                            .thenComparingLong(
                                c -> c == SPACE ? WITNESSES : lacking(bare, c, false))))
        .orElseGet(
            () ->
                SEPARATORS
                    .chars()
                    .mapToObj(c -> (char) c)
                    .filter(c -> c != ',' && last.cells().get(0).indexOf(c) >= 0)
                    .filter(c -> lacking(bare, c, false) < bare.size())
                    .findFirst()
                    .orElse(','));
  }

  /** The lines without a separator, among all or among those that end in a number. */
  private static long lacking(List<String> lines, char separator, boolean numeric) {
    return lines.stream()
        .filter(line -> line.indexOf(separator) < 0)
        .filter(line -> !numeric || line.matches("(?s).*[,;|\\t ][-+]?\\d[\\d.]*"))
        .count();
  }

  private static boolean yieldsNumbers(Line line, char separator, int skipped) {
    try {
      return split(line, separator).cells().stream()
          .skip(skipped)
          .allMatch(cell -> cell.isEmpty() || isNumber(cell));
    } catch (BadInputException badQuotes) {
      return false;
    }
  }

  /** With either decimal mark. */
  public static boolean isNumber(String cell) {
    return !Double.isNaN(Numbers.cell(cell.replace(',', '.')));
  }

  public static Line split(Line line, char separator) {
    String text = line.cells().get(0);
    List<String> cells = new ArrayList<>();
    if (separator == SPACE) {
      WORD.matcher(text)
          .results()
          .forEach(word -> cells.add(word.group(word.start(1) < 0 ? 0 : 1)));
    } else if (text.indexOf('"') < 0) {
      for (int from = 0, to = 0; to >= 0; from = to + 1) {
        to = text.indexOf(separator, from);
        cells.add(text.substring(from, to < 0 ? text.length() : to));
      }
    } else {
      CSVFormat format =
          CSVFormat.RFC4180
              .builder()
              .setDelimiter(separator)
              .setIgnoreSurroundingSpaces(true)
              .build();
      try (CSVParser parser = CSVParser.parse(text, format)) {
        cells.addAll(parser.getRecords().get(0).toList());
      } catch (IOException | UncheckedIOException e) {
        throw line.fault("has a quotation mark that is not closed, or text after one");
      }
    }
    cells.replaceAll(cell -> ungrouped(cell.strip()));
    return new Line(line.number(), cells);
  }

  /** The cells of a line that starts with a comment's mark, if it has so many. */
  public static Optional<Line> asRow(Line comment, char separator, int width) {
    try {
      return Optional.of(split(comment, separator))
          .filter(line -> line.cells().size() >= width && line.width() <= width);
    } catch (BadInputException badQuotes) {
      return Optional.empty();
    }
  }

  /**
   * Whether a cell that starts with a comment's mark reads as a label: no space follows it, or only
   * a whole number.
   */
  public static boolean isLabel(String cell) {
    return cell.matches("(?s)[#%](?:[^\\s#%].*| \\d+)");
  }

  /** Of a line that may be a row or a comment, and what it was taken for. */
  public static String doubt(Line line, boolean row) {
    return "line "
        + line.number()
        + " starts with "
        + Numbers.quote(line.cells().get(0))
        + (row
            ? " and was read as a row; quote the label to confirm that, or begin a comment with ##"
            : " and was skipped as a comment; if it is a row, put its label in quotes");
  }

  /** For such a line among rows that have no mark. */
  public static BadInputException rowOrComment(Line line) {
    return line.fault(
        Numbers.quote(line.cells().get(0))
            + " may be a label or a row that is commented out; put a label in quotes, or begin a comment with ##");
  }

  /** Without thousands separators that cannot be a decimal mark. */
  private static String ungrouped(String cell) {
    if (cell.length() < 5
        || (cell.indexOf(',') < 0 && cell.indexOf(' ') < 0 && cell.indexOf('\u202F') < 0)) {
      return cell;
    }
    Matcher grouped = GROUPED.matcher(cell);
    return grouped.matches() && !grouped.group(1).equals(grouped.group(2))
        ? cell.replace(grouped.group(1), "")
        : cell;
  }
}
