package equispark.table;

import equispark.data.Headings;
import equispark.data.Records;
import equispark.data.TextCells;
import equispark.data.TextCells.Line;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How the lines of a text are cut into named columns.
 *
 * @param line the number of the line that names them, or of the units below that
 * @param names with an empty one for row labels
 * @param labelled whether the first column holds labels, and not numbers alone
 */
record Header(long line, List<String> names, char separator, boolean labelled)
    implements Serializable {
  /** NumPy and MATLAB write the names as a comment. */
  private static final Pattern COMMENTED = Pattern.compile("^\\s*[#%]\\s*");

  /** From the first lines of a file. A title above the names may hold anything. */
  static Header of(TextCells sample, Wanted wanted) {
    List<Line> lines = sample.lines();
    long named =
        lines.stream()
            .filter(line -> isNamed(line, wanted))
            .mapToLong(Line::number)
            .min()
            .orElse(0);
    long data =
        lines.stream()
            .filter(line -> line.number() > named && !isNamed(line, wanted) && hasNumber(line))
            .mapToLong(Line::number)
            .findFirst()
            .orElse(Long.MAX_VALUE);
    List<Line> above =
        Stream.concat(lines.stream(), uncommented(sample))
            .filter(line -> line.number() < data && line.width() > 0)
            .sorted(Comparator.comparingLong(line -> -line.number()))
            .toList();
    int width = lines.isEmpty() ? 0 : lines.get(lines.size() - 1).width();
    Optional<Line> first =
        lines.stream()
            .filter(line -> line.width() >= width)
            .findFirst()
            .filter(line -> !TextCells.isNumber(line.cells().get(0)));
    // Among rows of labels alone, a wanted name further down is a label too.
    Line header =
        first
            .filter(line -> data == Long.MAX_VALUE && isNamed(line, wanted))
            .or(() -> above.stream().filter(line -> isNamed(line, wanted)).findFirst())
            .or(() -> first.filter(line -> wanted.everything() || !hasNumber(line)))
            .or(() -> above.stream().findFirst())
            .orElseThrow(
                () ->
                    new BadInputException(
                        "has no line of names above its numbers; a table's columns go by their names"));
    return at(header, sample, wanted);
  }

  private static Stream<Line> uncommented(TextCells sample) {
    return sample.comments().stream()
        .flatMap(
            line -> {
              String text = COMMENTED.matcher(line.cells().get(0)).replaceFirst("");
              try {
                return Stream.of(
                    TextCells.split(new Line(line.number(), List.of(text)), sample.separator()));
              } catch (BadInputException badQuotes) {
                return Stream.empty();
              }
            });
  }

  private static boolean isNamed(Line line, Wanted wanted) {
    return line.cells().stream().anyMatch(wanted::isNamed);
  }

  private static boolean hasNumber(Line line) {
    return line.cells().stream().anyMatch(TextCells::isNumber);
  }

  /** R leaves out the name of its column of row labels. */
  private static Header at(Line header, TextCells sample, Wanted wanted) {
    List<String> names = header.cells();
    List<Line> rows =
        sample.lines().stream().filter(line -> line.number() > header.number()).toList();
    boolean words = rows.stream().anyMatch(row -> !TextCells.isNumber(row.cells().get(0)));
    boolean unnamed =
        !rows.isEmpty()
            && rows.stream().allMatch(row -> row.width() == names.size() + 1)
            && (words
                || sample.labelled().contains(rows.get(0).number())
                || Headings.numbersRows(rows));
    // One column of labels may have spaces and commas in them.
    boolean rowNames =
        unnamed && (Headings.numbersRows(rows) || sample.labelled().contains(rows.get(0).number()));
    boolean single =
        names.size() == 1
            && (wanted.isLabels(names.get(0))
                ? !rowNames && (words || sample.separator() == TextCells.SPACE)
                : rows.stream().noneMatch(row -> TextCells.isNumber(row.cells().get(0)))
                    && !(unnamed
                        && rows.stream().allMatch(row -> TextCells.isNumber(row.cells().get(1)))));
    return single
        ? new Header(header.number(), List.copyOf(names), '\t', true)
        : new Header(
            hasUnits(rows) ? rows.get(0).number() : header.number(),
            unnamed ? Stream.concat(Stream.of(""), names.stream()).toList() : List.copyOf(names),
            sample.separator(),
            words || rows.isEmpty());
  }

  /** Whether the first of some lines has units, and neither a label nor a value. */
  private static boolean hasUnits(List<Line> rows) {
    return rows.size() > 1
        && hasNumber(rows.get(1))
        && rows.get(0).cells().get(0).matches("-?")
        && rows.get(0).cells().stream().allMatch(Headings::mayBeUnit);
  }

  /** Whether a line is a row, and not a comment, empty or above the data. */
  boolean isRow(Records.Entry entry) {
    return entry.number() > line
        && (TextCells.isComment(entry.text())
            ? doubtful(entry).filter(this::isLabelled).isPresent()
            : !TextCells.content(entry.text()).isEmpty());
  }

  private boolean isLabelled(Line row) {
    return labelled && TextCells.isLabel(row.cells().get(0));
  }

  /** The cells of a line that starts like a comment, and may be a row all the same. */
  Optional<Line> doubtful(Records.Entry entry) {
    return entry.number() <= line || !TextCells.isComment(entry.text())
        ? Optional.empty()
        : TextCells.asRow(new Line(entry.number(), List.of(entry.text())), separator, names.size())
            .filter(
                row ->
                    (TextCells.isLabel(row.cells().get(0)) && (labelled || names.size() > 1))
                        || (labelled && hasNumber(row)));
  }

  /** The cells of a row. */
  List<String> cells(Records.Entry entry) {
    Line row =
        TextCells.split(
            new Line(entry.number(), List.of(TextCells.content(entry.text()))), separator);
    if (row.width() > names.size()
        || (separator == TextCells.SPACE && row.cells().size() < names.size())) {
      throw row.fault(
          "has "
              + Text.count(row.cells().size(), "cell", "cells")
              + ", but line "
              + line
              + " names "
              + names.size()
              + (separator == ','
                  ? "; if its commas are decimal commas, separate the cells with semicolons"
                  : ""));
    }
    return row.cells();
  }
}
