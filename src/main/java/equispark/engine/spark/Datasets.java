package equispark.engine.spark;

import equispark.engine.Written;
import equispark.label.Heading;
import equispark.label.Label;
import equispark.label.LabelType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** From Spark SQL's tables to the cells of ours, and from results back. */
public final class Datasets {
  /** A task reads about so many bytes of results. */
  private static final long TASK_BYTES = 8_000_000;

  private Datasets() {}

  /** The columns whose cells become texts: dates, times and the like, beside strings. */
  public static Set<String> texts(Dataset<Row> table) {
    return Arrays.stream(table.schema().fields())
        .filter(field -> isText(field.dataType()))
        .map(StructField::name)
        .collect(Collectors.toSet());
  }

  private static boolean isText(DataType type) {
    return !(type instanceof NumericType
        || type instanceof ArrayType
        || type instanceof StructType
        || type instanceof MapType
        || type.equals(DataTypes.BooleanType));
  }

  /**
   * Computes a table once, on the executors, and hands over its {@link PackedRow#groups} a
   * partition at a time.
   */
  public static <T> T packed(Dataset<Row> table, Function<Iterator<byte[]>, T> taker) {
    StructField[] fields = table.schema().fields();
    Dataset<Row> plain =
        table
            .toDF(IntStream.range(0, fields.length).mapToObj(c -> "c" + c).toArray(String[]::new))
            .selectExpr(
                IntStream.range(0, fields.length)
                    .mapToObj(c -> selected("c" + c, fields[c].dataType()))
                    .toArray(String[]::new));
    BitSet zoned = new BitSet();
    IntStream.range(0, fields.length)
        .filter(c -> isZoned(fields[c].dataType()))
        .forEach(zoned::set);
    JavaRDD<byte[]> groups =
        plain
            .toJavaRDD()
            .mapPartitions(rows -> PackedRow.groups(new Cells(rows, zoned)))
            .persist(StorageLevel.DISK_ONLY());
    try {
      groups.count();
      return taker.apply(groups.toLocalIterator());
    } finally {
      groups.unpersist(false);
    }
  }

  private static boolean isZoned(DataType type) {
    return type.equals(DataTypes.TimestampType);
  }

  /** A time keeps its offset, or the hour that a clock change repeats would be one label. */
  private static String selected(String column, DataType type) {
    String text = "cast(" + column + " as string)";
    return isZoned(type)
        ? "array(" + text + ", date_format(" + column + ", 'xxx'))"
        : isText(type) ? text : column;
  }

  private record Cells(Iterator<Row> rows, BitSet zoned) implements Iterator<@Nullable Object[]> {
    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public @Nullable Object[] next() {
      Row row = rows.next();
      @Nullable Object[] cells = new Object[row.length()];
      for (int c = 0; c < cells.length; c++) {
        cells[c] = row.isNullAt(c) ? null : zoned.get(c) ? time(row.getList(c)) : cell(row.get(c));
      }
      return cells;
    }

    private static @Nullable Label time(List<@Nullable String> parts) {
      String clock = parts.get(0);
      return clock == null
          ? null
          : new Label(clock + parts.get(1), clock, new LabelType(LabelType.Form.INSTANT, 0));
    }
  }

  /** As a Parquet file would give it. */
  private static Object cell(Object value) {
    if (value instanceof Double
        || value instanceof Float
        || value instanceof Long
        || value instanceof String
        || value instanceof Boolean) {
      return value;
    } else if (value instanceof BigDecimal exact) {
      return new Written(exact.doubleValue(), exact.stripTrailingZeros().toPlainString());
    } else if (value instanceof Number whole) {
      return whole.longValue();
    }
    Map<String, Object> keys = new HashMap<>();
    Row holder = RowFactory.create(value);
    if (value instanceof Row struct) {
      IntStream.range(0, struct.length())
          .filter(c -> !struct.isNullAt(c))
          .forEach(c -> keys.put(struct.schema().fieldNames()[c], cell(struct.get(c))));
      return keys;
    } else if (value instanceof scala.collection.Map) {
      holder.getJavaMap(0).entrySet().stream()
          .filter(entry -> entry.getValue() != null)
          .forEach(entry -> keys.put(String.valueOf(entry.getKey()), cell(entry.getValue())));
      return keys;
    } else if (!(value instanceof scala.collection.Seq)) {
      return value.toString();
    }
    List<Object> items =
        holder.getList(0).stream().map(item -> item == null ? Double.NaN : cell(item)).toList();
    return items.stream().allMatch(Number.class::isInstance)
        ? items.stream().mapToDouble(item -> ((Number) item).doubleValue()).toArray()
        : items;
  }

  /**
   * A table of results, which the executors read from the driver's file whenever it is computed.
   *
   * @param types of the columns of labels that are no strings
   */
  public static Dataset<Row> of(
      SparkSession session, Heading heading, BatchFile batches, Map<String, DataType> types) {
    FileOpener opener = ExecutorFiles.serving(session.sparkContext(), List.of(batches.path()));
    String path = batches.path();
    List<long[]> spans = batches.spans(TASK_BYTES);
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(session.sparkContext())
            .parallelize(spans, Math.max(1, spans.size()))
            .flatMap(span -> BatchFile.read(opener, path, span).iterator())
            .flatMap(batch -> rows(heading, batch).iterator());
    StructType schema = new StructType();
    for (String set : heading.sets()) {
      schema = schema.add(set, DataTypes.StringType, false);
    }
    schema = heading.indexed() ? schema.add("index", DataTypes.IntegerType, false) : schema;
    for (String column : heading.numbers()) {
      schema = schema.add(column, DataTypes.DoubleType);
    }
    Dataset<Row> table = session.createDataFrame(rows, schema);
    for (String set : heading.sets()) {
      table =
          table.withColumn(set, table.col(set).cast(types.getOrDefault(set, DataTypes.StringType)));
    }
    return table;
  }

  private static List<Row> rows(Heading heading, Heading.Batch batch) {
    List<Row> rows = new ArrayList<>();
    heading.<RuntimeException>lines(
        batch,
        (labels, index, numbers) -> {
          List<@Nullable Object> cells = new ArrayList<>(labels);
          if (heading.indexed()) {
            cells.add(index);
          }
          Arrays.stream(numbers).forEach(number -> cells.add(Double.isNaN(number) ? null : number));
          rows.add(RowFactory.create(cells.toArray()));
        });
    return rows;
  }
}
