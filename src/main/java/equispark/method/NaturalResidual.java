package equispark.method;

import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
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
  static final double ON_SIDE = 1e-11;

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
   */
  public record Step(double length, int variable) {}

  /** Any multipliers may serve as a hint: only sides that x lies on count. */
  public static NaturalResidual at(double[] x, Method.Context context, @Nullable Multipliers hint) {
    Problem problem = context.problem();
    return new NaturalResidual(
        x,
        hint == null || (Projector.isQuick(problem.set()) && problem.curved().isEmpty())
            ? null
            : hint.activeAt(x, problem).normal(x, problem),
        context.tolerance() * Vectors.size(x),
        !context.survey().kinked().isEmpty());
  }

  /** The multiple of a normal, not negative, that is nearest to a push. */
  public static double share(double[] push, double[] normal) {
    double length = Vectors.norm(normal);
    return length == 0
        ? 0
        : Math.max(0, Vectors.dot(push, Vectors.times(1 / length, normal))) / length;
  }

  /** Each variable's slope in its own equation, where it is known. */
  public double[] slopes(Equilibrium model) {
    return model instanceof AffineEquilibrium affine
        ? affine.diagonal()
        : model.differentiable().map(own -> own.at(x).diagonal()).orElse(new double[0]);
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

  /** For a member whose kinks count whole, the y. */
  public Optional<double[]> resolvent(
      Member<Equilibrium> member, double size, Workspace workspace) {
    return exactKinks && MemberSurvey.isKinked(member.model())
        ? Optional.of(
            Resolvent.of(
                    workspace.feasibleSet(),
                    x,
                    new double[x.length],
                    Vectors.filled(x.length, size),
                    List.of(member),
                    new double[] {1})
                .point())
        : Optional.empty();
  }

  /** For an operator with this value at x, this size and this D. */
  public Step of(double[] value, double size, double[] diagonal, Workspace workspace) {
    if (!Vectors.isFinite(value)) {
      return new Step(Vectors.size(x), -1);
    }
    double[] push = Vectors.times(-1 / size, value);
    Step even = new Step(of(push, workspace), -1);
    double[] left = normal == null ? push : Vectors.plus(push, -share(push, normal), normal);
    int[] faint =
        Vectors.where(
            x.length, j -> diagonal[j] < size && Math.abs(left[j]) * size > allowed * diagonal[j]);
    if (faint.length == 0 || even.length > allowed) {
      return even;
    }
    try {
      double[] step =
          Vectors.minus(
              Resolvent.of(workspace.feasibleSet(), x, value, diagonal, List.of(), new double[0])
                  .point(),
              x);
      int worst =
          Arrays.stream(faint)
              .boxed()
              .max(Comparator.comparingDouble(j -> Math.abs(step[j])))
              .orElseThrow();
      return Math.abs(step[worst]) > allowed ? new Step(Math.abs(step[worst]), worst) : even;
    } catch (NumericalException illConditioned) {
      return even;
    }
  }

  /**
   * ‖x − P_C(x + push)‖. As x = P_C(x + n) for a normal n, and projections do not spread points,
   * ‖push − n‖ is a bound.
   */
  public double of(double[] push, Workspace workspace) {
    double bound =
        Vectors.norm(normal == null ? push : Vectors.plus(push, -share(push, normal), normal));
    if (normal != null && bound <= allowed) {
      return bound;
    }
    try {
      double moved = Vectors.distance(x, workspace.project(Vectors.plus(x, 1, push)));
      // Where sides meet at a tiny angle, the rounding of x alone moves its projection that far.
      return moved > allowed && moved < NARROW_MISS * allowed
          ? Math.min(
              moved,
              Vectors.norm(
                  new Projector(workspace.set().tangentCone(x, ON_SIDE * Vectors.size(x)))
                      .apply(push)))
          : moved;
    } catch (NumericalException illConditioned) {
      return bound;
    }
  }
}
