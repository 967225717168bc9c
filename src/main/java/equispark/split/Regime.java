package equispark.split;

import equispark.formula.SplitSystem;
import java.io.Serializable;

/**
 * Which equations a step is for.
 *
 * @param operator θ, the weight of V
 * @param selection ε, the weight of F
 * @param stiffness its weight in the Jacobian, where it may stay as a proximal term
 * @param share the size of the forces that matter, over that of V's
 * @param pull of a proximal term that holds the variables near their centre, in usual sizes
 * @param elastic whether constraints may be violated, at a quadratic cost
 * @param polishing whether sides are held or free, and change when their signs are wrong
 */
record Regime(
    double operator,
    double selection,
    double stiffness,
    double share,
    double pull,
    boolean elastic,
    boolean polishing)
    implements Serializable {
  static final Regime SOLVING = pulled(0);
  static final Regime LEAST_VIOLATION = new Regime(0, 0, 0, 1, 0, true, false);

  /** F alone, times a weight. */
  static Regime ofSelection(double weight) {
    return new Regime(0, weight, weight, 1, 0, false, false);
  }

  /** V with a small share of F. */
  static Regime selecting(double weight, double share) {
    return new Regime(1, weight, weight, share, 0, false, false);
  }

  static Regime pulled(double pull) {
    return new Regime(1, 0, 0, 1, pull, false, false);
  }

  Regime polished() {
    return new Regime(operator, selection, stiffness, share, pull, elastic, true);
  }

  Regime withoutSelection() {
    return new Regime(operator, 0, stiffness, share, pull, elastic, polishing);
  }

  /** Puts its factors among the shared values, after so many unknowns. */
  void weigh(double[] shared, int unknowns) {
    shared[unknowns + SplitSystem.Factor.OPERATOR.place] = operator;
    shared[unknowns + SplitSystem.Factor.SELECTION.place] = selection;
    shared[unknowns + SplitSystem.Factor.STIFFNESS.place] = stiffness;
    shared[unknowns + SplitSystem.Factor.CURVED.place] = 1;
  }

  /** Whether Newton's steps meet its equations exactly. */
  boolean isAffine(SplitSystem system) {
    return system.affine() && (stiffness == 0 || system.affineSelection());
  }

  double shift() {
    return polishing ? Tolerances.POLISH_SHIFT : Tolerances.PATH_SHIFT;
  }
}
