package equispark.formula;

import equispark.label.Layout;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a statement to its {@link Epigraph}. An entry is replaced if it is convex and the
 * statement rises with it, or concave and the statement falls, since nothing is then gained by
 * leaving the kink. In a game it must also depend on its own player's variables alone.
 */
final class Kinks {
  private final Statement statement;
  private final Node[] nodes;
  private final Shapes shapes;

  /** The entries of each node that are replaced. */
  private final Map<Integer, BitSet> chosen = new TreeMap<>();

  private final Graph graph = new Graph();
  private final List<Integer> pieces = new ArrayList<>();

  private final int[] made;
  private final int[] firsts;
  private double[] lower = {};
  private double[] upper = {};
  private int[] owners = {};

  private int next;

  /**
   * A statement without its convex kinks.
   *
   * @param main in further variables; null for a constraint
   * @param rows a constraint's own, and then the pieces
   * @param hidden the value of the further variables, in the original ones
   */
  record Smooth(
      @Nullable Statement main, Statement rows, Statement hidden, double[] lower, double[] upper) {}

  private Kinks(Statement statement, double[] low, double[] high) {
    this.statement = statement;
    nodes = statement.nodes();
    shapes = new Shapes(statement, low, high);
    made = new int[nodes.length];
    firsts = statement.firstPlayers();
  }

  /** A quick test, which holds for every scenario. */
  static boolean mayHave(Statement statement) {
    BitSet norms = norms(statement.nodes());
    return List.of(Statement.Kind.OBJECTIVE, Statement.Kind.GAME, Statement.Kind.CONSTRAINT)
            .contains(statement.kind())
        && (!norms.isEmpty()
            || Arrays.stream(statement.nodes())
                .anyMatch(node -> node.degree() > 0 && node.operation().hasKink()));
  }

  /** The square roots of sums of products, with no constant added. */
  private static BitSet norms(Node[] nodes) {
    BitSet sums = new BitSet();
    BitSet roots = new BitSet();
    for (int i = 0; i < nodes.length; i++) {
      Node node = nodes[i];
      switch (node.operation()) {
        case TIMES ->
            sums.set(
                i,
                nodes[node.first()].degree() == 0
                    ? sums.get(node.second())
                    : nodes[node.second()].degree() > 0 || sums.get(node.first()));
        case OVER, ACROSS -> sums.set(i, sums.get(node.first()));
        case LINEAR, JOIN, PLUS -> sums.set(i, Arrays.stream(node.arguments()).allMatch(sums::get));
        case SQRT -> roots.set(i, sums.get(node.first()));
        case POWER -> roots.set(i, sums.get(node.first()) && nodes[node.second()].is(0.5));
        default -> {}
      }
    }
    return roots;
  }

  static Optional<Epigraph> rewrite(Statement statement) {
    return smooth(statement, new double[0], new double[0])
        .map(
            smooth ->
                new Epigraph(
                    smooth.hidden.value(),
                    smooth.lower,
                    smooth.upper,
                    smooth.main == null ? null : smooth.main.gradient(),
                    new FormulaCompiler.Constraint(
                        smooth.rows.value(),
                        smooth.rows.gradient(),
                        Layout.of(smooth.rows.nodes()[smooth.rows.root()].length()))));
  }

  /** Whether a statement without scenarios has a convex kink. */
  static boolean has(Statement statement) {
    return !chosenIn(statement, new double[0], new double[0]).chosen.isEmpty();
  }

  /** For all scenarios between two. */
  static Optional<Smooth> smooth(Statement statement, double[] low, double[] high) {
    Kinks kinks = chosenIn(statement, low, high);
    return kinks.chosen.isEmpty() ? Optional.empty() : Optional.of(kinks.smooth(low, high));
  }

