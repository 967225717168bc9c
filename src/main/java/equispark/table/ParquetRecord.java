package equispark.table;

import equispark.data.Npy;
import equispark.label.Label;
import equispark.label.LabelType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.JulianFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.ListLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapKeyValueTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.MapLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * Turns Parquet records into maps of columns, with a list of numbers as a double[]. Spark SQL takes
 * seconds to start, and boxes every number on the way.
 */
final class ParquetRecord extends RecordMaterializer<Map<String, Object>> {
  private final Struct root;
  private Map<String, Object> current = Map.of();

  /** Takes the values of one field. */
  private interface Sink {
    void add(Object value);

    default void add(double value) {
      add((Object) value);
    }
  }

  ParquetRecord(MessageType schema) {
    root = new Struct(schema, true, row -> current = row);
  }

  @Override
  public Map<String, Object> getCurrentRecord() {
    return current;
  }

  @Override
  public GroupConverter getRootConverter() {
    return root;
  }

  /**
   * Lists of numbers are packed into arrays, except in a struct: a class's parameters keep JSON's
   * types.
   */
  private static Converter converter(Type type, boolean packs, Sink sink) {
    if (type.isPrimitive()) {
      return new Scalar(type.asPrimitiveType(), sink);
    }
    GroupType group = type.asGroupType();
    LogicalTypeAnnotation kind = group.getLogicalTypeAnnotation();
    if (kind instanceof ListLogicalTypeAnnotation) {
      return list(group, packs, sink);
    } else if (kind instanceof MapLogicalTypeAnnotation
        || kind instanceof MapKeyValueTypeAnnotation) {
      return map(group.getType(0).asGroupType(), sink);
    }
    return new Struct(group, false, sink::add);
  }

  /** Older writers repeat the element itself. Newer ones wrap it, so that it can be null. */
  private static Converter list(GroupType list, boolean packs, Sink sink) {
    Type repeated = list.getType(0);
    Items items = new Items(packs);
    boolean bare =
        repeated.isPrimitive()
            || repeated.asGroupType().getFieldCount() > 1
            || repeated.getName().equals("array")
            || repeated.getName().endsWith("_tuple");
    return new Wrapper(
        bare
            ? converter(repeated, packs, items)
            : new Element(converter(repeated.asGroupType().getType(0), packs, items), items),
        () -> sink.add(items.take()));
  }

  private static Converter map(GroupType pair, Sink sink) {
    Map<String, Object> entries = new HashMap<>();
    Struct entry =
        new Struct(
            pair,
            false,
            fields -> {
              Object value = fields.get(pair.getFieldName(pair.getFieldCount() - 1));
              if (value != null) {
                entries.put(String.valueOf(fields.get(pair.getFieldName(0))), value);
              }
            });
    return new Wrapper(
        entry,
        () -> {
          sink.add(new HashMap<>(entries));
          entries.clear();
        });
  }

  /** The entries of a list, unboxed for as long as all are numbers. */
  private static final class Items implements Sink {
    private final boolean packs;
    private final List<Object> others = new ArrayList<>();
    private double[] numbers = new double[16];
    private int count;

    Items(boolean packs) {
      this.packs = packs;
    }

