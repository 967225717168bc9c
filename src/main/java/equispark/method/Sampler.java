package equispark.method;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Tests what is neither proved nor declared, before a verdict rests on it. It compares values at
 * pairs of points along segments from x, which sees kinks and needs no Jacobian. One failure is a
 * proof; to pass is none. Each test is a sum over the {@link Portion}s of x, so it reaches the
 * variables of a split model's rows where they are.
 */
public final class Sampler {
  /** The bytes that an evaluation reads times the points, and the range of the number of points. */
  private static final double WORK = 1e9;

  private static final int FEWEST_POINTS = 24;
  private static final int MOST_POINTS = 2000;

  /** A player's move, relative to 1 + |x| in each variable. */
  private static final double NEAR = 1e-3;

  /**
   * So many of the first players are tried, and as many whose costs seem to curve the wrong way.
   */
  private static final int PLAYERS = 12;

  private static final int MOVES_OF_PLAYER = 4;

  /** The segments to try, as each portion sees them. */
  @FunctionalInterface
  public interface Plan extends Serializable {
    List<Segment> in(Portion portion);
  }

  /** What one portion makes of the values at all their points, in turn. */
  @FunctionalInterface
  public interface Test extends Serializable {
    Rises on(Portion portion, List<Segment> segments, Iterator<double[]> values);
  }

  /** An operator, or the g of some constraints g ≤ 0. It is not finite outside its domain. */
  @FunctionalInterface
  public interface Subject {
    Rises along(Plan plan, Test test);

    /** A function of a whole model's x. */
    static Subject of(Portion whole, UnaryOperator<double[]> function) {
      return (plan, test) -> {
        List<Segment> segments = plan.in(whole);
        Iterator<double[]> points = Segment.points(segments);
        return test.on(
            whole,
            segments,
            Stream.generate(() -> MeanValues.valueOrNone(function, points.next())).iterator());
      };
    }
  }

  /** How the players of a game stand at a point where no force is left on them. */
  public enum Reply {
    /** Each one's cost is convex nearby, so none gains by a small move. */
    BEST,

    /** One's is not, though constraints may hold it where it is. */
    DOUBTFUL,

    /** One gains by moving either way. */
    WORST
  }

  private Sampler() {}

  /** How many points a model is worth, of which an evaluation reads so many bytes. */
  public static int points(double bytes) {
    return (int) Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, WORK / bytes));
  }

  /** So many points around x, within the bounds. */
  public static Plan withinBounds(int points) {
    return portion -> Segment.around(portion, new double[0], points, portion::clamp);
  }

  /**
   * Whether an operator is not monotone.
   *
   * @param axes whether a variable in which it falls is also tried alone, since others may hide it
   */
  public static boolean falls(Subject operator, Plan plan, boolean axes) {
    Rises found = operator.along(plan, Rises::ofMonotone);
    List<Rises.Fall> falls = found.falls().stream().filter(fall -> fall.size() > 0).toList();
    return found.hasFailed()
        || (axes
            && !falls.isEmpty()
            && operator.along(alone(plan, falls), Rises::ofMonotone).hasFailed());
  }

  private static Plan alone(Plan plan, List<Rises.Fall> falls) {
    return portion -> {
      List<Segment> all = plan.in(portion);
      return falls.stream()
          .map(
              fall -> {
                double[] from = all.get(fall.segment()).point(fall.k() - 1);
                double[] to = from.clone();
                if (fall.portion() == portion.number()) {
                  to[fall.variable()] = all.get(fall.segment()).point(fall.k())[fall.variable()];
                }
                return Segment.between(from, to);
              })
          .toList();
    };
  }

  /** Whether an operator of a whole model is not pseudomonotone, given whether x solves it. */
  public static boolean turns(Subject operator, Plan plan, boolean solved) {
    return operator.along(plan, Rises.ofPseudomonotone(solved)).hasFailed();
  }

  /** Whether constraints are not convex. Less is asked of them if x is a solution. */
  public static boolean bulges(Subject excess, Plan plan, boolean solved) {
    Plan crossed =
        portion -> {
          List<Segment> own = plan.in(portion);
          Stream<Segment> across =
              IntStream.range(1, own.size()).mapToObj(k -> own.get(k - 1).across(own.get(k)));
          return Stream.concat(own.stream(), across).toList();
        };
    return excess.along(solved ? plan : crossed, Rises.ofConvex(solved)).hasFailed();
  }

  /** Moves one player of a game at a time. The portions must name the players. */
  public static Reply ofPlayers(Subject game) {
    Plan together =
        portion ->
            IntStream.range(0, PLAYERS)
                .boxed()
                .flatMap(seed -> bothWays(portion, portion.randomStep(seed)))
                .toList();
    List<Rises.Fall> suspects =
        game.along(together, Rises::ofMonotone).falls().stream()
            .filter(fall -> fall.player() >= 0)
            .toList();
    long[] players =
        LongStream.concat(
                suspects.stream().mapToLong(Rises.Fall::player).distinct().limit(PLAYERS),
                LongStream.range(0, PLAYERS))
            .distinct()
            .toArray();
    if (!game.along(moves(players, suspects, false), Rises::ofMonotone).hasFailed()) {
      return Reply.BEST;
    }
    double[] slopes = game.along(moves(players, suspects, true), Rises::ofSlope).rises();
    return Vectors.any(slopes.length / 2, k -> slopes[2 * k] < 0 && slopes[2 * k + 1] < 0)
        ? Reply.WORST
        : Reply.DOUBTFUL;
  }

  /**
   * Of some players and of some single variables, perhaps only in the variables that lie inside
   * their bounds.
   */
  private static Plan moves(long[] players, List<Rises.Fall> single, boolean inside) {
    return portion -> {
      double[] room = portion.sized(j -> NEAR);
      double[] x = portion.x();
      double[] free =
          Vectors.of(
              x.length,
              j ->
                  !inside
                          || Math.min(x[j] - portion.lower()[j], portion.upper()[j] - x[j])
                              > room[j]
                      ? 1
                      : 0);
      List<double[]> ways = new ArrayList<>();
      for (int seed = 0; seed < MOVES_OF_PLAYER; seed++) {
        double[] way = portion.randomStep(seed);
        Arrays.stream(players)
            .forEach(
                player ->
                    ways.add(
                        Vectors.of(x.length, j -> portion.players()[j] == player ? way[j] : 0)));
      }
      single.forEach(
          fall ->
              ways.add(
                  portion.sized(
                      j -> fall.portion() == portion.number() && fall.variable() == j ? 1 : 0)));
      return ways.stream().flatMap(way -> bothWays(portion, Vectors.times(free, way))).toList();
    };
  }

  private static Stream<Segment> bothWays(Portion portion, double[] way) {
    return Stream.of(NEAR, -NEAR)
        .map(
            share ->
                Segment.between(portion.x(), portion.clamp(Vectors.plus(portion.x(), share, way))));
  }
}
