package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Method;
import equispark.method.ScaleProbes;
import equispark.problem.Cut;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Cuts from points just beside a located solution, along every axis, each summed over the members
 * that {@link ExtragradientLocator} serves. Together they close in on that solution as the subspace
 * step does for affine members, but each is valid for any pseudomonotone member, smooth or not.
 */
record BracketingRound(ScaleProbes probes, List<double[]> points) implements Round<DenseMatrix> {
  /** The second, wider ring keeps its normals where an ill-conditioned member drowns the first. */
  private static final List<Double> RINGS = List.of(1.0, -1.0, 300.0, -300.0);

  static List<Cut> cuts(Method.Context context, double[] located, double radius) {
    ScaleProbes probes = ScaleProbes.at(located, context);
    UnaryOperator<double[]> projection = context.problem().feasibleSet().projector();
    int m = located.length;
    List<double[]> points = new ArrayList<>();
    for (double ring : RINGS) {
      for (int j = 0; j < m; j++) {
        points.add(
            projection.apply(Vectors.plus(probes.centre(), ring * radius, Vectors.unit(m, j))));
      }
    }
    List<Cut> cuts = new ArrayList<>();
    for (double[] sum : context.run(new BracketingRound(probes, points)).toColumns()) {
      double[] normal = Arrays.copyOf(sum, m);
      double[] point = Vectors.plus(probes.centre(), sum[m] / Vectors.dot(normal, normal), normal);
      Cut.through(point, normal, sum[m + 1]).ifPresent(cuts::add);
    }
    return cuts;
  }

  /** A column for each point: the normal, the offset from the centre, and the normal's error. */
  @Override
  public DenseMatrix visit(Block block, Workspace workspace) {
    int m = probes.centre().length;
    DenseMatrix sums = DenseMatrix.zero(0, 0);
    for (Member<Equilibrium> member : block.equilibria()) {
      if (!workspace.open(member).isMonotoneAffine()) {
        sums = sums.rows() == 0 ? DenseMatrix.zero(m + 2, points.size()) : sums;
        NonlinearEquilibrium model = member.model().simplest();
        double rho = probes.rho(model, workspace) / 2;
        for (int k = 0; k < points.size(); k++) {
          NonlinearEquilibrium.Separation found =
              model.separate(points.get(k), rho, workspace::project);
          double[] column = Arrays.copyOf(found.normal(), m + 2);
          column[m] = Vectors.dot(found.normal(), Vectors.minus(found.point(), probes.centre()));
          column[m + 1] = Vectors.norm(found.normal()) == 0 ? 0 : found.error();
          for (int i = 0; i < m + 2; i++) {
            sums.set(i, k, sums.get(i, k) + column[i]);
          }
        }
      }
    }
    return sums;
  }

  @Override
  public boolean isBulky() {
    return true;
  }

  @Override
  public DenseMatrix merge(DenseMatrix left, DenseMatrix right) {
    return left.rows() == 0 ? right : right.rows() == 0 ? left : left.plus(1, right);
  }
}
