package equispark.label;

import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The entries of a vector for each combination of some sets' labels. Its own index runs fastest,
 * and then the sets in their order.
 *
 * @param size the entries for one combination
 */
public record Layout(int size, List<IndexSet> over) implements Serializable {
  /** A plain vector. */
  public static Layout of(int size) {
    return new Layout(size, List.of());
  }

  /** The combinations of some sets. It is a double, so that it can be tested against a limit. */
  public static double combinations(List<IndexSet> sets) {
    double count = 1;
    for (IndexSet set : sets) {
      count *= set.size();
    }
    return count;
  }

  /** "plant, market". */
  public static String names(Collection<IndexSet> sets) {
    return sets.stream().map(IndexSet::name).collect(Collectors.joining(", "));
  }

  /** For messages: "over plant, market". */
  public static String describe(List<IndexSet> sets) {
    return sets.isEmpty() ? "over no set" : "over " + names(sets);
  }

  /** Whether it is that of one row of a split set. */
  public boolean isOfRow() {
    return over.stream().anyMatch(IndexSet::isSplit);
  }

  public int length() {
    return (int) (size * combinations(over));
  }

  /** The place of an entry's label in one of the sets. */
  public int place(int entry, int set) {
    int left = entry / size;
    for (int i = 0; i < set; i++) {
      left /= over.get(i).size();
    }
    return left % over.get(set).size();
  }

  public List<String> labels(int entry) {
    return IntStream.range(0, over.size())
        .mapToObj(i -> over.get(i).label(place(entry, i)))
        .toList();
  }

  /** An entry as messages name it: {@code ship[seattle, chicago]}, or {@code x(2)}. */
  public String entry(String name, int entry) {
    return name
        + (over.isEmpty() ? "" : "[" + String.join(", ", labels(entry)) + "]")
        + (size == 1 ? "" : "(" + (entry % size + 1) + ")");
  }
}
