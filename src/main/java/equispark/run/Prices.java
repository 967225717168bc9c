package equispark.run;

import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.Multipliers;
import equispark.method.NaturalResidual;
import equispark.method.Resolvent;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The multipliers of C at a solution, in the user's units and with quadprog's signs: V + Aᵀλ_A +
 * Aeqᵀλ_Aeq − λ_lb + λ_ub + Σ λ ∇g = 0. V is the weighted mean of the equilibria; without any it is
 * F, less what the maps resist.
 *
 * @param multipliers by the name of their part of C
 * @param binding the maps that hold x in place, strongest first
 */
public record Prices(Map<String, double[]> multipliers, List<String> binding) {
  public static final Prices NONE = new Prices(Map.of(), List.of());

  /** A hint serves if it leaves no more than this share of V. */
  private static final double BALANCED = 1e-7;

  /** With those of the bounds, which are positive at an upper one, added to the others. */
  public static Prices of(Map<String, double[]> named, double[] ofBounds, List<String> binding) {
    Map<String, double[]> all = new LinkedHashMap<>();
    Stream.of("A", "Aeq").forEach(part -> all.put(part, new double[0]));
    all.putAll(new TreeMap<>(named));
    all.put("lb", Vectors.map(ofBounds, each -> Math.max(0, -each)));
    all.put("ub", Vectors.map(ofBounds, each -> Math.max(0, each)));
    return new Prices(all, binding);
  }

  static Prices at(double[] x, Method.Context context, Residuals residuals, Evidence evidence) {
    Problem problem = context.problem();
    Polyhedron set = problem.set();
    Multipliers found = evidence.multipliers();
    if (problem.equilibria().count() > 0) {
      double share = 1 / context.survey().equilibriumWeight();
      double[] force = Vectors.times(share, residuals.force);
      found = balancing(x, force, Vectors.times(share, residuals.stiffness), context, found);
    } else if (problem.isFitted()) {
      double[] gradient = context.run(new Misfit(x, null)).gradient();
      double[] force = Vectors.times(2 / context.survey().mapWeight(), gradient);
      found = balancing(x, force, Vectors.filled(x.length, 2), context, null);
    }
    if (found == null) {
      return new Prices(Map.of(), evidence.binding());
    }
    double[] y = found.linear();
    IntToDoubleFunction price =
        r -> y[r] == 0 || (y[r] < 0 && !set.isEquality(r)) ? 0 : y[r] / set.length(r);
    Map<String, double[]> named = new LinkedHashMap<>();
    for (Polyhedron.Label rows : set.labels()) {
      named.put(rows.name(), Vectors.of(rows.count(), r -> price.applyAsDouble(rows.first() + r)));
    }
    for (int i = 0; i < found.curved().size(); i++) {
      double[] prices = Vectors.map(found.curved().get(i), each -> Math.max(0, each));
      named.put(problem.curved().get(i).name(), prices);
    }
    return of(named, Vectors.from(y, set.rowCount()), evidence.binding());
  }

  /**
   * The method's own, if they are of one operator without kinks and a multiple of them balances V.
   * Else those of the residual's step: several members have other weights in the method's sum, and
   * a balance in the user's units would hide that where a variable is large.
   */
  private static @Nullable Multipliers balancing(
      double[] x,
      double[] force,
      double[] diagonal,
      Method.Context context,
      @Nullable Multipliers hint) {
    Problem problem = context.problem();
    boolean one = problem.isMean() || problem.equilibria().count() == 1;
    if (!Vectors.isFinite(force)) {
      return null;
    } else if (hint != null && one && context.survey().kinked().isEmpty()) {
      double[] push = Vectors.times(-1, force);
      double[] normal = hint.normal(x, problem, Double.POSITIVE_INFINITY);
      double share = NaturalResidual.share(push, normal);
      if (Vectors.norm(Vectors.plus(push, -share, normal)) <= BALANCED * Vectors.norm(push)) {
        return hint.times(share);
      }
    }
    try {
      return Resolvent.ofMean(context, x, force, diagonal).multipliers();
    } catch (NumericalException illConditioned) {
      return null;
    }
  }
}
