package equispark.method.cuttingplane;

import equispark.guard.Text;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.MemberCut;
import equispark.method.Method;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The driver's side of {@link CuttingPlane}: the relaxation on the slice, and what members need to
 * cut it.
 */
final class MasterProblem {

  private final Problem problem;
  private final Polyhedron set;

  private final Slice slice;
  private final double originLength;
  private final Relaxation relaxation;
  private final AffineLocation located;
  private final @Nullable TangentConeCuts anchor;
  private final boolean lacksAnchor;

  /** While it is not null, it selects in F's place. */
  private @Nullable LeastMisfit misfit;

  private double @Nullable [] leastMisfit;

  private MasterProblem(AffineLocation located, Method.Context context) {
    problem = context.problem();
    set = problem.set();

    this.located = located;
    slice = Slice.of(located);
    originLength =
        Vectors.norm(
            located
                .units()
                .over(set.dimension())
                .times(Arrays.copyOf(slice.origin(), set.dimension())));
    relaxation = new Relaxation(context, located, slice);
    AffineSum sum = located.sum();
    // One member is its own sum, so it has no objection to any point of the slice.
    boolean several = located.members().count() > 1 && !problem.isMean();
    lacksAnchor = several && located.set().dimension() > set.dimension();
    anchor =
        sum == null || !several || lacksAnchor
            ? null
            : TangentConeCuts.of(located, slice, sum.rotates());
    if (problem.isFitted()) {
      misfit = new LeastMisfit(context);
      relaxation.selectBy(misfit::at);
    }
  }

  /**
   * A slice through a far point has that point's rounding, so it is laid again through a near one.
   */
  static MasterProblem reducedTo(AffineLocation located, Method.Context context) {
    MasterProblem master = new MasterProblem(located, context);
    double[] x = master.relaxation.solve();
    return located.bends() != null || master.originLength <= Tolerances.FAR_ORIGIN * Vectors.size(x)
        ? master
        : new MasterProblem(located.from(context.problem(), x), context);
  }

  /** Whether the point of least misfit is still being sought, so that the maps do not cut. */
  boolean isFitting() {
    return misfit != null;
  }

  /** Takes x as that point, and lets F select among its like. */
  void endFitting(double[] x) {
    double[] pressed = relaxation.selector().multipliers(true);
    int tangents = located.set().rowCount() - set.rowCount();
    int[] held =
        Vectors.where(
            set.rowCount() + x.length, c -> pressed[c < set.rowCount() ? c : c + tangents] != 0);
    Optional<List<MemberCut>> equalities =
        relaxation.selector().isFixed()
            ? Optional.empty()
            : Objects.requireNonNull(misfit).equalities(x, held);
    equalities.ifPresentOrElse(relaxation::add, relaxation.selector()::fix);
    relaxation.selectBy(null);
    leastMisfit = x;
    misfit = null;
  }

  double @Nullable [] leastMisfit() {
    return leastMisfit;
  }

  /** For the last selected point. */
  Evidence evidence() {
    Selector selector = relaxation.selector();
    return new Evidence(
        "",
        problem.equilibria().count() == 0 && leastMisfit == null
            ? selector.withCurved(located.given(selector.multipliers(false)))
            : located.multipliers(problem),
        selector.binding());
  }

  /** Whether affine members must cut as any other does, since C has hidden variables. */
  boolean lacksAnchor() {
    return lacksAnchor;
  }

  List<String> warnings() {
    return located.bends() != null || slice.weakest() > Tolerances.DOUBTFUL_CURVATURE
        ? List.of()
        : List.of(
            "the affine members curve by only "
                + Text.number(slice.weakest())
                + " of their size in some direction; if they are meant to be flat there, give their data to full precision");
  }

  void add(List<MemberCut> cuts) {
    relaxation.add(cuts);
  }

  AffineLocation located() {
    return located;
  }

  Relaxation relaxation() {
    return relaxation;
  }

  @Nullable TangentConeCuts anchor() {
    return anchor;
  }

  /** A violation at x that is only rounding. */
  double floor(double[] x) {
    return Tolerances.FLOOR * (Vectors.norm(x) + originLength + Tolerances.LEAST_SIZE);
  }

  /** Takes in a round's cuts, and tells whether one excludes the last point. */
  boolean add(DeepestCuts offers) {
    return relaxation.add(offers);
  }

  /**
   * The point that F selects. The relaxation has a little slack, but a user expects a bound to hold
   * to the bit.
   */
  double[] select() {
    return set.clamp(relaxation.solve());
  }
}
