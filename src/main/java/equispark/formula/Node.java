package equispark.formula;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One vector of a computation. Its arguments are the numbers of earlier nodes, so that nothing has
 * to recurse.
 *
 * @param constant its entries, or one for all of them; empty unless it is a constant
 * @param inputs a bit for each {@link Input} that it depends on
 * @param degree in the variables: 0, 1, or 2 for anything but affine
 * @param source the part of the text that it stands for
 */
record Node(
    Operation operation,
    int length,
    int[] arguments,
    double[] constant,
    @Nullable SparseMatrix matrix,
    int inputs,
    int degree,
    String source)
    implements Serializable {
  /** The input that it is. */
  Input input() {
    return Arrays.stream(Input.values()).filter(this::uses).findFirst().orElseThrow();
  }

  boolean uses(Input input) {
    return (inputs & input.bit()) != 0;
  }

  boolean isInput(Input input) {
    return operation == Operation.INPUT && uses(input);
  }

  int first() {
    return arguments[0];
  }

  /** Of a function, the same as the first. */
  int second() {
    return arguments[1];
  }

  boolean isEntryWise() {
    return arguments.length > 0 && matrix == null && operation != Operation.JOIN;
  }

  /** Whether it adds up its arguments, with factors that do not depend on the variables. */
  boolean isLinear(IntFunction<Node> nodes) {
    return switch (operation) {
      case LINEAR, JOIN, PLUS, MINUS, ACROSS -> true;
      case TIMES, CHAIN -> nodes.apply(first()).degree == 0 || nodes.apply(second()).degree == 0;
      case OVER -> nodes.apply(second()).degree == 0;
      default -> false;
    };
  }

  /** The logarithm that a node is, but for an added constant; else −1. */
  static int logarithmIn(Node[] nodes, int node) {
    Node own = nodes[node];
    boolean sum = own.operation == Operation.PLUS || own.operation == Operation.MINUS;
    int inner =
        sum && nodes[own.second()].degree == 0
            ? own.first()
            : own.operation == Operation.PLUS && nodes[own.first()].degree == 0
                ? own.second()
                : node;
    return nodes[inner].operation == Operation.LOG && nodes[inner].degree > 0 ? inner : -1;
  }

  SparseMatrix factor() {
    return Objects.requireNonNull(matrix);
  }

  /** A new array of a constant's entries. */
  double[] entries() {
    return constant.length == length ? constant.clone() : Vectors.filled(length, constant[0]);
  }

  /** The same, for a caller that does not write to it. */
  double[] shared() {
    return constant.length == length ? constant : entries();
  }

  boolean is(double value) {
    return constant.length == 1 && constant[0] == value;
  }

  Node renumbered(IntUnaryOperator numbers) {
    return new Node(
        operation,
        length,
        Arrays.stream(arguments).map(numbers).toArray(),
        constant,
        matrix,
        inputs,
        degree,
        source);
  }
}
