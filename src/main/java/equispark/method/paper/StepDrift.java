package equispark.method.paper;

import equispark.linalg.Curvature;
import equispark.linalg.DenseMatrix;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.equilibrium.DenseAffine;
import java.util.List;

/**
 * How an affine member's extragradient step z − x can change when x changes by Δ: it stays within
 * radius · ‖Δ‖ of its old value less pull · Δ, whichever constraints are active.
 *
 * <p>Let A = ρ(P − Q) with ‖A‖ ≤ k, and let y change by s and z by t. A prox is firmly nonexpansive
 * in its centre, so ‖s‖² ≤ ⟨s, Δ − AΔ⟩ and ‖t‖² ≤ ⟨t, Δ − As⟩. Both bounds follow from these.
 */
record StepDrift(double pull, double radius) {
  /** The best that holds for all dense affine members of a block. */
  static StepDrift of(List<Member<Equilibrium>> members, double k) {
    return k < 1 && members.stream().map(Member::model).allMatch(StepDrift::allowsSemidefinite)
        ? semidefinite(k)
        : general(k);
  }

  /** For any A: ‖s‖ ≤ (1 + k)‖Δ‖, and ‖t − Δ‖ ≤ (‖Δ + As‖ + ‖Δ − As‖)/2. */
  private static StepDrift general(double k) {
    return new StepDrift(0, Math.hypot(1, k * (1 + k)));
  }

  /**
   * For a symmetric positive semidefinite A, where −⟨a, Ab⟩ ≤ k‖a − b‖²/4. With ‖Δ‖ = 1, S = ‖s −
   * Δ/2‖ and T = ‖t − Δ/2‖, that gives S² ≤ 1/4 + kS²/2 and T² ≤ 1/4 + k(S + T)²/4.
   */
  private static StepDrift semidefinite(double k) {
    double s = 1 / Math.sqrt(4 - 2 * k);
    return new StepDrift(0.5, (k * s + Math.sqrt(4 * k * s * s + 4 - k)) / (4 - k));
  }

  private static boolean allowsSemidefinite(Equilibrium model) {
    if (!(model instanceof DenseAffine affine) || affine.difference().length == 0) {
      return true;
    }
    int m = affine.dimension();
    DenseMatrix difference = new DenseMatrix(m, m, affine.difference());
    double slack = Tolerances.NEARLY_SEMIDEFINITE * difference.norm();
    return difference.isSymmetric(slack) && Curvature.isSemidefinite(difference, slack);
  }
}
