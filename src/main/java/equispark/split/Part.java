package equispark.split;

import equispark.formula.SplitSystem;
import equispark.formula.Tape;
import equispark.interior.Iterate;
import equispark.interior.Largest;
import equispark.label.IndexSet;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import equispark.run.Entries;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/**
 * Some rows of a split model, or its border. Every quantity has a lane for each row; the border has
 * one lane. In its {@link Iterate}, each unknown's lanes lie together.
 */
final class Part {
  /**
   * A row's barrier weighs as its share does, but the border's as at most so many rows'. Any more
   * makes the steps shorter as the rows grow.
   */
  private static final double BARRIER = 1000;

  final SplitSystem.Level level;
  final SplitSystem.Role[] roles;

  /** As a {@link Portion}: 0 for the border, and from 1 on for a block. */
  final int number;

  final boolean ofRows;
  final int n;
  final int lanes;

  /** Each lane's share. Those of all rows add up to about 1. */
  final double[] weight;

  /** The model's own unknowns. */
  final Iterate point;

  /** The problem that is being solved: the model, or the selection among its solutions. */
  Equations equations;

  Units units;

  /** Where its unknowns begin in {@link Units#sizes}. */
  private final int offset;

  /** How many the set has. */
  final double rows;

  private final double[][] data;
  private final String[] labels;

  Part(RowBlock.Plan plan, int number, String[] labels, double[] weight, double[][] data) {
    SplitSystem system = plan.system();
    Pattern pattern = number > 0 ? plan.arrow().row() : plan.arrow().border();
    rows = (double) plan.rows();
    this.number = number;
    ofRows = number > 0;
    this.labels = labels;
    this.weight = weight;
    this.data = data;
    level = ofRows ? system.row() : system.border();
    roles = level.roles();
    n = level.size();
    lanes = weight.length;
    offset = ofRows ? 0 : system.row().size();
    point = pattern.iterate(lanes);
    equations = new Equations(pattern, point, lanes);
    units = new Units(Vectors.filled(system.row().size() + system.border().size(), 1), 1);
    measure(units);
  }

  /** Of a row's unknowns and then of the border's. */
  static SplitSystem.Role[] roles(SplitSystem system) {
    return Stream.concat(
            Arrays.stream(system.row().roles()), Arrays.stream(system.border().roles()))
        .toArray(SplitSystem.Role[]::new);
  }

  void measure(Units next) {
    units = next;
    for (int at = 0; at < point.n; at++) {
      measure(point, at, size(at / lanes), weight[at % lanes]);
    }
  }

  /** Gives one unknown of an iterate its usual size, in a row with some share. */
  void measure(Iterate in, int at, double size, double share) {
    in.size[at] = size;
    in.force[at] = share * units.work() / size;
    in.weight[at] = Math.min(1, share * Math.max(1, rows / BARRIER));
  }

  /** The usual size of a variable, a constraint or a sum. */
  double size(int i) {
    return units.sizes()[offset + i];
  }

  /** That of a force on it or of its multiplier, for a weight of 1. */
  double force(int i) {
    return units.work() / size(i);
  }

  String label(int lane) {
    return labels[lane];
  }

  /** Of an entry of its iterate. */
  String name(int at) {
    return level.names()[at / lanes].replace(IndexSet.ROW, labels[at % lanes]);
  }

  /** Whether that is a variable which the user has named. */
  boolean isNamed(int at) {
    return roles[at / lanes] == SplitSystem.Role.VARIABLE;
  }

  /** What its tapes read: the present unknowns, and then the rows' data. */
  double[][] inputs() {
    return inputs(equations.point.u);
  }

  double[][] inputs(double[] u) {
    double[][] inputs = Arrays.copyOf(Lanewise.apart(u, n, lanes), n + data.length);
    System.arraycopy(data, 0, inputs, n, data.length);
    return inputs;
  }

  /** Runs the tape of its equations at the present unknowns. */
  void run(double[] shared, Tape.Sink sink) {
    level.equations().run(shared, inputs(), lanes, sink);
  }

  /** The lower bound, the upper bound and the start of each variable in turn. */
  double[][] limits(double[] shared) {
    double[][] limits = new double[level.bounded().length][];
    level
        .bounds()
        .run(
            shared,
            inputs(),
            lanes,
            (output, values) ->
                limits[output] = output % 3 == 2 ? values.clone() : Polyhedron.bounds(values));
    return limits;
  }

  /** The longest move of a variable from the point in a slot, relative to its size. */
  Largest distance(Iterate.Slot slot) {
    double[] from = point.saved(slot);
    return new Largest(
        Vectors.max(
            point.n,
            at ->
                isNamed(at)
                    ? Math.abs(point.u[at] - from[at]) / (point.size[at] + Math.abs(from[at]))
                    : 0));
  }

  /** The variables that have the largest of some numbers, as violations. */
  Entries largest(IntToDoubleFunction number) {
    Entries found = new Entries();
    for (int at : Vectors.where(point.n, this::isNamed)) {
      found.violation(number.applyAsDouble(at), 1, () -> name(at));
    }
    return found;
  }
}