  private static Kinks chosenIn(Statement given, double[] low, double[] high) {
    Statement statement = Squares.in(given);
    Kinks kinks = new Kinks(statement, low, high);
    BitSet norms = norms(statement.nodes());
    if (statement.kind() == Statement.Kind.CONSTRAINT) {
      // A norm that is only compared with a number is never active at its tip.
      Set<Integer> terms =
          Terms.of(
                  statement.nodes(),
                  statement.root(),
                  SparseMatrix.identity(statement.nodes()[statement.root()].length()))
              .keySet();
      terms.stream()
          .filter(term -> terms.size() == 1 && statement.nodes()[term].length() == 1)
          .forEach(norms::clear);
      // One that makes its row a cone needs no variable of its own.
      Cones.of(statement).ifPresent(cones -> norms.andNot(cones.roots()));
    }
    for (int p = 0; p < statement.parts().size(); p++) {
      kinks.choose(p, norms);
    }
    return kinks;
  }

  /** Passes the signs of one part's slopes down from its root. */
  private void choose(int p, BitSet roots) {
    Statement.Part part = statement.parts().get(p);
    Family family = null;
    int[] copies = {};
    if (part.isFamily()) {
      // A family's signs are those of all its players, so an entry must also reach its own.
      Graph own = new Graph();
      copies = own.copy(nodes, (i, arguments) -> -1);
      family = new Family(own, part.at(copies[part.root()]));
    }
    TreeMap<Integer, int[]> pending = new TreeMap<>();
    Function<Integer, int[]> signsOf =
        node -> pending.computeIfAbsent(node, own -> new int[nodes[own].length()]);
    Arrays.fill(signsOf.apply(part.root()), Shapes.signs(part.sign()));
    while (!pending.isEmpty()) {
      int i = pending.lastKey();
      Node node = nodes[i];
      int[] signs = Objects.requireNonNull(pending.remove(i));
      for (int e = 0; e < signs.length && (node.operation().hasKink() || roots.get(i)); e++) {
        int side = node.operation() == Operation.MIN ? -1 : 1;
        if (signs[e] == Shapes.signs(side)
            && shapes.of(i, e).isConvexTimes(side)
            && isAmong(shapes.owner(i, e), p)
            && (family == null || family.reaches(copies[i], e, shapes.owner(i, e) - firsts[p]))
            && !(roots.get(i) && shapes.of(i, e).low() > 0)) {
          chosen.computeIfAbsent(i, own -> new BitSet()).set(e);
        }
      }
      for (int which = 0, start = 0; which < node.arguments().length; which++) {
        int argument = node.arguments()[which];
        if (nodes[argument].degree() > 1) {
          shapes.passDown(node, which, start, signs, signsOf.apply(argument));
        }
        start += nodes[argument].length();
      }
    }
  }

  private boolean isAmong(int player, int part) {
    return player >= firsts[part] && player < firsts[part + 1];
  }

  private Smooth smooth(double[] low, double[] high) {
    int m = statement.box().dimension();
    int count = chosen.values().stream().mapToInt(BitSet::cardinality).sum();
    boolean constraint = statement.kind() == Statement.Kind.CONSTRAINT;
    lower = Vectors.filled(count, Double.NEGATIVE_INFINITY);
    upper = Vectors.filled(count, Double.POSITIVE_INFINITY);
    owners = new int[count];

    int z = graph.input(Input.X, m + count);
    for (int i = 0; i < nodes.length; i++) {
      int[] arguments = Arrays.stream(nodes[i].arguments()).map(a -> made[a]).toArray();
      BitSet entries = chosen.get(i);
      graph.from(nodes[i].source());
      made[i] =
          nodes[i].isInput(Input.X)
              ? graph.gather(z, m, j -> j)
              : entries == null ? graph.like(nodes[i], arguments) : replace(i, entries, z);
    }
    Box box = statement.box().and(lower, upper);
    pieces.addAll(0, constraint ? List.of(made[statement.root()]) : List.of());
    int all = graph.join(pieces.stream().mapToInt(piece -> piece).toArray());
    Statement inequalities =
        Statement.of(Statement.Kind.CONSTRAINT, graph, List.of(new Statement.Part(all)), box, 0);
    List<Statement.Part> parts =
        IntStream.range(0, statement.parts().size()).mapToObj(this::player).toList();
    return new Smooth(
        constraint ? null : Statement.of(statement.kind(), graph, parts, box, 0),
        InfiniteSides.takenOut(inequalities, low, high),
        hidden(),
        lower,
        upper);
  }

