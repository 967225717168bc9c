package equispark.split;

import equispark.formula.SplitSystem;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.method.Portion;
import equispark.method.Rises;
import equispark.method.Sampler;
import equispark.method.Segment;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * V, F or one constraint of a split model, for the {@link Sampler}. Each block makes its own part
 * of every point. The sums at all points take a round for each depth, and the tests one more.
 *
 * @param weights those of V and of F
 * @param constraint its place among the unproved ones; −1 for the forces
 */
record RowSubject(Arrow arrow, Regime weights, int constraint) implements Sampler.Subject {
  /** A block's tests, and its part of the force on the border's variables at each point. */
  private record Answer(Rises rises, double[][] forces) implements Serializable {
    Answer and(Answer later) {
      return new Answer(rises.plus(later.rises), Vectors.sums(forces, later.forces));
    }
  }

  /** Gives a block's inputs at each point in turn. */
  @FunctionalInterface
  private interface Places extends Serializable {
    Iterator<double[][]> in(Iterate point);
  }

  static RowSubject ofForces(Arrow arrow, Regime weights) {
    return new RowSubject(arrow, weights, -1);
  }

  static RowSubject ofConstraint(Arrow arrow, int constraint) {
    return new RowSubject(arrow, Regime.LEAST_VIOLATION, constraint);
  }

  /** Its variables, each with its lanes together. */
  private static Portion portion(Iterate point, double[] shared) {
    double[][] limits = point.limits(shared);
    int lanes = point.lanes;
    int count = point.level.variables() * lanes;
    double[] lower = Vectors.of(count, j -> limits[j / lanes * 3][j % lanes]);
    double[] upper = Vectors.of(count, j -> limits[j / lanes * 3 + 1][j % lanes]);
    double[] x =
        Vectors.of(
            count, j -> Math.max(lower[j], Math.min(upper[j], point.u[j / lanes][j % lanes])));
    long[] players = new long[count];
    Arrays.setAll(
        players,
        j -> {
          SplitSystem.Owner owner = point.level.owners()[j / lanes];
          return owner.number()
              + (owner.ofEachRow() ? ((long) point.number << 40) + ((long) (j % lanes) << 24) : 0);
        });
    return new Portion(point.number, lanes, x, lower, upper, new double[count], players);
  }

  /**
   * With other variables, and with multipliers for one constraint alone. They differ, or its
   * entries could make up for each other.
   */
  private static double[][] inputs(Iterate point, double[] x, int constraint) {
    double[][] inputs = point.inputs.clone();
    double[] none = new double[point.lanes];
    SplittableRandom random = new SplittableRandom(point.number);
    for (int i = 0; i < point.n; i++) {
      boolean priced = constraint >= 0 && point.level.owners()[i].number() == constraint;
      inputs[i] =
          point.roles[i].isVariable()
              ? Arrays.copyOfRange(x, i * point.lanes, (i + 1) * point.lanes)
              : priced
                  ? Vectors.map(
                      Vectors.times(point.force(i), point.weight),
                      usual -> usual * Math.pow(random.nextDouble(), 4))
                  : none;
    }
    return inputs;
  }

  private static Iterator<double[][]> inputs(
      Iterate point, Iterator<double[]> points, int constraint) {
    return Stream.generate(() -> inputs(point, points.next(), constraint)).iterator();
  }

  /** The shared values at so many points, with the sums added up. */
  private double[][] shared(Places places, int count, double curved) {
    Iterator<double[][]> own = places.in(arrow.border);
    int size = arrow.border.n;
    double[][] shared = new double[count][];
    for (int p = 0; p < count; p++) {
      shared[p] = Arrays.copyOf(Arrow.lane(own.next()), arrow.system.shared());
      weights.weigh(shared[p], size);
      shared[p][size + SplitSystem.Factor.CURVED.place] = curved;
    }
    for (int depth = 0; depth < arrow.system.sums().size(); depth++) {
      int[] targets = arrow.system.sums().get(depth).places();
      int level = depth;
      double[][] found =
          arrow.rows.ask(block -> added(block, level, places, shared), Vectors::sums);
      for (int p = 0; p < count; p++) {
        for (int k = 0; k < targets.length; k++) {
          shared[p][targets[k]] = found[p][k];
        }
      }
    }
    return shared;
  }

