package equispark.formula;

import equispark.guard.BadInputException;
import equispark.label.Heading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The unknowns of a split model and the forces on them, from which its tapes are made. */
final class Unknowns {
  /** An unknown, with the nodes of a variable's bounds and start. */
  private record Unknown(int leaf, SplitSystem.Role role, String name, int... limits) {}

  final Forces operator;
  final Forces selection;

  /** What the constraints add to all equations. */
  final Forces rest;

  /** By their leaves. */
  final Map<Integer, SplitSystem.Owner> owners = new HashMap<>();

  private final Scalars scalars;
  private final Graph graph;
  private final List<Unknown> unknowns = new ArrayList<>();

  Unknowns(Scalars scalars) {
    this.scalars = scalars;
    graph = scalars.graph;
    operator = new Forces(scalars);
    selection = new Forces(scalars);
    rest = new Forces(scalars);
  }

  /** Gives its leaf. */
  int add(boolean ofRow, SplitSystem.Role role, String name, int... limits) {
    unknowns.add(new Unknown(graph.leaf(ofRow ? Input.X : Input.Y, 1), role, name, limits));
    return unknowns.get(unknowns.size() - 1).leaf;
  }

  /** Makes an unknown of each sum that the forces use. */
  void addSums() {
    for (Scalars.Sum sum : sumsBeneath(operator, selection, rest)) {
      SplitSystem.Role role = sum.dual() ? SplitSystem.Role.FORCE_SUM : SplitSystem.Role.SUM;
      unknowns.add(new Unknown(sum.leaf(), role, '"' + sum.source() + '"'));
      scalars.add(rest.shared, sum.leaf(), scalars.negated(sum.leaf()));
      scalars.add(rest.ofRow, sum.leaf(), sum.term());
    }
  }

  private boolean isOfRow(int node) {
    return Scalars.isOfRow(graph.get(node));
  }

  /** The sums of variables that some forces use, at any depth. */
  private List<Scalars.Sum> sumsBeneath(Forces... forces) {
    int[] roots = Arrays.stream(forces).flatMapToInt(each -> Arrays.stream(each.nodes())).toArray();
    List<Scalars.Sum> found = List.of();
    for (int before = -1; found.size() > before; ) {
      before = found.size();
      BitSet used =
          graph.beneath(
              IntStream.concat(Arrays.stream(roots), found.stream().mapToInt(Scalars.Sum::term))
                  .toArray());
      found =
          scalars.sums.stream()
              .filter(sum -> used.get(sum.leaf()) && graph.get(sum.leaf()).degree() > 0)
              .toList();
    }
    return found;
  }

  int degree(Forces forces) {
    return IntStream.concat(
            Arrays.stream(forces.nodes()), sumsBeneath(forces).stream().mapToInt(Scalars.Sum::term))
        .map(node -> graph.get(node).degree())
        .max()
        .orElse(0);
  }

  /** Variables first, then multipliers, then sums. */
  private List<Unknown> unknowns(boolean ofRow) {
    return unknowns.stream()
        .filter(each -> isOfRow(each.leaf) == ofRow)
        .sorted(
            Comparator.comparingInt(
                each -> each.role.isVariable() ? 0 : each.role.isMultiplier() ? 1 : 2))
        .toList();
  }

  /** Those of the border that the rows or the sums act on, or depend on. */
  private List<Unknown> touched(List<Unknown> border) {
    BitSet onSums = new BitSet();
    for (int i = 0; i < graph.size(); i++) {
      onSums.set(
          i,
          graph.get(i).degree() > 0
              && (scalars.sumAt(i).isPresent()
                  || Arrays.stream(graph.get(i).arguments()).anyMatch(onSums::get)));
    }
    List<Forces> all = List.of(operator, selection, rest);
    BitSet used =
        graph.beneath(
            all.stream()
                .flatMap(each -> each.ofRow.values().stream())
                .mapToInt(node -> node)
                .toArray());
    for (Forces forces : all) {
      forces.ofRow.keySet().forEach(used::set);
      forces.shared.forEach((leaf, force) -> used.set(leaf, used.get(leaf) || onSums.get(force)));
    }
    return border.stream().filter(each -> used.get(each.leaf)).toList();
  }

  private static void requireNarrow(List<Unknown> dense) {
    if (dense.size() > SplitCompiler.WIDEST_BORDER) {
      Map<String, Long> counts =
          dense.stream()
              .collect(
                  Collectors.groupingBy(
                      each -> each.name.replaceFirst("(?s)^(\\w+)[\\[(].*", "$1"),
                      TreeMap::new,
                      Collectors.counting()));
      Map.Entry<String, Long> most =
          Collections.max(counts.entrySet(), Map.Entry.comparingByValue());
      throw new BadInputException(
          "the rows share "
              + dense.size()
              + " variables, constraints and sums, beyond the limit of "
              + SplitCompiler.WIDEST_BORDER
              + "; "
              + most.getValue()
              + " come from "
              + most.getKey());
    }
  }

