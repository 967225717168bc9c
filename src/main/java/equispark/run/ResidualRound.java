package equispark.run;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Variables;
import equispark.interior.Projector;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.NaturalResidual;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import equispark.run.Residuals.Worst;
import org.jspecify.annotations.Nullable;

/**
 * Computes the residuals from the members' data. It takes no verdict from a method, but shares the
 * formulas, the projections and the scaling with it, and starts from its multipliers.
 *
 * @param size 1 + ‖x‖
 * @param meanRho the step of the equilibria's mean, if they count as that
 * @param listed whether each member's residual is kept
 */
record ResidualRound(
    double[] x,
    double size,
    NaturalResidual natural,
    Variables variables,
    @Nullable Double meanRho,
    boolean fitted,
    boolean listed)
    implements Round<Residuals> {

  /** A row's violation is measured beside no more than so many times its own terms. */
  private static final double OWN_TERMS = 100;

  /**
   * One round, and more for each kind that is combined. Multipliers count only as verified at x.
   */
  static Residuals at(double[] x, Method.Context context, Evidence evidence, boolean listed) {
    Problem problem = context.problem();
    boolean probing = problem.isMean() || context.has(Trait.GENERAL);
    NaturalResidual natural = NaturalResidual.at(x, context, evidence.multipliers(), probing);
    NaturalResidual.Step mean = problem.isMean() ? natural.ofMean(context) : null;
    Double rho = mean == null ? null : 1 / mean.size();
    double size = Vectors.size(x);
    ResidualRound round =
        new ResidualRound(x, size, natural, problem.variables(), rho, problem.isFitted(), listed);
    Residuals found = context.run(round);
    if (mean != null) {
      found.equilibrium = round.named(mean, "the mean of the equilibria");
      found.stiffness = Vectors.times(context.survey().equilibriumWeight(), mean.diagonal());
    }
    if (problem.isFitted()) {
      found.map = new Worst(stationarity(x, context), size, "the least misfit");
    }
    found.constraint = constraints(x, problem).violation();
    return found;
  }

  /** Distances, beside the size of the variables that each constraint has. */
  private static Entries constraints(double[] x, Problem problem) {
    Entries entries = new Entries();
    Polyhedron set = problem.set();
    set.requirePossible();
    double size = Vectors.size(x);
    double[] terms = Vectors.joined(set.rows().terms(x), Vectors.map(x, Math::abs));
    for (int c : set.constraints()) {
      entries.violation(
          set.excess(c, set.value(c, x)),
          Math.min(size, 1 + OWN_TERMS * terms[c]),
          () -> set.name(c));
    }

    for (Constraint curved : problem.curved()) {
      entries.violation(Math.min(size, curved.violation(x)), size, () -> curved.name(x));
    }
    return entries;
  }

  /**
   * A step down the misfit, projected on C or on the solutions of the equilibria, must return to x.
   */
  private static double stationarity(double[] x, Method.Context context) {
    Problem problem = context.problem();
    Misfit.Sum sum = context.run(new Misfit(x, null));
    double[] push = Vectors.times(sum.slope() == 0 ? 0 : -1 / sum.slope(), sum.gradient());
    if (problem.equilibria().count() == 0) {
      Workspace workspace = new Workspace(problem.feasibleSet());
      return NaturalResidual.at(x, context, null, false).of(push, workspace);
    }
    Reference projected =
        Reference.from(null, problem.projecting(Vectors.plus(x, 1, push)), context, () -> false);
    return projected.evidence().isPresent() ? Vectors.distance(x, projected.x()) : Vectors.size(x);
  }

  @Override
  public Residuals visit(Block block, Workspace workspace) {
    workspace.anchor(natural.x());
    Residuals found = new Residuals(block.equilibria().isEmpty() ? 0 : x.length);
    double[] ofEquilibria = Vectors.of(block.equilibria(), each -> measure(each, found, workspace));
    double[] ofMaps = Vectors.of(block.maps(), each -> measureMap(each, found, workspace));
    if (listed) {
      found.each.addAll(MemberResiduals.of(block.equilibria(), ofEquilibria));
      found.each.addAll(MemberResiduals.of(block.maps(), ofMaps));
    }
    return found;
  }

  private double measureMap(Member<Mapping> member, Residuals found, Workspace workspace) {
    double distance = workspace.open(member).residual(x);
    if (fitted) {
      return found.ofMaps.add(member, distance);
    }
    found.map = found.map.or(distance, size, member);
    return distance;
  }

  /** Notes and gives the residual of a member. */
  private double measure(Member<Equilibrium> member, Residuals found, Workspace workspace) {
    Equilibrium model = workspace.open(member);
    double[] value = model.value(natural.x());
    if (!natural.exactKinks() || !model.isKinked()) {
      Vectors.addTo(found.force, member.weight(), value);
    }
    if (meanRho != null) {
      return found.ofEquilibria.add(member, alone(Vectors.plus(x, -meanRho, value), workspace));
    }
    NaturalResidual.Step step = natural.of(member, value, workspace);
    Vectors.addTo(found.stiffness, member.weight(), step.diagonal());
    if (step.variable() < 0) {
      found.equilibrium = found.equilibrium.or(step.length(), size, member);
    } else {
      found.equilibrium = found.equilibrium.or(named(step, member.name()));
    }
    return step.length();
  }

  private Worst named(NaturalResidual.Step step, String member) {
    int j = step.variable();
    return new Worst(step.length(), size, j < 0 ? member : member + " in " + variables.name(j));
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
