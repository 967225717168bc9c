package equispark.method.paper;

import static equispark.method.paper.PointReduction.Rule.FURTHEST;

import equispark.guard.BadInputException;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Condition;
import equispark.method.NoAnswerException;
import equispark.method.Parameters;
import equispark.problem.FeasibleSet;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The parallel hybrid extragradient method of Hieu, Muu and Anh, reconstructed from its description
 * in Hieu's paper. It converges to the point of Ω nearest x₀.
 */
public sealed class Phem extends PublishedMethod {
  @Override
  public String key() {
    return "phem";
  }

  @Override
  double[] step(long n, double[] x, ParallelSteps steps, Context context) {
    double[] z = steps.equilibria(FURTHEST, x);
    double[] u = steps.maps(FURTHEST, z, x, 1 - context.parameters().alpha(n));
    // C_n holds what is nearer to u than to x.
    return projected(context, x, u, x, 0);
  }

  /**
   * The projection of x₀ on C, on {v: ‖u − v‖² ≤ ‖w − v‖² + slack}, and on Q_n, which lies beyond x
   * as seen from x₀.
   */
  static double[] projected(Context context, double[] x, double[] u, double[] w, double slack) {
    Problem problem = context.problem();
    double[] start = problem.selection().zero();
    double[] towardsW = direction(u, w);
    double[] towardsStart = direction(x, start);
    double[] offsets = {
      (Vectors.dot(towardsW, Vectors.plus(w, 1, u)) + slack) / 2, Vectors.dot(towardsStart, x)
    };
    Polyhedron cut = problem.set().and(DenseMatrix.ofRows(towardsW, towardsStart), offsets);
    try {
      return new FeasibleSet(cut, problem.curved(), problem.start()).projector().apply(start);
    } catch (EmptySetException empty) {
      throw NoAnswerException.undecided("phem's two half-spaces have no common point in C");
    }
  }

  /** to − from, or zero if that is only rounding: the half-space is then the whole space. */
  private static double[] direction(double[] from, double[] to) {
    return Vectors.distance(from, to) <= Tolerances.NO_DIRECTION * Vectors.norm(to)
        ? new double[to.length]
        : Vectors.minus(to, from);
  }

  @Override
  public double[] start(Problem problem, Parameters parameters) {
    requireCombinable(problem);
    BadInputException.require(
        problem.selection().isDistance(),
        "problem.selection",
        "phem finds the point nearest its start, so it takes nearest-to and no other F");
    return problem.selection().zero();
  }

  @Override
  public Optional<String> remark(Problem problem, Parameters parameters) {
    return Optional.empty();
  }

  @Override
  public Set<Condition> conditions(Parameters parameters) {
    Set<Condition> needed = super.conditions(parameters);
    needed.remove(Condition.BETA);
    return needed;
  }

  @Override
  public String faultOfAlpha(double scale, double power) {
    boolean below = scale <= 1 && (power > 0 || (power == 0 && scale < 1));
    return below ? "" : "must stay in [0, 1] and not tend to 1";
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    List<String> warnings = super.warnings(problem, parameters);
    double[] own = start(problem, parameters);
    if (Vectors.distance(parameters.start().orElse(own), own) > 0) {
      warnings.add("phem starts at problem.selection.nearest-to and ignores method.start");
    }
    return warnings;
  }

  /**
   * The same with Halpern's step, which draws u towards x₀ and not towards x_n. It is a
   * reconstruction too.
   */
  public static final class Halpern extends Phem {
    @Override
    public String key() {
      return "phem-halpern";
    }

    @Override
    double[] step(long n, double[] x, ParallelSteps steps, Context context) {
      double[] start = context.problem().selection().zero();
      double alpha = context.parameters().alpha(n);
      double[] z = steps.equilibria(FURTHEST, x);
      // The u_j furthest from x has the S_j z furthest from the point that would give x itself.
      double[] centre = Vectors.towards(x, -alpha / (1 - alpha), start);
      double[] u =
          alpha == 1 ? start : Vectors.towards(steps.maps(FURTHEST, z, centre, 1.0), alpha, start);
      // α‖x₀ − v‖² + (1 − α)‖x − v‖² is ‖w − v‖² + α(1 − α)‖x₀ − x‖².
      double[] w = Vectors.towards(x, alpha, start);
      return projected(context, x, u, w, alpha * (1 - alpha) * Vectors.squaredDistance(start, x));
    }

    @Override
    public String faultOfAlpha(double scale, double power) {
      return scale <= 1 && (power > 0 || scale == 0) ? "" : "must stay in [0, 1] and tend to 0";
    }
  }
}
