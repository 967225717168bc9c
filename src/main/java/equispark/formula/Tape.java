package equispark.formula;

import equispark.linalg.Lanewise;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Computes some {@link Scalars} for many rows at once. Each operation is one loop over the rows,
 * which the JIT vectorises, and what all rows share is computed once.
 */
public final class Tape implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Takes each output once. */
  @FunctionalInterface
  public interface Sink {
    /** The values are lent for this call. */
    void accept(int output, double[] values);
  }

  /**
   * One operation. An operand is a slot of the rows' values, or the complement of a shared one's.
   *
   * @param factors for a linear combination, one for each operand
   * @param outputs that it gives
   */
  private record Step(
      Operation operation, int[] operands, double[] factors, int slot, int[] outputs)
      implements Serializable {}

  /** The shared values begin with those that are given, and then come constants and results. */
  private final double[] constants;

  private final Step[] sharedSteps;
  private final Step[] rowSteps;
  private final int given;
  private final int slots;

  /**
   * For some outputs.
   *
   * @param ofRow the leaves whose values each row brings
   * @param shared the leaves whose values are given once
   */
  Tape(Graph graph, int[] outputs, int[] ofRow, int[] shared) {
    given = ofRow.length;
    int[] needed = graph.beneath(outputs).stream().toArray();
    Map<Integer, List<Integer>> gives = new HashMap<>();
    int[] uses = new int[graph.size()];
    for (int o = 0; o < outputs.length; o++) {
      gives.computeIfAbsent(outputs[o], none -> new ArrayList<>()).add(o);
      uses[outputs[o]] += 2;
    }
    // A linear node that only another one uses becomes part of that one's combination.
    for (int i : needed) {
      Arrays.stream(graph.get(i).arguments()).forEach(a -> uses[a] += isLinear(graph, i) ? 1 : 2);
    }
    int[] places = new int[graph.size()];
    IntStream.range(0, ofRow.length).forEach(i -> places[ofRow[i]] = i);
    IntStream.range(0, shared.length).forEach(i -> places[shared[i]] = ~i);
    List<Double> values = new ArrayList<>(Collections.nCopies(shared.length, 0.0));
    List<Step> once = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    for (int i : needed) {
      Node node = graph.get(i);
      int[] own = gives.getOrDefault(i, List.of()).stream().mapToInt(o -> o).toArray();
      boolean row = Scalars.isOfRow(node);
      if (!row && node.operation() != Operation.INPUT) {
        places[i] = ~values.size();
        values.add(node.inputs() == 0 ? node.constant()[0] : 0);
        if (node.inputs() != 0) {
          int[] operands = Arrays.stream(node.arguments()).map(a -> places[a]).toArray();
          once.add(new Step(node.operation(), operands, new double[0], places[i], own));
        }
      }
      if ((!row || node.operation() == Operation.INPUT) && own.length > 0) {
        steps.add(new Step(Operation.INPUT, new int[] {i}, new double[0], i, own));
      } else if (row
          && node.operation() != Operation.INPUT
          && !(isLinear(graph, i) && uses[i] == 1)) {
        steps.add(
            isLinear(graph, i)
                ? combination(graph, i, uses, own)
                : new Step(node.operation(), node.arguments(), new double[0], i, own));
      }
    }
    constants = values.stream().mapToDouble(value -> value).toArray();
    sharedSteps = once.toArray(Step[]::new);
    rowSteps = allotted(steps, places, given);
    slots = Arrays.stream(rowSteps).mapToInt(step -> step.slot + 1).reduce(given, Math::max);
  }

  private static boolean isLinear(Graph graph, int index) {
    Node node = graph.get(index);
    return Scalars.isOfRow(node)
        && switch (node.operation()) {
          case PLUS, MINUS -> true;
          case TIMES, CHAIN ->
              Arrays.stream(node.arguments())
                  .anyMatch(
                      a -> graph.isConstant(a) && Double.isFinite(graph.get(a).constant()[0]));
          default -> false;
        };
  }

  private static Step combination(Graph graph, int root, int[] uses, int[] outputs) {
    IntStream.Builder operands = IntStream.builder();
    DoubleStream.Builder factors = DoubleStream.builder();
    ArrayDeque<Map.Entry<Integer, Double>> open = new ArrayDeque<>(List.of(Map.entry(root, 1.0)));
    while (!open.isEmpty()) {
      Map.Entry<Integer, Double> top = open.pop();
      Node node = graph.get(top.getKey());
      double factor = top.getValue();
      if (top.getKey() != root && !(isLinear(graph, top.getKey()) && uses[top.getKey()] == 1)) {
        operands.add(top.getKey());
        factors.add(factor);
      } else if (node.operation() == Operation.PLUS || node.operation() == Operation.MINUS) {
        open.push(Map.entry(node.second(), node.operation() == Operation.PLUS ? factor : -factor));
        open.push(Map.entry(node.first(), factor));
      } else {
        int which = graph.isConstant(node.first()) ? 0 : 1;
        open.push(
            Map.entry(
                node.arguments()[1 - which],
                factor * graph.get(node.arguments()[which]).constant()[0]));
      }
    }
    return new Step(
        Operation.LINEAR, operands.build().toArray(), factors.build().toArray(), root, outputs);
  }

  /**
   * Gives the steps, which still name nodes, slots that are used again once their value is spent.
   */
  private static Step[] allotted(List<Step> steps, int[] places, int given) {
    int[] last = new int[places.length];
    for (int s = 0; s < steps.size(); s++) {
      last[steps.get(s).slot] = s;
      for (int operand : steps.get(s).operands) {
        last[operand] = s;
      }
    }
    ArrayDeque<Integer> free = new ArrayDeque<>();
    Step[] done = new Step[steps.size()];
    for (int s = 0, next = given; s < done.length; s++) {
      Step step = steps.get(s);
      if (step.operation != Operation.INPUT) {
        places[step.slot] = free.isEmpty() ? next++ : free.pop();
      }
      done[s] =
          new Step(
              step.operation,
              Arrays.stream(step.operands).map(a -> places[a]).toArray(),
              step.factors,
              places[step.slot],
              step.outputs);
      for (int node :
          IntStream.concat(Arrays.stream(step.operands), IntStream.of(step.slot)).toArray()) {
        if (last[node] == s && places[node] >= given) {
          free.push(places[node]);
          last[node] = -1;
        }
      }
    }
    return done;
  }

  /**
   * Computes all outputs.
   *
   * @param ofRows an array for each of a row's leaves, with an entry for each row
   */
  public void run(double[] sharedValues, double[][] ofRows, int rows, Sink sink) {
    double[] shared = constants.clone();
    System.arraycopy(sharedValues, 0, shared, 0, sharedValues.length);
    double[][] one = new double[3][1];
    for (Step step : sharedSteps) {
      one[0][0] = shared[~step.operands[0]];
      one[1][0] = shared[~step.operands[1]];
      step.operation.apply(one[0], one[1], one[2]);
      shared[~step.slot] = one[2][0];
    }
    double[][] values = Arrays.copyOf(ofRows, slots);
    for (int slot = given; slot < slots; slot++) {
      values[slot] = new double[rows];
    }
    double[] spread = new double[rows];
    for (Step step : rowSteps) {
      double[] out =
          step.operation == Operation.INPUT
              ? operand(step.slot, values, shared, spread)
              : values[step.slot];
      if (step.operation == Operation.LINEAR) {
        combine(step, values, shared, out);
      } else if (step.operation != Operation.INPUT) {
        step.operation.apply(
            operand(step.operands[0], values, shared, spread),
            operand(step.operands[1], values, shared, spread),
            out);
      }
      for (int output : step.outputs) {
        sink.accept(output, out);
      }
    }
  }

  private static double[] operand(int place, double[][] values, double[] shared, double[] spread) {
    if (place < 0) {
      Arrays.fill(spread, shared[~place]);
    }
    return place < 0 ? spread : values[place];
  }

  private static void combine(Step step, double[][] values, double[] shared, double[] out) {
    double constant = 0;
    for (int k = 0; k < step.operands.length; k++) {
      constant += step.operands[k] < 0 ? step.factors[k] * shared[~step.operands[k]] : 0;
    }
    Arrays.fill(out, constant);
    for (int k = 0; k < step.operands.length; k++) {
      if (step.operands[k] >= 0) {
        Lanewise.add(out, step.factors[k], values[step.operands[k]]);
      }
    }
  }

  /** How many outputs it has. */
  public int length() {
    return Arrays.stream(rowSteps).mapToInt(step -> step.outputs.length).sum();
  }
}
