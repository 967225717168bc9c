package equispark.data;

import equispark.engine.spark.SparkRuntime;
import equispark.engine.spark.YarnApplication;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.util.VersionInfo;
import org.jspecify.annotations.Nullable;

/**
 * Files, wherever Hadoop's FileSystem reaches. A path without a scheme that the user reads from is
 * local if it exists there; otherwise, and for output, it is on Hadoop's default file system.
 */
public final class Storage {
  private static final Pattern SCHEME =
      Pattern.compile("^([A-Za-z][A-Za-z0-9+.-]+):/.*", Pattern.DOTALL);
  private static final Set<String> WEB = Set.of("http", "https", "ftp", "sftp");

  /** How the name of a file that is not yet whole begins. */
  public static final String DRAFT = ".draft-";

  private static final String HADOOP = "spark.hadoop.";

  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;

    static Content of(String text) {
      return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  /** An action on a file system. */
  @FunctionalInterface
  private interface Action<T> {
    T on(FileSystem system) throws IOException;
  }

  private final FileSystem local = new LocalFiles();
  private final Shipments shipments = new Shipments();
  private @Nullable Configuration configuration;

  /** With the settings that Spark would have. */
  public Storage() {}

  /** With those of a running Spark. */
  public Storage(Configuration settings) {
    configuration = settings;
  }

  /** Read when a path first needs it, since that takes a good part of a second. */
  private synchronized Configuration configuration() {
    if (configuration == null) {
      configuration = SparkRuntime.hadoopConfiguration();
    }
    return configuration;
  }

  /** Whether anything but local files has been used. */
  public boolean isRemote() {
    return configuration != null;
  }

  private <T> T at(Path path, String doing, Action<T> action) {
    try {
      return action.on(system(path));
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | FSError | IllegalArgumentException e) {
      throw new StorageException(show(path) + " could not be " + doing, Text.cause(e));
    }
  }

  public FileSystem system(Path path) throws IOException {
    String scheme = path.toUri().getScheme();
    try {
      return "file".equals(scheme) ? local : path.getFileSystem(configuration());
    } catch (UnsupportedFileSystemException | RuntimeException | LinkageError e) {
      boolean missing =
          e instanceof UnsupportedFileSystemException
              || e instanceof LinkageError
              || e.getCause() instanceof ClassNotFoundException;
      throw new BadInputException(
          show(path),
          !missing
              ? "cannot be reached: " + Text.cause(e)
              : String.valueOf(scheme).startsWith("s3")
                  ? "needs the scheme s3a and its connector; add --packages org.apache.hadoop:hadoop-aws:"
                      + VersionInfo.getVersion()
                      + " to spark-submit"
                  : "Spark has no connector for "
                      + scheme
                      + ":; check the scheme, or add the connector with --jars");
    }
  }

  /** A path that the user gave for output. */
  public Path output(String text) {
    boolean configured =
        System.getProperty(HADOOP + "fs.defaultFS") != null
            || Storage.class.getResource("/core-site.xml") != null;
    if (SCHEME.matcher(text).matches()) {
      return withScheme(text);
    }
    Path here = new Path("file", null, new File(text).getAbsolutePath());
    return configured && !"file".equals(FileSystem.getDefaultUri(configuration()).getScheme())
        ? at(
            new Path(FileSystem.getDefaultUri(configuration())),
            "reached",
            system ->
                system.makeQualified(
                    new Path(null, null, text.startsWith("/") ? text : "./" + text)))
        : here;
  }

  /** A path that the user gave for input, relative to a folder or to the working directory. */
  public Path input(@Nullable Path folder, String text) {
    BadInputException.require(!text.isBlank(), "\"\"", "is not a file name");
    Path path;
    if (SCHEME.matcher(text).matches()) {
      path = withScheme(text);
    } else if (folder != null) {
      path = new Path(folder, new Path(null, null, text.startsWith("/") ? text : "./" + text));
    } else {
      path =
          new File(text).exists()
              ? new Path("file", null, new File(text).getAbsolutePath())
              : output(text);
    }
    return exists(path)
        ? path
        : shipments
            .places(path)
            .filter(this::exists)
            .findFirst()
            .orElseThrow(() -> new BadInputException(show(path), "no such file"));
  }

  /** The path that holds when the run is over: for a copy in a container, that of its original. */
  public Path lasting(Path path) {
    return YarnApplication.isDriver() ? shipments.origin(path).orElse(path) : path;
  }

  private static Path withScheme(String text) {
    String scheme = text.substring(0, text.indexOf(':')).toLowerCase(Locale.ROOT);
    BadInputException.require(
        !WEB.contains(scheme),
        text,
        "is a URL; download the file, or put it on a Hadoop file system");
    try {
      return new Path(text);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(text, "is not a path: " + Text.cause(e));
    }
  }

  /** As the user would write it. */
  public static String show(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }

  public boolean exists(Path path) {
    return at(path, "reached", system -> system.exists(path));
  }

  /** The whole of a file, unless it is longer than the limit. */
  public byte[] read(Path path, long limit) {
    return at(
        path,
        "read",
        system -> {
          FileStatus status = system.getFileStatus(path);
          BadInputException.require(!status.isDirectory(), show(path), "is a folder, not a file");
          String tooLong = "is longer than the limit of " + Text.bytes((double) limit);
          BadInputException.require(status.getLen() <= limit, show(path), tooLong);
          try (InputStream in = system.open(path)) {
            // A pipe or a device has no length, and may have no end.
            byte[] bytes =
                in.readNBytes(
                    (int) (status.getLen() > 0 ? status.getLen() : Math.min(limit, 1 << 26) + 1));
            BadInputException.require(
                status.getLen() > 0 || bytes.length <= 1 << 26,
                show(path),
                "is not a regular file");
            return bytes;
          }
        });
  }

  public FileStatus status(Path path) {
    return at(path, "read", system -> system.getFileStatus(path));
  }

  /** What a folder holds, by name. */
  public List<FileStatus> entries(Path folder) {
    return at(
        folder,
        "listed",
        system ->
            Arrays.stream(system.listStatus(folder))
                .sorted(Comparator.comparing(status -> status.getPath().getName()))
                .toList());
  }

  public FSDataInputStream open(Path path) throws IOException {
    return system(path).open(path);
  }

  public BufferedReader lines(Path path) {
    return at(
        path,
        "read",
        system ->
            new BufferedReader(new InputStreamReader(system.open(path), StandardCharsets.UTF_8)));
  }

  /** The names in a folder, sorted; none if it is not a folder. */
  public List<String> list(Path folder) {
    return !exists(folder) || !status(folder).isDirectory()
        ? List.of()
        : entries(folder).stream().map(status -> status.getPath().getName()).toList();
  }

  public void delete(Path path) {
    at(path, "deleted", system -> system.delete(path, true));
  }

  public FSDataOutputStream create(Path path) {
    return at(path, "written", system -> system.create(path, true));
  }

  /** A new hidden name in a folder. */
  public static Path draftIn(Path folder) {
    return new Path(folder, DRAFT + Long.toHexString(new Random().nextLong()));
  }

  /** Writes one file, so that a reader sees all of it or what was there before. */
  public void write(Path path, Content content) {
    write(Map.of(path, content));
  }

  /**
   * Writes files under hidden names, and only then gives them their own, in order. So a full disk
   * changes nothing. The last file vouches for the others: an older one is removed before they
   * move.
   */
  public void write(Map<Path, Content> files) {
    write(files, () -> {});
  }

  /** Gives a whole draft, a file or a folder, a name that nothing else has. */
  public void move(Path draft, Path path) {
    at(path, "written", system -> rename(system, draft, path));
  }

  /** The same as {@link #write(Map)}, with more to do while no file vouches for the others. */
  public void write(Map<Path, Content> files, Runnable meanwhile) {
    Map<Path, Path> drafts = new LinkedHashMap<>();
    try {
      files.forEach(
          (path, content) -> {
            Path draft = draftIn(path.getParent());
            drafts.put(path, draft);
            at(
                path,
                "written",
                system -> {
                  try (FSDataOutputStream out = system.create(draft, true)) {
                    content.writeTo(out);
                    if (out.hasCapability("hsync")) {
                      out.hsync();
                    }
                  }
                  return draft;
                });
          });
      files.keySet().stream().skip(Math.max(1, files.size() - 1)).forEach(this::delete);
      meanwhile.run();
      drafts.forEach((path, draft) -> move(draft, path));
    } catch (RuntimeException e) {
      drafts.values().forEach(this::discard);
      throw e;
    }
  }

  /**
   * Writes a file that shows its own damage. On a remote file system it goes straight to its name
   * and is readable before it is closed, since a container that is killed has no time for more.
   */
  public void writeAtOnce(Path path, Content content) {
    if ("file".equals(path.toUri().getScheme())) {
      write(path, content);
      return;
    }
    try {
      at(
          path,
          "written",
          system -> {
            try (FSDataOutputStream out = system.create(path, true)) {
              content.writeTo(out);
              publish(out);
            }
            return path;
          });
    } catch (RuntimeException e) {
      discard(path);
      throw e;
    }
  }

  /** Lets readers see what has been written, where the file system can do that. */
  public static void publish(FSDataOutputStream out) throws IOException {
    if (out.hasCapability("hflush")) {
      out.hflush();
    }
  }

  /** HDFS and object stores do not rename onto a file. */
  private static boolean rename(FileSystem system, Path draft, Path path) throws IOException {
    if (system instanceof LocalFiles || !system.exists(path) || system.delete(path, false)) {
      if (system.rename(draft, path)) {
        return true;
      }
    }
    throw new IOException("the file system refused to rename it");
  }

  /** Removes a draft, if that is still possible. */
  public void discard(Path draft) {
    try {
      delete(draft);
    } catch (UncheckedIOException unreachable) {
      // The fault that led here is the one to report.
      return;
    }
  }
}
