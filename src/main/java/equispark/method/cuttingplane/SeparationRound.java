package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.DomainException;
import equispark.linalg.Vectors;
import equispark.method.MemberCut;
import equispark.method.Method;
import equispark.method.NaturalResidual;
import equispark.problem.Cut;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.NonlinearEquilibrium.Separation;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.Shifted;
import equispark.problem.map.UserMap;
import equispark.problem.map.UserRegion;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Every member examines x, and the most violated cuts come back.
 *
 * <p>A cut that is computed from a tiny step has a noisy normal, and would push x along Ω. Such a
 * cut is sent only while the member is outside the tolerance, or while x still moves by much more
 * than the noise.
 */
final class SeparationRound implements Round.Bulky<DeepestCuts> {
  private static final long serialVersionUID = 1L;

  private final double[] x;
  private final NaturalResidual natural;

  /** Whether the equilibria's cuts count. If not, they only tell whether x solves them. */
  private final boolean trusted;

  private final boolean affineToo;
  private final boolean maps;

  private final @Nullable TangentConeCuts anchor;

  /** A point that the sets are moved to hold. */
  private final double @Nullable [] leastMisfit;

  /** Violations below this are rounding, and residuals below the next are within the tolerance. */
  private final double floor;

  private final double enough;

  /** A tilt that is small beside the last move of x. */
  private final double harmlessTilt;

  /** With the equilibria that are not monotone and affine, or without. */
  SeparationRound(double[] x, boolean general, Cutting cutting, double lastMove) {
    Method.Context context = cutting.context;
    this.x = x;
    trusted = cutting.standing.counts();
    natural = NaturalResidual.at(x, context, null, general);
    affineToo = !trusted || cutting.lacksAnchor;
    maps = !cutting.relaxation.misfit.isSought() && context.problem().maps().count() > 0;
    anchor = cutting.anchor;
    leastMisfit = cutting.relaxation.misfit.point;
    floor = cutting.relaxation.floor(x);
    enough = context.allowed(x) / 4;
    double tilt = lastMove / Vectors.size(x) / Tolerances.MOVE_OVER_TILT;
    harmlessTilt = Math.min(Tolerances.MOST_TILT, Math.max(Tolerances.LEAST_TILT, tilt));
  }

  @Override
  public DeepestCuts visit(Block block, Workspace workspace) {
    DeepestCuts offers = new DeepestCuts(x.length);
    Projector onCone = anchor == null ? null : new Projector(anchor.cone());
    boolean general = natural.probes() != null;
    for (int i = 0; i < block.equilibria().size() && (general || anchor != null); i++) {
      Member<Equilibrium> member = block.equilibria().get(i);
      boolean affine = workspace.open(member).isMonotoneAffine();
      if (anchor != null && onCone != null && affine) {
        offer(offers, member, null, anchor.cuts((AffineEquilibrium) member.model(), x, onCone), 0);
      } else if (general && (affineToo || !affine)) {
        visitGeneral(offers, member, workspace);
      }
    }
    for (Member<Mapping> member : block.maps()) {
      if (maps && (leastMisfit == null || member.weight() > 0)) {
        visitMap(offers, member, workspace);
      }
    }
    return offers.trimmed();
  }

  private void visitGeneral(DeepestCuts offers, Member<Equilibrium> member, Workspace workspace) {
    NonlinearEquilibrium model = member.model().simplest();
    double[] centre = natural.x();
    try {
      NaturalResidual.Step step = natural.of(member, model.value(centre), workspace);
      offers.unsolvedGeneral |= step.length() > enough;
      offers.worst = Math.max(offers.worst, step.length());
      double[] y = step.resolvent();
      if (trusted) {
        // The way back from a resolvent is a value of the member there.
        Separation found =
            y == null
                ? model.separate(centre, 0.5 / step.size(), workspace::project)
                : new Separation(y, Vectors.minus(centre, y), floor);
        Optional<Cut> cut = Cut.through(found.point(), found.normal(), found.error());
        offer(offers, member, null, cut.stream().toList(), step.length());
      }
    } catch (DomainException outside) {
      offers.unsolvedGeneral = true;
    }
  }

  private void visitMap(DeepestCuts offers, Member<Mapping> member, Workspace workspace) {
    Mapping given = workspace.open(member);
    Mapping map = leastMisfit == null ? given : Shifted.toHold(given, leastMisfit);
    boolean noisy = given instanceof UserMap || given instanceof UserRegion;
    double residual = noisy || map instanceof HalfSpace ? map.residual(x) : 0;
    if (map instanceof HalfSpace && !(residual > floor && offers.wants(residual))) {
      return;
    }
    Optional<List<Cut>> isolated =
        residual > floor && map instanceof UserMap user
            ? user.formula().flatMap(formula -> IsolatedPoint.cuts(formula, x, workspace))
            : Optional.empty();
    offer(offers, member, map, isolated.orElseGet(() -> map.cuts(x)), residual);
  }

  /** With the member as a map, if it is one. */
  private void offer(
      DeepestCuts offers,
      Member<?> member,
      @Nullable Mapping map,
      List<Cut> cuts,
      double residual) {
    offers.worst = Math.max(offers.worst, residual);
    for (Cut cut : cuts) {
      double violation = cut.violation(x);
      offers.worst = Math.max(offers.worst, violation);
      boolean sound = violation > floor && (residual > enough || cut.tilt() <= harmlessTilt);
      if (sound && offers.wants(violation)) {
        MemberCut offer = new MemberCut(cut, member.name(), map != null);
        Mapping curved = map != null && map.isCurved() ? map : null;
        DeepestCuts.Key key = new DeepestCuts.Key(member.id(), member.row(), map != null);
        offers.add(new DeepestCuts.Ranked(offer, violation, key, curved));
      }
    }
  }

  @Override
  public DeepestCuts merge(DeepestCuts left, DeepestCuts right) {
    return left.merge(right);
  }
}
