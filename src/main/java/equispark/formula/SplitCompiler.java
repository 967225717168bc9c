package equispark.formula;

import equispark.guard.BadInputException;
import equispark.label.Heading;
import equispark.label.IndexSet;
import equispark.label.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Takes the parts of a split model in turn, and makes their {@link SplitSystem}. */
public final class SplitCompiler {
  /** The border is dense, and the driver factorises it in every step. */
  public static final int WIDEST_BORDER = 3000;

  /** An unknown, with the nodes of a variable's bounds and start. */
  private record Unknown(int leaf, SplitSystem.Role role, String name, int... limits) {}

  private final int width;
  private final double[] low;
  private final double[] high;
  private final Scalars scalars;
  private final Graph graph;
  private final Box box;
  private final int[] x;
  private final List<Unknown> unknowns = new ArrayList<>();
  private final Variables variables;

  /** The multipliers of each constraint. */
  private final Map<String, int[]> prices = new HashMap<>();

  private boolean convex = true;
  private boolean strict = true;

  private final List<String> unproved = new ArrayList<>();

  /** Each constraint's g with its multiplier, of the border and of a row. */
  private final List<Map<Integer, Integer>> weighted = List.of(new TreeMap<>(), new TreeMap<>());

  private final Forces operator;
  private final Forces selection;

  /** What the constraints add to all equations. */
  private final Forces rest;

  /**
   * For rows whose data lies between two vectors.
   *
   * @param variables with one row of the split set
   */
  public SplitCompiler(
      Catalog.Split split, Variables variables, List<Bounds> bounds, double[] low, double[] high) {
    this.variables = variables;
    this.low = low;
    this.high = high;
    width = split.width();
    scalars = new Scalars(split);
    graph = scalars.graph;
    operator = new Forces(scalars);
    selection = new Forces(scalars);
    rest = new Forces(scalars);
    box = Box.of(variables);
    x = new int[variables.dimension()];
    for (int v = 0, first = 0; v < variables.sizes().length; first += variables.sizes()[v++]) {
      declare(variables.names().get(v), variables.layouts().get(v), bounds.get(v), first);
    }
  }

  private Statement written(Formula formula) {
    return formula.statement.narrowed(width).within(box);
  }

  private int[] entries(Formula formula) {
    return scalars.lower(written(formula), x).get(0);
  }

  /** Its box holds every row's bounds. */
  private void declare(String name, Layout layout, Bounds limits, int first) {
    List<int[]> nodes =
        Stream.of(limits.lower(), limits.upper(), limits.first()).map(this::entries).toList();
    Statement lower = written(limits.lower());
    Statement upper = written(limits.upper());
    Shapes least = new Shapes(lower, low, high);
    Shapes most = new Shapes(upper, low, high);
    for (int e = 0; e < layout.length(); e++) {
      box.lower()[first + e] = least.of(lower.root(), e).low();
      box.upper()[first + e] = most.of(upper.root(), e).high();
      x[first + e] =
          unknown(
              layout.isOfRow(),
              SplitSystem.Role.VARIABLE,
              layout.entry(name, e),
              nodes.get(0)[e],
              nodes.get(1)[e],
              nodes.get(2)[e]);
    }
  }

  private int unknown(boolean ofRow, SplitSystem.Role role, String name, int... limits) {
    unknowns.add(new Unknown(graph.leaf(ofRow ? Input.X : Input.Y, 1), role, name, limits));
    return unknowns.get(unknowns.size() - 1).leaf;
  }

  private boolean isOfRow(int node) {
    return Scalars.isOfRow(graph.get(node));
  }

  /** Adds a share of an operator, an objective or a game to V. */
  public void addEquilibrium(Formula formula, double share) {
    convex &= read(formula, scalars.constant(share), operator);
  }

  public void select(Formula formula) {
    strict = read(formula, scalars.constant(1), selection);
  }

  public void selectNearest(double[] point) {
    for (int j = 0; j < point.length; j++) {
      selection.add(x[j], graph.apply(Operation.MINUS, x[j], point[j]));
    }
  }

  /** The nodes of an output's columns, one after another. */
  private int[] columns(Output output) {
    Formula formula = output.formula();
    if (output.kind() == Output.Kind.VARIABLE) {
      int first = variables.first(variables.names().indexOf(output.name()));
      return Arrays.copyOfRange(x, first, first + output.layout().length());
    }
    IntStream values = Arrays.stream(formula == null ? new int[0] : entries(formula));
    return output.kind() == Output.Kind.DEFINITION
        ? values.toArray()
        : IntStream.concat(
                Arrays.stream(prices.getOrDefault(output.name(), new int[0])),
                values.map(scalars::negated))
            .toArray();
  }