  /** A player also controls its hidden variables. */
  private Statement.Part player(int p) {
    Statement.Part part = statement.parts().get(p);
    int[] hidden = Vectors.where(owners.length, t -> isAmong(owners[t], p));
    return new Statement.Part(
        made[part.root()],
        part.sign(),
        IntStream.concat(
                Arrays.stream(part.controls()),
                Arrays.stream(hidden).map(t -> statement.box().dimension() + t))
            .toArray(),
        IntStream.concat(
                Arrays.stream(part.players()),
                Arrays.stream(hidden).filter(t -> part.isFamily()).map(t -> owners[t] - firsts[p]))
            .toArray(),
        part.perRow());
  }

  private Statement hidden() {
    Graph own = new Graph();
    int[] copies = own.copy(nodes, (i, arguments) -> -1);
    int root =
        own.join(
            chosen.entrySet().stream()
                .mapToInt(
                    kink -> pick(own, copies[kink.getKey()], kink.getValue().stream().toArray()))
                .toArray());
    return Statement.of(
        Statement.Kind.VALUE, own, List.of(new Statement.Part(root)), statement.box(), 0);
  }

  private static int pick(Graph in, int node, int[] entries) {
    return in.gather(node, entries.length, k -> entries[k]);
  }

  /** The node with hidden variables for some of its entries, whose rows it adds. */
  private int replace(int i, BitSet replaced, int z) {
    Node node = nodes[i];
    int[] entries = replaced.stream().toArray();
    int first = next;
    int place = statement.box().dimension() + first;
    next += entries.length;
    int t = graph.gather(z, entries.length, k -> place + k);
    IntStream.range(0, entries.length)
        .forEach(k -> owners[first + k] = shapes.owner(i, entries[k]));
    IntUnaryOperator part = argument -> pick(graph, made[argument], entries);
    if (node.operation() == Operation.MAX || node.operation() == Operation.MIN) {
      boolean max = node.operation() == Operation.MAX;
      for (int argument : node.arguments()) {
        int piece = part.applyAsInt(argument);
        if (graph.isConstant(piece)) {
          System.arraycopy(
              graph.get(piece).shared(), 0, max ? lower : upper, first, entries.length);
        } else {
          addRows(max ? piece : t, max ? t : piece);
        }
      }
    } else if (node.operation() == Operation.ABS) {
      Arrays.fill(lower, first, next, 0);
      addSides(node.first(), entries, t);
    } else {
      Arrays.fill(lower, first, next, 0);
      int squares = part.applyAsInt(node.first());
      // What is no cone is written q / t ≤ t, which has slopes at the tip, as √q ≤ t has not.
      addRows(
          Cones.isSumOfSquares(graph.nodes(), squares)
              ? graph.apply(Operation.SQRT, squares)
              : graph.apply(Operation.OVER, squares, t),
          t);
    }
    int[] others = Vectors.where(node.length(), e -> !replaced.get(e));
    if (others.length == 0) {
      return t;
    }
    int rest =
        graph.apply(
            node.operation(),
            pick(graph, made[node.first()], others),
            pick(graph, made[node.second()], others));
    int[] order = IntStream.concat(Arrays.stream(entries), Arrays.stream(others)).toArray();
    return graph.scatter(graph.join(t, rest), node.length(), k -> order[k]);
  }

  /** ±a ≤ t for some entries of a, with the signs that each can have. */
  private void addSides(int a, int[] entries, int t) {
    RowBuilder sides = new RowBuilder(nodes[a].length(), 0);
    List<Integer> above = new ArrayList<>();
    for (int k = 0; k < entries.length; k++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        if (shapes.of(a, entries[k]).sign() != -sign) {
          sides.add(entries[k], sign).endRow();
          above.add(k);
        }
      }
    }
    addRows(graph.linear(sides.build(), made[a]), graph.gather(t, above.size(), above::get));
  }

  private void addRows(int smaller, int larger) {
    pieces.add(graph.apply(Operation.MINUS, smaller, larger));
  }
}
