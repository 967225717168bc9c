package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.guard.Pulse;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.MeanValues;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.problem.Compiled;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.problem.map.FormulaRegion;
import equispark.problem.map.UserMap;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Tests what is neither proved nor declared, before a verdict rests on it. It compares values at
 * pairs of points along segments from x, which sees kinks and needs no Jacobian. One failure is a
 * proof; to pass is none.
 *
 * @param solved whether x solves the members, so that less is asked of them
 * @param ofMaps whether the maps are tested, and not the equilibria
 */
record Sampler(List<Segment> segments, boolean solved, boolean ofMaps) implements Round<String> {
  /** The members' bytes times the points, and the range of the number of points. */
  private static final double WORK = 1e9;

  private static final int FEWEST_POINTS = 24;
  private static final int MOST_POINTS = 2000;

  /**
   * A difference below this share of its terms is rounding; and so is the next of a typical term.
   */
  private static final double ROUNDING = 1e-9;

  private static final double CANCELLED = 1e-12;

  /** One in so many of the outer points is compared with those of other segments. */
  private static final int STRIDE = 3;

  /** A class's values, and x as its solution, are known to about this. */
  private static final double COARSE = 1e-5;

  /**
   * Why an equilibrium is not monotone on C; empty if none has failed. One round, if any is
   * unproved.
   */
  static String ofEquilibria(Method.Context context, double[] x, boolean solved, double[] line) {
    Problem problem = context.problem();
    if (!context.has(Trait.UNDECLARED) || context.survey().isAffineMean(problem)) {
      return "";
    }
    boolean inC = Projector.isSmall(problem.set()) || context.has(Trait.CLASS);
    Projector projector = problem.feasibleSet().projector();
    double[] centre = inC ? projected(projector, x, x) : x;
    UnaryOperator<double[]> onSet =
        inC ? end -> projected(projector, end, centre) : problem.set()::clamp;
    Sampler sampler = new Sampler(segments(context, centre, line, onSet), solved, false);
    if (!problem.isMean()) {
      return context.run(sampler);
    }
    List<double[]> points =
        sampler.segments.stream().flatMap(each -> each.points().stream()).toList();
    Iterator<double[]> values = new MeanValues(points, true).run(context).iterator();
    boolean falls = sampler.falls(point -> values.next(), true, false);
    return falls ? "the mean of the equilibria is not monotone" : "";
  }

  /** The same for C's curved constraints within the bounds, and if asked for the maps. */
  static String ofSets(Method.Context context, double[] x, boolean solved, boolean maps) {
    Polyhedron set = context.problem().set();
    List<Constraint> unproved = context.problem().unproved();
    boolean round = maps && context.has(Trait.SAMPLED_MAP);
    if (unproved.isEmpty() && !round) {
      return "";
    }
    Sampler sampler =
        new Sampler(segments(context, set.clamp(x), new double[0], set::clamp), solved, true);
    return unproved.stream()
        .filter(sampler::bulges)
        .map(constraint -> constraint.name() + " is not convex")
        .findFirst()
        .orElseGet(() -> round ? context.run(sampler) : "");
  }

