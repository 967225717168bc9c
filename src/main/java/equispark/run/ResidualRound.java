package equispark.run;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Variables;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.MeanResidual;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.Multipliers;
import equispark.method.NaturalResidual;
import equispark.method.NoAnswerException;
import equispark.method.ScaleProbes;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.qp.Polyhedron;
import equispark.run.Residuals.Worst;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Computes the residuals from the members' data. It takes no verdict from a method, but shares the
 * formulas, the projections and the scaling with it, and starts from its multipliers.
 *
 * @param meanRho the step of the equilibria's mean, if they count as that
 */
record ResidualRound(
    double[] x,
    NaturalResidual natural,
    @Nullable ScaleProbes probes,
    Variables variables,
    @Nullable Double meanRho,
    boolean fitted,
    boolean listed)
    implements Round<Residuals> {
  /** A force below this share of what a matrix's largest slope makes of x may be rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * One round, and more for each kind that is combined. Multipliers count only as verified at x.
   */
  static Residuals at(double[] x, Method.Context context, Evidence evidence, boolean listed) {
    Problem problem = context.problem();
    Multipliers hint = evidence.multipliers();
    MeanResidual mean = problem.isMean() ? MeanResidual.at(x, context, hint) : null;
    ScaleProbes probes =
        mean == null && context.has(Trait.GENERAL) ? ScaleProbes.at(x, context) : null;
    NaturalResidual natural =
        NaturalResidual.at(probes == null ? x : probes.centre(), context, hint);
    Double rho = mean == null ? null : mean.rho();
    ResidualRound round =
        new ResidualRound(x, natural, probes, problem.variables(), rho, problem.isFitted(), listed);
    Residuals found = context.run(round);
    if (mean != null) {
      found.equilibrium = round.named(mean.step(), "the mean of the equilibria");
      found.stiffness = Vectors.times(context.survey().equilibriumWeight(), mean.diagonal());
    }
    if (problem.isFitted()) {
      found.map = new Worst(stationarity(x, context), "the least misfit");
    }
    Polyhedron set = problem.set();
    if (set.tightest(x) >= 0) {
      found.constraint = new Worst(Math.max(0, set.violation(x)), set.name(set.tightest(x)));
    }
    for (Constraint curved : problem.curved()) {
      double violation = Math.min(Vectors.size(x), curved.violation(x));
      found.constraint = found.constraint.or(new Worst(violation, curved.name(x)));
    }
    return found;
  }

  /**
   * A step down the misfit, projected on C or on the solutions of the equilibria, must return to x.
   */
  private static double stationarity(double[] x, Method.Context context) {
    Problem problem = context.problem();
    Misfit.Sum sum = context.run(new Misfit(x, null));
    double[] push = Vectors.times(sum.slope() == 0 ? 0 : -1 / sum.slope(), sum.gradient());
    if (problem.equilibria().count() == 0) {
      return NaturalResidual.at(x, context, null).of(push, new Workspace(problem.feasibleSet()));
    }
    try {
      return Reference.of(problem.projecting(Vectors.plus(x, 1, push)), context, () -> false)
          .map(projected -> Vectors.distance(x, projected.x()))
          .orElse(Vectors.size(x));
    } catch (NoAnswerException | NumericalException failure) {
      return Vectors.size(x);
    }
  }

  @Override
  public Residuals visit(Block block, Workspace workspace) {
    workspace.anchor(natural.x());
    Residuals found = new Residuals(listed);
    found.force = new double[block.equilibria().isEmpty() ? 0 : x.length];
    found.stiffness = found.force.clone();
    for (Member<Equilibrium> member : block.equilibria()) {
      double[] value = workspace.open(member).value(natural.x());
      if (!natural.exactKinks() || !member.model().isKinked()) {
        Vectors.addTo(found.force, member.weight(), value);
      }
      if (meanRho == null) {
        found.each.add(member, measure(member, value, found, workspace));
      } else {
        double distance = alone(Vectors.plus(x, -meanRho, value), workspace);
        found.ofEquilibria.add(member, distance);
        found.each.add(member, distance);
      }
    }
    for (Member<Mapping> member : block.maps()) {
      double distance = workspace.open(member).residual(x);
      found.each.add(member, distance);
      if (fitted) {
        found.ofMaps.add(member, distance);
      } else {
        found.map = found.map.or(distance, member);
      }
    }
    found.each.close();
    return found;
  }

  /** Notes and gives the residual of a member that counts by itself. */
  private double measure(
      Member<Equilibrium> member, double[] value, Residuals found, Workspace workspace) {
    Equilibrium model = member.model();
    double size = 1;
    if (model instanceof AffineEquilibrium affine) {
      size = affine.scale(x) == 0 ? 1 : affine.scale(x);
    } else if (model instanceof ProxEquilibrium || Vectors.isFinite(value)) {
      size = 1 / Objects.requireNonNull(probes).rho(model.simplest(), workspace);
    }
    double[] slopes = model.slopes(natural.x());
    double[] diagonal = natural.diagonal(value, size, slopes);
    Vectors.addTo(found.stiffness, member.weight(), diagonal);
    NaturalResidual.Step step = natural.of(member, value, size, diagonal, workspace);

    if (step.variable() < 0) {
      found.equilibrium = found.equilibrium.or(step.length(), member);
    } else if (model instanceof AffineEquilibrium
        && Math.abs(value[step.variable()])
            <= ROUNDING * (Vectors.maxAbs(value) + Vectors.maxAbs(slopes) * Vectors.size(x))) {
      found.faint = found.faint.or(named(step, member.name()));
    } else {
      found.equilibrium = found.equilibrium.or(named(step, member.name()));
    }
    return step.length();
  }

  private Worst named(NaturalResidual.Step step, String member) {
    int j = step.variable();
    return new Worst(step.length(), j < 0 ? member : member + " in " + variables.name(j));
  }

  /** How far one of the mean's members would move x. On a large C, only its bounds hold it back. */
  private double alone(double[] moved, Workspace workspace) {
    if (!Vectors.isFinite(moved)) {
      return Vectors.size(natural.x());
    }
    Polyhedron set = workspace.set();
    double[] held = Projector.isSmall(set) ? workspace.project(moved) : set.clamp(moved);
    return Vectors.distance(natural.x(), held);
  }

  @Override
  public Residuals merge(Residuals left, Residuals right) {
    return left.merge(right);
  }
}
