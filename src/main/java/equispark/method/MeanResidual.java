package equispark.method;

import equispark.engine.Workspace;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.equilibrium.OperatorEquilibrium;
import org.jspecify.annotations.Nullable;

/**
 * How far x is from solving the mean of the equilibria.
 *
 * @param rho the step that suits the mean there
 * @param diagonal the D of its {@link NaturalResidual}
 */
public record MeanResidual(NaturalResidual.Step step, double rho, double[] diagonal) {
  /** A round for its values, unless the probes must be drawn in, and one for its slopes. */
  public static MeanResidual at(
      double[] x, Method.Context context, @Nullable Multipliers multipliers) {
    ScaleProbes probes = ScaleProbes.at(x, context);
    double[] centre = probes.centre();
    OperatorEquilibrium mean = MeanValues.member(context, probes.points());
    double[] value = mean.value(centre);
    if (!Vectors.isFinite(value)) {
      return new MeanResidual(
          NaturalResidual.Step.of(Vectors.size(x)), 1, Vectors.filled(x.length, 1));
    }
    Workspace workspace = new Workspace(context.problem().feasibleSet());
    double rho = probes.rho(mean, workspace);
    NaturalResidual natural = NaturalResidual.at(centre, context, multipliers);
    MemberSurvey survey = context.survey();
    boolean kinks = natural.exactKinks();
    Linearisation sum =
        survey.has(Trait.DIFFERENTIABLE)
            ? JacobianSum.at(centre, null, kinks, context).total()
            : null;
    Linearisation smooth =
        sum == null ? Linearisation.zero(x.length) : sum.times(1 / survey.equilibriumWeight());
    double[] diagonal = natural.diagonal(value, 1 / rho, kinks ? new double[0] : smooth.diagonal());
    if (!kinks) {
      return new MeanResidual(natural.of(value, 1 / rho, diagonal, workspace), rho, diagonal);
    }
    double[] y = Resolvent.ofMean(context, centre, smooth.value(), diagonal).point();
    return new MeanResidual(NaturalResidual.Step.of(Vectors.distance(centre, y)), rho, diagonal);
  }
}
