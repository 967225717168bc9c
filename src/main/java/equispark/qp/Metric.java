package equispark.qp;

import equispark.linalg.Factors;
import equispark.linalg.Kernels;
import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import java.util.Arrays;

/** The Hessian H ⪰ I of a QP, known through its inverse G. */
@FunctionalInterface
public interface Metric {
  /** H = I: the QP is a projection. */
  Metric IDENTITY = Vectors::copy;

  /** out = H⁻¹ in. The two arrays differ. */
  void solve(double[] in, double[] out);

  /** From H = L Lᵀ: the accurate form for an ill-conditioned H. */
  static Metric ofFactor(Matrix lower) {
    return (in, out) -> {
      Vectors.copy(in, out);
      Factors.solveCholesky(lower, out);
    };
  }

  /** From G itself: the fast form. */
  static Metric ofInverse(Matrix g) {
    return (in, out) -> {
      Arrays.fill(out, 0);
      Kernels.multiplyAdd(g.data(), 0, out.length, out.length, in, out, out);
    };
  }
}
