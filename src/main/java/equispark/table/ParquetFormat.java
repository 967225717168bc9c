package equispark.table;

import equispark.data.Json;
import equispark.engine.spark.FileOpener;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TException;

/**
 * A Parquet file. Each row group has a mark.
 *
 * @param index the start and the step of an index that pandas keeps in the metadata, by its name
 */
record ParquetFormat(TableFile file, Contents contents, Map<String, long[]> index)
    implements Format {
  /** A row group is in memory whole, so a larger one is not left to several tasks at once. */
  private static final long SHARED_BYTES = 200_000_000;

  /** How pandas names the column of an index that has no name. */
  static final String UNNAMED = "__index_level_";

  static ParquetFormat survey(FileOpener opener, TableFile file, Wanted wanted) throws IOException {
    Contents found = new Contents();
    ParquetFormat format = new ParquetFormat(file, found, new HashMap<>());
    try (ParquetFileReader reader = format.reader(opener, new RowGroupBuffers())) {
      for (Type field : reader.getFileMetaData().getSchema().getFields()) {
        found.names.add(field.getName().equals(UNNAMED + "0__") ? "" : field.getName());
        if (field.getLogicalTypeAnnotation()
            instanceof LogicalTypeAnnotation.StringLogicalTypeAnnotation) {
          found.texts.add(field.getName().equals(UNNAMED + "0__") ? "" : field.getName());
        }
      }
      found.names.removeIf(name -> name.startsWith(UNNAMED));
      List<BlockMetaData> groups = reader.getRowGroups();
      for (int group = 0; group < groups.size(); group++) {
        BlockMetaData own = groups.get(group);
        if (own.getRowCount() > 0) {
          found.marks.add(new Contents.Mark(found.rows, group, 0));
          found.rows += own.getRowCount();
          found.shared &= own.getCompressedSize() <= SHARED_BYTES;
        }
      }
      found.bytes =
          Math.max(file.length(), groups.stream().mapToLong(BlockMetaData::getTotalByteSize).sum());
      format.readIndex(reader.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "{}"));
    }
    if (wanted.ids() && found.names.contains(Ids.COLUMN) && found.rows > 0) {
      try (Reader rows = format.open(opener, found.marks.get(0), Set.of(Ids.COLUMN))) {
        for (long row = 0; row < found.rows; row++) {
          found.id(rows.next().get(Ids.COLUMN));
        }
      }
    }
    return format;
  }

  /** A range that does not fit the rows is left from another frame, and pandas ignores it too. */
  private void readIndex(String metadata) {
    Object columns =
        Json.read(metadata.getBytes(StandardCharsets.UTF_8)).orElse(Map.of()).get("index_columns");
    for (Object column : columns instanceof List<?> list ? list : List.of()) {
      if (column instanceof Map<?, ?> range
          && range.get("name") instanceof String name
          && range.get("start") instanceof Long start
          && range.get("stop") instanceof Long stop
          && range.get("step") instanceof Long step
          && Math.ceil((stop - start) / (double) step) == (double) contents.rows
          && contents.names.add(name)) {
        index.put(name, new long[] {start, step});
      }
    }
  }

  private ParquetFileReader reader(FileOpener opener, RowGroupBuffers buffers) throws IOException {
    InputFile input =
        new InputFile() {
          @Override
          public long getLength() {
            return file.length();
          }

          @Override
          public SeekableInputStream newStream() throws IOException {
            return HadoopStreams.wrap(opener.open(file.path()));
          }

          @Override
          public String toString() {
            return "it";
          }
        };
    return ParquetFileReader.open(
        input,
        HadoopReadOptions.builder(new Configuration(false))
            .withAllocator(buffers)
            .usePageChecksumVerification(true)
            .build());
  }

  @Override
  public Reader open(FileOpener opener, Contents.Mark mark, Set<String> columns)
      throws IOException {
    return new Groups(opener, mark, columns);
  }

  /** Holds one row group at a time. Its pages are unpacked as they are read. */
  private final class Groups implements Reader {
    private final RowGroupBuffers buffers = new RowGroupBuffers();
    private final Map<String, DoubleColumn> numbers = new HashMap<>();
    private final ParquetFileReader reader;
    private final MessageType schema;
    private final Set<String> columns;
    private @Nullable RecordReader<Map<String, Object>> records;
    private int group;
    private long row;
    private long left;

    Groups(FileOpener opener, Contents.Mark mark, Set<String> columns) throws IOException {
      this.columns = columns;
      reader = reader(opener, buffers);
      group = (int) mark.offset();
      row = mark.row();
      schema =
          part(
              reader.getFileMetaData().getSchema(),
              field ->
                  columns.contains(field.getName().equals(UNNAMED + "0__") ? "" : field.getName()));
      reader.setRequestedSchema(schema);
    }

    private static MessageType part(MessageType whole, Predicate<Type> kept) {
      return new MessageType(whole.getName(), whole.getFields().stream().filter(kept).toList());
    }

    @Override
    public Map<String, Object> next() throws IOException {
      Map<String, Object> cells;
      try {
        while (left == 0) {
          advance();
        }
        cells = Objects.requireNonNull(records).read();
        for (Map.Entry<String, DoubleColumn> column : numbers.entrySet()) {
          Object value = column.getValue().next();
          cells.compute(column.getKey(), (name, none) -> value);
        }
      } catch (IOException e) {
        boolean damaged = e instanceof EOFException || e.getCause() instanceof TException;
        if (records == null && !damaged) {
          throw e;
        }
        throw explained(e);
      } catch (RuntimeException | LinkageError e) {
        throw explained(e);
      }
      cells.compute("", (name, none) -> cells.get(UNNAMED + "0__"));
      cells.remove(UNNAMED + "0__");
      for (Map.Entry<String, long[]> range : index.entrySet()) {
        if (columns.contains(range.getKey())) {
          cells.put(range.getKey(), range.getValue()[0] + row * range.getValue()[1]);
        }
      }
      row++;
      left--;
      return cells;
    }

    private RuntimeException explained(Throwable cause) {
      Optional<String> codec =
          reader.getRowGroups().stream()
              .flatMap(each -> each.getColumns().stream())
              .map(column -> column.getCodec().name())
              .filter(Set.of("BROTLI", "LZO", "LZ4")::contains)
              .findFirst();
      return codec.isPresent()
          ? new BadInputException(
              "is compressed with "
                  + codec.get().toLowerCase(Locale.ROOT)
                  + " in a form that Spark cannot unpack; write it with snappy, zstd or gzip")
          : new BadInputException(
              "cannot be read: "
                  + Text.cause(cause)
                  + "; if it is damaged, copy or write it again");
    }

    private void advance() throws IOException {
      records = null;
      numbers.clear();
      buffers.recycle();
      left = reader.getRowGroups().get(group++).getRowCount();
      if (left > 0) {
        PageReadStore pages = reader.readRowGroup(group - 1);
        MessageType others = part(schema, field -> !DoubleColumn.serves(field));
        records =
            new ColumnIOFactory()
                .getColumnIO(others)
                .getRecordReader(pages, new ParquetRecord(others));
        for (Type field : schema.getFields()) {
          if (DoubleColumn.serves(field)) {
            numbers.put(field.getName(), new DoubleColumn(schema, field, pages));
          }
        }
      }
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
