package equispark.table;

import equispark.engine.Written;
import equispark.guard.BadInputException;
import equispark.label.Label;
import java.io.Serializable;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the column {@code id} holds, over some rows. Whole numbers order the rows. Words only name
 * them, and leave them in the order of the files.
 *
 * @param numbers how many are whole numbers
 * @param fault the first that is neither a whole number nor a word; or empty
 */
record Ids(long numbers, long least, long most, boolean rising, boolean words, String fault)
    implements Serializable {
  static final String COLUMN = "id";
  static final Ids NONE = new Ids(0, Long.MAX_VALUE, Long.MIN_VALUE, true, false, "");

  private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");

  /** The whole number in a cell, if it holds one. */
  static OptionalLong of(@Nullable Object cell) {
    if ((cell instanceof String || cell instanceof Written)
        && WHOLE.matcher(cell.toString()).matches()) {
      return OptionalLong.of(Long.parseLong(cell.toString()));
    }
    return cell instanceof Number number && number.doubleValue() == (double) number.longValue()
        ? OptionalLong.of(number.longValue())
        : OptionalLong.empty();
  }

  /** With one more row. */
  Ids and(@Nullable Object cell) {
    OptionalLong id = of(cell);
    return and(
        id.isPresent()
            ? new Ids(1, id.getAsLong(), id.getAsLong(), true, false, "")
            : new Ids(
                0,
                NONE.least,
                NONE.most,
                true,
                cell instanceof String || cell instanceof Label,
                cell == null ? "none" : cell.toString()));
  }

  /** With the rows that follow. */
  Ids and(Ids later) {
    return new Ids(
        numbers + later.numbers,
        Math.min(least, later.least),
        Math.max(most, later.most),
        rising && later.rising && (numbers == 0 || later.numbers == 0 || most < later.least),
        words || later.words,
        fault.isEmpty() ? later.fault : fault);
  }

  /** Whether they order the rows, of a table that has the column. */
  boolean orders() {
    BadInputException.require(
        words || fault.isEmpty(),
        COLUMN,
        "every row needs a whole number or a word here, but one has " + fault);
    return !words;
  }
}
