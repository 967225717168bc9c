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
import equispark.method.ScaleProbes;
import equispark.problem.Cut;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Model;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.map.FormulaMap;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.Shifted;
import equispark.problem.map.UserMap;
import equispark.problem.map.UserRegion;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Every member examines x, and the most violated cuts come back.
 *
 * <p>A cut that is computed from a tiny step has a noisy normal, and would push x along Ω. Such a
 * cut is sent only while the member is outside the tolerance, or while x still moves by much more
 * than the noise.
 *
 * @param probes null if the general equilibria are not asked
 * @param affineToo whether the monotone affine ones count as general
 * @param anchor null if the monotone affine ones are not
 * @param leastMisfit a point that the sets are moved to hold
 * @param floor violations below this are rounding
 * @param enough residuals below this are within the tolerance
 * @param harmlessTilt a tilt that is small beside the last move of x
 */
record SeparationRound(
    double[] x,
    Asked asked,
    @Nullable ScaleProbes probes,
    NaturalResidual natural,
    boolean affineToo,
    @Nullable TangentConeCuts anchor,
    double @Nullable [] leastMisfit,
    double floor,
    double enough,
    double harmlessTilt)
    implements Round<DeepestCuts> {
  /**
   * Who takes part.
   *
   * @param general the equilibria that are not monotone and affine
   * @param trusted whether their cuts count; if not, they only tell whether x solves them, and so
   *     do the others
   */
  record Asked(boolean general, boolean trusted, boolean maps) implements Serializable {}

  static SeparationRound at(
      double[] x, Asked asked, MasterProblem master, double lastMove, Method.Context context) {
    double size = Vectors.size(x);
    ScaleProbes probes = asked.general ? ScaleProbes.at(x, context) : null;
    return new SeparationRound(
        x,
        asked,
        probes,
        NaturalResidual.at(probes == null ? x : probes.centre(), context, null),
        !asked.trusted || master.lacksAnchor(),
        master.anchor(),
        master.leastMisfit(),
        master.floor(x),
        context.tolerance() * size / 4,
        Math.min(
            Tolerances.MOST_TILT,
            Math.max(Tolerances.LEAST_TILT, lastMove / size / Tolerances.MOVE_OVER_TILT)));
  }

  @Override
  public DeepestCuts visit(Block block, Workspace workspace) {
    DeepestCuts offers = new DeepestCuts(x.length);
    UnaryOperator<double[]> onCone = null;
    for (Member<Equilibrium> member :
        probes == null && anchor == null ? List.<Member<Equilibrium>>of() : block.equilibria()) {
      Equilibrium model = workspace.open(member);
      if (anchor != null
          && model instanceof AffineEquilibrium affine
          && affine.isMonotoneAffine()) {
        onCone = onCone == null ? new Projector(anchor.cone()) : onCone;
        offer(offers, member, model, anchor.cuts(affine, x, onCone), 0);
      } else if (probes != null && (affineToo || !model.isMonotoneAffine())) {
        visitGeneral(offers, member, probes, workspace);
      }
    }
    for (Member<Mapping> member : asked.maps ? block.maps() : List.<Member<Mapping>>of()) {
      Mapping map =
          leastMisfit == null
              ? workspace.open(member)
              : Shifted.toHold(workspace.open(member), leastMisfit);
      if (leastMisfit != null && member.weight() == 0) {
        continue;
      }
      if (map instanceof HalfSpace) {
        double residual = map.residual(x);
        if (residual > floor && offers.wants(residual)) {
          offer(offers, member, map, map.cuts(x), residual);
        }
      } else {
        boolean noisy = member.model() instanceof UserMap || member.model() instanceof UserRegion;
        double residual = noisy ? map.residual(x) : 0;
        List<Cut> cuts =
            residual > floor && map instanceof UserMap user && user.map() instanceof FormulaMap own
                ? IsolatedPoint.cuts(own.formula(), x, workspace).orElseGet(() -> map.cuts(x))
                : map.cuts(x);
        offer(offers, member, map, cuts, residual);
      }
    }
    return offers.trimmed();
  }

  private void visitGeneral(
      DeepestCuts offers, Member<Equilibrium> member, ScaleProbes around, Workspace workspace) {
    NonlinearEquilibrium model = member.model().simplest();
    try {
      double rho = around.rho(model, workspace);
      double[] centre = around.centre();
      double[] value = member.model().value(centre);
      double[] diagonal = natural.diagonal(value, 1 / rho, member.model().slopes(centre));
      NaturalResidual.Step step = natural.of(member, value, 1 / rho, diagonal, workspace);
      double[] resolvent = step.resolvent();
      double residual = step.length();
      offers.unsolvedGeneral |= residual > enough;
      offers.worst = Math.max(offers.worst, residual);
      if (asked.trusted) {
        // The way back from a resolvent is a value of the member there.
        NonlinearEquilibrium.Separation found =
            resolvent == null
                ? model.separate(centre, rho / 2, workspace::project)
                : new NonlinearEquilibrium.Separation(
                    resolvent, Vectors.minus(centre, resolvent), floor);
        offer(
            offers,
            member,
            model,
            Cut.through(found.point(), found.normal(), found.error()).stream().toList(),
            residual);
      }
    } catch (DomainException outside) {
      offers.unsolvedGeneral = true;
    }
  }

  private void offer(
      DeepestCuts offers, Member<?> member, Model model, List<Cut> cuts, double residual) {
    offers.worst = Math.max(offers.worst, residual);
    boolean ofMap = model instanceof Mapping;
    for (Cut cut : cuts) {
      double violation = cut.violation(x);
      offers.worst = Math.max(offers.worst, violation);
      if (violation > floor
          && (residual > enough || cut.tilt() <= harmlessTilt)
          && offers.wants(violation)) {
        offers.add(
            new DeepestCuts.Ranked(
                new MemberCut(cut, member.name(), ofMap),
                violation,
                new DeepestCuts.Key(member.id(), member.row(), ofMap),
                model instanceof Mapping map && map.isCurved() ? map : null));
      }
    }
  }

  @Override
  public boolean isBulky() {
    return true;
  }

  @Override
  public DeepestCuts merge(DeepestCuts left, DeepestCuts right) {
    return left.merge(right);
  }
}
