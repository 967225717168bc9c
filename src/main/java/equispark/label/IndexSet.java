package equispark.label;

import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A named set of labels, in their order. Two sets are the same only if they are one object. */
public final class IndexSet implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The one label of a set whose rows are elsewhere. It stands for each row's own. */
  public static final String ROW = "\0";

  /** How a result's CSV keeps a spreadsheet from running a label. */
  private static final Pattern GUARDED = Pattern.compile("'\\s*[-=+@]");

  private static final int NONE = -1;
  private static final int SEVERAL = -2;

  private final String name;
  private final int size;
  private final Doubts doubts;

  /** Null if they are 1 to its size. */
  private final Label @Nullable [] labels;

  private transient @Nullable Map<String, Integer> byText;
  private transient @Nullable Map<Label.Meaning, Integer> byMeaning;

  /**
   * What a set's table leaves open. Each is the message for a job that relies on it, or empty.
   *
   * @param labels whether its row numbers are the labels that others refer to
   * @param order whether its rows are in any order
   */
  public record Doubts(String labels, String order) implements Serializable {
    public static final Doubts NONE = new Doubts("", "");
  }

  /** The labels 1 to n. */
  public IndexSet(String name, int size) {
    this(name, size, Doubts.NONE);
  }

  public IndexSet(String name, int size, Doubts doubts) {
    this.name = name;
    this.size = size;
    this.doubts = doubts;
    labels = null;
  }

  /** From the cells that {@link Label#of} takes. */
  public IndexSet(String name, List<?> cells) {
    this(name, cells, Doubts.NONE);
  }

  public IndexSet(String name, List<?> cells, Doubts doubts) {
    this.name = name;
    this.doubts = doubts;
    size = cells.size();
    labels = cells.stream().map(Label::of).toArray(Label[]::new);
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

  /** What stands for a split set, whose labels have a type. */
  public static IndexSet ofRow(String name, LabelType type) {
    return new IndexSet(name, List.of(new Label(ROW, ROW, type)));
  }

  public LabelType type() {
    return labels == null ? LabelType.WHOLE : LabelType.of(Arrays.stream(labels));
  }

  public int size() {
    return size;
  }

  public Label at(int place) {
    return labels == null ? Label.of(place + 1) : labels[place];
  }

  /** The text of a label. */
  public String label(int place) {
    return at(place).text();
  }

  /** For what goes by the order of its labels. */
  public void requireOrder() {
    if (!doubts.order.isEmpty()) {
      throw new BadInputException(doubts.order);
    }
  }

  /** For what goes by the labels themselves. */
  public void requireLabels() {
    if (!doubts.labels.isEmpty()) {
      throw new BadInputException(doubts.labels);
    }
  }

  /** The place of the first label that is typed so, else of the only equal one, else negative. */
  public synchronized int find(String given) {
    String text = Label.typed(given);
    if (labels == null) {
      return Label.number(text)
          .filter(n -> n.signum() > 0 && n.compareTo(BigDecimal.valueOf(size)) <= 0)
          .filter(n -> n.stripTrailingZeros().scale() <= 0)
          .map(n -> n.intValue() - 1)
          .orElse(NONE);
    }
    if (byText == null) {
      byText = new HashMap<>(2 * size);
      for (int place = size - 1; place >= 0; place--) {
        byText.put(Label.typed(label(place)), place);
      }
    }
    Integer place = byText.get(text);
    return place != null
        ? place
        : GUARDED.matcher(text).lookingAt() ? find(text.substring(1)) : equal(text);
  }

  private int equal(String text) {
    List<Label.Meaning> sought =
        Label.meanings(text).stream().flatMap(each -> each.sought().stream()).toList();
    if (byMeaning == null && !sought.isEmpty()) {
      byMeaning = new HashMap<>(2 * size);
      for (int place = 0; place < size; place++) {
        for (Label.Meaning meaning : Label.meanings(Label.typed(label(place)))) {
          byMeaning.merge(meaning, place, (first, second) -> SEVERAL);
        }
      }
    }
    Map<Label.Meaning, Integer> places = byMeaning == null ? Map.of() : byMeaning;
    return sought.stream().filter(places::containsKey).findFirst().map(places::get).orElse(NONE);
  }

  /** The place of a label. If there is none, the message suggests the nearest. */
  public int place(String label) {
    requireLabels();
    int place = find(label);
    if (place == SEVERAL) {
      throw new BadInputException(
          '"' + label + "\" equals several labels of " + name + "; write it as " + name + " does");
    } else if (place == NONE) {
      throw new BadInputException('"' + label + "\" is no label of " + name + advice(label));
    }
    return place;
  }

  private String advice(String label) {
    if (labels == null) {
      return ", which has 1 to " + size;
    } else if (size > 0
        && kinds(label, label(0)).equals(Set.of(Label.Kind.INSTANT, Label.Kind.LOCAL))) {
      return ", which has times such as " + label(0) + "; give both a time zone, or neither";
    }
    return "; "
        + Spelling.advise(label, Arrays.stream(labels).limit(100_000).map(Label::text).toList());
  }

  private static Set<Label.Kind> kinds(String... texts) {
    return Arrays.stream(texts)
        .flatMap(text -> Label.meanings(Label.typed(text)).stream().limit(1))
        .map(Label.Meaning::kind)
        .collect(Collectors.toSet());
  }

  @Override
  public String toString() {
    return name;
  }
}