    @Override
    public void add(double value) {
      if (!packs || !others.isEmpty()) {
        others.add(value);
        return;
      }
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count);
      }
      numbers[count++] = value;
    }

    @Override
    public void add(Object value) {
      if (packs && value instanceof Number number) {
        add(number.doubleValue());
        return;
      }
      for (int i = 0; i < count; i++) {
        others.add(numbers[i]);
      }
      count = 0;
      others.add(value);
    }

    int size() {
      return count + others.size();
    }

    Object take() {
      Object list = packs && others.isEmpty() ? Arrays.copyOf(numbers, count) : List.copyOf(others);
      count = 0;
      others.clear();
      return list;
    }
  }

  /** A group with one field, and what to do at its end. */
  private static final class Wrapper extends GroupConverter {
    private final Converter only;
    private final Runnable ending;

    Wrapper(Converter only, Runnable ending) {
      this.only = only;
      this.ending = ending;
    }

    @Override
    public Converter getConverter(int field) {
      return only;
    }

    @Override
    public void start() {
      // The last ending has left nothing behind.
    }

    @Override
    public void end() {
      ending.run();
    }
  }

  /** One place in a list. If it stays empty, it must not let the later entries move up. */
  private static final class Element extends GroupConverter {
    private final Converter value;
    private final Items items;
    private int before;

    Element(Converter value, Items items) {
      this.value = value;
      this.items = items;
    }

    @Override
    public Converter getConverter(int field) {
      return value;
    }

    @Override
    public void start() {
      before = items.size();
    }

    @Override
    public void end() {
      if (items.size() == before) {
        items.add("null");
      }
    }
  }

  /** Fields by name. A null is a missing one. */
  private static final class Struct extends GroupConverter {
    private final Converter[] converters;
    private final Map<String, Items> repeated = new HashMap<>();
    private final Consumer<Map<String, Object>> sink;
    private Map<String, Object> fields = new HashMap<>();

    Struct(GroupType type, boolean packs, Consumer<Map<String, Object>> sink) {
      this.sink = sink;
      converters =
          type.getFields().stream()
              .map(
                  field ->
                      converter(
                          field,
                          packs,
                          field.isRepetition(Type.Repetition.REPEATED)
                              ? repeated.computeIfAbsent(field.getName(), name -> new Items(packs))
                              : value -> fields.put(field.getName(), value)))
              .toArray(Converter[]::new);
    }

    @Override
    public Converter getConverter(int field) {
      return converters[field];
    }

    @Override
    public void start() {
      fields = new HashMap<>();
    }

    @Override
    public void end() {
      repeated.forEach((name, items) -> fields.put(name, items.take()));
      sink.accept(fields);
    }
  }

  private static final class Scalar extends PrimitiveConverter {
    private final @Nullable LogicalTypeAnnotation kind;
    private final Sink sink;

    /** Whether it is a time in the 12 bytes that Spark writes by default. */
    private final boolean julian;

    Scalar(PrimitiveType type, Sink sink) {
      kind = type.getLogicalTypeAnnotation();
      julian = type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96;
      this.sink = sink;
    }

    @Override
    public void addDouble(double value) {
      sink.add(value);
    }

    @Override
    public void addFloat(float value) {
      sink.add(Float.valueOf(value));
    }

    @Override
    public void addBoolean(boolean value) {
      sink.add(Boolean.valueOf(value));
    }

    @Override
    public void addInt(int value) {
      if (kind == null || (kind instanceof IntLogicalTypeAnnotation whole && whole.isSigned())) {
        sink.add(Integer.valueOf(value));
      } else {
        addLong(kind instanceof IntLogicalTypeAnnotation ? Integer.toUnsignedLong(value) : value);
      }
    }

    /** A date or a time is no number. */
    @Override
    public void addLong(long value) {
      if (kind instanceof DecimalLogicalTypeAnnotation decimal) {
        sink.add(BigDecimal.valueOf(value, decimal.getScale()));
      } else if (kind instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
        String day = LocalDate.ofEpochDay(value).toString();
        sink.add(
            new Label(
                day,
                day,
                day.length() == 10 ? new LabelType(LabelType.Form.DATE, 0) : LabelType.TEXT));
      } else if (kind instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
        sink.add(
            time(
                Instant.EPOCH.plus(value, ChronoUnit.valueOf(stamp.getUnit().name())),
                stamp.isAdjustedToUTC()));
      } else if (kind instanceof IntLogicalTypeAnnotation whole && !whole.isSigned() && value < 0) {
        sink.add(new BigDecimal(Long.toUnsignedString(value)));
      } else {
        sink.add(
            kind == null || kind instanceof IntLogicalTypeAnnotation
                ? (Object) value
                : kind + " " + value);
      }
    }

    private static Label time(Instant instant, boolean zoned) {
      String local = instant.toString().replaceFirst("(T00:00:00)?Z$", "");
      boolean fits =
          instant.truncatedTo(ChronoUnit.MICROS).equals(instant)
              && Character.isDigit(local.charAt(0));
      LabelType type = new LabelType(zoned ? LabelType.Form.INSTANT : LabelType.Form.TIME, 0);
      return new Label(zoned ? instant.toString() : local, local, fits ? type : LabelType.TEXT);
    }

    @Override
    public void addBinary(Binary value) {
      if (julian) {
        NanoTime stamp = NanoTime.fromBinary(value);
        LocalDate day = LocalDate.EPOCH.with(JulianFields.JULIAN_DAY, stamp.getJulianDay());
        sink.add(
            time(
                day.atStartOfDay(ZoneOffset.UTC).toInstant().plusNanos(stamp.getTimeOfDayNanos()),
                true));
        return;
      }
      // Parquet has no class for this type in the version that Spark 3.5 brings.
      if (value.length() == 2 && String.valueOf(kind).equals("FLOAT16")) {
        sink.add(Npy.half(value.toByteBuffer().order(ByteOrder.LITTLE_ENDIAN).getShort()));
        return;
      }
      sink.add(
          kind instanceof DecimalLogicalTypeAnnotation decimal
              ? new BigDecimal(new BigInteger(value.getBytes()), decimal.getScale())
              : kind == null || kind.toString().matches("STRING|ENUM|JSON")
                  ? value.toStringUsingUTF8()
                  : "a value of type " + kind);
    }
  }
}
