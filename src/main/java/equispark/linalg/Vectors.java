package equispark.linalg;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Operations on {@code double[]}. Every sum runs in a fixed order, so results are repeatable. */
public final class Vectors {
  /** Between these, a sum of squares has neither overflowed nor lost digits to underflow. */
  private static final double LEAST_SQUARE = 1e-280;

  private static final double MOST_SQUARE = 1e280;

  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    return dot(a, 0, b, b.length);
  }

  /** The product of {@code a[offset..offset+n)} and {@code b[0..n)}. */
  public static double dot(double[] a, int offset, double[] b, int n) {
    // Four chains hide the latency of the additions.
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < n - 3; i += 4) {
      s0 += a[offset + i] * b[i];
      s1 += a[offset + i + 1] * b[i + 1];
      s2 += a[offset + i + 2] * b[i + 2];
      s3 += a[offset + i + 3] * b[i + 3];
    }
    for (; i < n; i++) {
      s0 += a[offset + i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The Euclidean norm, also where the squares would overflow or vanish. */
  public static double norm(double[] a) {
    return norm(a, dot(a, a));
  }

  /** The same from the sum of the squares. */
  static double norm(double[] a, double square) {
    if (square > LEAST_SQUARE && square < MOST_SQUARE) {
      return Math.sqrt(square);
    }
    double largest = maxAbs(a);
    if (largest == 0 || !Double.isFinite(largest)) {
      return largest;
    }
    double sum = 0;
    for (double value : a) {
      sum += (value / largest) * (value / largest);
    }
    return largest * Math.sqrt(sum);
  }

  /** 1 + ‖x‖: what every tolerance on a distance is relative to. */
  public static double size(double[] x) {
    return 1 + norm(x);
  }

  public static double maxAbs(double[] a) {
    double largest = 0;
    for (double value : a) {
      // Not Math.max, which is slow; a NaN still comes through.
      double size = Math.abs(value);
      largest = size > largest || Double.isNaN(size) ? size : largest;
    }
    return largest;
  }

  public static double squaredDistance(double[] a, double[] b) {
    double s0 = 0;
    double s1 = 0;
    int i = 0;
    for (; i < a.length - 1; i += 2) {
      double d0 = a[i] - b[i];
      double d1 = a[i + 1] - b[i + 1];
      s0 += d0 * d0;
      s1 += d1 * d1;
    }
    if (i < a.length) {
      s0 += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return s0 + s1;
  }

  public static double distance(double[] a, double[] b) {
    double square = squaredDistance(a, b);
    return square == Double.POSITIVE_INFINITY ? norm(minus(a, b)) : Math.sqrt(square);
  }

  /** y += factor · x. */
  public static void addTo(double[] y, double factor, double[] x) {
    for (int i = 0; i < y.length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** A new vector a + factor · b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = a.clone();
    addTo(sum, factor, b);
    return sum;
  }

  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  public static double[] times(double factor, double[] a) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = factor * a[i];
    }
    return product;
  }

  /** The entry-wise product. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  public static double[] filled(int n, double value) {
    double[] vector = new double[n];
    Arrays.fill(vector, value);
    return vector;
  }

  public static double[] unit(int n, int index) {
    double[] vector = new double[n];
    vector[index] = 1;
    return vector;
  }

  public static void copy(double[] from, double[] to) {
    System.arraycopy(from, 0, to, 0, to.length);
  }

  public static boolean isFinite(double[] a) {
    for (double value : a) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** The entries at some indices. */
  public static double[] select(double[] a, int[] indices) {
    double[] part = new double[indices.length];
    for (int i = 0; i < part.length; i++) {
      part[i] = a[indices[i]];
    }
    return part;
  }

  public static double[] joined(double[] first, double[] second) {
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  public static double[] joined(Stream<double[]> parts) {
    return parts.flatMapToDouble(Arrays::stream).toArray();
  }

  /** The entry-wise inverse. */
  public static double[] inverse(double[] a) {
    double[] inverse = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      inverse[i] = 1 / a[i];
    }
    return inverse;
  }

  /** The numbers below n that pass a test. */
  public static int[] where(int n, IntPredicate test) {
    int[] passed = new int[n];
    int count = 0;
    for (int i = 0; i < n; i++) {
      if (test.test(i)) {
        passed[count++] = i;
      }
    }
    return Arrays.copyOf(passed, count);
  }

  /** Entries with mean 0 and variance 1. */
  public static double[] random(int n, Random random) {
    double[] vector = new double[n];
    for (int i = 0; i < n; i++) {
      vector[i] = Math.sqrt(12) * (random.nextDouble() - 0.5);
    }
    return vector;
  }

  /** The values of a function at 0, 1, ..., n − 1. */
  public static double[] of(int n, IntToDoubleFunction entry) {
    double[] vector = new double[n];
    Arrays.setAll(vector, entry);
    return vector;
  }

  /** Its values at some indices. */
  public static double[] of(int[] indices, IntToDoubleFunction entry) {
    return of(indices.length, i -> entry.applyAsDouble(indices[i]));
  }

  public static <T> double[] of(List<T> list, ToDoubleFunction<T> entry) {
    return list.stream().mapToDouble(entry).toArray();
  }

  public static double[] map(double[] a, DoubleUnaryOperator entry) {
    return of(a.length, i -> entry.applyAsDouble(a[i]));
  }

  /** The largest of 0 and a function's first n values. */
  public static double max(int n, IntToDoubleFunction entry) {
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = Math.max(largest, entry.applyAsDouble(i));
    }
    return largest;
  }

  /** The place of the first largest entry. */
  public static int argmax(double[] a) {
    return IntStream.range(0, a.length).reduce((i, j) -> a[j] > a[i] ? j : i).orElseThrow();
  }

  /** The least entry; 0 if there is none. */
  public static double min(double[] a) {
    return Arrays.stream(a).min().orElse(0);
  }

  /** The median size of the finite entries; 0 if there is none. */
  public static double medianAbs(double[] a) {
    double[] sizes = Arrays.stream(a).map(Math::abs).filter(Double::isFinite).sorted().toArray();
    return sizes.length == 0 ? 0 : sizes[sizes.length / 2];
  }

  public static boolean any(int n, IntPredicate test) {
    return IntStream.range(0, n).anyMatch(test);
  }

  /** The point at a share of the way from a to b. */
  public static double[] towards(double[] a, double share, double[] b) {
    return plus(a, share, minus(b, a));
  }

  /** The vector of some length in the direction of a. */
  public static double[] withLength(double length, double[] a) {
    return times(length / norm(a), a);
  }

  /** The entries from an index on. */
  public static double[] from(double[] a, int first) {
    return Arrays.copyOfRange(a, first, a.length);
  }

  /** The reverse of {@link #select}, with zeros at the other indices below n. */
  public static double[] spread(double[] a, int[] indices, int n) {
    double[] whole = new double[n];
    for (int i = 0; i < indices.length; i++) {
      whole[indices[i]] = a[i];
    }
    return whole;
  }

  /** The numbers below m, and then count of them from first on. */
  public static int[] indices(int m, int first, int count) {
    return IntStream.concat(IntStream.range(0, m), IntStream.range(first, first + count)).toArray();
  }

  /** As {@link #where}, as a set. */
  public static BitSet bits(int n, IntPredicate test) {
    BitSet passed = new BitSet();
    for (int i : where(n, test)) {
      passed.set(i);
    }
    return passed;
  }

  /** Two lists of vectors added up in the first. An empty list counts as zeros. */
  public static double[][] sums(double[][] left, double[][] right) {
    for (int i = 0; i < Math.min(left.length, right.length); i++) {
      addTo(left[i], 1, right[i]);
    }
    return left.length == 0 ? right : left;
  }
}
