package equispark.method;

import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Member;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The one measure of whether x solves an operator: the length of the step to the y in C that solves
 * the inequality for V(x) + D(y − x). The diagonal D is the member's size L, and less for a
 * variable whose own slope is far smaller. So a slope that fades on the way to infinity, or a
 * variable in tiny units, has a long step although its force is small.
 *
 * @param probes around x; null if no member needs them to measure its size
 * @param normal a vector that is normal to C at x; where it balances V, that spares the projection
 * @param allowed the tolerance, as a distance
 * @param exactKinks whether a member's kinks count whole, and not by one subgradient
 */
public record NaturalResidual(
    double[] x,
    @Nullable ScaleProbes probes,
    double @Nullable [] normal,
    double allowed,
    boolean exactKinks)
    implements Serializable {
  /** A point this near a side, relative to 1 + ‖x‖, lies on it. */
  private static final double ON_SIDE = 1e-11;

  /** A residual within this factor of the tolerance is measured again, on the tangent cone. */
  private static final double NARROW_MISS = 100;

  /** Newton's step in one variable may be so many times the tolerance. */
  private static final double OWN_STEP = 1e4;

  /** No step is longer than so many times 1 + ‖x‖, lest its rounding count. */
  private static final double LONGEST = 1e6;

  /**
   * The step of one operator.
   *
   * @param size its L
   * @param variable the one whose small slope made it long; else −1
   * @param resolvent its y, for a member whose kinks count whole
   */
  public record Step(
      double length, double size, double[] diagonal, int variable, double @Nullable [] resolvent) {}

  /**
   * At a point, or with probes at their centre.
   *
   * @param hint any multipliers may serve: only sides that x lies on count
   */
  public static NaturalResidual at(
      double[] point, Method.Context context, @Nullable Multipliers hint, boolean probing) {
    ScaleProbes probes = probing ? ScaleProbes.at(point, context) : null;
    double[] x = probes == null ? point : probes.centre();
    double[] normal =
        hint == null ? null : hint.normal(x, context.problem(), ON_SIDE * Vectors.size(x));
    boolean exactKinks = !context.survey().kinked().isEmpty();
    return new NaturalResidual(x, probes, normal, context.allowed(x), exactKinks);
  }

  /** The multiple of a normal, not negative, that is nearest to a push. */
  public static double share(double[] push, double[] normal) {
    double length = Vectors.norm(normal);
    return length == 0 ? 0 : Math.max(0, Vectors.dot(push, Vectors.withLength(1, normal))) / length;
  }

  private double[] diagonal(double[] value, double size, double[] slopes) {
    double[] diagonal = Vectors.filled(x.length, size);
    double longest = LONGEST * Vectors.size(x);
    for (int j = 0; j < slopes.length; j++) {
      double own = OWN_STEP * Math.abs(slopes[j]);
      if (own > 0 && own < size) {
        double least = Math.max(Double.MIN_NORMAL, Math.abs(value[j]) / longest);
        diagonal[j] = Math.min(size, Math.max(own, least));
      }
    }
    return diagonal;
  }

  /** For one member with this value at x. */
  public Step of(Member<Equilibrium> member, double[] value, Workspace workspace) {
    Equilibrium model = member.model();
    double size = 1;
    if (model instanceof AffineEquilibrium affine) {
      size = affine.scale(x) == 0 ? 1 : affine.scale(x);
    } else if (model instanceof ProxEquilibrium || Vectors.isFinite(value)) {
      size = 1 / Objects.requireNonNull(probes).rho(model.simplest(), workspace);
    }
    double[] diagonal = diagonal(value, size, model.slopes(x));
    if (model instanceof ProxEquilibrium prox) {
      double[] y = prox.prox(x, x, 1 / size, workspace::project);
      return new Step(Vectors.distance(x, y), size, diagonal, -1, null);
    } else if (!exactKinks || !model.isKinked()) {
      return smooth(value, size, diagonal, workspace);
    }
    double[] even = Vectors.filled(x.length, size);
    FeasibleSet set = workspace.feasibleSet();
    double[] y = Resolvent.of(set, x, new double[x.length], even, List.of(member), 1).point();
    return new Step(Vectors.distance(x, y), size, diagonal, -1, y);
  }

  /** For the mean: a round for its values, unless the probes are drawn in, and one for slopes. */
  public Step ofMean(Method.Context context) {
    ScaleProbes around = Objects.requireNonNull(probes);
    OperatorEquilibrium mean = MeanValues.member(context, around.points());
    double[] value = mean.value(x);
    Workspace workspace = new Workspace(context.problem().feasibleSet());
    if (!Vectors.isFinite(value)) {
      return smooth(value, 1, Vectors.filled(x.length, 1), workspace);
    }
    double size = 1 / around.rho(mean, workspace);
    boolean smooth = context.has(Trait.DIFFERENTIABLE);
    JacobianSum.Sum sum =
        smooth ? JacobianSum.at(x, null, exactKinks, context) : JacobianSum.Sum.NONE;
    Linearisation own =
        sum.padded(x.length).total().times(1 / context.survey().equilibriumWeight());
    if (!exactKinks) {
      return smooth(value, size, diagonal(value, size, own.diagonal()), workspace);
    }
    double[] even = Vectors.filled(x.length, size);
    double[] y = Resolvent.ofMean(context, x, own.value(), even).point();
    return new Step(Vectors.distance(x, y), size, even, -1, y);
  }

  private Step smooth(double[] value, double size, double[] diagonal, Workspace workspace) {
    if (!Vectors.isFinite(value)) {
      return new Step(Vectors.size(x), size, diagonal, -1, null);
    }
    double[] push = Vectors.times(-1 / size, value);
    Step even = new Step(of(push, workspace), size, diagonal, -1, null);
    double[] left = unbalanced(push);
    int[] faint =
        Vectors.where(
            x.length, j -> diagonal[j] < size && Math.abs(left[j]) * size > allowed * diagonal[j]);
    if (faint.length == 0 || even.length > allowed) {
      return even;
    }
    try {
      double[] y = Resolvent.of(workspace.feasibleSet(), x, value, diagonal, List.of()).point();
      double[] steps = Vectors.of(faint, j -> Math.abs(y[j] - x[j]));
      int worst = Vectors.argmax(steps);
      Step own = new Step(steps[worst], size, diagonal, faint[worst], null);
      return own.length > allowed ? own : even;
    } catch (NumericalException illConditioned) {
      return even;
    }
  }

  private double[] unbalanced(double[] push) {
    return normal == null ? push : Vectors.plus(push, -share(push, normal), normal);
  }

  /**
   * ‖x − P_C(x + push)‖. As x = P_C(x + n) for a normal n, and projections do not spread points,
   * ‖push − n‖ is a bound. It spares a costly projection, and overrules one that rounding has
   * spoilt.
   */
  public double of(double[] push, Workspace workspace) {
    double bound = Vectors.norm(unbalanced(push));
    boolean quick = Projector.isQuick(workspace.set()) && !workspace.feasibleSet().isCurved();
    if (normal != null && bound <= allowed && !quick) {
      return bound;
    }
    try {
      double moved = Vectors.distance(x, workspace.project(Vectors.plus(x, 1, push)));
      if (Math.min(moved, bound) <= allowed || moved >= NARROW_MISS * allowed) {
        return moved <= allowed ? moved : Math.min(moved, bound);
      }
      // Where sides meet at a tiny angle, the rounding of x alone moves its projection that far.
      Polyhedron cone = workspace.set().tangentCone(x, ON_SIDE * Vectors.size(x));
      return Math.min(moved, Vectors.norm(new Projector(cone).apply(push)));
    } catch (NumericalException illConditioned) {
      return bound;
    }
  }
}
