package equispark.table;

import equispark.data.ParsedMatrix;
import equispark.data.Storage;
import equispark.engine.Rows;
import equispark.engine.spark.FileOpener;
import equispark.engine.spark.PackedRow;
import equispark.guard.BadInputException;
import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.linalg.DenseMatrix;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.Path;

/**
 * A table that a program has given, in a temporary file from which the executors can read it like
 * any other.
 */
public final class PackedTable {
  private final Storage storage;
  private final Packed format;

  /** Each group of rows has a mark. */
  record Packed(TableFile file, Contents contents) implements Format {
    @Override
    public Reader open(FileOpener opener, Contents.Mark mark, Set<String> columns)
        throws IOException {
      FSDataInputStream in = opener.open(file.path());
      in.seek(mark.offset());
      String[] names = contents.names.toArray(String[]::new);
      BitSet wanted = new BitSet();
      IntStream.range(0, names.length).filter(c -> columns.contains(names[c])).forEach(wanted::set);
      return new Reader() {
        private PackedRow group = PackedRow.group(in);

        @Override
        public Map<String, Object> next() throws IOException {
          group = group.hasNext() ? group : PackedRow.group(in);
          Map<String, Object> cells = new HashMap<>(2 * columns.size());
          for (int c = 0; c < names.length; c++) {
            Object cell = group.next();
            if (cell != null && wanted.get(c)) {
              cells.put(names[c], cell);
            }
          }
          return cells;
        }

        @Override
        public void close() throws IOException {
          in.close();
        }
      };
    }
  }

  /**
   * Writes the groups of {@link PackedRow#groups}.
   *
   * @param texts the columns that hold texts
   * @param ordered whether the order of the rows is the user's
   */
  public PackedTable(
      Storage storage,
      Path path,
      List<String> names,
      Set<String> texts,
      boolean ordered,
      Iterator<byte[]> groups) {
    this.storage = storage;
    Contents contents = new Contents();
    for (String name : names) {
      BadInputException.require(contents.names.add(name), "the column " + name, "stands twice");
    }
    contents.texts.addAll(texts);
    contents.ordered = ordered;
    try (OutputStream out = storage.create(path)) {
      while (!names.isEmpty() && groups.hasNext()) {
        byte[] group = groups.next();
        contents.marks.add(new Contents.Mark(contents.rows, contents.bytes, 0));
        contents.rows += PackedRow.count(group);
        contents.bytes += group.length;
        out.write(group);
        Pulse.beat();
      }
      format = new Packed(new TableFile(path.toString(), contents.bytes, false, null), contents);
      out.flush();
    } catch (IOException | FSError e) {
      throw new UncheckedIOException(
          Storage.show(path) + " could not be written: " + Text.cause(e), new IOException(e));
    }
    if (names.contains(Ids.COLUMN) && contents.rows > 0) {
      try (Rows.Cursor cursor = open(Wanted.MEMBERS).select(List.of(Ids.COLUMN)).from(0)) {
        LongStream.range(0, contents.rows)
            .forEach(row -> contents.id(cursor.next().cells().get(Ids.COLUMN)));
      }
    }
  }

  public Table open(Wanted wanted) {
    Folder.File file = new Folder.File(format.file.path(), "", format.file.length(), Map.of());
    Storage files = storage;
    Table table =
        new Table(
            List.of(new Table.Part(file, format, format.contents.rows, "")),
            Set.of(),
            name -> files.open(new Path(name)));
    return table.select(table.names().stream().filter(wanted::reads).toList());
  }

  /** Its columns that hold no text, side by side, as where a matrix is wanted. */
  public ParsedMatrix matrix() {
    List<String> names =
        format.contents.names.stream()
            .filter(name -> !name.isEmpty() && !format.contents.texts.contains(name))
            .toList();
    BadInputException.require(
        format.contents.texts.size() <= 1,
        "has several columns of labels",
        "declare their sets, and give the data over them");
    List<Rows.Row> rows = open(Wanted.MEMBERS).rows();
    List<String> labels =
        format.contents.texts.stream()
            .flatMap(column -> rows.stream().map(row -> String.valueOf(row.cells().get(column))))
            .toList();
    return new ParsedMatrix(
        DenseMatrix.of(
            rows.size(),
            names.size(),
            (i, j) ->
                rows.get(i).cells().get(names.get(j)) instanceof Number number
                    ? number.doubleValue()
                    : Double.NaN),
        ParsedMatrix.Header.NONE,
        List.of(),
        "",
        List.of(labels, names));
  }
}
