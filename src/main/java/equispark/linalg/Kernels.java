package equispark.linalg;

/** The matrix-vector product on which every hot loop runs. */
public final class Kernels {
  private Kernels() {}

  /**
   * out[0..rows) = base + A x for a column-major A. Each entry is summed in column order. {@code
   * out} may be {@code base}, but not {@code x}.
   */
  public static void multiplyAdd(
      double[] a, int rows, int columns, double[] x, double[] base, double[] out) {
    int i = 0;
    for (; i < rows - 3; i += 4) {
      double s0 = base[i];
      double s1 = base[i + 1];
      double s2 = base[i + 2];
      double s3 = base[i + 3];
      for (int j = 0, at = i; j < columns; j++, at += rows) {
        double xj = x[j];
        s0 += a[at] * xj;
        s1 += a[at + 1] * xj;
        s2 += a[at + 2] * xj;
        s3 += a[at + 3] * xj;
      }
      out[i] = s0;
      out[i + 1] = s1;
      out[i + 2] = s2;
      out[i + 3] = s3;
    }
    for (; i < rows; i++) {
      double sum = base[i];
      for (int j = 0, at = i; j < columns; j++, at += rows) {
        sum += a[at] * x[j];
      }
      out[i] = sum;
    }
  }
}
