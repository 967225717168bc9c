package equispark.split;

import equispark.formula.SplitSystem;
import java.io.Serializable;

/**
 * Which forces the equations have.
 *
 * @param operator θ, the weight of V
 * @param selection ε, the weight of F
 * @param elastic whether constraints may be violated, at a quadratic cost
 */
record Regime(double operator, double selection, boolean elastic) implements Serializable {
  static final Regime SOLVING = new Regime(1, 0, false);
  static final Regime LEAST_VIOLATION = new Regime(0, 0, true);

  /** F alone, times a weight. */
  static Regime ofSelection(double weight) {
    return new Regime(0, weight, false);
  }

  /** Puts its factors among the shared values, after so many unknowns. */
  void weigh(double[] shared, int unknowns) {
    shared[unknowns + SplitSystem.Factor.OPERATOR.place] = operator;
    shared[unknowns + SplitSystem.Factor.SELECTION.place] = selection;
    shared[unknowns + SplitSystem.Factor.CURVED.place] = 1;
  }

  /** Whether Newton's steps meet its equations exactly. */
  boolean isAffine(SplitSystem system) {
    return (operator == 0 ? system.affineConstraints() : system.affine())
        && (selection == 0 || system.affineSelection());
  }
}
