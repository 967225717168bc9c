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
import equispark.method.NaturalResidual;
import equispark.method.NoAnswerException;
import equispark.method.ScaleProbes;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import java.io.Serializable;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a point is from solving each kind of condition, as distances, and where it is worst. They
 * are computed from the members' data in a round of their own. It takes no verdict from a method,
 * but shares the formulas, the projections and the scaling with it, and starts from its
 * multipliers.
 *
 * @param faint the longest step of a variable whose force may be rounding in a matrix
 * @param ofEquilibria if they are combined, how far each is from holding by itself
 * @param force Σ weight · V(x) over the equilibria, without those whose kinks count whole; not
 *     finite if one has no V there
 * @param stiffness the same sum of the diagonals by which their steps were measured
 */
public record Residuals(
    Worst equilibrium,
    Worst map,
    Worst constraint,
    Worst faint,
    Disagreement ofEquilibria,
    Disagreement ofMaps,
    double[] force,
    double[] stiffness,
    MemberResiduals each)
    implements Serializable {
  /** A force below this share of what a matrix's largest slope makes of x may be rounding. */
  private static final double ROUNDING = 1e-14;

  /** The largest residual of one kind; the name is empty if there is nothing of that kind. */
  public record Worst(double value, String name) implements Serializable {
    static final Worst NONE = new Worst(0, "");

    Worst or(double other, Member<?> member) {
      if (!Double.isFinite(other)) {
        throw new NumericalException("its residual overflowed or is NaN");
      }
      return other > value || name.isEmpty() ? new Worst(other, member.name()) : this;
    }

    static Worst of(NaturalResidual.Step step, String name, Variables variables) {
      return new Worst(
          step.length(),
          name + (step.variable() < 0 ? "" : " in " + variables.name(step.variable())));
    }

    Worst or(Worst later) {
      return later.value > value || name.isEmpty() ? later : this;
    }
  }

  /** One round, and more for each kind that is combined. The evidence only spares work. */
  public static Residuals at(
      double[] x, Method.Context context, Evidence evidence, boolean listed) {
    Problem problem = context.problem();
    MeanResidual mean =
        problem.isMean() ? MeanResidual.at(x, context, evidence.multipliers()) : null;
    ScaleProbes probes =
        mean == null && context.has(Trait.GENERAL) ? ScaleProbes.at(x, context) : null;
    boolean fitted = problem.isFitted();
    Residuals members =
        context
            .engine()
            .run(
                new Pass(
                    x,
                    NaturalResidual.at(
                        probes == null ? x : probes.centre(), context, evidence.multipliers()),
                    probes,
                    problem.variables(),
                    mean == null ? null : mean.rho(),
                    fitted,
                    listed));
    Worst constraint =
        problem.set().tightest(x) < 0
            ? Worst.NONE
            : new Worst(
                Math.max(0, problem.set().violation(x)),
                problem.set().name(problem.set().tightest(x)));
    for (Constraint curved : problem.curved()) {
      constraint =
          constraint.or(new Worst(Math.min(Vectors.size(x), curved.violation(x)), curved.name(x)));
    }
    return new Residuals(
        mean == null
            ? members.equilibrium
            : Worst.of(mean.step(), "the mean of the equilibria", problem.variables()),
        fitted ? new Worst(stationarity(x, context), "the least misfit") : members.map,
        constraint,
        members.faint,
        members.ofEquilibria,
        members.ofMaps,
        members.force,
        mean == null
            ? members.stiffness
            : Vectors.times(context.survey().equilibriumWeight(), mean.diagonal()),
        members.each);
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

  /** That of the maps if they are combined, else that of the equilibria if they are. */
  public OptionalDouble misfit() {
    return Stream.of(ofMaps, ofEquilibria)
        .filter(Disagreement::any)
        .mapToDouble(Disagreement::misfit)
        .findFirst();
  }

  /** Of a variable that has counted as absent from a member. */
  Optional<String> warning() {
    return faint.value() == 0
        ? Optional.empty()
        : Optional.of(
            "the terms of "
                + faint.name()
                + " are so small beside its others that they count as rounding, though they would move that variable; if they are meant, measure it in larger units");
  }

  /** The largest of the three. */
  public Worst worst() {
    return equilibrium.or(map).or(constraint);
  }

  /**
   * The round.
   *
   * @param meanRho the step of the equilibria's mean, if they count as that
   */
  private record Pass(
      double[] x,
      NaturalResidual natural,
      @Nullable ScaleProbes probes,
      Variables variables,
      @Nullable Double meanRho,
      boolean fitted,
      boolean listed)
      implements Round<Residuals> {
    @Override
    public Residuals visit(Block block, Workspace workspace) {
      workspace.anchor(natural.x());
      Worst equilibrium = Worst.NONE;
      Worst faint = Worst.NONE;
      MemberResiduals each = new MemberResiduals(listed);
      Disagreement ofEquilibria = new Disagreement();
      double[] force = new double[block.equilibria().isEmpty() ? 0 : x.length];
      double[] stiffness = force.clone();
      for (Member<Equilibrium> member : block.equilibria()) {
        Equilibrium model = workspace.open(member);
        double[] value = model.value(natural.x());
        if (!natural.exactKinks() || !model.isKinked()) {
          Vectors.addTo(force, member.weight(), value);
        }
        if (meanRho != null) {
          double distance = alone(Vectors.plus(x, -meanRho, value), workspace);
          ofEquilibria.add(member, distance);
          each.add(member, distance);
          continue;
        }
        double size = size(model, value, workspace);
        double[] slopes = model.slopes(natural.x());
        double[] diagonal = natural.diagonal(value, size, slopes);
        Vectors.addTo(stiffness, member.weight(), diagonal);
        NaturalResidual.Step step = natural.of(member, value, size, diagonal, workspace);
        each.add(member, step.length());
        if (step.variable() < 0) {
          equilibrium = equilibrium.or(step.length(), member);
        } else if (model instanceof AffineEquilibrium
            && Math.abs(value[step.variable()])
                <= ROUNDING * (Vectors.maxAbs(value) + Vectors.maxAbs(slopes) * Vectors.size(x))) {
          faint = faint.or(Worst.of(step, member.name(), variables));
        } else {
          equilibrium = equilibrium.or(Worst.of(step, member.name(), variables));
        }
      }
      Worst map = Worst.NONE;
      Disagreement ofMaps = new Disagreement();
      for (Member<Mapping> member : block.maps()) {
        double distance = workspace.open(member).residual(x);
        each.add(member, distance);
        if (fitted) {
          ofMaps.add(member, distance);
        } else {
          map = map.or(distance, member);
        }
      }
      return new Residuals(
          equilibrium,
          map,
          Worst.NONE,
          faint,
          ofEquilibria,
          ofMaps,
          force,
          stiffness,
          each.closed());
    }

    /**
     * How far one of the mean's members would move x. On a large C, only its bounds hold it back.
     */
    private double alone(double[] moved, Workspace workspace) {
      if (!Vectors.isFinite(moved)) {
        return Vectors.size(natural.x());
      }
      return Vectors.distance(
          natural.x(),
          Projector.isSmall(workspace.set())
              ? workspace.project(moved)
              : workspace.set().clamp(moved));
    }

    /** L. */
    private double size(Equilibrium model, double[] value, Workspace workspace) {
      if (model instanceof AffineEquilibrium affine) {
        return affine.scale(x) == 0 ? 1 : affine.scale(x);
      }
      return model.simplest() instanceof OperatorEquilibrium && !Vectors.isFinite(value)
          ? 1
          : 1 / Objects.requireNonNull(probes).rho(model.simplest(), workspace);
    }

    @Override
    public Residuals merge(Residuals left, Residuals right) {
      return new Residuals(
          left.equilibrium.or(right.equilibrium),
          left.map.or(right.map),
          Worst.NONE,
          left.faint.or(right.faint),
          left.ofEquilibria.merge(right.ofEquilibria),
          left.ofMaps.merge(right.ofMaps),
          sum(left.force, right.force),
          sum(left.stiffness, right.stiffness),
          left.each.merge(right.each));
    }

    private static double[] sum(double[] left, double[] right) {
      return left.length == 0 ? right : right.length == 0 ? left : Vectors.plus(left, 1, right);
    }
  }
}
