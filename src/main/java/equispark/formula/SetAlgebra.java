package equispark.formula;

import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import equispark.label.Layout;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What formulas do across the labels of sets. Each is a linear map with one entry for each term.
 */
final class SetAlgebra {
  private final Algebra algebra;
  private final Graph graph;
  private final Scope scope;
  private final Catalog catalog;

  SetAlgebra(Algebra algebra, Scope scope) {
    this.algebra = algebra;
    this.scope = scope;
    catalog = scope.catalog();
    graph = algebra.graph;
  }

  /** Refuses what would tie single rows of a split set together. */
  void requireWhole(IndexSet set, String what) {
    if (catalog.isSplit(set)) {
      throw new BadInputException(
          "problem.split = "
              + set
              + " rules out "
              + what
              + ": its rows may meet only in sum, in mean, and through variables that are not over it");
    }
  }

  private static void requireOver(Value value, IndexSet set) {
    if (!value.over().contains(set)) {
      throw new BadInputException(
          "the value is "
              + Layout.describe(value.over())
              + ", and not over "
              + set
              + (value.over().isEmpty() ? "" : "; name one of its own sets"));
    }
  }

  private static void requireDistinct(List<IndexSet> sets) {
    if (new HashSet<>(sets).size() < sets.size()) {
      throw new BadInputException("names a set twice, in " + Layout.names(sets));
    }
  }

  /** At the labels that some links choose. */
  Value select(Value value, List<Link> links) {
    links.forEach(link -> requireOver(value, link.target()));
    requireDistinct(links.stream().map(Link::target).toList());

    List<IndexSet> over =
        value.over().stream()
            .flatMap(
                set ->
                    links.stream()
                        .filter(link -> link.target() == set)
                        .findFirst()
                        .map(link -> Stream.ofNullable(link.source()))
                        .orElse(Stream.of(set)))
            .distinct()
            .toList();
    for (Link link : links) {
      if (link.choice() != null) {
        Value chosen = algebra.apply(Operation.CHAIN, value, link.choice(), "");
        return algebra.over(
            select(sum(chosen, List.of(link.target()), List.of()), without(links, link)), over);
      }
    }
    return algebra.picked(value, over, links);
  }

  private static List<Link> without(List<Link> links, Link one) {
    return links.stream().filter(each -> each.target() != one.target()).toList();
  }

  /** Added up over some sets, and over the source of each link into the labels that it chooses. */
  Value sum(Value given, List<IndexSet> sets, List<Link> links) {
    List<IndexSet> gone = gone(sets, links);
    // A plain number counts the labels.
    Value value =
        given.over().isEmpty() && algebra.isConstant(given) ? algebra.over(given, gone) : given;
    gone.forEach(set -> requireOver(value, set));

    List<IndexSet> over =
        value.over().stream()
            .flatMap(
                set ->
                    gone.contains(set)
                        ? links.stream().filter(link -> link.source() == set).map(Link::target)
                        : Stream.of(set))
            .toList();
    if (new HashSet<>(over).size() < over.size()) {
      throw new BadInputException(
          "the value is "
              + Layout.describe(value.over())
              + ", so the sum would be "
              + Layout.describe(over)
              + "; first choose its labels, as in v("
              + links.get(0).target()
              + " = ...)");
    }
    for (Link link : links) {
      if (link.choice() != null) {
        Value chosen = algebra.apply(Operation.CHAIN, value, link.choice(), "");
        List<IndexSet> more = Algebra.union(sets, List.of(Objects.requireNonNull(link.source())));
        return algebra.over(sum(chosen, more, without(links, link)), over);
      }
    }
    int size = value.size();
    algebra.reserve(size, over);
    int[] map = Link.map(value.over(), over, links);
    int node =
        graph.scatter(
            value.node(), new Layout(size, over).length(), i -> map[i / size] * size + i % size);
    if (gone.stream().anyMatch(catalog::isSplit)) {
      node = graph.apply(Operation.ACROSS, node, (double) catalog.split().orElseThrow().rows());
    }
    return new Value(value.rows(), value.columns(), node, over);
  }

  private static List<IndexSet> gone(List<IndexSet> sets, List<Link> links) {
    requireDistinct(sets);
    for (Link link : links) {
      if (link.source() == null) {
        throw new BadInputException(
            "a sum goes into the labels of a column; for one label, write v("
                + link.target()
                + " = ...) inside it");
      }
    }
    return Stream.concat(
            sets.stream(), links.stream().map(link -> Objects.requireNonNull(link.source())))
        .distinct()
        .toList();
  }

  /** By the sets' weights. A label that nothing goes into gets 0. */
  Value mean(Value value, List<IndexSet> sets, List<Link> links) {
    List<IndexSet> gone = gone(sets, links);
    Value weights = algebra.over(algebra.scalar(1), gone);
    for (IndexSet set : gone) {
      Optional<Catalog.Datum> own = catalog.weights(set);
      if (own.isPresent()) {
        weights = algebra.product(weights, scope.constant(own.get()));
      }
      if (!value.over().isEmpty() || !algebra.isConstant(value)) {
        requireOver(value, set);
      }
    }
    Value totals = sum(weights, sets, links);
    Value shares =
        algebra.apply(
            Operation.OVER,
            weights,
            select(
                algebra.apply(Operation.MAX, totals, algebra.scalar(Double.MIN_NORMAL), ""), links),
            "");
    return sum(algebra.product(value, shares), sets, links);
  }

  /** A function of columns, such as their largest entry, taken over some sets. */
  Value fold(Value value, List<IndexSet> sets, UnaryOperator<Value> down) {
    requireDistinct(sets);
    sets.forEach(set -> requireOver(value, set));
    sets.forEach(set -> requireWhole(set, "max, min and prod over it"));
    for (IndexSet set : sets) {
      BadInputException.require(
          set.size() > 0, set.name(), "has no labels, so only sum and mean can be taken over it");
    }
    List<IndexSet> rest = value.over().stream().filter(set -> !sets.contains(set)).toList();
    Value first = algebra.over(value, Stream.concat(sets.stream(), rest.stream()).toList());
    Value columns =
        algebra.transposed(
            new Value(value.size(), (int) Layout.combinations(sets), first.node(), rest));
    return new Value(value.rows(), value.columns(), down.apply(columns).node(), rest);
  }

  /** At the label before, and another value at the first. */
  Value lag(Value value, IndexSet set, Value first) {
    requireOver(value, set);
    requireWhole(set, "a lag along it");
    set.requireOrder();
    Value shifted =
        algebra.picked(
            value,
            value.over(),
            List.of(new Link(set, set, IntStream.range(-1, set.size() - 1).toArray())));
    Value start = algebra.over(first, Algebra.union(first.over(), List.of(set)));
    Link onlyFirst =
        new Link(set, set, IntStream.range(0, set.size()).map(i -> i == 0 ? 0 : -1).toArray());
    return algebra.apply(
        Operation.PLUS, shifted, algebra.picked(start, start.over(), List.of(onlyFirst)), "lag");
  }
}
