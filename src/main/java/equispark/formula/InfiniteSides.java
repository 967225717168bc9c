package equispark.formula;

import static equispark.formula.Operation.ABS;
import static equispark.formula.Operation.CHAIN;
import static equispark.formula.Operation.MINUS;
import static equispark.formula.Operation.PLUS;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Takes out the entries of g ≤ 0 whose side counts as infinite, as it does for the b of Ax ≤ b: it
 * is at least 1e20, and more than the other terms can come to while the variables stay below 1e12.
 * Such an entry becomes −1. The test is a formula of data, so it serves the rows of a split set
 * too.
 */
final class InfiniteSides {
  private final Graph graph;

  /** Of each node: the terms that are data, and a bound on the size of the others. */
  private final Map<Integer, int[]> parts = new HashMap<>();

  private InfiniteSides(Graph graph) {
    this.graph = graph;
  }

  /** The same node, unless it has such large constants. */
  static int takenOut(Graph graph, int excess) {
    return graph.mayBeInfinite(excess) ? new InfiniteSides(graph).mask(excess) : excess;
  }

  /** For the rows' data between two vectors, of which a product may be large as well. */
  static Statement takenOut(Statement constraint, double[] low, double[] high) {
    Graph graph = new Graph();
    int root = graph.copy(constraint.nodes(), (i, arguments) -> -1)[constraint.root()];
    boolean large =
        Math.max(Vectors.maxAbs(low), Vectors.maxAbs(high)) >= Math.sqrt(Polyhedron.NO_BOUND);
    int masked = large ? new InfiniteSides(graph).mask(root) : takenOut(graph, root);
    return masked == root
        ? constraint
        : Statement.of(
            constraint.kind(),
            graph,
            List.of(new Statement.Part(masked)),
            constraint.box(),
            constraint.fingerprint());
  }

  private int mask(int excess) {
    graph.beneath(excess).stream().forEach(node -> parts.put(node, split(node)));
    graph.from(graph.get(excess).source());
    int reach = graph.apply(Operation.MIN, reach(excess), Double.MAX_VALUE);
    int least = graph.apply(Operation.MAX, reach, Polyhedron.NO_BOUND);
    int absent =
        graph.apply(
            Operation.STEP, graph.apply(MINUS, graph.apply(MINUS, 0.0, data(excess)), least));
    return graph.apply(MINUS, graph.apply(CHAIN, graph.apply(MINUS, 1.0, absent), excess), absent);
  }

  private int data(int node) {
    return Objects.requireNonNull(parts.get(node))[0];
  }

  private int reach(int node) {
    return Objects.requireNonNull(parts.get(node))[1];
  }

  private int size(int node) {
    return graph.apply(PLUS, graph.apply(ABS, data(node)), reach(node));
  }

  private int[] split(int index) {
    Node node = graph.get(index);
    int zero = graph.constant(node.length(), 0);
    if (node.degree() == 0) {
      return new int[] {index, zero};
    } else if (node.operation() == Operation.INPUT) {
      return new int[] {zero, graph.constant(node.length(), Polyhedron.NO_BOUND_OF_ROW)};
    }
    int[] arguments = node.arguments();
    if (!node.isLinear(graph::get)) {
      return new int[] {zero, ofCurved(node)};
    } else if (node.operation() == Operation.LINEAR) {
      SparseMatrix sizes = node.factor().withData(Vectors.map(node.factor().data(), Math::abs));
      return new int[] {
        graph.linear(node.factor(), data(arguments[0])), graph.linear(sizes, reach(arguments[0]))
      };
    }
    int[] data = Arrays.stream(arguments).map(this::data).toArray();
    int[] reach = Arrays.stream(arguments).map(this::reach).toArray();
    return switch (node.operation()) {
      case JOIN -> new int[] {graph.join(data), graph.join(reach)};
      case PLUS, MINUS -> new int[] {graph.like(node, data), graph.apply(PLUS, reach[0], reach[1])};
      default -> {
        // One argument is a factor of data, and 0 times infinity is left to the formula itself.
        int factor = graph.get(arguments[1]).degree() == 0 ? 1 : 0;
        reach[factor] = graph.apply(ABS, arguments[factor]);
        Operation times = node.operation() == Operation.TIMES ? CHAIN : node.operation();
        yield new int[] {
          graph.apply(times, data[0], data[1]), graph.apply(times, reach[0], reach[1])
        };
      }
    };
  }

  private int ofCurved(Node node) {
    int a = size(node.first());
    int b = size(node.second());
    return switch (node.operation()) {
      case TIMES, CHAIN -> graph.apply(CHAIN, a, b);
      case MAX, MIN -> graph.apply(PLUS, a, b);
      case POWER -> graph.apply(Operation.POWER, graph.apply(Operation.MAX, a, 1.0), b);
      case SQRT -> graph.apply(Operation.SQRT, a);
      case ABS, LOG, LOG1P, SIN, COS, ATAN, TANH -> a;
      default -> graph.constant(node.length(), Double.POSITIVE_INFINITY);
    };
  }
}
