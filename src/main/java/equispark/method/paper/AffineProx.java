package equispark.method.paper;

import equispark.engine.Workspace;
import equispark.linalg.Matrix;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.FeasibleSet;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.SparseAffine;

/**
 * The prox of any affine member over any C: the minimiser of ½⟨y, Hy⟩ − ⟨b, y⟩, with H = I + 2ρQ
 * and b = x − ρ((P − Q)w + q).
 */
public final class AffineProx {
  /** On a ball, so many projected gradient steps cost less than Newton's method does. */
  private static final int GRADIENT_STEPS = 200;

  private AffineProx() {}

  /** For the member at a position among some steps, and with their ρ. */
  public static void solve(
      AffineEquilibrium member,
      AffineSteps steps,
      int position,
      double[] w,
      double[] x,
      Workspace workspace,
      double[] out) {
    FeasibleSet set = workspace.feasibleSet();
    if (steps.serves(position)) {
      steps.prox(position, w, x, workspace.solver(), out);
      if (set.holdsCurved(out)) {
        return;
      }
    }
    double rho = steps.rho();
    Matrix q = member.quadratic();
    double[] force =
        member instanceof SparseAffine sparse
            ? sparse.difference().timesPlus(w, member.offset())
            : q == null ? member.operator(w) : Vectors.plus(member.operator(w), -2, q.times(w));
    double[] b = Vectors.plus(x, -rho, force);
    Vectors.copy(q == null ? workspace.project(b) : minimiser(q.times(2 * rho), b, workspace), out);
  }

  private static double[] minimiser(Matrix curvature, double[] pulled, Workspace workspace) {
    FeasibleSet set = workspace.feasibleSet();
    double[] y = pulled;
    // The eigenvalues of H lie between 1 and 1 plus that norm.
    double step = 2 / (2 + curvature.norm());
    for (int n = 0; set.isBall() && n < GRADIENT_STEPS; n++) {
      double[] gradient = Vectors.minus(curvature.timesPlus(y, y), pulled);
      double[] next = workspace.project(Vectors.plus(y, -step, gradient));
      if (Vectors.distance(next, y) <= Tolerances.NO_DIRECTION * step * Vectors.norm(next)) {
        return next;
      }
      y = next;
    }
    double[] guess = set.isCurved() ? workspace.project(y) : set.polyhedron().clamp(y);
    return set.solve(curvature.plusDiagonal(1).sparse(), Vectors.times(-1, pulled), guess)
        .orElseThrow(() -> new NumericalException("its prox could not be found"));
  }
}
