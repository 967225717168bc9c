package equispark.output;

import equispark.data.Storage;
import equispark.engine.spark.FileSystems;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.Text;
import equispark.job.Job;
import equispark.label.Heading;
import equispark.run.RowAnswers;
import equispark.table.TableWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Has the executors write what is over a split set, each table as a folder of parts. They write
 * into a hidden folder, from which the tables move only when all are whole.
 */
final class RowTables implements AutoCloseable {

  private final OutputFolder folder;
  private final Job job;
  private final SparkRuntime spark;
  private final Path draft;
  private final boolean parquet;
  private boolean begun;

  RowTables(OutputFolder folder, Job job, SparkRuntime spark) {
    this.folder = folder;
    this.job = job;
    this.spark = spark;
    draft = Storage.draftIn(folder.file(ResultTables.FOLDER));
    parquet = job.output().parquet();
  }

  /** Writes them, and gives the place to which each folder must move. */
  Map<Path, Path> write(@Nullable RowAnswers rows) {
    Map<Path, Path> moves = new LinkedHashMap<>();
    if (rows == null || rows.headings().isEmpty()) {
      return moves;
    }
    begun = true;
    List<Heading> headings = rows.headings();
    List<String> folders = new ArrayList<>();
    for (Heading heading : headings) {
      Path target = folder.file(ResultTables.name(job, heading.name()));
      Path hidden = new Path(draft, target.getName());
      moves.put(hidden, target);
      folders.add(hidden.toString());
    }

    Storage storage = folder.storage();
    FileSystems here = storage::system;
    FileSystems there = job.onSpark() ? spark.reach(draft).orElse(null) : here;
    boolean binary = parquet;
    try {
      if (there != null) {
        rows.write(block -> new Files(there, folders, headings, binary, block));
      } else {
        rows.gather(block -> new Files(here, folders, headings, binary, block));
      }
    } catch (IllegalStateException | UncheckedIOException e) {
      String message =
          Storage.show(folder.file(ResultTables.FOLDER))
              + " could not be written: "
              + Text.cause(e);
      throw new UncheckedIOException(message, new IOException(message));
    }
    moves
        .keySet()
        .forEach(table -> storage.write(new Path(table, "_SUCCESS"), Storage.Content.of("")));
    return moves;
  }

  @Override
  public void close() {
    if (begun) {
      folder.storage().discard(draft);
    }
  }

  /** One part of each table. A task may run twice, so each takes its name only when it is whole. */
  private static final class Files implements RowAnswers.Part {
    private final List<TableWriter> writers = new ArrayList<>();
    private final List<Closeable> endings = new ArrayList<>();

    private final List<Heading> headings;

    Files(
        FileSystems systems,
        List<String> folders,
        List<Heading> headings,
        boolean parquet,
        int block) {
      this.headings = headings;
      try {
        for (Heading heading : headings) {
          Path part =
              new Path(
                  folders.get(writers.size()),
                  String.format(Locale.ROOT, "part-%07d.%s", block, parquet ? "parquet" : "csv"));
          Path hidden = Storage.draftIn(part.getParent());
          FileSystem system = systems.of(part);
          OutputStream out = system.create(hidden, true);
          TableWriter writer = TableWriter.open(out, parquet, heading);
          writers.add(writer);
          endings.add(
              () -> {
                try (out) {
                  writer.close();
                }
                if (!system.rename(hidden, part)
                    && !(system.exists(part) && system.delete(hidden, false))) {
                  throw new IOException("the file system refused to rename a part");
                }
              });
        }
      } catch (IOException | FSError e) {
        throw failure(e);
      }
    }

    @Override
    public void add(List<Heading.Batch> batches) {
      try {
        for (int table = 0; table < batches.size(); table++) {
          headings.get(table).lines(batches.get(table), writers.get(table)::row);
        }
      } catch (IOException | FSError e) {
        throw failure(e);
      }
    }

    @Override
    public void close() {
      try {
        for (Closeable ending : endings) {
          ending.close();
        }
      } catch (IOException | FSError e) {
        throw failure(e);
      }
    }
  }

  private static UncheckedIOException failure(Throwable cause) {
    return new UncheckedIOException(new IOException(Text.cause(cause)));
  }
}
