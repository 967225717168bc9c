package equispark.table;

import equispark.data.Storage;
import equispark.engine.Rows;
import equispark.engine.spark.FileOpener;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.OutOfTimeException;
import equispark.guard.Text;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A table with named columns, in any format: one file, or a folder of them. One survey of each file
 * fixes how it is read and where its rows lie. So the driver and every executor read the same.
 *
 * @param columns those that its rows give
 */
public record Table(List<Part> parts, Set<String> columns, FileOpener opener) implements Rows {
  /** A task that reads a table once takes about so many bytes. */
  private static final long TASK_BYTES = 16_000_000;

  /** A surveyed file, or the fault that the survey found. */
  record Part(Folder.File file, @Nullable Format surveyed, long rows, String fault)
      implements Serializable {
    static Part of(FileOpener opener, Folder.File file, String sheet, Wanted wanted) {
      try {
        Format format = TableFile.survey(opener, file.path(), file.length(), sheet, wanted);
        return new Part(file, format, format.contents().rows, "");
      } catch (IOException | RuntimeException e) {
        return new Part(file, null, 0, describe(file, e));
      }
    }

    Format format() {
      if (surveyed == null) {
        throw new BadInputException(fault);
      }
      return surveyed;
    }

    Contents contents() {
      return format().contents();
    }

    Ids ids() {
      Object constant = file.constants().get(Ids.COLUMN);
      if (constant == null && contents().names.contains(Ids.COLUMN)) {
        return rows == contents().rows ? contents().ids : contents().idsBeforeLast;
      }
      return rows == 0
          ? Ids.NONE
          : rows == 1 ? Ids.NONE.and(constant) : Ids.NONE.and(constant).and(constant);
    }
  }

  private static String describe(Folder.File file, Exception cause) {
    if (cause instanceof OutOfTimeException late) {
      throw late;
    }
    return (file.name().isEmpty() ? "" : file.name() + ": ")
        + (cause instanceof BadInputException
            ? cause.getMessage()
            : "cannot be read: " + Text.cause(cause));
  }

  /**
   * Surveys a table, and leaves it to be read on the driver.
   *
   * @param spark surveys the files of a remote folder, if it is given
   */
  public static Table open(
      Storage storage,
      Path path,
      String sheet,
      Wanted wanted,
      @Nullable SparkRuntime spark,
      Consumer<String> warn) {
    List<Folder.File> files = Folder.files(storage, path, warn);
    FileOpener here = name -> storage.open(new Path(name));
    List<Part> parts;
    if (spark != null && files.size() > 1 && !"file".equals(path.toUri().getScheme())) {
      FileOpener there = spark.share(List.of());
      parts = spark.each(files.size(), i -> Part.of(there, files.get(i), sheet, wanted));
    } else {
      parts = files.parallelStream().map(file -> Part.of(here, file, sheet, wanted)).toList();
    }
    parts.stream()
        .flatMap(
            part ->
                part.contents().warnings.stream()
                    .map(text -> describe(part.file, new BadInputException(text))))
        .limit(3)
        .forEach(warn);
    Table table = new Table(parts, Set.of(), here);
    BadInputException.require(
        table.count() <= Limits.MEMBERS, "rows", "more than the limit of " + Limits.MEMBERS);
    return table.select(table.names().stream().filter(wanted::reads).toList());
  }

  /** Of all its columns, in their order. That of row labels without a name is empty. */
  public List<String> names() {
    return parts.stream()
        .flatMap(
            part ->
                Stream.concat(
                    part.contents().names.stream(), part.file.constants().keySet().stream()))
        .distinct()
        .toList();
  }

  /** The same rows with other columns. */
  public Table select(Collection<String> some) {
    return new Table(parts, Set.copyOf(some), opener);
  }

  /** The same, for executors to read. */
  public Table sharedBy(SparkRuntime spark) {
    return new Table(
        parts, columns, spark.share(parts.stream().map(part -> part.file.path()).toList()));
  }

  @Override
  public long count() {
    return parts.stream().mapToLong(Part::rows).sum();
  }

  /** Unpacked. */
  public long bytes() {
    return parts.stream().mapToLong(part -> part.contents().bytes).sum();
  }

  /** Whether a file of it had to be converted whole, and is in the driver's memory. */
  public boolean isInMemory() {
    return parts.stream().anyMatch(part -> part.format().file().content() != null);
  }

  /**
   * Whether the order of its rows is the user's. That of a folder's files or a Dataset's is chance.
   */
  public boolean isOrdered() {
    return count() < 2
        || (parts.stream().filter(part -> part.rows > 0).count() == 1
            && parts.stream().allMatch(part -> part.contents().ordered));
  }

  /** Up to so many of its first rows. */
  public List<Row> head(int most) {
    try (Cursor cursor = from(0)) {
      return Stream.generate(cursor::next).limit(Math.min(most, count())).toList();
    }
  }

  /** Its first row; it must have one. */
  public Row first() {
    try (Cursor cursor = from(0)) {
      return cursor.next();
    }
  }

  /** All its rows, on this process. */
  public List<Row> rows() {
    Limits.requireHeap(
        count() * (120 + 100.0 * columns.size()),
        "a table of " + Text.count(count(), "row", "rows"));
    return head(Integer.MAX_VALUE);
  }

  /** Positions at which tasks may begin cheaply, and the end. */
  long[] starts() {
    LongStream.Builder starts = LongStream.builder();
    long first = 0;
    for (Part part : parts) {
      double rowBytes = (double) part.contents().bytes / Math.max(1, part.rows);
      long last = -1;
      for (Contents.Mark mark : part.contents().marks) {
        if (mark.row() < part.rows
            && (last < 0
                || (!part.format().file().gzip()
                    && (mark.row() - last) * rowBytes >= TASK_BYTES))) {
          starts.add(first + mark.row());
          last = mark.row();
        }
      }
      first += part.rows;
    }
    return starts.add(first).build().toArray();
  }

  @Override
  public Cursor from(long position) {
    return new PartCursor(position);
  }

  /** Goes from one file to the next. After a fault, every row has that fault. */
  private final class PartCursor implements Cursor {
    private int part;
    private long row;
    private Format.@Nullable Reader reader;
    private String fault = "";

    PartCursor(long position) {
      row = position;
    }

    @Override
    public Row next() {
      while (row >= parts.get(part).rows) {
        close();
        row -= parts.get(part++).rows;
      }
      Folder.File file = parts.get(part).file;
      try {
        if (fault.isEmpty()) {
          Format.Reader open = reader == null ? open() : reader;
          Map<String, Object> cells = open.next();
          file.constants()
              .forEach(
                  (name, value) ->
                      cells.compute(name, (key, old) -> columns.contains(name) ? value : null));
          row++;
          return new Row(cells, file.name(), open.line(), "");
        }
      } catch (BadInputException e) {
        fault = describe(file, e);
      } catch (IOException e) {
        // It may pass, and Spark then tries the task again.
        throw new UncheckedIOException(describe(file, e), e);
      }
      return new Row(Map.of(), file.name(), 0, fault);
    }

    private Format.Reader open() throws IOException {
      Contents.Mark mark = parts.get(part).contents().before(row);
      Format.Reader open = parts.get(part).format().open(opener, mark, columns);
      reader = open;
      for (long skipped = mark.row(); skipped < row; skipped++) {
        open.skip();
      }
      return open;
    }

    @Override
    public void close() {
      try {
        if (reader != null) {
          reader.close();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      } finally {
        reader = null;
      }
    }
  }
}
