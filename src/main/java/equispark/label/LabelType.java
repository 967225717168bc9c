package equispark.label;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The type in which a set's labels came, and in which results give them back.
 *
 * @param scale the digits after the point, of a decimal
 */
public record LabelType(Form form, int scale) implements Serializable {
  public static final LabelType TEXT = new LabelType(Form.TEXT, 0);
  public static final LabelType WHOLE = new LabelType(Form.WHOLE, 0);
  public static final LabelType REAL = new LabelType(Form.REAL, 0);

  /** Of a decimal, as in Spark. */
  public static final int MOST_DIGITS = 38;

  /** A time has no zone, and an instant has one. */
  public enum Form {
    TEXT,
    WHOLE,
    SINGLE,
    REAL,
    DECIMAL,
    DATE,
    TIME,
    INSTANT
  }

  /** That of a number that is spelled so: a text, unless the number would be written so again. */
  static LabelType ofNumber(String text, double value) {
    if (isShortWhole(text)) {
      return WHOLE;
    } else if (Label.number(text).isEmpty()) {
      return TEXT;
    } else if (text.chars().allMatch(c -> c == '-' || Character.isDigit(c))) {
      return new BigInteger(text).bitLength() < Long.SIZE ? WHOLE : TEXT;
    }
    return text.equals(Double.toString(value))
            || text.equals(BigDecimal.valueOf(value).stripTrailingZeros().toPlainString())
        ? REAL
        : TEXT;
  }

  /** Most labels of a large table are such, and need no pattern. */
  private static boolean isShortWhole(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (text.charAt(at) < (at == 0 ? '1' : '0') || text.charAt(at) > '9') {
        return false;
      }
    }
    return !text.isEmpty() && text.length() < 19;
  }

  /** The one that holds all of some labels. */
  public static LabelType of(Stream<Label> labels) {
    return labels
        .map(Label::type)
        .reduce((a, b) -> a.equals(b) ? a : Set.of(a, b).equals(Set.of(WHOLE, REAL)) ? REAL : TEXT)
        .orElse(TEXT);
  }
}
