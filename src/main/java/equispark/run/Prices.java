package equispark.run;

import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.Multipliers;
import equispark.method.NaturalResidual;
import equispark.method.Resolvent;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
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

  static Prices at(double[] x, Method.Context context, Residuals residuals, Evidence evidence) {
    Problem problem = context.problem();
    MemberSurvey survey = context.survey();
    Optional<Multipliers> multipliers = Optional.ofNullable(evidence.multipliers());
    if (problem.equilibria().count() > 0) {
      double share = 1 / survey.equilibriumWeight();
      multipliers =
          balancing(
              x,
              Vectors.times(share, residuals.force()),
              Vectors.times(share, residuals.stiffness()),
              context,
              evidence.multipliers());
    } else if (problem.isFitted()) {
      double[] gradient = context.run(new Misfit(x, null)).gradient();
      multipliers =
          balancing(
              x,
              Vectors.times(2 / survey.mapWeight(), gradient),
              Vectors.filled(x.length, 2),
              context,
              null);
    }
    return new Prices(
        multipliers.map(found -> named(problem, found)).orElse(Map.of()), evidence.binding());
  }

  /**
   * The method's own if a multiple of them balances V, and else those of the residual's step. They
   * do not where members have other weights in the method's sum, or at a kink.
   */
  private static Optional<Multipliers> balancing(
      double[] x,
      double[] force,
      double[] diagonal,
      Method.Context context,
      @Nullable Multipliers hint) {
    if (!Vectors.isFinite(force)) {
      return Optional.empty();
    }
    Problem problem = context.problem();
    List<Member<Equilibrium>> kinked = context.survey().kinked();
    if (hint != null && kinked.isEmpty()) {
      double[] push = Vectors.times(-1, force);
      double[] normal = hint.normal(x, problem, Double.POSITIVE_INFINITY);
      double share = NaturalResidual.share(push, normal);

      if (Vectors.norm(Vectors.plus(push, -share, normal)) <= BALANCED * Vectors.norm(push)) {
        return Optional.of(hint.times(share));
      }
    }

    try {
      return Optional.of(Resolvent.ofMean(context, x, force, diagonal).multipliers());
    } catch (NumericalException illConditioned) {

      return Optional.empty();
    }
  }

  private static Map<String, double[]> named(Problem problem, Multipliers found) {
    Polyhedron set = problem.set();
    double[] multipliers = found.linear();
    Map<String, double[]> named = new LinkedHashMap<>();
    for (Polyhedron.Label label : set.labels()) {
      named.put(
          label.name(),
          IntStream.range(label.first(), label.first() + label.count())
              .mapToDouble(
                  r ->
                      multipliers[r] == 0
                          ? 0
                          : set.isEquality(r)
                              ? multipliers[r] / set.length(r)
                              : Math.max(0, multipliers[r] / set.length(r)))
              .toArray());
    }
    for (int i = 0; i < found.curved().size(); i++) {
      named.put(
          problem.curved().get(i).name(),
          Arrays.stream(found.curved().get(i)).map(each -> Math.max(0, each)).toArray());
    }
    double[] ofBounds = Arrays.copyOfRange(multipliers, set.rowCount(), multipliers.length);
    named.put("lb", Arrays.stream(ofBounds).map(each -> Math.max(0, -each)).toArray());
    named.put("ub", Arrays.stream(ofBounds).map(each -> Math.max(0, each)).toArray());
    return named;
  }
}
