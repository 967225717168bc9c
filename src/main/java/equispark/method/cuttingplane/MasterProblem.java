package equispark.method.cuttingplane;

import equispark.guard.Text;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.Method;
import equispark.method.Multipliers;
import equispark.problem.Problem;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The driver's side of {@link CuttingPlane}: the relaxation on the slice, and what members need to
 * cut it.
 */
final class MasterProblem {
  final AffineLocation located;
  final Relaxation relaxation;
  final @Nullable TangentConeCuts anchor;

  /** Whether affine members must cut as any other does, since C has hidden variables. */
  final boolean lacksAnchor;

  /** The point of least misfit, once it is known. */
  double @Nullable [] leastMisfit;

  private final Problem problem;
  private final Slice slice;
  private final Selector selector;
  private final LeastMisfit misfit;
  private final double originLength;

  private MasterProblem(AffineLocation located, Method.Context context) {
    this.located = located;
    problem = context.problem();
    slice = Slice.of(located);
    selector = new Selector(problem, slice, located);
    relaxation = new Relaxation(context, located, slice, selector);
    originLength = Vectors.norm(relaxation.point());
    AffineSum sum = located.sum();
    // One member is its own sum, so it has no objection to any point of the slice.
    boolean several = located.members().count() > 1 && !problem.isMean();
    lacksAnchor = several && located.set().dimension() > problem.dimension();
    anchor =
        sum == null || !several || lacksAnchor
            ? null
            : TangentConeCuts.of(located, slice, sum.rotates());
    misfit = new LeastMisfit(context);
    relaxation.selectBy(isFitting() ? misfit::at : null);
  }

  /**
   * A slice through a far point has that point's rounding, so it is laid again through a near one.
   */
  static MasterProblem reducedTo(AffineLocation located, Method.Context context) {
    MasterProblem master = new MasterProblem(located, context);
    double[] x = master.relaxation.solve();
    boolean far = master.originLength > Tolerances.FAR_ORIGIN * Vectors.size(x);
    return far && located.linearised() == null
        ? new MasterProblem(located.from(context.problem(), x), context)
        : master;
  }

  /**
   * The point that F selects. The relaxation has a little slack, but a user expects a bound to hold
   * to the bit.
   */
  double[] select() {
    return problem.set().clamp(relaxation.solve());
  }

  /** Whether the misfit still selects in F's place, so that the maps do not cut. */
  boolean isFitting() {
    return problem.isFitted() && leastMisfit == null;
  }

  /** Takes x as the point of least misfit, and lets F select among its like. */
  void endFitting(double[] x) {
    double[] pressed = Multipliers.within(problem.set(), located.set(), selector.multipliers(true));
    if (!selector.isFixed()) {
      misfit.equalities(x, pressed).ifPresentOrElse(relaxation::add, selector::fix);
    }
    relaxation.selectBy(null);
    leastMisfit = x;
  }

  /** For the last selected point. */
  Evidence evidence() {
    Multipliers multipliers =
        problem.equilibria().count() > 0 || leastMisfit != null
            ? located.multipliers(problem)
            : new Multipliers(
                located.given(selector.multipliers(false)),
                Multipliers.of(selector.solver, problem.curved()));
    return new Evidence("", multipliers, selector.binding());
  }

  Optional<String> warning() {
    String text =
        "the affine members curve by only %s of their size in some direction; if they are meant to be flat there, give their data to full precision";
    boolean weak = located.linearised() == null && slice.weakest() <= Tolerances.DOUBTFUL_CURVATURE;
    return weak ? Optional.of(text.formatted(Text.number(slice.weakest()))) : Optional.empty();
  }

  /** A violation at x that is only rounding. */
  double floor(double[] x) {
    return Tolerances.FLOOR * (Vectors.norm(x) + originLength + Tolerances.LEAST_SIZE);
  }
}
