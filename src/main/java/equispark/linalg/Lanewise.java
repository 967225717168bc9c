package equispark.linalg;

import java.util.Arrays;

/**
 * Loops over arrays that hold one entry for each of many small problems. They are short and plain,
 * so that the JIT compiles and vectorises them early in a run.
 */
public final class Lanewise {
  private Lanewise() {}

  /** y += factor · x. */
  public static void add(double[] y, double factor, double[] x) {
    for (int l = 0; l < y.length; l++) {
      y[l] += factor * x[l];
    }
  }

  /** y += factor · |x|. */
  public static void addSize(double[] y, double factor, double[] x) {
    for (int l = 0; l < y.length; l++) {
      y[l] += factor * Math.abs(x[l]);
    }
  }

  /** y += |a| · b. */
  public static void addSize(double[] y, double[] a, double[] b) {
    for (int l = 0; l < y.length; l++) {
      y[l] += Math.abs(a[l]) * b[l];
    }
  }

  /** y −= a · b. */
  public static void subtract(double[] y, double[] a, double[] b) {
    for (int l = 0; l < y.length; l++) {
      y[l] -= a[l] * b[l];
    }
  }

  /** y = a · b. */
  public static void multiply(double[] y, double[] a, double[] b) {
    for (int l = 0; l < y.length; l++) {
      y[l] = a[l] * b[l];
    }
  }

  /** Σ a · b, in four parts. */
  public static double dot(double[] a, double[] b) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int l = 0;
    for (; l + 3 < a.length; l += 4) {
      first += a[l] * b[l];
      second += a[l + 1] * b[l + 1];
      third += a[l + 2] * b[l + 2];
      fourth += a[l + 3] * b[l + 3];
    }
    for (; l < a.length; l++) {
      first += a[l] * b[l];
    }
    return (first + second) + (third + fourth);
  }

  public static double sum(double[] a) {
    double sum = 0;
    for (double entry : a) {
      sum += entry;
    }
    return sum;
  }

  /** The first so many runs of a flat vector, each as an array. */
  public static double[][] apart(double[] flat, int count, int lanes) {
    double[][] runs = new double[count][];
    for (int i = 0; i < count; i++) {
      runs[i] = Arrays.copyOfRange(flat, i * lanes, (i + 1) * lanes);
    }
    return runs;
  }

  /** The reverse. */
  public static void join(double[][] runs, double[] flat) {
    for (int i = 0; i < runs.length; i++) {
      System.arraycopy(runs[i], 0, flat, i * runs[i].length, runs[i].length);
    }
  }

  /** y += a · b. */
  public static void add(double[] y, double[] a, double[] b) {
    for (int l = 0; l < y.length; l++) {
      y[l] += a[l] * b[l];
    }
  }
}
