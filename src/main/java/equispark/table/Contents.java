package equispark.table;

import equispark.data.Records;
import equispark.guard.Pulse;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import org.jspecify.annotations.Nullable;

/** What one pass over a file finds. It is filled by that pass, and never changed afterwards. */
final class Contents implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A text has a mark after so many bytes. */
  private static final long SPACING = 1 << 19;

  /**
   * A row at which reading may start.
   *
   * @param offset its first byte, or its row group
   */
  record Mark(long row, long offset, long line) implements Serializable {}

  final LinkedHashSet<String> names = new LinkedHashSet<>();

  /** The columns that may hold labels. */
  final HashSet<String> texts = new HashSet<>();

  final ArrayList<Mark> marks = new ArrayList<>();
  final LinkedHashSet<String> warnings = new LinkedHashSet<>();
  long rows;

  /** Unpacked, for a text. */
  long bytes;

  /** Whether several tasks may hold one piece of it at once. */
  boolean shared = true;

  /** Whether the order of its rows is the user's. */
  boolean ordered = true;

  Ids ids = Ids.NONE;
  Ids idsBeforeLast = Ids.NONE;

  /** Counts a row of a text. */
  void row(Records.Entry line) {
    if (marks.isEmpty() || line.offset() >= marks.get(marks.size() - 1).offset + SPACING) {
      marks.add(new Mark(rows, line.offset(), line.number()));
      Pulse.beat();
    }
    bytes = line.offset() + line.text().length();
    rows++;
  }

  void id(@Nullable Object cell) {
    idsBeforeLast = ids;
    ids = ids.and(cell);
  }

  /** The last mark that is not after a row. */
  Mark before(long row) {
    int found =
        Collections.binarySearch(marks, new Mark(row, 0, 0), Comparator.comparingLong(Mark::row));
    return marks.get(found < 0 ? ~found - 1 : found);
  }
}
