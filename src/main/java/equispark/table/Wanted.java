package equispark.table;

import java.io.Serializable;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a reader looks for in a table.
 *
 * @param names by which a text's header is known from its titles, in any letter case
 * @param labels those among them that hold labels, which show no decimal mark
 * @param everything whether the other columns are read too
 * @param ids whether the column {@code id} orders the rows
 */
public record Wanted(Set<String> names, Set<String> labels, boolean everything, boolean ids)
    implements Serializable {
  /** Of a table of members. */
  public static final Wanted MEMBERS =
      new Wanted(Set.of(Ids.COLUMN), Set.of(Ids.COLUMN), true, true);

  public Wanted {
    names = names.stream().map(Wanted::lower).collect(Collectors.toUnmodifiableSet());
    labels = labels.stream().map(Wanted::lower).collect(Collectors.toUnmodifiableSet());
  }

  boolean isLabels(String column) {
    return labels.contains(lower(column));
  }

  private static String lower(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  boolean isNamed(String column) {
    return names.contains(lower(column));
  }

  boolean reads(String column) {
    return everything || isNamed(column);
  }
}
