package equispark.api;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValueFactory;
import equispark.engine.spark.Datasets;
import equispark.engine.spark.PackedRow;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.job.InMemory;
import equispark.job.JobFile;
import equispark.job.KeyPath;
import equispark.job.SettingNames;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import equispark.table.PackedTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * Puts a program's values into a job's tree. An array or a table gets a name there, as a file
 * would.
 */
final class Changes {
  private static final String DATA = "problem.data";
  private static final String SETS = "problem.sets";

  /** The column of the numbers of a pandas Series. */
  private static final String VALUE = "value";

  /** How pandas names a level of an index that has no name. */
  private static final Pattern UNNAMED = Pattern.compile("level_\\d+");

  private final JobFile parsed;
  private final Scratch scratch;
  private final InMemory given = new InMemory(new HashMap<>(), new HashMap<>());
  private final Map<String, DataType> types = new HashMap<>();

  Changes(JobFile parsed, Scratch scratch) {
    this.parsed = parsed;
    this.scratch = scratch;
  }

  /** The types of the columns of the {@code Dataset}s. */
  Map<String, DataType> types() {
    return types;
  }

  /** The job with its settings, then its sets, and then its data. */
  JobFile apply(
      List<JobFile.Setting> settings, Map<String, Object> sets, Map<String, Object> data) {
    List<JobFile.Setting> all = new ArrayList<>();
    for (JobFile.Setting setting : settings) {
      all.add(
          setting instanceof JobFile.Setting.Exact exact
              ? new JobFile.Setting.Exact(
                  exact.key(),
                  plain(exact.value(), exact.key().text().replaceFirst("(?s)^.*\\.", ""), 0))
              : setting);
    }
    sets.forEach((name, labels) -> all.add(under(SETS, name, set(name, plain(labels, name, 0)))));
    // A number comes before the substitutions, as a setting does. Where an array goes depends on
    // the job.
    data.forEach(
        (name, value) -> {
          if (value instanceof Number) {
            all.add(under(DATA, name, value));
          }
        });
    JobFile file = parsed.settled(all, given);
    sets.keySet().forEach(name -> requireKnown(file, SETS, name));
    data.keySet().forEach(name -> requireKnown(file, DATA, name));
    Map<String, @Nullable Object> placed = new HashMap<>();
    data.forEach(
        (name, value) -> {
          if (!(value instanceof Number)) {
            placed.put(name, datum(file.config(), name, value));
          }
        });
    return placed.isEmpty() ? file : file.with(ConfigValueFactory.fromMap(placed).atPath(DATA));
  }

  /** A job from {@link #apply} with one more value. */
  JobFile with(JobFile file, String key, Object value) {
    return file.with(ConfigValueFactory.fromAnyRef(plain(value, key, 0)).atPath(key));
  }

  /** Another table keeps the columns that the job names. */
  private @Nullable Object set(String name, @Nullable Object labels) {
    try {
      String path = SETS + "." + ConfigUtil.quoteString(name);
      boolean keyed = parsed.config().hasPath(path + ".file");
      return keyed && labels instanceof String file ? Map.of("file", file) : labels;
    } catch (ConfigException madeBySubstitution) {
      return labels;
    }
  }

  private static JobFile.Setting under(String key, String name, @Nullable Object value) {
    return new JobFile.Setting.Exact(new KeyPath(key), Collections.singletonMap(name, value));
  }

  private static Map<?, ?> keys(Config config, String path) {
    return config.hasPath(path) && config.getAnyRef(path) instanceof Map<?, ?> keys
        ? keys
        : Map.of();
  }

  private void requireKnown(JobFile file, String key, String name) {
    try {
      SettingNames.requireKnown(key, name, parsed.config(), file.config());
    } catch (BadInputException e) {
      throw e.in(file.name());
    }
  }

  /** The labels of a Series with several levels are pairs, if it is over one set. */
  private static Table paired(Table series, String set) {
    List<String> levels = series.columns().subList(0, series.columns().size() - 1);
    List<List<String>> parts = levels.stream().map(series::texts).toList();
    List<String> labels =
        IntStream.range(0, series.rows())
            .mapToObj(
                row ->
                    parts.stream()
                        .map(part -> part.get(row))
                        .collect(Collectors.joining(", ", "(", ")")))
            .toList();
    return new Table().with(set, labels).with(VALUE, series.numbers(VALUE));
  }

  private static boolean hasLevels(Table table) {
    List<String> columns = table.columns();
    return columns.size() > 2
        && columns.indexOf(VALUE) == columns.size() - 1
        && columns.stream().allMatch(each -> table.hasTexts(each) != each.equals(VALUE));
  }

