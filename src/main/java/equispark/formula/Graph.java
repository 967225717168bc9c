package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Text;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A growing list of nodes. It folds constants, drops what changes nothing, and makes no node twice.
 */
final class Graph {
  /** The most entries of one vector or constant matrix, and of all together. */
  static final long LONGEST = Limits.VALUE_ENTRIES;

  private static final long MOST_ENTRIES = 1_000_000_000;

  private static final int[] NONE = {};

  private final List<Node> nodes = new ArrayList<>();
  private final Map<List<Object>, Integer> known = new HashMap<>();
  private long entries;
  private final BitSet infinite = new BitSet();
  private boolean saturated;
  private String source = "";

  Node get(int node) {
    return nodes.get(node);
  }

  Node[] nodes() {
    return IntStream.range(0, size()).mapToObj(this::get).toArray(Node[]::new);
  }

  int length(int node) {
    return get(node).length();
  }

  int size() {
    return nodes.size();
  }

  /** Whether a node has a constant beneath it that may stand for infinity. */
  boolean mayBeInfinite(int node) {
    return infinite.get(node);
  }

  /** Whether exp of a constant has left the range of numbers. */
  boolean isSaturated() {
    return saturated;
  }

  /** Names the nodes that follow, for messages. */
  void from(String text) {
    source = text;
  }

  /** Counts entries before they are made. */
  void reserve(double count) {
    entries += (long) Math.min(count, MOST_ENTRIES);
    if (count > LONGEST || entries > MOST_ENTRIES) {
      throw BadInputException.tooLarge(
          "needs "
              + Text.number(count)
              + " entries, beyond the limit of "
              + LONGEST
              + " for one value or "
              + MOST_ENTRIES
              + " in all");
    }
    Limits.requireHeap(24 * count, "a value of " + Text.number(count) + " entries");
  }

  private int add(
      Operation operation,
      int length,
      int[] arguments,
      double[] constant,
      @Nullable SparseMatrix matrix,
      int inputs,
      int degree) {
    reserve(length);
    boolean large = false;
    for (double entry : constant) {
      large |= Math.abs(entry) >= Polyhedron.NO_BOUND;
    }
    for (int argument : arguments) {
      large |= infinite.get(argument);
    }
    infinite.set(nodes.size(), large);
    nodes.add(
        new Node(
            operation, length, arguments, constant, matrix, inputs, Math.min(2, degree), source));
    return nodes.size() - 1;
  }

  private int once(List<Object> key, IntSupplier make) {
    Integer node = known.get(key);
    if (node == null) {
      node = make.getAsInt();
      known.put(key, node);
    }
    return node;
  }

  int input(Input input, int length) {
    return once(List.of(input, length), () -> leaf(input, length));
  }

  /** A further input of a kind, apart from all others. */
  int leaf(Input input, int length) {
    return add(
        Operation.INPUT,
        length,
        NONE,
        new double[0],
        null,
        input.bit(),
        input.isVariable() ? 1 : 0);
  }

  int constant(int length, double value) {
    return once(
        List.of(length, value),
        () -> add(Operation.CONSTANT, length, NONE, new double[] {value}, null, 0, 0));
  }

  int constant(double[] values) {
    boolean uniform =
        Arrays.stream(values).allMatch(value -> Double.compare(value, values[0]) == 0);
    return uniform
        ? constant(values.length, values.length == 0 ? 0 : values[0])
        : add(Operation.CONSTANT, values.length, NONE, values, null, 0, 0);
  }

  boolean isConstant(int node) {
    return get(node).inputs() == 0;
  }

  int linear(SparseMatrix matrix, int node) {
    if (isConstant(node) || matrix.data().length == 0) {
      return isConstant(node)
          ? constant(matrix.times(get(node).shared()))
          : constant(matrix.rows(), 0);
    }
    return add(
        Operation.LINEAR,
        matrix.rows(),
        new int[] {node},
        new double[0],
        matrix,
        get(node).inputs(),
        get(node).degree());
  }

  /** The largest entry of a node in each row of a pattern. It counts as a constant. */
  int peak(SparseMatrix pattern, int node) {
    return add(
        Operation.PEAK,
        pattern.rows(),
        new int[] {node},
        new double[0],
        pattern,
        get(node).inputs(),
        0);
  }

  /** A node of another graph, on arguments of this one. */
  int like(Node node, int[] arguments) {
    from(node.source());
    return switch (node.operation()) {
      case CONSTANT ->
          node.constant().length == 1
              ? constant(node.length(), node.constant()[0])
              : constant(node.constant());
      case INPUT -> input(node.input(), node.length());
      case LINEAR -> linear(node.factor(), arguments[0]);
      case PEAK -> peak(node.factor(), arguments[0]);
      case JOIN -> join(arguments);
      default -> apply(node.operation(), arguments[0], arguments[1]);
    };
  }

