package equispark.method;

import equispark.guard.Pulse;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a function changes between the points of some segments. Those of a model's portions add up.
 *
 * @param rises one for each test; it has failed if that is negative, and NaN refutes nothing
 * @param falls for each two neighbours, the variable in which an operator falls most
 */
public record Rises(double[] rises, List<Rises.Fall> falls) implements Serializable {
  /**
   * A difference below this share of its terms is rounding; and so is the next of a typical term.
   */
  private static final double ROUNDING = 1e-9;

  private static final double CANCELLED = 1e-12;

  /** One in so many of the outer points is compared with those of other segments. */
  private static final int STRIDE = 3;

  /** A class's values, and x as its solution, are known to about this. */
  private static final double COARSE = 1e-5;

  /** On the way to the k-th point of a segment. */
  record Fall(double size, int portion, int variable, long player, int segment, int k)
      implements Serializable {}

  /** A point and an operator's value there. */
  private record Sample(double[] point, double[] value) {}

  /** Tests two samples, given that at x and the size of a typical value. */
  @FunctionalInterface
  private interface Measure {
    double of(Sample a, Sample b, Sample first, double typical);
  }

  public Rises plus(Rises other) {
    List<Fall> steepest =
        IntStream.range(0, falls.size())
            .mapToObj(
                i ->
                    other.falls.get(i).size > falls.get(i).size ? other.falls.get(i) : falls.get(i))
            .toList();
    return new Rises(Vectors.plus(rises, 1, other.rises), steepest);
  }

  boolean hasFailed() {
    return Arrays.stream(rises).anyMatch(rise -> rise < 0);
  }

  /** ⟨V(b) − V(a), b − a⟩, with room for rounding. */
  static Rises ofMonotone(Portion portion, List<Segment> segments, Iterator<double[]> values) {
    return of(portion, segments, values, (a, b, first, typical) -> rise(a, b, 1, typical));
  }

  /** ⟨V(b), b − a⟩ likewise: whether an objective still rises at b. */
  static Rises ofSlope(Portion portion, List<Segment> segments, Iterator<double[]> values) {
    return of(portion, segments, values, (a, b, first, typical) -> rise(a, b, 0, typical));
  }

  /**
   * For a whole model: no two points both hold against each other, and none against a solution
   * (Minty).
   */
  static Sampler.Test ofPseudomonotone(boolean solved) {
    Measure measure =
        (a, b, first, typical) ->
            (holds(a, b, typical) && holds(b, a, typical)) || (solved && holds(b, first, typical))
                ? -1
                : 0;
    return (portion, segments, values) -> of(portion, segments, values, measure);
  }

  /** Compares neighbours, and any two of a few outer points. */
  private static Rises of(
      Portion portion, List<Segment> segments, Iterator<double[]> values, Measure measure) {
    DoubleStream.Builder rises = DoubleStream.builder();
    List<Fall> falls = new ArrayList<>();
    List<Sample> few = new ArrayList<>();
    for (int s = 0; s < segments.size(); s++) {
      Pulse.beat();
      Segment segment = segments.get(s);
      List<Sample> samples =
          IntStream.range(0, segment.shares().length)
              .mapToObj(k -> new Sample(segment.point(k), values.next()))
              .toList();
      double typical = Vectors.medianAbs(Vectors.of(samples, each -> Vectors.maxAbs(each.value)));
      for (int k = 1; k < samples.size(); k++) {
        Sample next = samples.get(k);
        rises.add(measure.of(samples.get(k - 1), next, samples.get(0), typical));
        falls.add(steepest(portion, samples.get(k - 1), next, s, k));
        if ((samples.size() - k) % STRIDE == 1 && 2 * k > samples.size()) {
          few.forEach(other -> rises.add(measure.of(other, next, samples.get(0), typical)));
          few.add(next);
        }
      }
    }
    return new Rises(rises.build().toArray(), falls);
  }

  private static double rise(Sample a, Sample b, int share, double typical) {
    double rise = 0;
    for (int j = 0; j < a.point.length; j++) {
      double move = b.point[j] - a.point[j];
      double noise = ROUNDING * (Math.abs(a.value[j]) + Math.abs(b.value[j])) + CANCELLED * typical;
      rise +=
          move == 0
              ? 0
              : move * (b.value[j] - share * a.value[j])
                  + Math.abs(move) * (noise + Double.MIN_NORMAL);
    }
    return rise;
  }

  /** Whether ⟨V(a), b − a⟩ is clearly positive, so that a would rather stay than go towards b. */
  private static boolean holds(Sample a, Sample b, double typical) {
    return Vectors.dot(a.value, Vectors.minus(b.point, a.point))
        > COARSE * Vectors.size(b.point) * (Vectors.norm(a.value) + COARSE * typical);
  }

  private static Fall steepest(Portion portion, Sample a, Sample b, int segment, int k) {
    double most = 0;
    int variable = -1;
    for (int j = 0; j < a.point.length; j++) {
      double fall = (a.value[j] - b.value[j]) * (b.point[j] - a.point[j]);
      variable = fall > most ? j : variable;
      most = fall > most ? fall : most;
    }
    long player = variable < 0 || portion.players().length == 0 ? -1 : portion.players()[variable];
    return new Fall(most, portion.number(), variable, player, segment, k);
  }

  /**
   * Whether a row of some constraints rises above a chord. From a solution it is enough that the
   * set is convex along each segment: a row that has been violated must not hold again.
   */
  static Sampler.Test ofConvex(boolean solved) {
    return (portion, segments, values) -> {
      List<List<double[]>> all =
          segments.stream()
              .map(each -> Stream.generate(values::next).limit(each.shares().length).toList())
              .toList();
      boolean fails = false;
      for (int row = 0; !all.isEmpty() && row < all.get(0).get(0).length; row++) {
        int own = row;
        List<double[]> along = all.stream().map(points -> Vectors.of(points, g -> g[own])).toList();
        // Along one segment a row may be nothing but rounding.
        double rounding = ROUNDING * Vectors.medianAbs(Vectors.of(along, Vectors::medianAbs));
        fails |=
            Vectors.any(
                along.size(),
                s -> bulges(segments.get(s).shares(), along.get(s), rounding, solved));
      }
      return new Rises(new double[] {fails ? -1 : 0}, List.of());
    };
  }

  private static boolean bulges(double[] s, double[] g, double rounding, boolean solved) {
    double floor = COARSE * Vectors.medianAbs(g) + rounding;
    boolean left = false;
    for (int k = 1; k + 1 < g.length; k++) {
      double chord = g[k - 1] + (g[k + 1] - g[k - 1]) * (s[k] - s[k - 1]) / (s[k + 1] - s[k - 1]);
      left |= g[k] > floor;
      if (solved ? left && g[k + 1] < -floor : g[k] > chord + floor + COARSE * Math.abs(g[k])) {
        return true;
      }
    }
    return false;
  }
}
