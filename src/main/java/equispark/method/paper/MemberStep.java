package equispark.method.paper;

import equispark.engine.Workspace;
import equispark.guard.Pulse;
import equispark.linalg.DomainException;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Step;
import equispark.problem.FeasibleSet;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.spi.Bifunction;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/**
 * The step z_i of one equilibrium, by {@code method.step}. The paper's own is y = prox(x; x) and z
 * = prox(y; x). The proximal one, of Maingé and Moudafi, is the z in C with f(z, y) + ⟨y − z, z −
 * x⟩/ρ ≥ 0 for all y in C.
 *
 * @param inside P_C(x), from which members that are defined only on C start
 * @param defined a point of C at which the formulas are defined
 * @param adaptiveRho the extragradient step of members with no known constant
 */
record MemberStep(
    Step step, double[] x, double[] inside, double[] defined, double rho, double adaptiveRho)
    implements Serializable {
  double[] of(AffineEquilibrium member, AffineSteps steps, int position, Workspace workspace) {
    if (step == Step.PROXIMAL) {
      double[] offset = Vectors.plus(Vectors.times(-1, x), rho, member.offset());
      SparseMatrix matrix = member.matrix().times(rho).plusDiagonal(1).sparse();
      String none = "its proximal step has no solution; lower method.rho";
      FeasibleSet set = workspace.feasibleSet();
      return set.solve(matrix, offset, inside).orElseThrow(() -> new NumericalException(none));
    }
    double[] centre = step == Step.LINE_SEARCH ? inside : x;
    double[] y = new double[x.length];
    steps.prox(member, position, centre, centre, workspace, y);
    if (step == Step.LINE_SEARCH) {
      return lineSearch(member.bifunction(), inside, y, rho, workspace::project);
    }
    double[] z = new double[x.length];
    steps.prox(member, position, y, x, workspace, z);
    return z;
  }

  /**
   * It lowers the reduction's minimum to the extragradient step that was safe, if the member's
   * constant is not known.
   */
  double[] of(
      NonlinearEquilibrium model, UnaryOperator<double[]> projection, PointReduction gathered) {
    boolean adaptive = step == Step.EXTRAGRADIENT && model.lipschitzType(0).isEmpty();
    double length = adaptive ? adaptiveRho : rho;
    double[] from = inside;
    for (int halvings = 0; ; halvings++) {
      boolean started = false;
      try {
        if (step == Step.PROXIMAL) {
          return proximal(model, from, length, projection);
        }
        double[] y = model.prox(from, from, length, projection);
        started = true;
        if (step == Step.LINE_SEARCH) {
          return lineSearch(model.bifunction(), from, y, length, projection);
        }
        double[] z = model.prox(y, from, length, projection);
        if (adaptive) {
          double safe = model.adapt(length, from, y, z);
          gathered.lower(safe < adaptiveRho ? safe : Double.POSITIVE_INFINITY);
        }
        return z;
      } catch (DomainException outside) {
        if (halvings == Tolerances.HALVINGS) {
          throw outside;
        }
        // Either this step leaves a formula's domain, or the method's last one did.
        length = started ? length / 2 : length;
        from = started ? from : Vectors.towards(from, 0.5, defined);
      }
    }
  }

  /**
   * By extragradient steps on its bifunction, which is strongly monotone. Its prox is f's, from a
   * shifted centre.
   */
  private double[] proximal(
      NonlinearEquilibrium f, double[] from, double rho, UnaryOperator<double[]> projection) {
    double[] z = from;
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

  /**
   * That of Quoc, Muu and Nguyen, which needs no Lipschitz constant, from p = P_C(x) and y =
   * prox(p; p). It is a reconstruction.
   */
  private static double[] lineSearch(
      Bifunction f, double[] p, double[] y, double rho, UnaryOperator<double[]> projection) {
    double descent = Vectors.squaredDistance(p, y) / (4 * rho);
    for (int k = 1; descent > 0 && k <= Tolerances.HALVINGS; k++) {
      double[] w = Vectors.towards(p, Math.scalb(1.0, -k), y);
      double excess = f.value(w, p);
      if (excess - f.value(w, y) >= descent) {
        double[] g = f.gradient(w, p);
        double square = Vectors.dot(g, g);
        return square == 0 ? p : projection.apply(Vectors.plus(p, -excess / square, g));
      }
    }
    // Only rounding can make the search fail, where y is p as nearly as can be told.
    return p;
  }
}
