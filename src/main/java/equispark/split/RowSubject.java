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
record RowSubject(RowKkt kkt, Regime weights, int constraint) implements Sampler.Subject {
  /** A block's tests, and its part of the force on the border's variables at each point. */
  private record Answer(Rises rises, double[][] forces) implements Serializable {
    Answer and(Answer later) {
      return new Answer(rises.plus(later.rises), Vectors.sums(forces, later.forces));
    }
  }

  /** Gives a block's inputs at each point in turn. */
  @FunctionalInterface
  private interface Places extends Serializable {
    Iterator<double[][]> in(Part part);
  }

  static RowSubject ofForces(RowKkt kkt, Regime weights) {
    return new RowSubject(kkt, weights, -1);
  }

  static RowSubject ofConstraint(RowKkt kkt, int constraint) {
    return new RowSubject(kkt, Regime.LEAST_VIOLATION, constraint);
  }

  /** Its variables, each with its lanes together. */
  private static Portion portion(Part part, double[] shared) {
    double[][] limits = part.limits(shared);
    int lanes = part.lanes;
    int count = part.level.variables() * lanes;
    double[] lower = Vectors.of(count, j -> limits[j / lanes * 3][j % lanes]);
    double[] upper = Vectors.of(count, j -> limits[j / lanes * 3 + 1][j % lanes]);
    double[] x = Vectors.of(count, j -> Math.max(lower[j], Math.min(upper[j], part.point.u[j])));
    long[] players = new long[count];
    Arrays.setAll(
        players,
        j -> {
          SplitSystem.Owner owner = part.level.owners()[j / lanes];
          return owner.number()
              + (owner.ofEachRow() ? ((long) part.number << 40) + ((long) (j % lanes) << 24) : 0);
        });
    return new Portion(part.number, lanes, x, lower, upper, new double[count], players);
  }

  /**
   * With other variables, and with multipliers for one constraint alone. They differ, or its
   * entries could make up for each other.
   */
  private static double[][] inputs(Part part, double[] x, int constraint) {
    double[][] inputs = part.inputs();
    double[] none = new double[part.lanes];
    SplittableRandom random = new SplittableRandom(part.number);
    for (int i = 0; i < part.n; i++) {
      boolean priced = constraint >= 0 && part.level.owners()[i].number() == constraint;
      inputs[i] =
          part.roles[i].isVariable()
              ? Arrays.copyOfRange(x, i * part.lanes, (i + 1) * part.lanes)
              : priced
                  ? Vectors.map(
                      Vectors.times(part.force(i), part.weight),
                      usual -> usual * Math.pow(random.nextDouble(), 4))
                  : none;
    }
    return inputs;
  }

  private static Iterator<double[][]> inputs(Part part, Iterator<double[]> points, int constraint) {
    return Stream.generate(() -> inputs(part, points.next(), constraint)).iterator();
  }

  /** The shared values at so many points, with the sums added up. */
  private double[][] shared(Places places, int count, double curved) {
    Iterator<double[][]> own = places.in(kkt.border);
    int size = kkt.border.n;
    double[][] shared = new double[count][];
    for (int p = 0; p < count; p++) {
      shared[p] = Arrays.copyOf(Vectors.joined(Arrays.stream(own.next())), kkt.system.shared());
      weights.weigh(shared[p], size);
      shared[p][size + SplitSystem.Factor.CURVED.place] = curved;
    }
    for (int depth = 0; depth < kkt.system.sums().size(); depth++) {
      int[] targets = kkt.system.sums().get(depth).places();
      int level = depth;
      Added[] found =
          kkt.rows.ask(
              block -> added(block, level, places, shared),
              (left, right) ->
                  IntStream.range(0, count)
                      .mapToObj(p -> left[p].and(right[p]))
                      .toArray(Added[]::new));
      for (int p = 0; p < count; p++) {
        for (int k = 0; k < targets.length; k++) {
          shared[p][targets[k]] = found[p].values()[k];
        }
      }
    }
    return shared;
  }

  private static Added[] added(RowBlock block, int depth, Places places, double[][] shared) {
    SplitSystem.Sums sums = block.plan.system().sums().get(depth);
    Iterator<double[][]> inputs = places.in(block.part);
    return Arrays.stream(shared)
        .map(each -> Added.of(sums, each, inputs.next(), block.part.lanes))
        .toArray(Added[]::new);
  }

  @Override
  public Rises along(Sampler.Plan plan, Sampler.Test test) {
    double[] here = kkt.shared();
    int which = constraint;
    Places places = part -> inputs(part, Segment.points(plan.in(portion(part, here))), -1);
    int count =
        plan.in(portion(kkt.border, here)).stream().mapToInt(each -> each.shares().length).sum();
    double[][] shared = shared(places, count, 1);
    int variables = kkt.system.border().variables();
    Answer ofRows =
        kkt.rows.ask(
            block ->
                tried(block.part, here, plan, test, shared, which, new double[count][variables]),
            Answer::and);
    return ofRows.rises.plus(
        tried(kkt.border, here, plan, test, shared, which, ofRows.forces).rises);
  }

  /** Rows add to the forces on the border, and the border takes them. */
  private static Answer tried(
      Part part,
      double[] here,
      Sampler.Plan plan,
      Sampler.Test test,
      double[][] shared,
      int constraint,
      double[][] forces) {
    Portion portion = portion(part, here);
    List<Segment> segments = plan.in(portion);
    Iterator<double[][]> inputs = inputs(part, Segment.points(segments), -1);
    int[] wanted =
        Vectors.where(
            part.n,
            i ->
                constraint < 0
                    ? part.roles[i].isVariable()
                    : part.roles[i].isMultiplier()
                        && part.level.owners()[i].number() == constraint);
    IntFunction<double[]> values =
        p -> {
          double[] own = new double[wanted.length * part.lanes];
          part.level
              .unproved()
              .run(
                  shared[p],
                  inputs.next(),
                  part.lanes,
                  (i, found) -> {
                    int at = Arrays.binarySearch(wanted, i);
                    if (at >= 0) {
                      System.arraycopy(found, 0, own, at * part.lanes, part.lanes);
                    } else if (i >= part.n && i - part.n < forces[p].length) {
                      forces[p][i - part.n] = Lanewise.sum(found);
                    }
                  });
          return part.ofRows || constraint >= 0 ? own : Vectors.plus(own, 1, forces[p]);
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
    double[] here = kkt.shared();
    int which = constraint;
    Places places = part -> inputs(part, List.of(portion(part, here).x()).iterator(), which);
    double[] shared = shared(places, 1, curved ? 1 : 0)[0];
    return shift -> {
      Totals ofRows =
          kkt.rows.ask(
              block ->
                  new Totals(
                      inertia.ofRows(block.part, shared, places.in(block.part).next(), shift)),
              Totals::and);
      return !(inertia.negatives(kkt.border, shared, ofRows.sums(), shift) > 0);
    };
  }
}
