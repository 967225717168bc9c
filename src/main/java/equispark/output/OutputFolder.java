package equispark.output;

import equispark.data.Storage;
import equispark.data.StorageException;
import equispark.guard.BadInputException;
import equispark.job.JobFile;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/**
 * The folder of {@code --out}.
 *
 * @param owned the names that the command writes there
 */
public record OutputFolder(Storage storage, Path path, Mode mode, Pattern owned) {
  /** Folders that are written into, and in which a user may keep files too. */
  private static final List<String> SUBFOLDERS = List.of("runs", "plots", ResultTables.FOLDER);

  /** What to do about results that are there already. */
  public enum Mode {
    FRESH,
    OVERWRITE,
    RESUME
  }

  /** Refuses a folder that holds results or cannot be written, before any work is done. */
  public static OutputFolder open(Storage storage, String name, Mode mode, Pattern owned) {
    OutputFolder folder =
        new OutputFolder(storage, JobFile.readable(() -> storage.output(name)), mode, owned);
    requireWritable(storage, folder.path, "--out " + name);
    List<String> held = folder.held();
    if (mode == Mode.FRESH && !held.isEmpty()) {
      throw new BadInputException(
          "--out " + name,
          "already holds " + held.get(0) + "; add --overwrite or --resume, or name another folder");
    }
    return folder;
  }

  /** Creates a folder, and proves that a file can be written in it. */
  public static void requireWritable(Storage storage, Path folder, String option) {
    Path probe = new Path(folder, ".probe-" + Long.toHexString(new Random().nextLong()));
    try {
      storage.write(probe, Storage.Content.of("probe"));
      storage.delete(probe);
    } catch (BadInputException e) {
      throw new BadInputException(option, e.reason());
    } catch (StorageException e) {
      throw new BadInputException(option, "is not a folder that can be written: " + e.reason());
    }
  }

  public Path file(String name) {
    return new Path(path, name);
  }

  public boolean has(String name) {
    return storage.exists(file(name));
  }

  private List<String> held() {
    return Stream.concat(
            storage.list(path).stream(),
            SUBFOLDERS.stream()
                .flatMap(sub -> storage.list(file(sub)).stream().map(name -> sub + "/" + name)))
        .filter(owned.asMatchPredicate())
        .toList();
  }

  /** Removes the files that a killed run was writing. */
  public void sweep() {
    Stream.concat(Stream.of(path), SUBFOLDERS.stream().map(this::file))
        .forEach(
            folder ->
                storage.list(folder).stream()
                    .filter(name -> name.matches(Pattern.quote(Storage.DRAFT) + "[0-9a-f]{1,16}"))
                    .forEach(name -> storage.delete(new Path(folder, name))));
  }

  /** Removes what an earlier run of the command wrote, and nothing else. */
  public void clear() {
    clear("");
  }

  /** The same, for the names that start so. */
  public void clear(String prefix) {
    held().stream()
        .filter(name -> name.startsWith(prefix))
        .forEach(name -> storage.delete(file(name)));
  }

  @Override
  public String toString() {
    return Storage.show(path);
  }
}