  private static double[][] added(RowBlock block, int depth, Places places, double[][] shared) {
    SplitSystem.Sums sums = block.plan.system().sums().get(depth);
    Iterator<double[][]> inputs = places.in(block.point);
    double[][] found = new double[shared.length][sums.places().length];
    for (int p = 0; p < shared.length; p++) {
      double[] own = found[p];
      sums.terms()
          .run(
              shared[p],
              inputs.next(),
              block.point.lanes,
              (k, terms) -> own[k] = Lanewise.sum(terms));
    }
    return found;
  }

  @Override
  public Rises along(Sampler.Plan plan, Sampler.Test test) {
    double[] here = arrow.shared();
    int which = constraint;
    Places places = point -> inputs(point, Segment.points(plan.in(portion(point, here))), -1);
    int count =
        plan.in(portion(arrow.border, here)).stream().mapToInt(each -> each.shares().length).sum();
    double[][] shared = shared(places, count, 1);
    int variables = arrow.system.border().variables();
    Answer ofRows =
        arrow.rows.ask(
            block ->
                tried(block.point, here, plan, test, shared, which, new double[count][variables]),
            Answer::and);
    return ofRows.rises.plus(
        tried(arrow.border, here, plan, test, shared, which, ofRows.forces).rises);
  }

  /** Rows add to the forces on the border, and the border takes them. */
  private static Answer tried(
      Iterate point,
      double[] here,
      Sampler.Plan plan,
      Sampler.Test test,
      double[][] shared,
      int constraint,
      double[][] forces) {
    Portion portion = portion(point, here);
    List<Segment> segments = plan.in(portion);
    Iterator<double[][]> inputs = inputs(point, Segment.points(segments), -1);
    int[] wanted =
        Vectors.where(
            point.n,
            i ->
                constraint < 0
                    ? point.roles[i].isVariable()
                    : point.roles[i].isMultiplier()
                        && point.level.owners()[i].number() == constraint);
    IntFunction<double[]> values =
        p -> {
          double[] own = new double[wanted.length * point.lanes];
          point
              .level
              .unproved()
              .run(
                  shared[p],
                  inputs.next(),
                  point.lanes,
                  (i, found) -> {
                    int at = Arrays.binarySearch(wanted, i);
                    if (at >= 0) {
                      System.arraycopy(found, 0, own, at * point.lanes, point.lanes);
                    } else if (i >= point.n && i - point.n < forces[p].length) {
                      forces[p][i - point.n] = Lanewise.sum(found);
                    }
                  });
          return point.ofRows || constraint >= 0 ? own : Vectors.plus(own, 1, forces[p]);
        };
    return new Answer(
        test.on(portion, segments, IntStream.range(0, shared.length).mapToObj(values).iterator()),
        forces);
  }

  /**
   * A test of whether its Jacobian at the present point is monotone after a shift of the diagonal,
   * in usual sizes. Each costs a round. A constraint's Jacobian is that of the sum of its
   * gradients. Where it is not finite, it passes.
   *
   * @param curved whether the curved terms that the rules have proved monotone count
   */
  DoublePredicate pivots(Inertia inertia, boolean curved) {
    double[] here = arrow.shared();
    int which = constraint;
    Places places = point -> inputs(point, List.of(portion(point, here).x()).iterator(), which);
    double[] shared = shared(places, 1, curved ? 1 : 0)[0];
    return shift -> {
      Totals ofRows =
          arrow.rows.ask(
              block ->
                  new Totals(
                      inertia.ofRows(block.point, shared, places.in(block.point).next(), shift),
                      new double[0]));
      return !(inertia.negatives(arrow.border, shared, ofRows.sums(), shift) > 0);
    };
  }
}
