package equispark.method;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Points on the way from x in one direction, close together near x and evenly spread further out,
 * since a model's own scale is not known.
 */
public record Segment(double[] from, double[] way, double[] shares) implements Serializable {
  /** The lengths of the segments in each direction, relative to 1 + |x| in each variable. */
  private static final List<Double> REACHES = List.of(4.0, 1024.0, 1.0 / 1024);

  /** The nearest point is so many halvings of the length from x. */
  private static final double HALVINGS = 14;

  /** The farthest stays off the boundary, where a formula may have no value. */
  private static final double FARTHEST = 0.99;

  private static final int MOST_POINTS = 40;
  private static final int FEWEST_POINTS = 8;
  private static final int FEWEST = 3;

  /** Up to this dimension every axis is a direction. */
  private static final int AXES = 4;

  /** A segment that is shorter than this, relative to 1 + ‖x‖, shows nothing. */
  private static final double SHORTEST = 1e-9;

  /**
   * Segments with about so many points in all: first to F's zero, and then both ways along a given
   * line, towards the corners, along the axes and at random. All portions of one model get as many.
   *
   * @param onSet keeps their ends within a convex set
   */
  public static List<Segment> around(
      Portion portion, double[] line, int points, UnaryOperator<double[]> onSet) {
    double[] x = portion.x();
    boolean whole = portion.number() == Portion.WHOLE;
    int count = Math.max(FEWEST, points / MOST_POINTS);
    int each = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, points / count));
    int even = each / 4;
    int close = each - even;
    double[] halved = Vectors.of(close, k -> FARTHEST * Math.pow(2, -HALVINGS * k / (close - 1)));
    double[] shares = Vectors.joined(halved, Vectors.of(even, k -> (double) k / even));
    Arrays.sort(shares);
    boolean scalar = whole && x.length == 1;
    Stream<double[]> ways =
        Stream.of(
                Stream.of(line)
                    .filter(own -> Vectors.norm(own) > 0)
                    .map(own -> Vectors.withLength(Vectors.size(x), own)),
                IntStream.range(0, whole && x.length <= AXES ? x.length : 0)
                    .mapToObj(j -> portion.sized(i -> i == j ? 1 : 0)),
                IntStream.range(0, scalar ? 0 : count / 4 + 2)
                    .mapToObj(seed -> seed == 1 ? portion.sized(j -> 1) : portion.randomStep(seed)))
            .flatMap(some -> some);
    Stream<double[]> ends =
        ways.flatMap(
            d ->
                REACHES.stream()
                    .flatMap(r -> Stream.of(Vectors.plus(x, -r, d), Vectors.plus(x, r, d))));
    return Stream.concat(Stream.of(portion.zero()), ends)
        .limit(count)
        .map(end -> new Segment(x, Vectors.minus(onSet.apply(end), x), shares))
        .filter(segment -> !whole || Vectors.norm(segment.way) > SHORTEST * Vectors.size(x))
        .toList();
  }

  /** With only its ends. */
  static Segment between(double[] from, double[] to) {
    return new Segment(from, Vectors.minus(to, from), new double[] {0, 1});
  }

  /** The way from its last point to that of another, which passes a kink that lies on x itself. */
  Segment across(Segment other) {
    double[] end = point(shares.length - 1);
    return new Segment(end, Vectors.minus(other.point(shares.length - 1), end), shares);
  }

  double[] point(int k) {
    return Vectors.plus(from, shares[k], way);
  }

  /** Those of some segments in turn, each made when it is asked for. */
  public static Iterator<double[]> points(List<Segment> segments) {
    return segments.stream()
        .flatMap(own -> IntStream.range(0, own.shares.length).mapToObj(own::point))
        .iterator();
  }
}