  /**
   * Copies the nodes of another graph, and gives their numbers here.
   *
   * @param replacement from a node's number and the copies of its arguments, what stands for it, or
   *     −1
   */
  int[] copy(Node[] others, BiFunction<Integer, int[], Integer> replacement) {
    int[] made = new int[others.length];
    for (int i = 0; i < made.length; i++) {
      int[] arguments = Arrays.stream(others[i].arguments()).map(a -> made[a]).toArray();
      from(others[i].source());
      int own = replacement.apply(i, arguments);
      made[i] = own < 0 ? like(others[i], arguments) : own;
    }
    return made;
  }

  /** The vector whose entry i is entry {@code from(i)} of a node, or 0 for −1. */
  int gather(int node, int length, IntUnaryOperator from) {
    reserve(length);
    if (length == length(node)
        && IntStream.range(0, length).allMatch(i -> from.applyAsInt(i) == i)) {
      return node;
    }
    RowBuilder picks = new RowBuilder(length(node), length);
    for (int i = 0; i < length; i++) {
      int j = from.applyAsInt(i);
      picks.add(j, j < 0 ? 0 : 1).endRow();
    }
    return linear(picks.build(), node);
  }

  /** The vector to whose entry {@code to(j)} each entry j of a node is added. */
  int scatter(int node, int length, IntUnaryOperator to) {
    RowBuilder picks = new RowBuilder(length, length(node));
    for (int j = 0; j < length(node); j++) {
      picks.add(to.applyAsInt(j), 1).endRow();
    }
    return linear(picks.build().transposed(), node);
  }

  int join(int... parts) {
    reserve(Arrays.stream(parts).mapToDouble(this::length).sum());
    if (parts.length == 1) {
      return parts[0];
    }
    if (Arrays.stream(parts).allMatch(this::isConstant)) {
      return constant(
          Arrays.stream(parts)
              .boxed()
              .flatMapToDouble(part -> Arrays.stream(get(part).entries()))
              .toArray());
    }
    return add(
        Operation.JOIN,
        Arrays.stream(parts).map(this::length).sum(),
        parts.clone(),
        new double[0],
        null,
        Arrays.stream(parts).map(part -> get(part).inputs()).reduce(0, (a, b) -> a | b),
        Arrays.stream(parts).map(part -> get(part).degree()).max().orElse(0));
  }

  int apply(Operation function, int node) {
    return apply(function, node, node);
  }

  int apply(Operation operation, int a, double b) {
    return apply(operation, a, constant(length(a), b));
  }

  int apply(Operation operation, double a, int b) {
    return apply(operation, constant(length(b), a), b);
  }

  int apply(Operation operation, int a, int b) {
    Node left = get(a);
    Node right = get(b);
    if (isConstant(a) && isConstant(b)) {
      boolean uniform = left.constant().length == 1 && right.constant().length == 1;
      reserve(uniform ? 1 : left.length());
      double[] out = new double[uniform ? 1 : left.length()];
      operation.apply(
          uniform ? left.constant() : left.entries(),
          uniform ? right.constant() : right.entries(),
          out);
      saturated |= operation == Operation.EXP && !Arrays.stream(out).allMatch(Operation::hasDigits);
      return uniform ? constant(left.length(), out[0]) : constant(out);
    }
    return simpler(operation, a, b)
        .orElseGet(
            () ->
                once(
                    List.of(operation, a, b),
                    () -> {
                      int degree =
                          switch (operation) {
                            case PLUS, MINUS -> Math.max(left.degree(), right.degree());
                            case TIMES, CHAIN, ACROSS -> left.degree() + right.degree();
                            case OVER -> left.degree() + 2 * right.degree();
                            default -> 2 * (left.degree() + right.degree());
                          };
                      return add(
                          operation,
                          left.length(),
                          new int[] {a, b},
                          new double[0],
                          null,
                          left.inputs()
                              | right.inputs()
                              | (operation == Operation.ACROSS ? Input.SCENARIO.bit() : 0),
                          degree);
                    }));
  }

  private OptionalInt simpler(Operation operation, int a, int b) {
    Node left = get(a);
    Node right = get(b);
    int same =
        switch (operation) {
          case PLUS -> left.is(0) ? b : right.is(0) ? a : -1;
          case MINUS -> right.is(0) ? a : -1;
          case TIMES, CHAIN -> left.is(1) || right.is(0) ? b : right.is(1) || left.is(0) ? a : -1;
          case OVER -> right.is(1) ? a : -1;
          case POWER ->
              right.is(0)
                  ? constant(left.length(), 1)
                  : right.is(1) ? a : right.is(2) ? apply(Operation.TIMES, a, a) : -1;
          default -> -1;
        };
    return same < 0 ? OptionalInt.empty() : OptionalInt.of(same);
  }

  /** Whether each node is one of some roots or lies beneath them. */
  BitSet beneath(int... roots) {
    BitSet used = new BitSet();
    Arrays.stream(roots).forEach(used::set);
    for (int node = used.length() - 1; node >= 0; node = used.previousSetBit(node - 1)) {
      Arrays.stream(get(node).arguments()).forEach(used::set);
    }
    return used;
  }
}
