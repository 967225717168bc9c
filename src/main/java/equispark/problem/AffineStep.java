package equispark.problem;

import equispark.linalg.Factors;
import equispark.linalg.Kernels;
import equispark.linalg.Matrix;
import equispark.linalg.NumericalException;
import equispark.qp.Metric;
import equispark.qp.QpSolver;
import equispark.qp.WorkingSet;

/**
 * The prox of an affine member for one ρ: the QP with Hessian H = I + 2ρQ, whose unconstrained
 * minimiser is H⁻¹(x − ρ(Dw + q)). It holds H⁻¹ and the warm start.
 */
public final class AffineStep {
  /** Beyond this ‖H‖, an explicit inverse loses more digits than it saves time. */
  private static final double WELL_CONDITIONED = 1e4;

  private final double[] difference;
  private final double[] offset;
  private final double rho;
  private final Metric metric;
  private final WorkingSet working = new WorkingSet();

  public AffineStep(AffineEquilibrium member, double rho) {
    difference = member.difference();
    offset = member.offset();
    this.rho = rho;
    metric =
        member.hasQuadratic() ? metric(member.quadratic(2 * rho).plusDiagonal(1)) : Metric.IDENTITY;
  }

  private static Metric metric(Matrix hessian) {
    Matrix factor =
        Factors.cholesky(hessian)
            .orElseThrow(
                () ->
                    new NumericalException(
                        "I + 2 rho Q is singular in floating point; lower method.rho"));
    return hessian.norm() > WELL_CONDITIONED
        ? Metric.ofFactor(factor)
        : Metric.ofInverse(Factors.inverse(factor));
  }

  /** out = prox(w; x). {@code out} may be w. */
  public void prox(double[] w, double[] x, QpSolver solver, double[] scratch, double[] out) {
    int m = x.length;
    Kernels.multiplyAdd(difference, m, difference.length == 0 ? 0 : m, w, offset, scratch);
    for (int i = 0; i < m; i++) {
      scratch[i] = x[i] - rho * scratch[i];
    }
    metric.solve(scratch, out);
    solver.solve(metric, working, out);
  }
}
