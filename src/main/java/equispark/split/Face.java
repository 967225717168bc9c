package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.Iterate;
import equispark.interior.Jordan;
import equispark.interior.SecondOrder;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The solutions of a split model, as the constraints of a second problem in which F is the force.
 *
 * <p>The path ends inside the set of solutions. So every solution lies on the sides that are
 * pressed there, has no multipliers for the others, and balances the forces as they are linearised
 * there. In a program the multipliers can stay as they are. Otherwise their changes are variables.
 *
 * <p>The second problem has the model's own unknowns, then those changes and the changes of the
 * sums, and then a multiplier for each linearised equation.
 *
 * @param row how a row is widened
 */
record Face(Widening row, Widening border, Arrow arrow, double share) implements Serializable {

  /**
   * The further unknowns of one level.
   *
   * @param moves for each of the model's unknowns, the variable for its change, or −1
   * @param balances the multiplier of its linearised equation, or −1
   * @param sources the model's outputs that are the linearised equations' slopes
   */
  record Widening(Iterate.Kind[] kinds, int[] moves, int[] balances, int[] sources)
      implements Serializable {
    static Widening of(Pattern own, SplitSystem system, boolean program) {
      boolean linear = system.affine() && system.operator() == SplitSystem.Curving.CONSTANT;
      List<Iterate.Kind> kinds = new ArrayList<>(List.of(own.kinds()));
      int[] moves = new int[own.size()];
      int[] balances = new int[own.size()];
      for (int i = 0; i < moves.length; i++) {
        Iterate.Kind kind = own.kinds()[i];
        boolean priced = kind == Iterate.Kind.INEQUALITY || kind == Iterate.Kind.EQUALITY;
        boolean moved = !linear && (own.isSum(i) || (priced && !program));
        moves[i] = kind.isVariable() ? i : moved ? added(kinds, Iterate.Kind.VARIABLE) : -1;
        boolean curved = kind == Iterate.Kind.INEQUALITY && !system.affineConstraints();
        balances[i] =
            !linear && (kind.isVariable() || own.isSum(i) || curved)
                ? added(kinds, Iterate.Kind.EQUALITY)
                : -1;
      }
      return new Widening(kinds.toArray(Iterate.Kind[]::new), moves, balances, new int[0]);
    }

    private static int added(List<Iterate.Kind> kinds, Iterate.Kind kind) {
      kinds.add(kind);
      return kinds.size() - 1;
    }

    /** One of its own numbers, or for the border's unknowns that of another widening. */
    private int number(int i, Widening after, Function<Widening, int[]> numbers) {
      int beyond = i < moves.length ? -1 : numbers.apply(after)[i - moves.length];
      return i < moves.length ? numbers.apply(this)[i] : beyond < 0 ? -1 : kinds.length + beyond;
    }

    Widening withSources(Pattern own, Widening after) {
      return new Widening(
          kinds,
          moves,
          balances,
          Vectors.where(
              own.rows().length,
              e ->
                  own.columns()[e] >= 0
                      && number(own.rows()[e], after, Widening::balances) >= 0
                      && number(own.columns()[e], after, Widening::moves) >= 0));
    }

    Pattern pattern(Pattern own, Widening after) {
      IntUnaryOperator same = i -> i < moves.length ? i : i - moves.length + kinds.length;
      IntStream.Builder rows = IntStream.builder();
      IntStream.Builder columns = IntStream.builder();
      Arrays.stream(own.rows()).map(same).forEach(rows::add);
      Arrays.stream(own.columns()).map(same).forEach(columns::add);
      for (int e : sources) {
        int balance = number(own.rows()[e], after, Widening::balances);
        int move = number(own.columns()[e], after, Widening::moves);
        rows.add(balance).add(balance).add(move).add(move);
        columns.add(move).add(-1).add(balance).add(-1);
      }
      return new Pattern(kinds, rows.build().toArray(), columns.build().toArray(), own.symmetric());
    }
  }

  /** For so many rows. */
  static Face of(RowBlock.Plan plan, boolean program) {
    Arrow first = plan.arrow();
    Widening border = Widening.of(first.border(), plan.system(), program);
    Widening row =
        Widening.of(first.row(), plan.system(), program).withSources(first.row(), border);
    border = border.withSources(first.border(), border);
    boolean same =
        row.kinds.length == first.row().size() && border.kinds.length == first.border().size();
    Arrow arrow =
        same
            ? first
            : Arrow.of(row.pattern(first.row(), border), border.pattern(first.border(), border));
    return new Face(row, border, arrow, 1 / (double) plan.rows());
  }

  private Widening of(Part part) {
    return part.ofRows ? row : border;
  }

