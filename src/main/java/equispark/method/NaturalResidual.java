package equispark.method;

import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Member;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one measure of whether x solves an operator: the length of the step to the y in C that solves
 * the inequality for V(x) + D(y − x). The diagonal D is the member's size L, and less for a
 * variable whose own slope is far smaller. So a slope that fades on the way to infinity, or a
 * variable in tiny units, has a long step although its force is small.
 *
 * @param normal a vector that is normal to C at x; where it balances V, that spares the projection
 * @param allowed the tolerance, as a distance
 * @param exactKinks whether a member's kinks count whole, and not by one subgradient
 */
public record NaturalResidual(
    double[] x, double @Nullable [] normal, double allowed, boolean exactKinks)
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
   * A step.
   *
   * @param variable the one whose small slope made it long; else −1
   * @param resolvent its y, for a member whose kinks count whole
   */
  public record Step(double length, int variable, double @Nullable [] resolvent) {
    static Step of(double length) {
      return new Step(length, -1, null);
    }
  }

  /** Any multipliers may serve as a hint: only sides that x lies on count. */
  public static NaturalResidual at(double[] x, Method.Context context, @Nullable Multipliers hint) {
    double near = ON_SIDE * Vectors.size(x);
    double[] normal = hint == null ? null : hint.normal(x, context.problem(), near);
    return new NaturalResidual(x, normal, context.allowed(x), !context.survey().kinked().isEmpty());
  }

  /** The multiple of a normal, not negative, that is nearest to a push. */
  public static double share(double[] push, double[] normal) {
    double length = Vectors.norm(normal);
    return length == 0 ? 0 : Math.max(0, Vectors.dot(push, Vectors.withLength(1, normal))) / length;
  }

  /** D. */
  public double[] diagonal(double[] value, double size, double[] slopes) {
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

  /** For one member with this value at x, this size and this D. */
  public Step of(
      Member<Equilibrium> member,
      double[] value,
      double size,
      double[] diagonal,
      Workspace workspace) {
    if (member.model() instanceof ProxEquilibrium prox) {
      return Step.of(Vectors.distance(x, prox.prox(x, x, 1 / size, workspace::project)));
    } else if (!exactKinks || !member.model().isKinked()) {
      return of(value, size, diagonal, workspace);
    }
    double[] even = Vectors.filled(x.length, size);
    FeasibleSet set = workspace.feasibleSet();
    double[] y = Resolvent.of(set, x, new double[x.length], even, List.of(member), 1).point();
    return new Step(Vectors.distance(x, y), -1, y);
  }

  /** The same for an operator that is smooth. */
  Step of(double[] value, double size, double[] diagonal, Workspace workspace) {
    if (!Vectors.isFinite(value)) {
      return Step.of(Vectors.size(x));
    }
    double[] push = Vectors.times(-1 / size, value);
    Step even = Step.of(of(push, workspace));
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
      return steps[worst] > allowed ? new Step(steps[worst], faint[worst], null) : even;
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
