package equispark.job;

import com.typesafe.config.ConfigObject;
import equispark.data.MatrixFile;
import equispark.data.Numbers;
import equispark.data.ParsedMatrix;
import equispark.data.Storage;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.linalg.Vectors;
import equispark.table.Table;
import equispark.table.TableMembers;
import equispark.table.Wanted;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/** The matrix files that one job names, each read once. */
final class DataFiles {
  private static final Pattern VARIABLE = Pattern.compile("(?is)(.*\\.(?:mat|npz|xlsx))#(.*)");

  /** A file, and the variable or the sheet in it; that is empty if none is named. */
  record Reference(Path path, String name) {}

  /** Labels in the order of the first file that has them. */
  private record Order(String file, List<String> labels) {}

  private final JobFile job;
  private final SparkRuntime spark;
  private final Map<Set<String>, Order> orders = new HashMap<>();
  private final Map<String, ParsedMatrix> readings = new HashMap<>();
  private final Map<String, Table> words = new HashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();

  private final Set<String> skips = new LinkedHashSet<>();
  private final List<Runnable> references = new ArrayList<>();

  DataFiles(JobFile job, SparkRuntime spark) {
    this.job = job;
    this.spark = spark;
    notes.addAll(job.warnings());
  }

  Path locate(String name) {
    return JobFile.readable(() -> job.storage().input(job.path().getParent(), name));
  }

  /** A # may also be part of a file's own name. */
  Reference reference(String text) {
    Matcher split = VARIABLE.matcher(text);
    if (split.matches()) {
      return new Reference(locate(split.group(1)), split.group(2));
    }
    int mark = text.lastIndexOf('#');
    try {
      return new Reference(locate(text), "");
    } catch (BadInputException missing) {
      if (mark <= 0) {
        throw missing;
      }
      return new Reference(locate(text.substring(0, mark)), text.substring(mark + 1));
    }
  }

  /** A table, as a file or as a program has given it. */
  Table table(String text, Wanted wanted, Consumer<String> warn) {
    return job.given()
        .table(text, wanted)
        .orElseGet(
            () -> {
              Reference source = reference(text);
              return Table.open(
                  job.storage(),
                  source.path(),
                  source.name(),
                  wanted,
                  wantsSpark() ? spark : null,
                  warn);
            });
  }

  /** Keeps the ids of an entry's rows, if they are words. */
  void noteIds(String entry, Table table) {
    new TableMembers(table, true).words().ifPresent(ids -> words.put(entry, ids));
  }

  Map<String, Table> words() {
    return Map.copyOf(words);
  }

  boolean exists(String text) {
    try {
      absolute(text);
      return true;
    } catch (BadInputException missing) {
      return false;
    }
  }

  /** The reference with its file's full path, so that it holds from any folder. */
  private String absolute(String text) {
    if (job.given().has(text)) {
      return text;
    }
    Reference found = reference(text);
    return job.storage().lasting(found.path) + (found.name.isEmpty() ? "" : "#" + found.name);
  }

  ParsedMatrix read(String text, boolean vector) {
    return readings.computeIfAbsent(
        vector + text, key -> job.given().matrix(text).orElseGet(() -> readFile(text, vector)));
  }

  private ParsedMatrix readFile(String text, boolean vector) {
    Reference found = reference(text);
    byte[] bytes = bytes(found.path);
    try {
      return MatrixFile.read(bytes, found.path.getName(), found.name, vector);
    } catch (BadInputException e) {
      throw e.in(text);
    }
  }

  byte[] bytes(Path path) {
    return JobFile.readable(() -> job.storage().read(path, Limits.fileBytes()));
  }

  /** Refuses a matrix that has the labels of another in a different order. */
  void compareLabels(String file, List<List<String>> sides) {
    for (List<String> labels : sides) {
      Order first = orders.computeIfAbsent(new HashSet<>(labels), key -> new Order(file, labels));
      if (first.labels.size() == labels.size() && !first.labels.equals(labels)) {
        int at = Vectors.where(labels.size(), i -> !labels.get(i).equals(first.labels.get(i)))[0];
        throw new BadInputException(
            (first.file.equals(file) ? "the rows and columns of " : first.file + " and ")
                + file
                + " have the same labels in a different order, and would be paired by position: "
                + Numbers.quote(first.labels.get(at))
                + " with "
                + Numbers.quote(labels.get(at))
                + "; sort them alike, or declare a set and give them as data over it");
      }
    }
  }

  /** The entries of a list in the job, as they are typed there. */
  List<String> spellings(String key) {
    return job.config().getStringList(key);
  }

  boolean writesParquet() {
    return job.config().root().get("output") instanceof ConfigObject output
        && "parquet".equalsIgnoreCase(String.valueOf(output.unwrapped().get("format")));
  }

  SparkRuntime spark() {
    return spark;
  }

  /** Whether the job will run on Spark, whatever its size. */
  boolean wantsSpark() {
    return job.hasEngine("spark") || (!isLocal() && spark.hasMaster());
  }

  Storage storage() {
    return job.storage();
  }

  /** Whether the job forbids Spark. */
  boolean isLocal() {
    return job.isLocal();
  }

  /** Notes a key that names a file. Messages quote it as written until all keys are read. */
  void resolveLater(Section section, String key) {
    references.add(() -> section.put(key, absolute(section.text(key))));
  }

  /** Writes full paths into the job's tree. */
  void resolve() {
    references.forEach(Runnable::run);
  }

  /** Says how a file was read, which is no cause for a warning. */
  void tell(String text) {
    skips.add(text);
  }

  List<String> skips() {
    return List.copyOf(skips);
  }

  void note(String text) {
    notes.add(text);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }
}