  /** Gives a part whose equations were evaluated at a solution those of the second problem. */
  void enter(Part part) {
    Widening own = of(part);
    Pattern pattern = part.ofRows ? arrow.row() : arrow.border();
    List<double[]> slopes = new ArrayList<>();
    for (int e : own.sources) {
      double[] slope = part.equations.slopes[e];
      slopes.addAll(List.of(slope, slope));
    }
    Iterate first = part.point;
    Iterate point = pattern.iterate(part.lanes);
    for (int at = 0; at < first.n; at++) {
      part.measure(
          point,
          at,
          Math.max(first.size[at], first.kind[at].isVariable() ? Math.abs(first.u[at]) : 0),
          weight(part));
      int move = own.moves[at / part.lanes] * part.lanes + at % part.lanes;
      if (first.kind[at].isVariable()) {
        boolean held = first.side[at] != 0;
        point.u[at] = first.u[at];
        point.bound(at, held ? first.u[at] : first.lower[at], held ? first.u[at] : first.upper[at]);
      } else if (move >= 0) {
        boolean priced = first.kind[at].isMultiplier();
        boolean signed =
            first.kind[at] == Iterate.Kind.INEQUALITY || first.kind[at] == Iterate.Kind.ABSENT;
        part.measure(
            point,
            move,
            Math.max(Math.abs(first.u[at]), priced ? first.force[at] : first.size[at]),
            weight(part));
        point.bound(
            move,
            signed ? -first.u[at] : Double.NEGATIVE_INFINITY,
            signed && first.side[at] == 0 ? 0 : Double.POSITIVE_INFINITY);
      }
    }
    first.places.forEach(cone -> restrict(cone, first, point));
    part.equations = new Equations(pattern, point, part.lanes, slopes, true);
  }

  /** F weighs all rows alike. */
  private double weight(Part part) {
    return part.ofRows ? share : 1;
  }

  /** A cone that is pressed holds its slack at the tip, or on the ray opposite its multiplier. */
  private static void restrict(SecondOrder.Place cone, Iterate first, Iterate point) {
    double[] z = cone.of(first.u);
    if (first.pressed.get(cone.head()) && z[0] > 0) {
      double[] ray = Vectors.times(-1, Jordan.axis(z));
      ray[0] = 1;
      cone.put(ray, point.positive);
      IntStream.range(0, z.length).forEach(j -> point.kind[cone.at(j)] = Iterate.Kind.EQUALITY);
      point.kind[cone.negative()] = Iterate.Kind.ABSENT;
      point.kind[cone.positive()] = Iterate.Kind.VARIABLE;
      point.u[cone.positive()] = Math.max(0, -first.values[cone.head()]);
      point.bound(cone.positive(), 0, Jordan.isInside(z) ? 0 : Double.POSITIVE_INFINITY);
    }
  }

  /** Once those have been evaluated there too: sets their levels, so that they hold exactly. */
  void level(Part part) {
    Widening own = of(part);
    Iterate first = part.point;
    Iterate point = part.equations.point;
    for (int at = 0; at < first.n; at++) {
      int balance = own.balances[at / part.lanes] * part.lanes + at % part.lanes;
      Iterate.Kind kind = first.kind[at];
      double value = point.values[at];
      boolean pressed = first.side[at] != 0;
      if (point.kind[at] == Iterate.Kind.EQUALITY
          || (kind == Iterate.Kind.INEQUALITY && pressed && balance < 0)) {
        point.bound(at, value, value);
      } else if (point.kind[at] == Iterate.Kind.INEQUALITY) {
        point.bound(
            at,
            Double.NEGATIVE_INFINITY,
            pressed || kind == Iterate.Kind.ABSENT ? Double.POSITIVE_INFINITY : Math.max(0, value));
      }
      if (balance >= 0) {
        level(part, at, balance);
      }
    }
  }

  /** A bound that is pressed takes up a change of the force, as long as it need not pull. */
  private void level(Part part, int at, int balance) {
    Iterate first = part.point;
    Iterate point = part.equations.point;
    double value = point.values[balance];
    double terms = point.terms[balance];
    int side = first.side[at];
    boolean idle =
        first.kind[at] == Iterate.Kind.FIXED
            || (first.kind[at].isMultiplier() && side == 0)
            || !(terms > 0);
    part.measure(point, balance, terms > 0 ? terms : 1, weight(part));
    if (idle) {
      point.bound(balance, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    } else if (first.kind[at].isVariable() && side != 0) {
      double level = value - first.values[at];
      point.bound(
          balance,
          side < 0 ? level : Double.NEGATIVE_INFINITY,
          side > 0 ? level : Double.POSITIVE_INFINITY);
    } else {
      point.bound(balance, value, value);
    }
  }

  /** Gives a part the model's equations again, perhaps at the point that has been selected. */
  void leave(Part part, Pattern pattern, boolean selected) {
    Iterate point = part.equations.point;
    for (int at = 0; at < part.point.n && selected; at++) {
      int move = of(part).moves[at / part.lanes] * part.lanes + at % part.lanes;
      if (move >= 0) {
        part.point.u[at] = point.u[move] + (move == at ? 0 : part.point.u[at]);
      }
    }
    part.equations = new Equations(pattern, part.point, part.lanes);
  }
}
