package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.interior.Projector;
import equispark.linalg.Vectors;
import equispark.method.MemberCut;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.ScaleProbes;
import equispark.problem.Cut;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts from points just beside a solution of the equilibria, along every axis. They close in on it
 * as the slice does for affine members, but each is valid for any pseudomonotone member, smooth or
 * not. For each point, the round sums the normal, the offset from the centre, and the normal's
 * error.
 */
record Bracketing(ScaleProbes probes, List<double[]> points) implements Round.Bulky<double[][]> {
  /** The second, wider ring keeps its normals where an ill-conditioned member drowns the first. */
  private static final List<Double> RINGS = List.of(1.0, -1.0, 300.0, -300.0);

  /** The cuts lie the closer to the solution, the more brackets have gone before. */
  static List<MemberCut> around(double[] located, int earlier, Method.Context context) {
    double share = Math.scalb(Tolerances.FIRST_BRACKET * context.tolerance(), -earlier);
    double radius = Math.max(Tolerances.NARROWEST_BRACKET, share) * Vectors.size(located);
    ScaleProbes probes = ScaleProbes.at(located, context);
    double[] centre = probes.centre();
    Projector projector = context.problem().feasibleSet().projector();
    int m = located.length;
    List<double[]> points = new ArrayList<>();
    for (double ring : RINGS) {
      for (int j = 0; j < m; j++) {
        points.add(projector.apply(Vectors.plus(centre, ring * radius, Vectors.unit(m, j))));
      }
    }
    String members = context.survey().tally(Trait.GENERAL).names();
    List<MemberCut> cuts = new ArrayList<>();
    for (double[] sum : context.run(new Bracketing(probes, points))) {
      double[] normal = Arrays.copyOf(sum, m);
      double[] point = Vectors.plus(centre, sum[m] / Vectors.dot(normal, normal), normal);
      Cut.through(point, normal, sum[m + 1])
          .ifPresent(cut -> cuts.add(new MemberCut(cut, members, false)));
    }
    return cuts;
  }

  @Override
  public double[][] visit(Block block, Workspace workspace) {
    int m = probes.centre().length;
    double[][] sums = {};
    for (Member<Equilibrium> member : block.equilibria()) {
      Equilibrium model = workspace.open(member);
      if (!model.isMonotoneAffine() && isDefined(model, probes.centre())) {
        sums = sums.length == 0 ? new double[points.size()][m + 2] : sums;
        double rho = probes.rho(model.simplest(), workspace) / 2;
        for (int k : Vectors.where(sums.length, k -> isDefined(model, points.get(k)))) {
          NonlinearEquilibrium.Separation found =
              model.simplest().separate(points.get(k), rho, workspace::project);
          Vectors.addTo(sums[k], 1, Arrays.copyOf(found.normal(), m + 2));
          sums[k][m] += Vectors.dot(found.normal(), Vectors.minus(found.point(), probes.centre()));
          sums[k][m + 1] += Vectors.norm(found.normal()) == 0 ? 0 : found.error();
        }
      }
    }
    return sums;
  }

  /** A formula gives no cut where it has no value, and the others' sum is still valid. */
  private static boolean isDefined(Equilibrium model, double[] x) {
    return model.formula().isEmpty() || Vectors.isFinite(model.value(x));
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    return Vectors.sums(left, right);
  }
}