  private static List<Segment> segments(
      Method.Context context, double[] x, double[] line, UnaryOperator<double[]> onSet) {
    Problem problem = context.problem();
    long members = problem.equilibria().count() + problem.maps().count();
    double bytes = context.survey().bytes() + 8.0 * x.length * (members + 100);
    int points = (int) Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, WORK / bytes));
    return Segment.around(x, problem.selection().zero(), line, points, onSet);
  }

  private static double[] projected(Projector projector, double[] point, double[] otherwise) {
    try {
      return projector.apply(point);
    } catch (NumericalException | NotConvexException failure) {
      return otherwise;
    }
  }

  @Override
  public String visit(Block block, Workspace workspace) {
    for (Member<? extends MemberModel> member : ofMaps ? block.maps() : block.equilibria()) {
      String lack = lack(workspace.open(member), workspace.feasibleSet());
      if (!lack.isEmpty()) {
        return member.name() + " is not " + lack;
      }
    }
    return "";
  }

  /** The property that a member is shown not to have; else empty. */
  private String lack(MemberModel model, FeasibleSet set) {
    if (model instanceof FormulaRegion region) {
      Constraint own = region.constraint();
      return !own.excess().formula().isProved() && bulges(own) ? "convex" : "";
    } else if (model instanceof UserMap map && map.isUndeclared()) {
      return falls(y -> Vectors.minus(y, map.apply(y)), false, false) ? "demicontractive" : "";
    }
    if (!(model instanceof Equilibrium own)
        || own.isDeclared()
        || own.isMonotoneAffine()
        || own.formula().filter(f -> f.formula().isProved()).isPresent()) {
      return "";
    }
    boolean smooth = own.differentiable().isPresent();
    boolean box = own.formula().isPresent() && set.polyhedron().rowCount() == 0 && !set.isCurved();
    return !falls(own::value, smooth, box) ? "" : smooth ? "monotone" : "pseudomonotone";
  }

  @Override
  public String merge(String left, String right) {
    return left.isEmpty() ? right : left;
  }

  /** A point and an operator's value there. */
  private record Sample(double[] point, double[] value) {}

  /**
   * Whether an operator fails on a pair of neighbours, on x and another point, or on any two of a
   * few.
   *
   * @param monotone whether it is to be monotone, and not only pseudomonotone
   * @param axes whether a variable in which it falls is also tried alone, since others may hide it
   */
  private boolean falls(UnaryOperator<double[]> operator, boolean monotone, boolean axes) {
    Function<double[], Sample> at =
        point -> new Sample(point, MeanValues.valueOrNone(operator, point));
    List<Sample> few = new ArrayList<>();
    for (Segment segment : segments) {
      Pulse.beat();
      List<Sample> samples = segment.points().stream().map(at).toList();
      double typical = Vectors.medianAbs(Vectors.of(samples, each -> Vectors.maxAbs(each.value)));
      BiPredicate<Sample, Sample> fails = (a, b) -> fails(a, b, monotone, typical);
      // If x is a solution, no other point holds against it (Minty).
      Sample solution = solved && !monotone ? samples.get(0) : null;
      for (int k = 1; k < samples.size(); k++) {
        Sample before = samples.get(k - 1);
        Sample next = samples.get(k);
        if (fails.test(before, next)
            || (solution != null && holds(next, solution, typical))
            || (axes && fails.test(before, at.apply(steepestFall(before, next))))) {
          return true;
        }
        if ((samples.size() - k) % STRIDE == 1 && 2 * k > samples.size()) {
          if (few.stream().anyMatch(other -> fails.test(other, next))) {
            return true;
          }
          few.add(next);
        }
      }
    }
    return false;
  }

  /** NaN fails every comparison, so a point outside the domain refutes nothing. */
  private static boolean fails(Sample a, Sample b, boolean monotone, double typical) {
    if (!monotone) {
      return holds(a, b, typical) && holds(b, a, typical);
    }
    double rise = 0;
    for (int j = 0; j < a.point.length; j++) {
      double move = b.point[j] - a.point[j];
      double noise = ROUNDING * (Math.abs(a.value[j]) + Math.abs(b.value[j])) + CANCELLED * typical;
      rise += move * (b.value[j] - a.value[j]) + Math.abs(move) * (noise + Double.MIN_NORMAL);
    }
    return rise < 0;
  }

  /** Whether ⟨V(a), b − a⟩ is clearly positive, so that a would rather stay than go towards b. */
  private static boolean holds(Sample a, Sample b, double typical) {
    return Vectors.dot(a.value, Vectors.minus(b.point, a.point))
        > COARSE * Vectors.size(b.point) * (Vectors.norm(a.value) + COARSE * typical);
  }

  /** The first point, moved as the second is in the one variable in which V falls most. */
  private static double[] steepestFall(Sample a, Sample b) {
    double[] fall = Vectors.minus(a.value, b.value);
    int j = Vectors.argmax(Vectors.times(fall, Vectors.minus(b.point, a.point)));
    double[] moved = a.point.clone();
    moved[j] = b.point[j];
    return moved;
  }

  /**
   * Whether a row rises above a chord. From a solution it is enough that the set is convex along
   * each segment: a row that has been violated must not hold again.
   */
  private boolean bulges(Constraint constraint) {
    Compiled excess = constraint.excess();
    List<Segment> all = new ArrayList<>(segments);
    for (int k = 1; k < segments.size() && !solved; k++) {
      all.add(segments.get(k - 1).across(segments.get(k)));
    }
    for (Segment segment : all) {
      double[] s = segment.shares();
      List<double[]> values =
          segment.points().stream().map(p -> excess.evaluator(p).value(p).clone()).toList();
      for (int row = 0; row < constraint.rows(); row++) {
        int own = row;
        double[] g = Vectors.of(values, value -> value[own]);
        double floor = COARSE * Vectors.medianAbs(g);
        boolean left = false;
        for (int k = 1; k + 1 < g.length; k++) {
          double chord =
              g[k - 1] + (g[k + 1] - g[k - 1]) * (s[k] - s[k - 1]) / (s[k + 1] - s[k - 1]);
          left |= g[k] > floor;
          boolean above = g[k] > chord + floor + COARSE * Math.abs(g[k]);
          if (solved ? left && g[k + 1] < -floor : above) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
