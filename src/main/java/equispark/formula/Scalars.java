package equispark.formula;

import equispark.guard.BadInputException;
import equispark.linalg.SparseMatrix;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The formulas of a split model as nodes of one entry each, so that each can belong to a row or be
 * shared. Its leaves are a row's unknowns ({@link Input#X}) and data ({@link Input#SCENARIO}), and
 * the shared unknowns ({@link Input#Y}) and constants ({@link Input#WEIGHTS}). A sum over the rows
 * is a shared leaf.
 */
final class Scalars {
  /** A row of this size already takes gigabytes to compile. */
  private static final int MOST_NODES = 4_000_000;

  /**
   * The sum of a term over the rows.
   *
   * @param depth one more than that of any sum within its term
   * @param dual whether it is a sum of forces, which moves with the multipliers
   * @param peak whether it is the largest term instead, which counts as a constant
   */
  record Sum(int leaf, int term, int depth, boolean dual, boolean peak, String source) {}

  final Graph graph = new Graph();
  final int zero = graph.constant(1, 0);

  /** The shared factors, in the order of {@link SplitSystem.Factor}. */
  private final int[] factors =
      Arrays.stream(SplitSystem.Factor.values())
          .mapToInt(each -> graph.leaf(Input.WEIGHTS, 1))
          .toArray();

  final List<Sum> sums = new ArrayList<>();

  private final double rows;
  private final int[] data;
  private final Map<Integer, Sum> byTerm = new HashMap<>();
  private final Map<Integer, Sum> byLeaf = new HashMap<>();
  private final List<Integer> depths = new ArrayList<>();

  Scalars(Catalog.Split split) {
    rows = (double) split.rows();
    data = IntStream.range(0, split.width()).map(i -> graph.leaf(Input.SCENARIO, 1)).toArray();
  }

  int[] data() {
    return data;
  }

  int[] factors() {
    return factors;
  }

  int factor(SplitSystem.Factor which) {
    return factors[which.place];
  }

  int constant(double value) {
    return graph.constant(1, value);
  }

  int plus(int a, int b) {
    return graph.apply(Operation.PLUS, a, b);
  }

  int times(int a, int b) {
    return graph.apply(Operation.CHAIN, a, b);
  }

  int negated(int a) {
    return graph.apply(Operation.MINUS, zero, a);
  }

  static boolean isOfRow(Node node) {
    return node.uses(Input.X) || node.uses(Input.SCENARIO);
  }

  /** The entries of each part of a statement, with some nodes for those of x. */
  List<int[]> lower(Statement statement, int[] x) {
    Graph stable = new Graph();
    int[] roots = Logarithms.copy(statement.nodes(), stable);
    int[] wanted = statement.parts().stream().mapToInt(part -> roots[part.root()]).toArray();
    int[][] made = new int[stable.size()][];
    for (int i : stable.beneath(wanted).stream().toArray()) {
      Node node = stable.get(i);
      graph.from(node.source());
      made[i] =
          node.operation() == Operation.JOIN
              ? Arrays.stream(node.arguments()).flatMap(a -> Arrays.stream(made[a])).toArray()
              : IntStream.range(0, node.length()).map(e -> entry(node, e, made, x)).toArray();
      requireRoom(node.source());
    }
    return Arrays.stream(wanted).mapToObj(root -> made[root]).toList();
  }

  private void requireRoom(String source) {
    BadInputException.require(
        graph.size() <= MOST_NODES,
        '"' + source + '"',
        "makes one row's formulas longer than the limit of " + MOST_NODES + " operations");
  }

  private int entry(Node node, int e, int[][] made, int[] x) {
    return switch (node.operation()) {
      case CONSTANT -> constant(node.constant()[node.constant().length == 1 ? 0 : e]);
      case INPUT ->
          node.uses(Input.X)
              ? x[e]
              : node.uses(Input.WEIGHTS) ? factor(SplitSystem.Factor.CURVED) : data[e];
      case ACROSS -> across(made[node.first()][e], false, node.source());
      case LINEAR, PEAK -> {
        SparseMatrix matrix = node.factor();
        int sum = zero;
        for (int at = matrix.starts()[e]; at < matrix.starts()[e + 1]; at++) {
          int term = made[node.first()][matrix.indices()[at]];
          sum =
              node.operation() == Operation.LINEAR
                  ? plus(sum, times(constant(matrix.data()[at]), term))
                  : at == matrix.starts()[e] ? term : graph.apply(Operation.MAX, sum, term);
        }
        yield sum;
      }
      case LOG -> logarithm(made[node.first()][e], node.source());
      default -> graph.apply(node.operation(), made[node.first()][e], made[node.second()][e]);
    };
  }

  /** That of a sum of exponentials over the rows takes the largest exponent out first. */
  private int logarithm(int node, String source) {
    Deque<Integer> way = new ArrayDeque<>();
    int inner = node;
    for (int next = factorOf(inner); next >= 0; next = factorOf(inner)) {
      way.push(inner);
      inner = next;
    }
    Node last = graph.get(inner);
    if (last.operation() != Operation.EXP
        || !isOfRow(last)
        || way.stream().filter(each -> sumAt(each).isPresent()).count() != 1) {
      return graph.apply(Operation.LOG, node);
    }
    Sum peak =
        new Sum(
            graph.leaf(Input.WEIGHTS, 1),
            last.first(),
            depth(last.first()) + 1,
            false,
            true,
            source);
    byLeaf.put(peak.leaf, peak);
    sums.add(peak);
    int shifted = graph.apply(Operation.EXP, graph.apply(Operation.MINUS, last.first(), peak.leaf));
    for (int outer : way) {
      Node own = graph.get(outer);
      shifted =
          sumAt(outer).isPresent()
              ? across(shifted, false, source)
              : own.first() == inner
                  ? graph.apply(own.operation(), shifted, own.second())
                  : graph.apply(own.operation(), own.first(), shifted);
      inner = outer;
    }
    return plus(peak.leaf, graph.apply(Operation.LOG, shifted));
  }

  /** What a node is a sum of, or a multiple of by data; −1 if it is neither. */
  private int factorOf(int node) {
    Node own = graph.get(node);
    return own.degree() == 0
        ? -1
        : switch (own.operation()) {
          case INPUT -> sumAt(node).map(Sum::term).orElse(-1);
          case TIMES, CHAIN ->
              graph.get(own.first()).degree() == 0
                  ? own.second()
                  : graph.get(own.second()).degree() == 0 ? own.first() : -1;
          case OVER -> graph.get(own.second()).degree() == 0 ? own.first() : -1;
          default -> -1;
        };
  }

  int across(int term, boolean dual, String source) {
    if (!isOfRow(graph.get(term))) {
      return times(constant(rows), term);
    }
    Sum sum = byTerm.get(term);
    if (sum == null) {
      int depth = depth(term) + 1;
      sum =
          new Sum(
              graph.leaf(graph.get(term).degree() > 0 ? Input.Y : Input.WEIGHTS, 1),
              term,
              depth,
              dual,
              false,
              source);
      byTerm.put(term, sum);
      byLeaf.put(sum.leaf, sum);
      sums.add(sum);
    }
    return sum.leaf;
  }

  Optional<Sum> sumAt(int leaf) {
    return Optional.ofNullable(byLeaf.get(leaf));
  }

  private int depth(int node) {
    for (int i = depths.size(); i <= node; i++) {
      depths.add(
          Arrays.stream(graph.get(i).arguments())
              .map(depths::get)
              .max()
              .orElse(sumAt(i).map(Sum::depth).orElse(0)));
    }
    return depths.get(node);
  }

  /** Adds to one entry of a sparse vector of nodes. */
  void add(Map<Integer, Integer> vector, int key, int node) {
    if (!graph.get(node).is(0)) {
      vector.merge(key, node, this::plus);
    }
  }

  /**
   * The gradient of Σ weight · node, by each leaf that is an unknown. The weights count as
   * constants.
   */
  SortedMap<Integer, Integer> gradient(Map<Integer, Integer> weights) {
    TreeMap<Integer, Integer> pending = new TreeMap<>(weights);
    TreeMap<Integer, Integer> found = new TreeMap<>();
    while (!pending.isEmpty()) {
      Map.Entry<Integer, Integer> top = pending.pollLastEntry();
      Node node = graph.get(top.getKey());
      if (node.operation() == Operation.INPUT && node.degree() > 0) {
        add(found, top.getKey(), top.getValue());
      }
      for (int which = 0; which < node.arguments().length; which++) {
        if (graph.get(node.arguments()[which]).degree() > 0) {
          add(
              pending,
              node.arguments()[which],
              times(top.getValue(), Derivatives.partial(graph, top.getKey(), which)));
        }
      }
      if (graph.size() > MOST_NODES) {
        requireRoom(node.source());
      }
    }
    return found;
  }
}
