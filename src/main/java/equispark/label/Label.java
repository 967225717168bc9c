package equispark.label;

import equispark.guard.BadInputException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A label from any source. Two match if they are typed alike, or else if they are the same number
 * or the same time.
 *
 * @param text as its source spells it, and as results show it
 * @param stored as the fingerprints of the stored formats take it
 */
public record Label(String text, String stored, LabelType type) implements Serializable {
  /** With a leading zero or a bare exponent, as in 007 or 12E3, it is a code and no number. */
  private static final Pattern NUMBER =
      Pattern.compile("-?(?:0|[1-9]\\d{0,400})(?:\\.\\d{0,400})?(?:[eE][-+]\\d\\d?)?");

  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?) ?(Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?");

  /** What a label stands for. */
  enum Kind {
    NUMBER,
    /** A time with a zone. */
    INSTANT,
    /** A date or a time without one. */
    LOCAL,
    /** What the clock of its zone shows at an instant. */
    CLOCK
  }

  /** A number, or the seconds of a time since 1970. */
  record Meaning(Kind kind, BigDecimal value) {
    Meaning {
      value = value.stripTrailingZeros();
    }

    /** That under which a set holds the label that this one may match. */
    List<Meaning> sought() {
      return switch (kind) {
        case LOCAL -> List.of(this, new Meaning(Kind.CLOCK, value));
        case CLOCK -> List.of(new Meaning(Kind.LOCAL, value));
        default -> List.of(this);
      };
    }
  }

  public Label {
    if (text.indexOf('\uFFFD') >= 0) {
      throw new BadInputException(
          "the label \""
              + text
              + "\" has a letter that was not saved in UTF-8; save the file in UTF-8, which Excel calls CSV UTF-8");
    }
  }

  public Label(String text, String stored) {
    this(text, stored, LabelType.TEXT);
  }

  /** Of a table's cell, or an entry of a list. */
  public static Label of(Object cell) {
    if (cell instanceof Label label) {
      return label;
    }
    String text = cell.toString();
    if (cell instanceof Long || cell instanceof Integer) {
      return new Label(text, text, LabelType.WHOLE);
    } else if (cell instanceof Float single && Float.isFinite(single)) {
      return new Label(
          plain(new BigDecimal(text)),
          of(single.doubleValue()).stored,
          new LabelType(LabelType.Form.SINGLE, 0));
    } else if (cell instanceof Double real && Double.isFinite(real)) {
      text = plain(new BigDecimal(text));
      return new Label(text, text, LabelType.REAL);
    } else if (cell instanceof BigDecimal exact) {
      boolean fits =
          exact.scale() >= 0 && Math.max(exact.scale(), exact.precision()) <= LabelType.MOST_DIGITS;
      return new Label(
          plain(exact),
          plain(exact),
          fits ? new LabelType(LabelType.Form.DECIMAL, exact.scale()) : LabelType.TEXT);
    } else if (cell instanceof Number number) {
      text = text.replace(',', '.');
      LabelType type = LabelType.ofNumber(text, number.doubleValue());
      return new Label(
          text,
          type.equals(LabelType.WHOLE) ? text : number(text).map(Label::plain).orElse(text),
          type);
    }
    return new Label(text, text);
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  /** A text as it is compared with others. */
  public static String typed(String text) {
    return Normalizer.normalize(text.strip(), Normalizer.Form.NFC);
  }

  static Optional<BigDecimal> number(String text) {
    return NUMBER.matcher(text).matches() ? Optional.of(new BigDecimal(text)) : Optional.empty();
  }

  /** Of a typed text, with the one that orders it first. Z tells nothing of its writer's clock. */
  static List<Meaning> meanings(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) {
      return number(text).map(value -> new Meaning(Kind.NUMBER, value)).stream().toList();
    }
    try {
      LocalDateTime clock =
          LocalDateTime.parse(time.group(1) + "T" + Objects.toString(time.group(2), "00:00"));
      String zone = time.group(3);
      BigDecimal shown = seconds(clock, ZoneOffset.UTC);
      if (zone == null || Character.isLetter(zone.charAt(0))) {
        return List.of(new Meaning(zone == null ? Kind.LOCAL : Kind.INSTANT, shown));
      }
      return List.of(
          new Meaning(Kind.INSTANT, seconds(clock, ZoneOffset.of(zone))),
          new Meaning(Kind.CLOCK, shown));
    } catch (DateTimeException noTime) {
      return List.of();
    }
  }

  private static BigDecimal seconds(LocalDateTime clock, ZoneOffset zone) {
    return BigDecimal.valueOf(clock.toEpochSecond(zone))
        .add(BigDecimal.valueOf(clock.get(ChronoField.NANO_OF_SECOND), 9));
  }

  /** The value of a number's text, or a time's seconds since 1970. */
  public static BigDecimal value(String text) {
    return meanings(text).get(0).value;
  }

  /** The places of some labels in rising order, if all are numbers or all are times. */
  public static Optional<int[]> order(List<Label> labels) {
    List<Meaning> values =
        labels.stream().flatMap(each -> meanings(typed(each.text)).stream().limit(1)).toList();
    return values.size() < labels.size()
            || values.stream().map(Meaning::kind).distinct().count() > 1
        ? Optional.empty()
        : Optional.of(
            IntStream.range(0, values.size())
                .boxed()
                .sorted(Comparator.comparing(place -> values.get(place).value))
                .mapToInt(place -> place)
                .toArray());
  }

  @Override
  public String toString() {
    return text;
  }
}
