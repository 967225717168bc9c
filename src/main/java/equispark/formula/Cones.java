package equispark.formula;

import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The rows of a constraint that are second-order cones: an affine term and a positive multiple of
 * the root of a sum of squares of affine terms, with no other curved term.
 *
 * @param rows the row of each cone
 * @param starts each cone's first entry, and the end of the last
 * @param entries of each cone, the row without its norm and then what the norm is of
 * @param smooth the rows that are neither cones nor affine
 * @param roots the nodes of square roots that are in cones alone
 */
record Cones(int[] rows, int[] starts, Statement entries, int[] smooth, BitSet roots) {
  /** None if it has no cone. */
  static Optional<Cones> of(Statement given) {
    Statement statement = Squares.in(given);
    Node[] nodes = statement.nodes();
    if (IntStream.range(0, nodes.length).noneMatch(i -> isRoot(nodes, i))) {
      return Optional.empty();
    }
    int length = nodes[statement.root()].length();
    Map<Integer, SparseMatrix> terms =
        Terms.curved(nodes, statement.root(), SparseMatrix.identity(length));
    int[] counts = new int[length];
    terms
        .values()
        .forEach(weights -> Arrays.stream(weights.indices()).forEach(row -> counts[row]++));
    Graph graph = new Graph();
    int[] made = graph.copy(nodes, (i, arguments) -> -1);
    List<Integer> parts =
        new ArrayList<>(List.of(without(graph, nodes, terms.keySet())[statement.root()]));
    IntStream.Builder owners = IntStream.builder();
    IntStream.range(0, length).forEach(owners::add);
    BitSet conic = new BitSet();
    BitSet roots = new BitSet();
    terms.forEach(
        (term, weights) -> {
          // Each row's multiple of the root, squared, is its multiple of what is beneath.
          SparseMatrix alone =
              weights
                  .withData(
                      Vectors.of(
                          weights.data().length,
                          at ->
                              counts[weights.indices()[at]] == 1 && weights.data()[at] > 0
                                  ? Math.pow(weights.data()[at], 2)
                                  : 0))
                  .sparse();
          if (isRoot(nodes, term) && isSumOfSquares(nodes, nodes[term].first())) {
            addTails(graph, nodes, made, nodes[term].first(), alone, parts, owners);
            Arrays.stream(alone.indices()).forEach(conic::set);
            roots.set(term, alone.data().length == weights.data().length);
          }
        });
    int[] owner = owners.build().toArray();
    int[] order =
        Arrays.stream(Vectors.where(owner.length, e -> conic.get(owner[e])))
            .boxed()
            .sorted(Comparator.comparingInt(e -> owner[e]))
            .mapToInt(e -> e)
            .toArray();
    if (order.length == 0) {
      return Optional.empty();
    }
    int all =
        graph.gather(
            graph.join(parts.stream().mapToInt(part -> part).toArray()),
            order.length,
            e -> order[e]);
    return Optional.of(
        new Cones(
            conic.stream().toArray(),
            Vectors.where(order.length + 1, e -> e == order.length || order[e] < length),
            Statement.of(
                Statement.Kind.VALUE, graph, List.of(new Statement.Part(all)), statement.box(), 0),
            Vectors.where(length, row -> counts[row] > 0 && !conic.get(row)),
            roots));
  }

  static boolean isRoot(Node[] nodes, int i) {
    Node node = nodes[i];
    return node.degree() > 0
        && (node.operation() == Operation.SQRT
            || (node.operation() == Operation.POWER && nodes[node.second()].is(0.5)));
  }

  /** The copies of all nodes, with 0 in place of some. */
  private static int[] without(Graph graph, Node[] nodes, Set<Integer> dropped) {
    return graph.copy(
        nodes, (i, arguments) -> dropped.contains(i) ? graph.constant(nodes[i].length(), 0) : -1);
  }

  /** Whether a node adds up squares of affine terms and a constant, none of them negative. */
  static boolean isSumOfSquares(Node[] nodes, int node) {
    Map<Integer, SparseMatrix> squares =
        Terms.curved(nodes, node, SparseMatrix.identity(nodes[node].length()));
    Graph graph = new Graph();
    Node rest = graph.get(without(graph, nodes, squares.keySet())[node]);
    return !squares.isEmpty()
        && rest.inputs() == 0
        && Vectors.min(rest.constant()) >= 0
        && squares.entrySet().stream()
            .allMatch(
                term ->
                    isSquare(nodes, nodes[term.getKey()])
                        && Vectors.min(term.getValue().data()) >= 0);
  }

  private static boolean isSquare(Node[] nodes, Node node) {
    return node.operation() == Operation.TIMES
        && node.first() == node.second()
        && nodes[node.first()].degree() == 1;
  }

  /** Adds the roots of the terms of some multiples of a sum of squares, with the row of each. */
  private static void addTails(
      Graph graph,
      Node[] nodes,
      int[] made,
      int sum,
      SparseMatrix multiples,
      List<Integer> parts,
      IntStream.Builder owners) {
    Map<Integer, SparseMatrix> squares = Terms.curved(nodes, sum, multiples);
    squares.forEach(
        (term, weights) -> {
          RowBuilder picks = new RowBuilder(weights.rows(), weights.data().length);
          for (int e = 0; e < weights.rows(); e++) {
            for (int at = weights.starts()[e]; at < weights.starts()[e + 1]; at++) {
              picks.add(e, Math.sqrt(weights.data()[at])).endRow();
              owners.add(weights.indices()[at]);
            }
          }
          parts.add(graph.linear(picks.build(), made[nodes[term].first()]));
        });
    Set<Integer> all =
        Terms.curved(nodes, sum, SparseMatrix.identity(nodes[sum].length())).keySet();
    double[] constants =
        multiples.transposedTimes(graph.get(without(graph, nodes, all)[sum]).entries());
    int[] rows = Vectors.where(constants.length, row -> constants[row] > 0);
    if (rows.length > 0) {
      parts.add(graph.constant(Vectors.of(rows, row -> Math.sqrt(constants[row]))));
      Arrays.stream(rows).forEach(owners::add);
    }
  }
}
