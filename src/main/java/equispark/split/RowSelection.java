package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.InteriorPoint;
import equispark.interior.Iterate;
import equispark.interior.Largest;
import equispark.interior.Polish;
import equispark.linalg.Vectors;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Lets F select among the solutions of a split model, by a second problem on their {@link Face}.
 */
record RowSelection(RowKkt kkt, RowBlock.Plan plan, InteriorPoint.Observer observer) {
  /** The passes that are tried before the second problem's path. */
  private static final int QUICK_PASSES = 4;

  /**
   * From a solution at which the equations have been evaluated, and with F's {@link #weight}. Tells
   * whether the steps have found their point; if not, it stays where it is.
   */
  boolean select(double weight, boolean program) {
    Face face = Face.of(plan, program);
    Arrow first = plan.arrow();
    // The face takes the solution's own sizes, where they are above the usual ones.
    double growth = Math.max(1, kkt.ask(RowSelection::growth).get().value());
    kkt.editParts((part, shared) -> face.enter(part));
    kkt.use(face.arrow());
    kkt.use(Regime.ofSelection(weight / (growth * growth)));
    boolean found = false;
    try {
      kkt.edit(Polish::begin);
      kkt.evaluate(true);
      kkt.editParts((part, shared) -> face.level(part));
      found = solve();
    } finally {
      boolean selected = found;
      kkt.editParts(
          (part, shared) -> face.leave(part, part.ofRows ? first.row() : first.border(), selected));
      kkt.use(first);
      kkt.use(Regime.SOLVING);
    }
    return found;
  }

  private static Largest growth(Iterate point) {
    return new Largest(
        Vectors.max(
            point.n,
            at -> point.kind[at].isVariable() ? Math.abs(point.u[at]) / point.size[at] : 0));
  }

  private boolean solve() {
    kkt.edit(point -> point.save(Iterate.Slot.START));
    if (new Polish(kkt).run(QUICK_PASSES, false, Tolerances.EXACT) <= Tolerances.EXACT) {
      return true;
    }
    for (boolean embedded : kkt.form().affine() ? List.of(false, true) : List.of(true)) {
      kkt.edit(point -> point.restore(Iterate.Slot.START));
      if (InteriorPoint.solve(kkt, embedded, observer).error() <= Tolerances.ACCEPTED) {
        return true;
      }
    }
    return false;
  }

  /**
   * The weight at which F does the usual work over a variable's usual size; none unless it holds
   * every variable.
   */
  OptionalDouble weight() {
    SplitSystem system = kkt.system;
    kkt.use(Regime.ofSelection(1));
    List<Totals> exponents = Units.exponents(kkt);
    int n = system.row().size();
    SplitSystem.Role[] roles = Part.roles(system);
    double[] works = new double[roles.length];
    for (int part = 0; part < 2; part++) {
      SplitSystem.Level level = part == 0 ? system.row() : system.border();
      for (int e = 0; e < level.rows().length; e++) {
        int i = part * n + level.rows()[e];
        double log =
            Units.logarithm(exponents.get(part), e)
                - (part == 0 ? -Math.log((double) plan.rows()) / Math.log(2) : 0);
        if (level.rows()[e] == level.columns()[e]
            && roles[i] == SplitSystem.Role.VARIABLE
            && !Double.isNaN(log)) {
          works[i] +=
              Math.scalb(kkt.border.units.sizes()[i] * kkt.border.units.sizes()[i], (int) log);
        }
      }
    }
    kkt.use(Regime.SOLVING);
    double weight = kkt.border.units.work() / Vectors.maxAbs(works);
    boolean holds =
        !Vectors.any(works.length, i -> works[i] == 0 && roles[i] == SplitSystem.Role.VARIABLE);
    return holds && weight > 0 && Double.isFinite(weight)
        ? OptionalDouble.of(weight)
        : OptionalDouble.empty();
  }
}
