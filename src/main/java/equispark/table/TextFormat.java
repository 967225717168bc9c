package equispark.table;

import equispark.data.Numbers;
import equispark.data.Records;
import equispark.data.TextCells;
import equispark.engine.Written;
import equispark.engine.spark.FileOpener;
import equispark.guard.BadInputException;
import equispark.linalg.Vectors;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * CSV and its kin, and sheets.
 *
 * @param mark the decimal mark; a cell with the other one has no value
 */
record TextFormat(TableFile file, Contents contents, Header header, char mark) implements Format {
  /** The header and the separator are found in so many lines. */
  private static final int SAMPLE_LINES = 2000;

  private static final char UNKNOWN = ' ';

  static TextFormat survey(FileOpener opener, TableFile file, Wanted wanted, boolean sheet)
      throws IOException {
    Header header;
    try (Records records = file.lines(opener, true)) {
      List<TextCells.Line> sample = TextCells.linesOf(records, SAMPLE_LINES);
      if (sample.isEmpty()) {
        return new TextFormat(file, new Contents(), new Header(0, List.of(), ',', false), '.');
      }
      header = Header.of(sheet ? TextCells.split(sample, '\t') : TextCells.split(sample), wanted);
    }
    List<String> names = header.names();
    Contents found = new Contents();
    found.texts.addAll(names);
    for (String name : names) {
      BadInputException.require(
          found.names.add(name) || name.isEmpty() || !wanted.reads(name),
          "line " + header.line(),
          "names the column " + name + " twice");
    }
    // Data over sets has its labels in the first column, unless that is along the top.
    int first =
        wanted.everything() && !wanted.ids() && names.stream().noneMatch(wanted::isLabels) ? 1 : 0;
    int[] used =
        Vectors.where(
            names.size(),
            j -> j >= first && wanted.reads(names.get(j)) && !wanted.isLabels(names.get(j)));
    int id = wanted.ids() ? names.indexOf(Ids.COLUMN) : -1;
    char usual = header.separator() == ';' ? ',' : '.';
    char mark = sheet ? '.' : UNKNOWN;
    Map<Boolean, TextCells.Line> doubts = new HashMap<>();
    boolean unmarked = false;
    try (Records lines = file.lines(opener, true)) {
      for (Records.Entry line = lines.next(); line != null; line = lines.next()) {
        boolean row = header.isRow(line);
        header
            .doubtful(line)
            .filter(cells -> doubts.putIfAbsent(row, cells) == null)
            .ifPresent(cells -> found.warnings.add(TextCells.doubt(cells, row)));
        if (!row) {
          continue;
        }
        found.row(line);
        unmarked = unmarked || !TextCells.isComment(line.text());
        if (mark == UNKNOWN && mayShowMark(line.text(), header.separator())) {
          mark = shownMark(header.cells(line), used, usual);
        }
        if (id >= 0) {
          found.id(cell(header.cells(line), id, mark == UNKNOWN ? usual : mark));
        }
      }
    }
    TextCells.Line marked = doubts.get(true);
    if (marked != null && unmarked) {
      throw TextCells.rowOrComment(marked);
    }
    return new TextFormat(file, found, header, mark == UNKNOWN ? usual : mark);
  }

  private static boolean mayShowMark(String line, char separator) {
    return line.indexOf('.') >= 0 || line.indexOf(separator == ',' ? '"' : ',') >= 0;
  }

  /**
   * The mark that is unusual beside the separator counts only where it cannot group thousands, and
   * is in no code such as 01.2026.
   */
  private static char shownMark(List<String> cells, int[] used, char usual) {
    for (int j : used) {
      String cell = j < cells.size() ? cells.get(j) : "";
      char own = cell.indexOf(',') >= 0 ? ',' : '.';
      if (cell.indexOf(own) >= 0
          && TextCells.isNumber(cell)
          && (own == usual || !(Numbers.mayGroupThousands(cell) || cell.matches("0\\d.*")))) {
        return own;
      }
    }
    return UNKNOWN;
  }

  private static @Nullable Object cell(List<String> cells, int column, char mark) {
    String text = column < cells.size() ? cells.get(column) : "";
    double number =
        mark == '.'
            ? Numbers.cell(text)
            : text.contains(".") ? Double.NaN : Numbers.cell(text.replace(',', '.'));
    return text.isEmpty()
        ? null
        : Double.isNaN(number) && !TextCells.isNumber(text) ? text : new Written(number, text);
  }

  @Override
  public Reader open(FileOpener opener, Contents.Mark start, Set<String> columns)
      throws IOException {
    List<String> names = header.names();
    // Of several columns without a name, the first holds the labels.
    int[] places =
        Vectors.where(
            names.size(), j -> columns.contains(names.get(j)) && names.indexOf(names.get(j)) == j);
    return new LineReader(
        file.lines(opener, start, true),
        header::isRow,
        line -> {
          List<String> texts = header.cells(line);
          Map<String, Object> cells = new HashMap<>(2 * places.length);
          for (int j : places) {
            Object cell = cell(texts, j, mark);
            if (cell != null) {
              cells.put(names.get(j), cell);
            }
          }
          return cells;
        });
  }
}
