package equispark.linalg;

import org.jspecify.annotations.Nullable;

/**
 * The matrix-vector product on which every hot loop runs. It uses the Vector API where the JVM has
 * it, as under spark-submit 4, and plain loops elsewhere. Both give the same bits.
 */
public final class Kernels {
  /** The Vector API is slow until it is compiled, so small jobs are better off without it. */
  private static final long WARM_ENTRIES = 300_000_000;

  /** Shorter columns gain nothing from vectors. */
  static final int LEAST_ROWS = 24;

  /** Counted without a lock: a lost update only delays the change of kernel. */
  private static long entries;

  /** A way to compute {@link Kernels#multiplyAdd}. */
  interface Kernel {

    void multiplyAdd(
        double[] a, int at, int rows, int columns, double[] x, double[] base, double[] out);
  }

  /** Loaded on first use. */
  static final class Vectorised {
    static final @Nullable Kernel KERNEL = load();

    private Vectorised() {}

    private static @Nullable Kernel load() {
      try {
        return Class.forName("equispark.linalg.VectorKernel")
            .asSubclass(Kernel.class)
            .getDeclaredConstructor()
            .newInstance();
      } catch (ReflectiveOperationException | LinkageError noVectorApi) {
        return null;
      }
    }
  }

  private Kernels() {}

  /**
   * out[0..rows) = base + A x, for the column-major A that starts at {@code a[at]}. Each entry is
   * summed in column order. {@code out} may be {@code base}, but not {@code x}.
   */
  public static void multiplyAdd(
      double[] a, int at, int rows, int columns, double[] x, double[] base, double[] out) {
    if (rows >= LEAST_ROWS) {
      if (entries < WARM_ENTRIES) {
        entries += (long) rows * columns;
      } else if (Vectorised.KERNEL != null) {
        Vectorised.KERNEL.multiplyAdd(a, at, rows, columns, x, base, out);
        return;
      }
    }
    plain(a, at, rows, columns, x, base, out);
  }

  /** Four columns at a time, so that memory is read nearly in order and sums stay in registers. */
  static void plain(
      double[] a, int at, int rows, int columns, double[] x, double[] base, double[] out) {
    double[] in = base;
    int j = 0;
    for (; j < columns - 3; j += 4, in = out) {
      int p = at + j * rows;
      double x0 = x[j];
      double x1 = x[j + 1];
      double x2 = x[j + 2];
      double x3 = x[j + 3];
      for (int i = 0; i < rows; i++) {
        out[i] =
            in[i]
                + a[p + i] * x0
                + a[p + rows + i] * x1
                + a[p + 2 * rows + i] * x2
                + a[p + 3 * rows + i] * x3;
      }
    }
    for (; j < columns; j++, in = out) {
      int p = at + j * rows;
      double xj = x[j];
      for (int i = 0; i < rows; i++) {
        out[i] = in[i] + a[p + i] * xj;
      }
    }
    if (columns == 0) {
      System.arraycopy(base, 0, out, 0, rows);
    }
  }
}
