package equispark.method.paper;

import equispark.guard.Pulse;
import equispark.linalg.DomainException;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.FeasibleSet;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.util.function.UnaryOperator;

/**
 * The step of Maingé and Moudafi: the z in C with f(z, y) + ⟨y − z, z − x⟩/ρ ≥ 0 for all y in C.
 */
final class ProximalStep {
  private ProximalStep() {}

  /** The variational inequality for ρ(Mz + q) + z − x. */
  static double[] of(
      AffineEquilibrium f, double[] x, double[] inside, double rho, FeasibleSet set) {
    double[] offset = Vectors.plus(Vectors.times(-1, x), rho, f.offset());
    return set.solve(f.matrix().times(rho).plusDiagonal(1).sparse(), offset, inside)
        .orElseThrow(
            () -> new NumericalException("its proximal step has no solution; lower method.rho"));
  }

  /**
   * By extragradient steps on that bifunction, which is strongly monotone. Its prox is f's, from a
   * shifted centre.
   */
  static double[] of(
      NonlinearEquilibrium f,
      double[] x,
      double[] inside,
      double rho,
      UnaryOperator<double[]> projection) {
    double[] z = inside;
    double step = rho / 2;
    for (int n = 0; n < Tolerances.PROXIMAL_STEPS; n++) {
      Pulse.beat();
      double[] y = f.prox(z, Vectors.towards(z, step / rho, x), step, projection);
      double solved = Math.max(Tolerances.NO_DIRECTION, Tolerances.PROXIMAL_SOLVED * step / rho);
      if (Vectors.distance(y, z) <= solved * Vectors.size(z)) {
        return y;
      }
      try {
        double[] next =
            f.prox(y, Vectors.plus(z, -step / rho, Vectors.minus(y, x)), step, projection);
        // f may take half of what is safe, and the regularisation takes the rest.
        boolean safe = f.adapt(2 * step, z, y, next) == 2 * step;
        z = safe ? next : z;
        step = safe ? step : step / 2;
      } catch (DomainException outside) {
        step /= 2;
      }
    }
    throw new NumericalException("its proximal step did not converge; lower method.rho");
  }
}
