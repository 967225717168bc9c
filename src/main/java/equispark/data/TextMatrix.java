package equispark.data;

import static equispark.data.Headings.isNumeric;

import equispark.data.TextCells.Line;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * CSV, TSV and space-separated text. Rows above the data are dropped only if they cannot be data,
 * and a first column only if a header or its own text marks it as labels. The rest must be numbers.
 */
final class TextMatrix {
  private TextMatrix() {}

  static ParsedMatrix read(String text, boolean vector) {
    List<Line> all = lines(text);
    List<Line> whole =
        all.stream().filter(line -> !TextCells.isComment(line.cells().get(0))).toList();
    if (vector && isColumnWithDecimalCommas(whole)) {
      List<Line> column =
          whole.stream()
              .map(line -> new Line(line.number(), List.of(line.cells().get(0).strip())))
              .toList();
      return read(new TextCells(column, List.of(), ';', Set.of()))
          .noting("its commas were read as decimal commas");
    }
    return withLabelsLikeComments(TextCells.split(all));
  }

  /** The text that {@link Workbook} makes of a sheet. */
  static ParsedMatrix readSheet(String text) {
    return withLabelsLikeComments(TextCells.split(lines(text), '\t'));
  }

  private static List<Line> lines(String text) {
    return TextCells.linesOf(
        new Records(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), 0, 1, true),
        Long.MAX_VALUE);
  }

  /** Among labelled rows, a comment that has the shape of a row may be one. */
  private static ParsedMatrix withLabelsLikeComments(TextCells cells) {
    Line last = cells.lines().isEmpty() ? null : cells.lines().get(cells.lines().size() - 1);
    List<Line> doubtful =
        last == null || isNumeric(last.cells().get(0)) || last.width() < 2
            ? List.of()
            : cells.comments().stream()
                .flatMap(line -> TextCells.asRow(line, cells.separator(), last.width()).stream())
                .filter(
                    line ->
                        line.cells().subList(1, last.width()).stream()
                            .allMatch(TextCells::isNumber))
                .toList();
    List<Line> lines =
        Stream.concat(
                cells.lines().stream(),
                doubtful.stream().filter(line -> TextCells.isLabel(line.cells().get(0))))
            .sorted(Comparator.comparingLong(Line::number))
            .toList();
    if (lines.isEmpty()) {
      throw new BadInputException("holds no numbers");
    }
    boolean unmarked =
        cells.lines().stream()
            .anyMatch(line -> line.cells().stream().anyMatch(TextCells::isNumber));
    for (Line line : unmarked ? doubtful : List.<Line>of()) {
      if (TextCells.isLabel(line.cells().get(0))) {
        throw TextCells.rowOrComment(line);
      }
    }
    ParsedMatrix read = read(new TextCells(lines, List.of(), cells.separator(), cells.labelled()));
    for (boolean row : new boolean[] {true, false}) {
      read =
          doubtful.stream()
              .filter(line -> TextCells.isLabel(line.cells().get(0)) == row)
              .findFirst()
              .map(line -> TextCells.doubt(line, row))
              .map(read::noting)
              .orElse(read);
    }
    return read;
  }

  /** A spreadsheet that separates by semicolons writes none in a single column. */
  private static boolean isColumnWithDecimalCommas(List<Line> whole) {
    List<String> data =
        whole.stream()
            .map(line -> line.cells().get(0).strip())
            .dropWhile(text -> !isNumeric(text) && !text.contains(","))
            .toList();
    IntSummaryStatistics wholes =
        data.stream()
            .filter(text -> text.matches("\\d{1,9},.*"))
            .mapToInt(text -> Integer.parseInt(text.substring(0, text.indexOf(','))))
            .distinct()
            .summaryStatistics();
    // Row numbers or years before the commas, in any order.
    boolean indexed =
        wholes.getCount() == data.size() && wholes.getMax() - wholes.getMin() == data.size() - 1;
    return data.size() > 1
        && !indexed
        && data.stream()
            .allMatch(
                text -> TextCells.isNumber(text) && !text.endsWith(",") && !text.startsWith(","))
        && data.stream().anyMatch(text -> text.contains(","));
  }

  private static ParsedMatrix read(TextCells cells) {
    List<Line> lines = trimmed(cells.lines());
    List<String> last = lines.get(lines.size() - 1).cells();
    boolean labelled = last.size() > 1 && !last.get(0).isEmpty() && !isNumeric(last.get(0));
    int start = 0;
    while (start < lines.size()
        && Headings.isHeading(lines.get(start).cells(), last.size(), labelled)) {
      start++;
    }
    if (start == lines.size()) {
      throw lines
          .get(start - 1)
          .fault(
              Numbers.quote(String.join(" ", last))
                  + (last.stream().anyMatch(Numbers::isDate) ? " is a date or a time," : " is")
                  + " not a row of numbers, and no line above it is");
    }
    start -=
        start > 0 && last.size() == 1 && Headings.isFirstEntry(lines.subList(0, start)) ? 1 : 0;
    List<Line> whole = lines.subList(start, lines.size());
    List<String> names = start > 0 ? lines.get(start - 1).cells() : List.of();
    int remarks = Headings.remarks(names, whole);
    List<Line> data =
        remarks == 0
            ? whole
            : whole.stream()
                .map(
                    line ->
                        line.cells().size() > names.size()
                            ? line
                            : new Line(
                                line.number(),
                                line.cells()
                                    .subList(
                                        0, Math.min(line.cells().size(), names.size() - remarks))))
                .toList();
    Line header =
        start == 0
            ? null
            : new Line(lines.get(start - 1).number(), names.subList(0, names.size() - remarks));
    if (header != null
        && cells.separator() != TextCells.SPACE
        && last.size() > 1
        && header.cells().size()
            > data.stream().mapToInt(line -> line.cells().size()).max().orElse(0)) {
      throw header.fault("names more columns than the rows below it have; write 0 for a zero");
    }
    boolean indexed = labelled || (header != null && Headings.marksIndex(header, data, cells));
    if (labelled) {
      data.stream()
          .filter(line -> isNumeric(line.cells().get(0)))
          .findFirst()
          .ifPresent(
              line -> {
                throw data.get(data.size() - 1)
                    .fault(Numbers.quote(last.get(0)) + " is not a number");
              });
    }
    List<String> rowLabels =
        indexed || remarks > 0
            ? whole.stream()
                .map(line -> line.cells().get(indexed ? 0 : line.cells().size() - 1))
                .toList()
            : List.of();
    return labelled(
        data,
        indexed ? 1 : 0,
        header,
        cells.separator(),
        rowLabels,
        Headings.skipped(data, indexed, remarks));
  }

  /** The cells from some column on, with what their labels give cause to doubt. */
  private static ParsedMatrix labelled(
      List<Line> data,
      int first,
      @Nullable Line header,
      char separator,
      List<String> rowLabels,
      String skipped) {
    DenseMatrix matrix = parse(data, first, separator);
    List<String> columnLabels =
        header == null || header.cells().size() < matrix.columns()
            ? List.of()
            : header
                .cells()
                .subList(header.cells().size() - matrix.columns(), header.cells().size());
    ParsedMatrix read =
        new ParsedMatrix(
            matrix,
            Headings.firstRow(data, first, header),
            List.of(),
            skipped,
            List.of(rowLabels, columnLabels));
    for (int row : rowLabels.size() < 2 ? new int[0] : new int[] {0, rowLabels.size() - 1}) {
      if (sumsUp(rowLabels.get(row), matrix, row)) {
        throw data.get(row)
            .fault(
                Numbers.quote(rowLabels.get(row))
                    + " seems to sum up the other rows; start the line with \"# \" to leave it out, or give it another label");
      }
    }
    return read.doubtfulHeader() && hasOnlyDecimals(data.subList(1, data.size()))
        ? read.settled(true)
        : read;
  }

  private static boolean sumsUp(String label, DenseMatrix matrix, int row) {
    if (!Headings.isSummary(label)) {
      return false;
    }
    double[] own =
        IntStream.range(0, matrix.columns()).mapToDouble(j -> matrix.get(row, j)).toArray();
    double[] sums = matrix.transposedTimes(Vectors.filled(matrix.rows(), 1));
    Vectors.addTo(sums, -1, own);
    return (row > 0 && Headings.isTotal(label))
        || Headings.summarises(own, sums, matrix.rows() - 1);
  }

  /** Whatever writes 2.0 for a whole number would not have written 0 for one. */
  private static boolean hasOnlyDecimals(List<Line> lines) {
    List<String> cells = lines.stream().flatMap(line -> line.cells().stream()).toList();
    return cells.stream().anyMatch(cell -> cell.matches(".*[.,]0"))
        && cells.stream().noneMatch(cell -> cell.matches("[-+]?\\d+"));
  }

  /**
   * Without the margins that a spreadsheet leaves: empty columns at the left, empty cells at the
   * right.
   */
  private static List<Line> trimmed(List<Line> lines) {
    int left =
        lines.stream()
            .filter(line -> line.cells().stream().anyMatch(TextCells::isNumber))
            .mapToInt(line -> (int) line.cells().stream().takeWhile(String::isEmpty).count())
            .min()
            .orElse(0);
    List<Line> trimmed = new ArrayList<>();
    for (Line line : lines) {
      int end = line.cells().size();
      while (end > 1 && line.cells().get(end - 1).isEmpty()) {
        end--;
      }
      trimmed.add(new Line(line.number(), line.cells().subList(end > left ? left : 0, end)));
    }
    return trimmed;
  }

  private static DenseMatrix parse(List<Line> data, int first, char separator) {
    int width = data.get(0).cells().size();
    DenseMatrix matrix = MatrixFile.allocate(data.size(), width - first);
    boolean commas = hasDecimalCommas(data, first, separator);
    for (int i = 0; i < data.size(); i++) {
      Line line = data.get(i);
      if (line.cells().size() != width) {
        throw line.fault(
            "has "
                + Text.count(line.cells().size(), "cell", "cells")
                + ", but line "
                + data.get(0).number()
                + " has "
                + width
                + (separator == ','
                    ? "; if its commas are decimal commas, separate the cells with semicolons"
                    : ""));
      }
      for (int j = first; j < width; j++) {
        String cell = line.cells().get(j);
        double value = Numbers.cell(commas ? cell.replace(',', '.') : cell);
        if (Double.isNaN(value)) {
          throw line.fault(
              cell.isEmpty()
                  ? "cell " + (j + 1) + " is empty; write 0 for a zero"
                  : Numbers.quote(cell)
                      + " in cell "
                      + (j + 1)
                      + (Numbers.isDate(cell)
                          ? " is a date or a time, not a number"
                          : " is not a number")
                      + (isNumeric(cell) && cell.matches("[^#]*\\d.*")
                          ? "; write it plainly, as -1234.5, without thousands separators or units"
                          : ""));
        }
        matrix.set(i, j - first, value);
      }
    }
    return matrix;
  }

  /** One file has one decimal mark. Where it could also group thousands, it is not guessed. */
  private static boolean hasDecimalCommas(List<Line> data, int first, char separator) {
    Map<Character, Line> seen = new HashMap<>();
    boolean proved = false;
    for (Line line : data) {
      for (String cell :
          line.cells().subList(Math.min(first, line.cells().size()), line.cells().size())) {
        char mark = cell.indexOf(',') >= 0 ? ',' : '.';
        if (cell.indexOf(mark) >= 0 && (mark == '.' || TextCells.isNumber(cell))) {
          seen.putIfAbsent(mark, line);
          proved = proved || !Numbers.mayGroupThousands(cell);
        }
      }
    }
    Line comma = seen.get(',');
    Line point = seen.get('.');
    if (comma != null && point != null) {
      throw comma.fault(
          "has a comma in a number, but line "
              + point.number()
              + " has a point; use one decimal mark and no thousands separators");
    }
    Line doubtful = separator == ';' ? point : comma;
    if (doubtful != null && !proved) {
      throw doubtful.fault(
          "its "
              + (separator == ';' ? "points" : "commas")
              + " could mark decimals or thousands; save with decimal points and commas between the cells, or without thousands separators");
    }
    return comma != null;
  }
}
