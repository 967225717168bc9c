package equispark.output;

import equispark.data.Storage;
import equispark.guard.BadInputException;
import equispark.run.Checkpoint;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The files {@code checkpoint-ITERATION} of an output folder. */
record Checkpoints(OutputFolder folder) {
  /** More than one, so that a damaged file has one to fall back on. */
  private static final int KEPT = 3;

  private static final Pattern NAME = Pattern.compile("checkpoint-\\d{16}");

  private static String name(long iteration) {
    return String.format(Locale.ROOT, "checkpoint-%016d", iteration);
  }

  private List<String> newestFirst() {
    return folder.storage().list(folder.path()).stream()
        .filter(NAME.asMatchPredicate())
        .sorted(Comparator.reverseOrder())
        .toList();
  }

  /** The newest whole one. */
  Optional<Checkpoint> newest(Consumer<String> warn) {
    for (String name : newestFirst()) {
      try {
        Optional<Checkpoint> whole =
            CheckpointFormat.decode(
                folder.storage().read(folder.file(name), Integer.MAX_VALUE - 8));
        if (whole.isPresent()) {
          return whole;
        }
        warn.accept(name + " is cut short or damaged, and was passed over");
      } catch (BadInputException e) {
        throw e.in(Storage.show(folder.file(name)));
      }
    }
    return Optional.empty();
  }

  void write(Checkpoint checkpoint) {
    folder
        .storage()
        .writeAtOnce(
            folder.file(name(checkpoint.iteration())),
            out -> out.write(CheckpointFormat.encode(checkpoint)));
    newestFirst().stream().skip(KEPT).forEach(name -> folder.storage().delete(folder.file(name)));
  }

  /** Removes those beyond an iteration, which belong to another run or are damaged. */
  void deleteAfter(long iteration) {
    newestFirst().stream()
        .filter(name -> iteration < 0 || name.compareTo(name(iteration)) > 0)
        .forEach(name -> folder.storage().delete(folder.file(name)));
  }
}
