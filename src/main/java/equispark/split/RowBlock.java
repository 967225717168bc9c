package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.Iterate;
import equispark.interior.Kkt;
import equispark.interior.SecondOrder;
import equispark.linalg.ArrowLdu;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.problem.Scenario;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows of one block, with their factors. It lives in the block's cache. */
final class RowBlock {
  /**
   * What all blocks have in common.
   *
   * @param weights of all rows together
   */
  record Plan(SplitSystem system, Arrow arrow, double weights, long rows) implements Serializable {}

  /** A row without weight counts for this share of the mean. */
  private static final double WEIGHTLESS = 1e-9;

  private static final double LEAST_SHARE = 1e-30;

  final Plan plan;
  final Part part;

  /** How many rounds' commands it has carried out, and the answers to the last. */
  int done;

  List<Kkt.Total<?>> answers = List.of();

  private Arrow arrow;
  private @Nullable ArrowLdu factors;

  /** The border's part of the last solution in each vector. */
  private final Map<Integer, double[]> solutions = new HashMap<>();

  RowBlock(Plan plan, int index, List<Scenario> rows) {
    this.plan = plan;
    arrow = plan.arrow;
    double[][] data = new double[rows.get(0).numbers().length][rows.size()];
    for (int l = 0; l < rows.size(); l++) {
      for (int c = 0; c < data.length; c++) {
        data[c][l] = rows.get(l).numbers()[c];
      }
    }
    part =
        new Part(
            plan,
            1 + index,
            rows.stream().map(row -> row.label().text()).toArray(String[]::new),
            Vectors.map(
                data[0],
                weight ->
                    weight > 0
                        ? Math.max(LEAST_SHARE, weight / plan.weights)
                        : WEIGHTLESS / (double) plan.rows),
            data);
  }

  /** Its part's equations have another shape from now on. */
  void use(Arrow next) {
    arrow = next;
    factors = null;
  }

  Totals evaluate(Equations.Border border) {
    double[] shares = part.equations.evaluate(part, border);
    part.equations.finish();
    return new Totals(shares);
  }

  /** Gives the rows' share of the matrix of what they touch, by rows. */
  Totals factorise() {
    Equations equations = part.equations;
    Iterate point = equations.point;
    int lanes = part.lanes;
    int n = arrow.row().size();
    int width = arrow.touched().length;
    ArrowLdu own = factors == null ? new ArrowLdu(arrow.shape(), lanes) : factors;
    factors = own;
    own.clear();
    double[] schur = new double[width * width];
    for (int e = 0; e < arrow.slots().length; e++) {
      int i = arrow.row().rows()[e] - n;
      int j = arrow.row().columns()[e] - n;
      if (arrow.slots()[e] >= 0) {
        own.add(arrow.slots()[e], 1, equations.slopes[e]);
      } else if (i >= 0 && j >= 0) {
        schur[arrow.places()[i] * width + arrow.places()[j]] += Lanewise.sum(equations.slopes[e]);
      }
    }
    for (int i = 0; i < n; i++) {
      int slot = arrow.shape().slot(i, i);
      for (int l = 0, at = i * lanes; l < lanes; l++, at++) {
        own.set(slot, l, point.shifted(at) + (point.isRigid(at) ? 0 : own.get(slot, l)));
      }
    }
    for (SecondOrder.Place cone :
        point.places.isEmpty() ? List.<SecondOrder.Place>of() : arrow.row().cones()) {
      couple(own, cone, cone.positive(), point.positive);
      couple(own, cone, cone.negative(), point.negative);
    }
    own.factorise(point::pivot, schur);
    return new Totals(schur);
  }

  private void couple(ArrowLdu into, SecondOrder.Place cone, int further, double[] couplings) {
    for (int j = 0; j < cone.length(); j++) {
      int i = cone.at(j);
      for (int slot : new int[] {arrow.shape().slot(i, further), arrow.shape().slot(further, i)}) {
        if (slot >= 0) {
          into.load(slot, couplings, i * part.lanes);
        }
      }
    }
  }

  /** Gives the rows' share of the right side of what they touch. */
  Totals eliminate(int vector) {
    double[] flat = part.equations.point.vector(vector);
    double[] share = new double[arrow.touched().length];
    Objects.requireNonNull(factors).forward(flat, share);
    return new Totals(share);
  }

  /** With the border's solution. */
  void substitute(int vector, double[] ofBorder) {
    Iterate point = part.equations.point;
    double[] flat = point.vector(vector);
    Objects.requireNonNull(factors).backward(flat, Vectors.select(ofBorder, arrow.touched()));
    for (int at = 0; at < flat.length; at++) {
      flat[at] = point.isRigid(at) ? 0 : flat[at];
    }
    solutions.put(vector, ofBorder);
  }

  Totals multiply(int vector, int into) {
    return new Totals(
        part.equations.multiply(vector, Objects.requireNonNull(solutions.get(vector)), into));
  }

  /** One group of sums at the present unknowns. */
  Added added(int group, double[] shared) {
    return Added.of(plan.system.sums().get(group), shared, part.inputs(), part.lanes);
  }
}