  /** Once all parts have been added. */
  public SplitSystem compile(List<Output> outputs) {
    rest.addGradient(weighted.get(0), weighted.get(1), leaf -> scalars.sumAt(leaf).isEmpty());
    Map<Heading, int[]> wanted = new LinkedHashMap<>();
    outputs.forEach(output -> wanted.put(output.heading(), columns(output)));
    for (Scalars.Sum sum : sumsBeneath(operator, selection, rest)) {
      unknowns.add(
          new Unknown(
              sum.leaf(),
              sum.dual() ? SplitSystem.Role.FORCE_SUM : SplitSystem.Role.SUM,
              '"' + sum.source() + '"'));
      scalars.add(rest.shared, sum.leaf(), scalars.negated(sum.leaf()));
      scalars.add(rest.ofRow, sum.leaf(), sum.term());
    }
    return assembled(wanted);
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

  private int degree(Forces forces) {
    return IntStream.concat(
            Arrays.stream(forces.nodes()), sumsBeneath(forces).stream().mapToInt(Scalars.Sum::term))
        .map(node -> graph.get(node).degree())
        .max()
        .orElse(0);
  }

  private SplitSystem.Curving curving(Forces forces, boolean convex) {
    int degree = degree(forces);
    return degree == 0
        ? SplitSystem.Curving.CONSTANT
        : convex
            ? SplitSystem.Curving.CONVEX
            : degree == 1 ? SplitSystem.Curving.AFFINE : SplitSystem.Curving.UNKNOWN;
  }

  /** The leaves of x and of a statement's hidden variables. */
  private int[] widened(Kinks.Smooth smooth) {
    int[] values = scalars.lower(smooth.hidden(), x).get(0);
    int[] all = Arrays.copyOf(x, x.length + values.length);
    for (int t = 0; t < values.length; t++) {
      all[x.length + t] =
          unknown(
              isOfRow(values[t]),
              SplitSystem.Role.HIDDEN,
              kink(graph.get(values[t]).source(), isOfRow(values[t])),
              scalars.constant(smooth.lower()[t]),
              scalars.constant(smooth.upper()[t]),
              scalars.constant(Double.NaN));
    }
    return all;
  }

  private static String kink(String source, boolean ofRow) {
    return "a kink of " + source + (ofRow ? " in row " + IndexSet.ROW : "");
  }

  private Optional<Kinks.Smooth> smooth(Statement statement) {
    return Kinks.mayHave(statement) ? Kinks.smooth(statement, low, high) : Optional.empty();
  }

  /** Adds an operator, and tells whether it is the gradient of a convex objective. */
  private boolean read(Formula formula, int share, Forces into) {
    Statement written = written(formula);
    Kinks.Smooth smooth = smooth(written).orElse(null);
    Statement statement = smooth == null ? written : Objects.requireNonNull(smooth.main());
    int[] leaves = smooth == null ? x : widened(smooth);
    if (smooth != null) {
      for (int piece : scalars.lower(smooth.rows(), leaves).get(0)) {
        row(piece, isOfRow(piece), false, kink(graph.get(piece).source(), isOfRow(piece)));
      }
    }
    List<int[]> roots = scalars.lower(statement, leaves);
    for (int p = 0; p < roots.size(); p++) {
      Statement.Part part = statement.parts().get(p);
      int sign = scalars.times(share, scalars.constant(part.sign()));
      for (int e = 0; e < roots.get(p).length; e++) {
        int root = roots.get(p)[e];
        if (statement.kind() == Statement.Kind.OPERATOR) {
          into.add(leaves[e], scalars.times(share, root));
        } else if (part.perRow()) {
          into.addOwnGradient(root, sign, controls(part, e, leaves)::get);
        } else {
          IntPredicate moves =
              statement.kind() == Statement.Kind.GAME
                  ? controls(part, e, leaves)::get
                  : leaf -> scalars.sumAt(leaf).isEmpty();
          into.addGradient(Map.of(root, sign), Map.of(), moves);
        }
      }
    }
    return written.kind() == Statement.Kind.OBJECTIVE && Proof.holds(written, low, high);
  }

  private static BitSet controls(Statement.Part part, int player, int[] leaves) {
    BitSet own = new BitSet();
    for (int i = 0; i < part.controls().length; i++) {
      if (part.player(i) == player) {
        own.set(leaves[part.controls()[i]]);
      }
    }
    return own;
  }

  /** Adds g ≤ 0 or g = 0, and gives its multiplier. */
  private int row(int g, boolean ofRow, boolean equality, String name) {
    int multiplier =
        unknown(ofRow, equality ? SplitSystem.Role.EQUALITY : SplitSystem.Role.INEQUALITY, name);
    rest.add(multiplier, g);
    scalars.add(weighted.get(ofRow ? 1 : 0), g, multiplier);
    return multiplier;
  }

  public void constrain(NamedConstraint constraint) {
    Statement written = written(constraint.excess());
    int[] rows =
        smooth(written)
            .map(smooth -> scalars.lower(smooth.rows(), widened(smooth)).get(0))
            .orElseGet(
                () ->
                    scalars
                        .lower(
                            constraint.equality()
                                ? written
                                : InfiniteSides.takenOut(written, low, high),
                            x)
                        .get(0));
    Layout layout = constraint.layout();
    int[] own = new int[layout.length()];
    for (int e = 0; e < rows.length; e++) {
      if (e < own.length) {
        own[e] =
            row(
                rows[e],
                layout.isOfRow(),
                constraint.equality(),
                layout.entry(constraint.name(), e));
      } else {
        row(rows[e], isOfRow(rows[e]), false, kink(constraint.name(), isOfRow(rows[e])));
      }
    }
    prices.put(constraint.name(), own);
    if (!constraint.excess().isAffine() && !Proof.holds(written, low, high)) {
      unproved.add(constraint.name());
    }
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

  private SplitSystem assembled(Map<Heading, int[]> wanted) {
    List<Unknown> border = unknowns(false);
    if (border.size() > WIDEST_BORDER) {
      Map<String, Long> counts =
          border.stream()
              .collect(
                  Collectors.groupingBy(
                      each -> each.name.replaceFirst("(?s)^(\\w+)[\\[(].*", "$1"),
                      TreeMap::new,
                      Collectors.counting()));
      Map.Entry<String, Long> most =
          Collections.max(counts.entrySet(), Map.Entry.comparingByValue());
      throw new BadInputException(
          "the rows share "
              + border.size()
              + " variables, constraints and sums, beyond the limit of "
              + WIDEST_BORDER
              + "; "
              + most.getValue()
              + " come from "
              + most.getKey());
    }
    int[] factors = IntStream.range(0, 3).map(i -> graph.leaf(Input.WEIGHTS, 1)).toArray();
    int[] shared =
        Stream.of(
                border.stream().mapToInt(Unknown::leaf),
                Arrays.stream(factors),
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
            .collect(Collectors.groupingBy(Scalars.Sum::depth, TreeMap::new, Collectors.toList()))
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
                            .toArray()))
            .toList();
    return new SplitSystem(
        level(true, factors, wanted, nodes -> new Tape(graph, nodes, own, shared)),
        level(false, factors, wanted, nodes -> new Tape(graph, nodes, new int[0], shared)),
        sums,
        shared.length,
        curving(operator, convex),
        curving(selection, strict),
        Math.max(degree(operator), degree(rest)) <= 1,
        degree(selection) <= 1,
        List.copyOf(unproved));
  }

  private SplitSystem.Level level(
      boolean ofRow, int[] factors, Map<Heading, int[]> wanted, Function<int[], Tape> tape) {
    List<Unknown> own = unknowns(ofRow);
    List<Unknown> all =
        ofRow ? Stream.concat(own.stream(), unknowns(false).stream()).toList() : own;
    Map<Integer, Integer> places = new HashMap<>();
    IntStream.range(0, all.size()).forEach(i -> places.put(all.get(i).leaf, i));
    Map<List<Integer>, Integer> entries = new LinkedHashMap<>();
    for (int i = 0; i < all.size(); i++) {
      int leaf = all.get(i).leaf;
      int[] parts =
          Stream.of(rest, operator, selection)
              .mapToInt(each -> (ofRow ? each.ofRow : each.shared).getOrDefault(leaf, scalars.zero))
              .toArray();
      int base = scalars.plus(parts[0], scalars.times(factors[0], parts[1]));
      entries.put(List.of(i, -1), scalars.plus(base, scalars.times(factors[1], parts[2])));
      int equation = i;
      scalars
          .gradient(
              Map.of(scalars.plus(base, scalars.times(factors[2], parts[2])), scalars.constant(1)))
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
        wanted.entrySet().stream()
            .filter(each -> each.getKey().layout().isOfRow() == ofRow)
            .map(each -> new SplitSystem.Columns(each.getKey(), tape.apply(each.getValue())))
            .toList());
  }
}
