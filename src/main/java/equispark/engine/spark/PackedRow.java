package equispark.engine.spark;

import equispark.engine.Rows;
import equispark.engine.Written;
import equispark.label.Label;
import equispark.label.LabelType;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row's columns as bytes, within one application and never for storage. Java serialization
 * describes its classes anew in every row, which costs more than the row's numbers, so it is kept
 * for rare values.
 */
public final class PackedRow {
  private static final byte NUMBERS = 0;
  private static final byte LIST = 1;
  private static final byte TEXT = 2;
  private static final byte REAL = 3;
  private static final byte WHOLE = 4;
  private static final byte WRITTEN = 5;
  private static final byte OTHER = 6;

  private static final byte EMPTY = 7;
  private static final byte SINGLE = 8;
  private static final byte LABEL = 9;

  /** A group of rows ends after so many bytes. */
  private static final int GROUP_BYTES = 1 << 18;

  private ByteBuffer buffer;

  private PackedRow(ByteBuffer buffer) {
    this.buffer = buffer.order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] pack(Rows.Row whole) {
    PackedRow row = new PackedRow(ByteBuffer.allocate(512));
    List.of(whole.part(), whole.line(), whole.fault()).forEach(row::write);
    whole
        .given()
        .forEach(
            (name, value) -> {
              row.write(name);
              row.write(value);
            });
    return Arrays.copyOf(row.buffer.array(), row.buffer.position());
  }

  static Rows.Row unpack(byte[] bytes) {
    PackedRow row = new PackedRow(ByteBuffer.wrap(bytes));
    Rows.Row whole =
        new Rows.Row(new HashMap<>(), (String) row.read(), (Long) row.read(), (String) row.read());
    while (row.buffer.hasRemaining()) {
      whole.given().put((String) row.read(), row.read());
    }
    return whole;
  }

  /**
   * Rows of cells without their names, in groups. Each begins with its length and its count of
   * rows.
   */
  public static Iterator<byte[]> groups(Iterator<@Nullable Object[]> rows) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public byte[] next() {
        PackedRow group = new PackedRow(ByteBuffer.allocate(512).putLong(0));
        int count = 0;
        for (; rows.hasNext() && group.buffer.position() < GROUP_BYTES; count++) {
          for (Object cell : rows.next()) {
            group.write(cell);
          }
        }
        byte[] bytes = Arrays.copyOf(group.buffer.array(), group.buffer.position());
        return ByteBuffer.wrap(bytes).putInt(bytes.length).putInt(count).array();
      }
    };
  }

  /** How many rows a group has. */
  public static int count(byte[] group) {
    return ByteBuffer.wrap(group).getInt(Integer.BYTES);
  }

  /** The next group in a stream. */
  public static PackedRow group(DataInputStream in) throws IOException {
    byte[] bytes = new byte[in.readInt() - Integer.BYTES];
    in.readFully(bytes);
    return new PackedRow(ByteBuffer.wrap(bytes).position(Integer.BYTES));
  }

  public boolean hasNext() {
    return buffer.hasRemaining();
  }

  /** The next cell; null if it is empty. */
  public @Nullable Object next() {
    if (buffer.get(buffer.position()) != EMPTY) {
      return read();
    }
    buffer.position(buffer.position() + 1 + Integer.BYTES);
    return null;
  }

  private void write(@Nullable Object value) {
    if (value == null) {
      begin(EMPTY, 0, 0);
    } else if (value instanceof double[] numbers) {
      begin(NUMBERS, numbers.length, 8 * numbers.length).asDoubleBuffer().put(numbers);
      buffer.position(buffer.position() + 8 * numbers.length);
    } else if (value instanceof List<?> items) {
      begin(LIST, items.size(), 0);
      items.forEach(this::write);
    } else if (value instanceof String text) {
      write(TEXT, text.getBytes(StandardCharsets.UTF_8));
    } else if (value instanceof Double real) {
      begin(REAL, 0, 8).putDouble(real);
    } else if (value instanceof Long || value instanceof Integer) {
      begin(WHOLE, 0, 8).putLong(((Number) value).longValue());
    } else if (value instanceof Float single) {
      begin(SINGLE, 0, 4).putFloat(single);
    } else if (value instanceof Label label) {
      begin(LABEL, label.type().scale(), 0);
      write(label.type().form().name());
      write(label.text());
      write(label.stored());
    } else if (value instanceof Written written) {
      begin(WRITTEN, 0, 8).putDouble(written.doubleValue());
      write(written.toString());
    } else {
      write(OTHER, Envelope.seal((Serializable) value));
    }
  }

  private void write(byte kind, byte[] bytes) {
    begin(kind, bytes.length, bytes.length).put(bytes);
  }

  /** Writes a value's kind and length, and makes room for its bytes. */
  private ByteBuffer begin(byte kind, int length, int bytes) {
    if (buffer.remaining() < 5 + bytes) {
      int capacity = (int) Math.min(Integer.MAX_VALUE - 8, 2 * (buffer.position() + 5L + bytes));
      buffer = ByteBuffer.allocate(capacity).order(buffer.order()).put(buffer.flip());
    }
    return buffer.put(kind).putInt(length);
  }

  private Object read() {
    byte kind = buffer.get();
    int length = buffer.getInt();
    return switch (kind) {
      case NUMBERS -> {
        double[] numbers = new double[length];
        buffer.asDoubleBuffer().get(numbers);
        buffer.position(buffer.position() + 8 * length);
        yield numbers;
      }
      case LIST -> Stream.generate(this::read).limit(length).toList();
      case TEXT -> new String(bytes(length), StandardCharsets.UTF_8);
      case REAL -> buffer.getDouble();
      case SINGLE -> buffer.getFloat();
      case LABEL -> {
        LabelType type = new LabelType(LabelType.Form.valueOf((String) read()), length);
        yield new Label((String) read(), (String) read(), type);
      }
      case WHOLE -> buffer.getLong();
      case WRITTEN -> new Written(buffer.getDouble(), (String) read());
      default -> Envelope.<Object>open(bytes(length));
    };
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    buffer.get(bytes);
    return bytes;
  }
}
