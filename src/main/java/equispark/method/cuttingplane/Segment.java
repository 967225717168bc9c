package equispark.method.cuttingplane;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Points on the way from x in one direction, close together near x and evenly spread further out,
 * since a model's own scale is not known.
 */
record Segment(double[] from, double[] way, double[] shares) implements Serializable {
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

  /**
   * Segments with about so many points in all: first to F's zero, and then both ways along a given
   * line, along the axes and at random.
   *
   * @param onSet keeps their ends within a convex set
   */
  static List<Segment> around(
      double[] x, double[] zero, double[] line, int points, UnaryOperator<double[]> onSet) {
    int m = x.length;
    int count = Math.max(FEWEST, points / MOST_POINTS);
    int each = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, points / count));
    int even = each / 4;
    int close = each - even;
    double[] halved = Vectors.of(close, k -> FARTHEST * Math.pow(2, -HALVINGS * k / (close - 1)));
    double[] shares = Vectors.joined(halved, Vectors.of(even, k -> (double) k / even));
    Arrays.sort(shares);
    Random random = new Random(1);
    double[] sizes = Vectors.map(x, entry -> 1 + Math.abs(entry));
    List<double[]> ends = new ArrayList<>(List.of(zero));
    int axes = m <= AXES ? m : 0;
    for (int j = Vectors.norm(line) > 0 ? -1 : 0; ends.size() < count && (m > 1 || j < axes); j++) {
      double[] d =
          j < 0
              ? Vectors.withLength(Vectors.size(x), line)
              : Vectors.times(sizes, j < axes ? Vectors.unit(m, j) : Vectors.random(m, random));
      REACHES.forEach(r -> ends.addAll(List.of(Vectors.plus(x, -r, d), Vectors.plus(x, r, d))));
    }
    return ends.stream()
        .limit(count)
        .map(end -> new Segment(x, Vectors.minus(onSet.apply(end), x), shares))
        .filter(segment -> Vectors.norm(segment.way) > Tolerances.ON_FACE * Vectors.size(x))
        .toList();
  }

  /** The way from its last point to that of another, which passes a kink that lies on x itself. */
  Segment across(Segment other) {
    double[] end = point(shares.length - 1);
    return new Segment(end, Vectors.minus(other.point(shares.length - 1), end), shares);
  }

  double[] point(int k) {
    return Vectors.plus(from, shares[k], way);
  }

  List<double[]> points() {
    return IntStream.range(0, shares.length).mapToObj(this::point).toList();
  }
}
