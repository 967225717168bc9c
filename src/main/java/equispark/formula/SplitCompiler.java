package equispark.formula;

import equispark.label.Heading;
import equispark.label.IndexSet;
import equispark.label.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the parts of a split model in turn, and makes their {@link SplitSystem}. */
public final class SplitCompiler {
  /** What the rows touch of the border is dense, and the driver factorises it in every step. */
  public static final int WIDEST_BORDER = 3000;

  private final int width;
  private final double[] low;
  private final double[] high;
  private final Scalars scalars;
  private final Graph graph;
  private final Box box;
  private final int[] x;
  private final Unknowns unknowns;
  private final Variables variables;

  /** The multipliers of each constraint. */
  private final Map<String, int[]> prices = new HashMap<>();

  private SplitSystem.Curving ofOperator = SplitSystem.Curving.CONSTANT;
  private SplitSystem.Curving ofSelection = SplitSystem.Curving.CONVEX;

  private final List<String> unproved = new ArrayList<>();

  /** Each constraint's g with its multiplier, of the border and of a row. */
  private final List<Map<Integer, Integer>> weighted = List.of(new TreeMap<>(), new TreeMap<>());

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
    unknowns = new Unknowns(scalars);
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
          unknowns.add(
              layout.isOfRow(),
              SplitSystem.Role.VARIABLE,
              layout.entry(name, e),
              nodes.get(0)[e],
              nodes.get(1)[e],
              nodes.get(2)[e]);
    }
  }

  private boolean isOfRow(int node) {
    return Scalars.isOfRow(graph.get(node));
  }

  /** Adds a share of an operator, an objective or a game to V. */
  public void addEquilibrium(Formula formula, double share) {
    SplitSystem.Curving own = read(formula, share, unknowns.operator);
    ofOperator = own.compareTo(ofOperator) > 0 ? own : ofOperator;
  }

  public void select(Formula formula) {
    ofSelection = read(formula, 1, unknowns.selection);
  }

  public void selectNearest(double[] point) {
    for (int j = 0; j < point.length; j++) {
      unknowns.selection.add(x[j], graph.apply(Operation.MINUS, x[j], point[j]));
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
    unknowns.rest.addGradient(
        weighted.get(0), weighted.get(1), leaf -> scalars.sumAt(leaf).isEmpty());
    Map<Heading, int[]> wanted = new LinkedHashMap<>();
    outputs.forEach(output -> wanted.put(output.heading(), columns(output)));
    unknowns.addSums();
    return unknowns.assembled(
        wanted,
        curving(unknowns.operator, ofOperator),
        curving(unknowns.selection, ofSelection),
        unproved);
  }

  /** The degree of the forces may show more than the rules did. */
  private SplitSystem.Curving curving(Forces forces, SplitSystem.Curving known) {
    int degree = unknowns.degree(forces);
    return degree == 0
        ? SplitSystem.Curving.CONSTANT
        : degree == 1 && !known.isProved() ? SplitSystem.Curving.AFFINE : known;
  }

  /** The leaves of x and of a statement's hidden variables. */
  private int[] widened(Kinks.Smooth smooth) {
    int[] values = scalars.lower(smooth.hidden(), x).get(0);
    int[] all = Arrays.copyOf(x, x.length + values.length);
    for (int t = 0; t < values.length; t++) {
      all[x.length + t] =
          unknowns.add(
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

  /** Adds a share of an operator, and tells what the rules know of it. */
  private SplitSystem.Curving read(Formula formula, double weight, Forces into) {
    Statement written = written(formula);
    Kinks.Smooth smooth = smooth(written).orElse(null);
    Statement statement = smooth == null ? written : Objects.requireNonNull(smooth.main());
    boolean convex = written.kind() == Statement.Kind.OBJECTIVE && Proof.holds(written, low, high);
    CurvedTerms curved = new CurvedTerms(statement);
    boolean monotone = convex || formula.isAffine() || curved.areMonotone(low, high);
    // Beside other members, all of a convex objective counts as a curved term.
    int share =
        scalars.times(
            scalars.constant(weight),
            convex && weight < 1 && !formula.isAffine()
                ? scalars.factor(SplitSystem.Factor.CURVED)
                : scalars.constant(1));
    add(
        monotone && !convex && !formula.isAffine() ? curved.switched() : statement,
        smooth,
        share,
        into);
    return convex
        ? SplitSystem.Curving.CONVEX
        : monotone ? SplitSystem.Curving.AFFINE_AND_MONOTONE : SplitSystem.Curving.UNKNOWN;
  }

  private void add(Statement statement, Kinks.@Nullable Smooth smooth, int share, Forces into) {
    int[] leaves = smooth == null ? x : widened(smooth);
    if (smooth != null) {
      rows(
          smooth.rows(),
          leaves,
          (e, g, ofRow) -> new Row(ofRow, false, kink(graph.get(g).source(), ofRow)));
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
    if (statement.kind() == Statement.Kind.GAME) {
      int[] firsts = statement.firstPlayers();
      for (int p = 0; p < roots.size(); p++) {
        Statement.Part part = statement.parts().get(p);
        for (int i = 0; i < part.controls().length; i++) {
          unknowns.owners.put(
              leaves[part.controls()[i]],
              new SplitSystem.Owner(firsts[p] + part.player(i), part.perRow()));
        }
      }
    }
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

  /** What a constraint's row is. */
  private record Row(boolean ofRow, boolean equality, String name) {}

  /** Tells that from its number, its g and whether its terms belong to a row of the set. */
  @FunctionalInterface
  private interface Naming {
    Row of(int entry, int g, boolean ofRow);
  }

  /** Adds g ≤ 0 or g = 0 for each entry of a statement, or a cone, and gives their multipliers. */
  private int[] rows(Statement statement, int[] leaves, Naming naming) {
    int[] values = scalars.lower(statement, leaves).get(0);
    Cones cones = Cones.of(statement).orElse(null);
    int[] entries = cones == null ? new int[0] : scalars.lower(cones.entries(), leaves).get(0);
    int[] multipliers = new int[values.length];
    for (int e = 0; e < values.length; e++) {
      Row row = naming.of(e, values[e], isOfRow(values[e]));
      int cone = cones == null ? -1 : Arrays.binarySearch(cones.rows(), e);
      if (cones == null || cone < 0) {
        multipliers[e] =
            equation(
                values[e],
                row,
                row.equality ? SplitSystem.Role.EQUALITY : SplitSystem.Role.INEQUALITY);
        continue;
      }
      multipliers[e] = equation(entries[cones.starts()[cone]], row, SplitSystem.Role.CONE);
      for (int at = cones.starts()[cone] + 1; at < cones.starts()[cone + 1]; at++) {
        equation(entries[at], row, SplitSystem.Role.CONE);
      }
      unknowns.add(row.ofRow, SplitSystem.Role.POSITIVE, row.name);
      unknowns.add(row.ofRow, SplitSystem.Role.NEGATIVE, row.name);
    }
    return multipliers;
  }

  private int equation(int g, Row row, SplitSystem.Role role) {
    int multiplier = unknowns.add(row.ofRow, role, row.name);
    unknowns.rest.add(multiplier, g);
    scalars.add(weighted.get(row.ofRow ? 1 : 0), g, multiplier);
    return multiplier;
  }

  public void constrain(NamedConstraint constraint) {
    Statement written = written(constraint.excess());
    Layout layout = constraint.layout();
    Naming naming =
        (e, g, ofRow) ->
            e < layout.length()
                ? new Row(
                    layout.isOfRow(), constraint.equality(), layout.entry(constraint.name(), e))
                : new Row(ofRow, false, kink(constraint.name(), ofRow));
    int[] own =
        smooth(written)
            .map(smooth -> rows(smooth.rows(), widened(smooth), naming))
            .orElseGet(
                () ->
                    rows(
                        constraint.equality()
                            ? written
                            : InfiniteSides.takenOut(written, low, high),
                        x,
                        naming));
    prices.put(constraint.name(), Arrays.copyOf(own, layout.length()));
    if (!constraint.excess().isAffine() && !Proof.holds(written, low, high)) {
      Arrays.stream(own)
          .forEach(
              leaf -> unknowns.owners.put(leaf, new SplitSystem.Owner(unproved.size(), false)));
      unproved.add(constraint.name());
    }
  }
}
