package equispark.split;

import equispark.formula.SplitSystem;
import equispark.linalg.Vectors;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Lets F select among the solutions of a split model. The sides that hold at the end of the path
 * hold for every solution. With those fixed, a small share of F joins the forces. Then it is taken
 * out again, but stays in the Jacobian, so that the steps back to a solution leave what F has
 * chosen.
 */
record RowSelection(Arrow arrow, SplitPath path) {
  /** The passes that are tried before F's own path. */
  private static final int QUICK_PASSES = 5;

  /**
   * From a solution, which stays in its slot, and with F's {@link #weight}. Tells whether the steps
   * have found their point.
   */
  boolean select(double usual) {
    arrow.edit(
        (point, shared) -> {
          point.fixHeld();
          point.save(Iterate.Slot.SOLUTION);
        });
    boolean linear =
        arrow.system.affine() && arrow.system.operator() == SplitSystem.Curving.CONSTANT;
    double share = linear ? 1 : Tolerances.SELECTING;
    Regime selecting = Regime.selecting(share * usual, share);
    arrow.use(selecting);
    arrow.addUp();
    boolean found = path.polish(QUICK_PASSES);
    if (!found) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.SOLUTION));
      found = path.follow();
    }
    if (found) {
      arrow.edit(
          (point, shared) -> {
            point.fixHeld();
            point.restoreMultipliers(Iterate.Slot.SOLUTION);
          });
      arrow.use(selecting.withoutSelection());
      // Constant forces balance the first solution's multipliers everywhere.
      found = linear || path.polish(Tolerances.POLISH_PASSES);
    }
    arrow.use(Regime.SOLVING);
    return found;
  }

  /**
   * The weight at which F does the usual work over a variable's usual size; none unless it holds
   * every variable.
   */
  OptionalDouble weight() {
    SplitSystem system = arrow.system;
    arrow.use(Regime.ofSelection(1));
    List<Totals> exponents = arrow.ask(Units::exponents);
    int n = system.row().size();
    SplitSystem.Role[] roles = Iterate.roles(system);
    double[] works = new double[roles.length];
    for (int part = 0; part < 2; part++) {
      SplitSystem.Level level = part == 0 ? system.row() : system.border();
      for (int e = 0; e < level.rows().length; e++) {
        int i = part * n + level.rows()[e];
        double log = Units.logarithm(exponents.get(part), e) - Units.weight(exponents.get(part));
        if (level.rows()[e] == level.columns()[e]
            && roles[i] == SplitSystem.Role.VARIABLE
            && !Double.isNaN(log)) {
          works[i] +=
              Math.scalb(arrow.border.units.sizes()[i] * arrow.border.units.sizes()[i], (int) log);
        }
      }
    }
    arrow.use(Regime.SOLVING);
    double weight = arrow.border.units.work() / Vectors.maxAbs(works);
    boolean holds =
        !Vectors.any(works.length, i -> works[i] == 0 && roles[i] == SplitSystem.Role.VARIABLE);
    return holds && weight > 0 && Double.isFinite(weight)
        ? OptionalDouble.of(weight)
        : OptionalDouble.empty();
  }
}
