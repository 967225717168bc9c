package equispark.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import equispark.data.Csv;
import equispark.label.Heading;
import equispark.label.IndexSet;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Types;

/**
 * Writes rows of labels and numbers as CSV or Parquet. A number that is not known is an empty cell.
 * It needs no Spark, and serves the driver and the executors.
 */
public abstract sealed class TableWriter implements Closeable {
  /** The name of the column of a vector's own index, from 1. */
  public static final String INDEX = "index";

  private static final int GROUP_BYTES = 32 << 20;

  /** With the columns of labels, then {@link #INDEX} if it is wanted, then those of numbers. */
  public static TableWriter open(OutputStream out, boolean parquet, Heading heading)
      throws IOException {
    return parquet
        ? new Parquet(out, heading.layout().over(), heading.indexed(), heading.numbers())
        : new Lines(out, heading.sets(), heading.indexed(), heading.numbers());
  }

  /** The index is ignored unless there is a column for it. */
  public abstract void row(List<String> labels, int index, double... numbers) throws IOException;

  /** Ends the table, and leaves the stream open. */
  @Override
  public abstract void close() throws IOException;

  private static final class Lines extends TableWriter {
    private static final Pattern NUMBER = Pattern.compile("-\\d+(?:\\.\\d+)?");

    private final Writer out;
    private final boolean indexed;

    Lines(OutputStream stream, List<String> labels, boolean indexed, List<String> numbers)
        throws IOException {
      out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), 1 << 16);
      this.indexed = indexed;
      out.write(
          Csv.row(
              Stream.of(labels, indexed ? List.of(INDEX) : List.<String>of(), numbers)
                  .flatMap(List::stream)
                  .toList()));
    }

    @Override
    public void row(List<String> labels, int index, double... numbers) throws IOException {
      for (String label : labels) {
        String line = isPlain(label) ? label : Csv.row(List.of(label)).replaceFirst("\n\\z", "");
        out.write(line);
        out.write(',');
      }
      if (indexed) {
        out.write(index + ",");
      }
      for (int i = 0; i < numbers.length; i++) {
        out.write(Double.isNaN(numbers[i]) ? "" : NumberOutput.toString(numbers[i] + 0.0, true));
        out.write(i + 1 < numbers.length ? ',' : '\n');
      }
    }

    private static boolean isPlain(String label) {
      for (int i = 0; i < label.length(); i++) {
        if (!Character.isLetterOrDigit(label.charAt(i))) {
          return NUMBER.matcher(label).matches();
        }
      }
      return true;
    }

    @Override
    public void close() throws IOException {
      out.flush();
    }
  }

  private static final class Parquet extends TableWriter {
    private final ParquetWriter<Group> writer;
    private final MessageType schema;
    private final List<ParquetLabels> sets;
    private final boolean indexed;

    Parquet(OutputStream out, List<IndexSet> over, boolean indexed, List<String> numbers)
        throws IOException {
      this.indexed = indexed;
      Types.MessageTypeBuilder columns = Types.buildMessage();
      sets = over.stream().map(set -> new ParquetLabels(set.name(), set.type())).toList();
      sets.forEach(set -> columns.addField(set.field()));
      if (indexed) {
        columns.addField(Types.required(PrimitiveType.PrimitiveTypeName.INT32).named(INDEX));
      }
      for (String number : numbers) {
        columns.addField(Types.optional(PrimitiveType.PrimitiveTypeName.DOUBLE).named(number));
      }
      schema = columns.named("table");
      writer =
          ExampleParquetWriter.builder(new Sink(out))
              .withConf(new Configuration(false))
              .withType(schema)
              .withRowGroupSize((long) GROUP_BYTES)
              .withCompressionCodec(CompressionCodecName.SNAPPY)
              .build();
    }

    @Override
    public void row(List<String> labels, int index, double... numbers) throws IOException {
      Group row = new SimpleGroup(schema);
      int field = 0;
      for (String label : labels) {
        sets.get(field).add(row, field++, label);
      }
      if (indexed) {
        row.add(field++, index);
      }
      for (double number : numbers) {
        if (!Double.isNaN(number)) {
          row.add(field, number + 0.0);
        }
        field++;
      }
      writer.write(row);
    }

    @Override
    public void close() throws IOException {
      writer.close();
    }
  }

  /** A stream as Parquet wants it. Closing it is left to its owner. */
  private static final class Sink extends PositionOutputStream implements OutputFile {
    private final OutputStream out;
    private long position;

    Sink(OutputStream out) {
      this.out = out;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public void write(int one) throws IOException {
      out.write(one);
      position++;
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      out.write(bytes, from, length);
      position += length;
    }

    @Override
    public PositionOutputStream create(long blockSize) {
      return this;
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return this;
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