  /** It keeps the sets that the job gives it. A table may also bring its own, as columns. */
  private @Nullable Object datum(Config config, String name, Object value) {
    List<String> columns =
        value instanceof Table table
            ? table.columns()
            : value instanceof Dataset<?> rows ? List.of(rows.columns()) : List.of();
    Map<?, ?> old = keys(config, DATA).get(name) instanceof Map<?, ?> keys ? keys : Map.of();
    Object named = old.get("over");
    List<String> over =
        named == null
            ? columns.stream()
                .map(each -> each.split("\\\\", 2)[0])
                .filter(keys(config, SETS)::containsKey)
                .toList()
            : (named instanceof List<?> list ? list : List.of(named))
                .stream().map(String::valueOf).toList();
    if (over.isEmpty()
        && value instanceof Table series
        && columns.equals(List.of("", VALUE))
        && !series.hasTexts("")
        && !series.hasTexts(VALUE)) {
      return plain(series.numbers(VALUE), name, 0);
    } else if (over.isEmpty() || value instanceof Map) {
      return plain(value, name, 0);
    } else if (over.size() == 1
        && !columns.contains(over.get(0))
        && value instanceof Table series
        && hasLevels(series)) {
      return datum(config, name, paired(series, over.get(0)));
    }
    Iterator<String> lacking = over.stream().filter(set -> !columns.contains(set)).iterator();
    Object labelled =
        value instanceof Table table
            ? table.named(
                columns.stream()
                    .map(
                        each ->
                            UNNAMED.matcher(each).matches() && lacking.hasNext()
                                ? lacking.next()
                                : each)
                    .toList())
            : value;
    boolean file = !columns.isEmpty() || value instanceof String;
    Map<String, @Nullable Object> keys = new HashMap<>();
    keys.put("over", over);
    keys.put("file", file ? plain(labelled, name, 0) : null);
    keys.put("values", file ? null : plain(value, name, 0));
    keys.put("default", file ? old.get("default") : null);
    keys.put(
        "column",
        value instanceof String || columns.contains(String.valueOf(old.get("column")))
            ? old.get("column")
            : null);
    return keys;
  }

  /** With only numbers, texts, flags, lists and maps. */
  private @Nullable Object plain(@Nullable Object value, String key, int depth) {
    BadInputException.require(
        depth <= Limits.NESTING,
        key,
        "nests deeper than the limit of " + Limits.NESTING + " levels");
    if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> keys = new LinkedHashMap<>();
      map.forEach(
          (name, each) ->
              keys.put(String.valueOf(name), plain(each, String.valueOf(name), depth + 1)));
      return keys;
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> items = new ArrayList<>();
      list.forEach(each -> items.add(plain(each, key, depth + 1)));
      return items;
    } else if (value == null
        || value instanceof Number
        || value instanceof String
        || value instanceof Boolean) {
      return value;
    }
    String name = "the given " + key;
    for (int n = 2; given.has(name); n++) {
      name = "the given " + key + " " + (given.matrices().size() + given.tables().size() + n - 1);
    }
    try {
      if (value instanceof Table || value instanceof Dataset) {
        given.tables().put(name, packed(value, key));
      } else {
        given.matrices().put(name, matrix(value));
      }
    } catch (BadInputException e) {
      throw e.in(name).in(parsed.name());
    }
    return name;
  }

  private static Matrix matrix(Object value) {
    if (value instanceof double[] vector) {
      return new DenseMatrix(vector.length, Math.min(1, vector.length), vector.clone());
    } else if (value instanceof Sparse sparse) {
      return sparse.matrix();
    } else if (value instanceof double[][] rows) {
      int columns = rows.length == 0 ? 0 : rows[0].length;
      BadInputException.require(
          Arrays.stream(rows).allMatch(row -> row.length == columns),
          "its rows",
          "differ in length");
      Limits.requireMatrix(rows.length, columns);
      return DenseMatrix.ofRows(Arrays.asList(rows), columns);
    }
    throw new BadInputException(
        "is a "
            + value.getClass().getSimpleName()
            + ", but must be a number, a text, a list, a map, an array of doubles, a Sparse, a Table or a Dataset");
  }

  private PackedTable packed(Object value, String key) {
    Path path = new Path("file", null, scratch.file().getAbsolutePath());
    if (value instanceof Table table) {
      Set<String> texts =
          table.columns().stream().filter(table::hasTexts).collect(Collectors.toSet());
      return new PackedTable(
          parsed.storage(), path, table.columns(), texts, true, PackedRow.groups(table.cells()));
    }
    Dataset<Row> rows = ((Dataset<?>) value).toDF();
    for (StructField field : rows.schema().fields()) {
      if (field.name().equalsIgnoreCase(key)) {
        types.put(key, field.dataType());
      }
    }
    return Datasets.packed(
        rows,
        groups ->
            new PackedTable(
                parsed.storage(),
                path,
                List.of(rows.columns()),
                Datasets.texts(rows),
                false,
                groups));
  }
}