  /** With the nodes of the outputs' columns. */
  SplitSystem assembled(
      Map<Heading, int[]> wanted,
      SplitSystem.Curving ofOperator,
      SplitSystem.Curving ofSelection,
      List<String> unproved) {
    List<Unknown> border = unknowns(false);

    boolean sampled = !ofOperator.isProved() || !ofSelection.isProved() || !unproved.isEmpty();
    // What the rules have not proved is tested on all of the border, as a dense matrix.
    requireNarrow(sampled ? border : touched(border));
    int[] shared =
        Stream.of(
                border.stream().mapToInt(Unknown::leaf),
                Arrays.stream(scalars.factors()),
                scalars.sums.stream().mapToInt(Scalars.Sum::leaf))
            .flatMapToInt(leaves -> leaves)
            .distinct()
            .toArray();
    int[] own =
        IntStream.concat(
                unknowns(true).stream().mapToInt(Unknown::leaf), Arrays.stream(scalars.data()))
            .toArray();
    Map<Integer, Integer> places = new HashMap<>();
    IntStream.range(0, shared.length).forEach(i -> places.put(shared[i], i));
    List<SplitSystem.Sums> sums =
        scalars.sums.stream()
            .collect(
                Collectors.groupingBy(
                    sum -> 2 * sum.depth() + (sum.peak() ? 1 : 0),
                    TreeMap::new,
                    Collectors.toList()))
            .values()
            .stream()
            .map(
                some ->
                    new SplitSystem.Sums(
                        new Tape(
                            graph,
                            some.stream().mapToInt(Scalars.Sum::term).toArray(),
                            own,
                            shared),
                        some.stream()
                            .mapToInt(sum -> places.getOrDefault(sum.leaf(), -1))
                            .toArray(),
                        some.get(0).peak()))
            .toList();
    return new SplitSystem(
        level(true, sampled, wanted, nodes -> new Tape(graph, nodes, own, shared)),
        level(false, sampled, wanted, nodes -> new Tape(graph, nodes, new int[0], shared)),
        sums,
        shared.length,
        ofOperator,
        ofSelection,
        Math.max(degree(operator), degree(rest)) <= 1,
        degree(rest) <= 1,
        degree(selection) <= 1,
        List.copyOf(unproved));
  }

  private SplitSystem.Level level(
      boolean ofRow, boolean sampled, Map<Heading, int[]> wanted, Function<int[], Tape> tape) {
    List<Unknown> own = unknowns(ofRow);
    List<Unknown> all =
        ofRow ? Stream.concat(own.stream(), unknowns(false).stream()).toList() : own;
    Map<Integer, Integer> places = new HashMap<>();
    IntStream.range(0, all.size()).forEach(i -> places.put(all.get(i).leaf, i));
    Map<List<Integer>, Integer> entries = new LinkedHashMap<>();
    int[] unproved = new int[sampled ? all.size() : 0];
    for (int i = 0; i < all.size(); i++) {
      int leaf = all.get(i).leaf;
      int[] parts =
          Stream.of(rest, operator, selection)
              .mapToInt(each -> (ofRow ? each.ofRow : each.shared).getOrDefault(leaf, scalars.zero))
              .toArray();
      int pushed = scalars.times(scalars.factor(SplitSystem.Factor.OPERATOR), parts[1]);
      int preferred = scalars.times(scalars.factor(SplitSystem.Factor.SELECTION), parts[2]);

      int base = scalars.plus(parts[0], pushed);
      entries.put(List.of(i, -1), scalars.plus(base, preferred));
      if (sampled) {
        int ofConstraint = owners.containsKey(leaf) ? parts[0] : scalars.zero;
        unproved[i] = all.get(i).role.isVariable() ? scalars.plus(pushed, preferred) : ofConstraint;
      }
      int equation = i;
      scalars
          .gradient(Map.of(scalars.plus(base, preferred), scalars.constant(1)))
          .forEach(
              (by, slope) -> entries.put(List.of(equation, places.getOrDefault(by, -1)), slope));
    }
    entries.values().removeIf(node -> graph.get(node).is(0));
    int[] limits = own.stream().flatMapToInt(each -> Arrays.stream(each.limits)).toArray();
    boolean[] bounded = new boolean[limits.length];
    for (int i = 0; i < limits.length; i++) {
      bounded[i] =
          !graph.isConstant(limits[i]) || Double.isFinite(graph.get(limits[i]).constant()[0]);
    }
    return new SplitSystem.Level(
        own.stream().map(Unknown::role).toArray(SplitSystem.Role[]::new),
        own.stream().map(Unknown::name).toArray(String[]::new),
        own.stream()
            .map(each -> owners.getOrDefault(each.leaf, SplitSystem.Owner.NONE))
            .toArray(SplitSystem.Owner[]::new),
        tape.apply(limits),
        bounded,
        tape.apply(entries.values().stream().mapToInt(node -> node).toArray()),
        entries.keySet().stream().mapToInt(key -> key.get(0)).toArray(),
        entries.keySet().stream().mapToInt(key -> key.get(1)).toArray(),
        entries.entrySet().stream()
            .allMatch(
                each ->
                    each.getKey().get(1) < 0
                        || each.getValue()
                            .equals(
                                entries.get(List.of(each.getKey().get(1), each.getKey().get(0))))),
        tape.apply(unproved),
        wanted.entrySet().stream()
            .filter(each -> each.getKey().layout().isOfRow() == ofRow)
            .map(each -> new SplitSystem.Columns(each.getKey(), tape.apply(each.getValue())))
            .toList());
  }
}
