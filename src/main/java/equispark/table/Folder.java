package equispark.table;

import equispark.data.Json;
import equispark.data.Numbers;
import equispark.data.Storage;
import equispark.data.TextDecoder;
import equispark.engine.Written;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Finds the files of a table. A folder that may not be whole is refused, or told of. */
final class Folder {
  private static final String LOG = "_spark_metadata";
  private static final Pattern DATA =
      Pattern.compile("(?is).*\\.(parquet|csv|tsv|jsonl?|ndjson)(\\.gz)?");

  /**
   * One file.
   *
   * @param name within the folder; empty if the table is this file alone
   * @param constants the columns that its folders state as {@code column=value}
   */
  record File(String path, String name, long length, Map<String, Object> constants)
      implements Serializable {}

  private final Storage storage;
  private final Consumer<String> warn;
  private final List<File> files = new ArrayList<>();

  private Folder(Storage storage, Consumer<String> warn) {
    this.storage = storage;
    this.warn = warn;
  }

  static List<File> files(Storage storage, Path table, Consumer<String> warn) {
    FileStatus status = storage.status(table);
    if (!status.isDirectory()) {
      return List.of(new File(table.toString(), "", status.getLen(), Map.of()));
    }
    Folder folder = new Folder(storage, warn);
    List<String> names = storage.list(table);
    folder.collect(table, "", Map.of(), names.contains("_SUCCESS"));
    if (names.contains(LOG)) {
      folder.keepListed(new Path(table, LOG));
    }
    if (folder.files.isEmpty()) {
      throw new BadInputException("holds no Parquet, JSON Lines or CSV file");
    }
    return folder.files;
  }

  private void collect(
      Path folder, String prefix, Map<String, Object> constants, boolean finished) {
    for (FileStatus child : storage.entries(folder)) {
      String name = child.getPath().getName();
      String[] pair = name.split("=", 2);
      if (name.equals("_delta_log") || name.equals(".hoodie")) {
        throw new BadInputException(
            "is a Delta or Hudi table, whose files hold deleted rows too; export it as plain Parquet");
      } else if (name.equals("_temporary") || name.endsWith("._COPYING_")) {
        String cause = "holds " + prefix + name + ", so a write to it has not finished";
        if (!finished) {
          throw new BadInputException(
              cause + "; write it again, or delete that if the table is whole");
        }
        warn.accept(cause + "; the other files were read");
      } else if (name.startsWith(".") || (name.startsWith("_") && pair.length == 1)) {
        if (name.startsWith("_") && DATA.matcher(name).matches()) {
          warn.accept(prefix + name + " was skipped, as Spark skips names that begin with _");
        }
      } else if (child.isDirectory()) {
        if (pair.length < 2) {
          throw new BadInputException(
              "holds the folder "
                  + prefix
                  + name
                  + "; put the files directly in the table's folder, or in folders named column=value");
        }
        collect(child.getPath(), prefix + name + "/", with(constants, pair), finished);
      } else if (child.getLen() > 0) {
        files.add(new File(child.getPath().toString(), prefix + name, child.getLen(), constants));
      } else if (TableFile.isParquet(name)) {
        throw new BadInputException(
            prefix + name,
            "has no bytes, which a whole Parquet file never has; write it again, or delete it");
      } else if (!finished && (name.startsWith("part") || DATA.matcher(name).matches())) {
        throw new BadInputException(
            prefix + name,
            "has no bytes, and no _SUCCESS shows that the folder is whole; write it again, or delete it");
      }
    }
  }

  private static Map<String, Object> with(Map<String, Object> constants, String[] pair) {
    Map<String, Object> own = new HashMap<>(constants);
    String value = decoded(pair[1]);
    if (!value.equals("__HIVE_DEFAULT_PARTITION__")) {
      double number = Numbers.cell(value);
      own.put(decoded(pair[0]), Double.isNaN(number) ? value : new Written(number, value));
    }
    return own;
  }

  private static String decoded(String text) {
    return URLDecoder.decode(
        text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
  }

  /** A stream's table is the files that its log lists. Others are left from failed batches. */
  private void keepListed(Path log) {
    Set<String> listed = new TreeSet<>();
    for (String batch : storage.list(log)) {
      if (batch.matches("\\d+(\\.compact)?")) {
        TextDecoder.decode(storage.read(new Path(log, batch), Limits.fileBytes()))
            .lines()
            .flatMap(line -> Json.read(line.getBytes(StandardCharsets.UTF_8)).stream())
            .filter(entry -> !Objects.equals(entry.get("size"), 0L))
            .forEach(entry -> listed.add(decoded(last(String.valueOf(entry.get("path"))))));
      }
    }
    files.stream()
        .filter(file -> !listed.contains(last(file.name)))
        .findFirst()
        .ifPresent(
            file ->
                warn.accept(
                    "only the files that " + LOG + " lists were read, and not " + file.name));
    files.removeIf(file -> !listed.contains(last(file.name)));
    files.forEach(file -> listed.remove(last(file.name)));
    if (!listed.isEmpty()) {
      throw new BadInputException(
          LOG + " lists " + listed.iterator().next() + ", which is missing");
    }
  }

  private static String last(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
