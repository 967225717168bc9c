package equispark.formula;

import equispark.label.Layout;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The named parts of x, in their order.
 *
 * @param sizes the entries of each, over all its labels
 * @param declared false if the job names none, and the one variable is x
 */
public record Variables(List<String> names, List<Layout> layouts, int[] sizes, boolean declared)
    implements Serializable {
  private static final int NAMED = 6;

  public Variables(List<String> names, List<Layout> layouts, boolean declared) {
    this(names, layouts, layouts.stream().mapToInt(Layout::length).toArray(), declared);
  }

  public static Variables plain(int dimension) {
    return new Variables(List.of("x"), List.of(Layout.of(dimension)), false);
  }

  public int dimension() {
    return first(sizes.length);
  }

  /** Of x as one value: that of the only variable, or else a plain vector. */
  public Layout whole() {
    return layouts.size() == 1 ? layouts.get(0) : Layout.of(dimension());
  }

  /** Those that are not over a split set. */
  public Variables shared() {
    int[] kept = Vectors.where(sizes.length, i -> !layouts.get(i).isOfRow());
    return kept.length == sizes.length
        ? this
        : new Variables(
            Arrays.stream(kept).mapToObj(names::get).toList(),
            Arrays.stream(kept).mapToObj(layouts::get).toList(),
            declared);
  }

  /** The place in x at which a variable begins. */
  public int first(int variable) {
    return Arrays.stream(sizes, 0, variable).sum();
  }

  /** The first few of some entries; x if they are all beyond it. */
  public String names(int[] entries) {
    int[] own = Arrays.stream(entries).filter(j -> j < dimension()).sorted().toArray();
    String some =
        Arrays.stream(own).limit(NAMED).mapToObj(this::name).collect(Collectors.joining(", "));
    return own.length == 0
        ? "x"
        : own.length > NAMED ? some + " and " + (own.length - NAMED) + " more" : some;
  }

  /** An entry of x by its variable, labels and index. */
  public String name(int entry) {
    int left = entry;
    int variable = 0;
    while (left >= sizes[variable]) {
      left -= sizes[variable++];
    }
    return layouts.get(variable).entry(names.get(variable), left);
  }
}
