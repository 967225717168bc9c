package equispark.label;

import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import java.io.Serializable;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A named set of labels, in their order. Two sets are the same only if they are one object. */
public final class IndexSet implements Serializable {
  private static final long serialVersionUID = 1L;

  /** With a leading zero or a bare exponent, as in 007 or 12E3, it is a code and no number. */
  private static final Pattern NUMBER =
      Pattern.compile("-?(?:0|[1-9]\\d{0,30})(?:\\.\\d{0,30})?(?:[eE][-+]\\d\\d?)?");

  /** The one label of a set whose rows are elsewhere. It stands for each row's own. */
  public static final String ROW = "\0";

  private final String name;
  private final int size;

  /** Null if they are 1 to its size. */
  private final String @Nullable [] labels;

  private transient @Nullable Map<String, Integer> places;

  /** The labels 1 to n. */
  public IndexSet(String name, int size) {
    this.name = name;
    this.size = size;
    labels = null;
  }

  /** From labels in the form of {@link #shown}. */
  public IndexSet(String name, List<String> given) {
    this.name = name;
    size = given.size();
    labels = given.toArray(String[]::new);
  }

  /** A cell's label as results show it: a text stays as it was given. */
  public static String shown(Object cell) {
    return cell instanceof String text ? text : label(cell);
  }

  /**
   * The label in a cell, as it is matched. Equal numbers are one label, however they are written or
   * stored.
   */
  public static String label(Object cell) {
    String text = cell.toString().strip();
    if (cell instanceof Double || cell instanceof Float) {
      text =
          Double.isFinite(((Number) cell).doubleValue())
              ? new BigDecimal(text).toPlainString()
              : text;
    } else if (cell instanceof Number) {
      text = text.replace(',', '.');
    }
    if (text.indexOf('.') < 0 && text.indexOf('+') < 0 && text.indexOf('-', 1) < 0) {
      return Normalizer.normalize(text, Normalizer.Form.NFC);
    }
    return NUMBER.matcher(text).matches()
        ? new BigDecimal(text).stripTrailingZeros().toPlainString()
        : Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  public String name() {
    return name;
  }

  /** Whether its labels are 1 to its size. */
  public boolean isCount() {
    return labels == null;
  }

  /** Whether it stands for a set whose rows are elsewhere. */
  public boolean isSplit() {
    return size == 1 && label(0).equals(ROW);
  }

  public int size() {
    return size;
  }

  public String label(int place) {
    return labels == null ? Integer.toString(place + 1) : labels[place];
  }

  /** The place of a label's first occurrence, or −1. */
  public synchronized int find(String given) {
    String label = label(given);
    if (labels == null) {
      long number = label.matches("[1-9]\\d{0,9}") ? Long.parseLong(label) : 0;
      return number <= size ? (int) number - 1 : -1;
    }
    if (places == null) {
      places = new HashMap<>(2 * size);
      for (int place = size - 1; place >= 0; place--) {
        places.put(label(labels[place]), place);
      }
    }
    return places.getOrDefault(label, -1);
  }

  /** The place of a label. If there is none, the message suggests the nearest. */
  public int place(String label) {
    int place = find(label);
    if (place < 0) {
      throw new BadInputException(
          '"'
              + label
              + "\" is no label of "
              + name
              + (labels == null
                  ? ", which has 1 to " + size
                  : "; "
                      + Spelling.advise(
                          label, Arrays.asList(labels).subList(0, Math.min(size, 100_000)))));
    }
    return place;
  }

  @Override
  public String toString() {
    return name;
  }
}
