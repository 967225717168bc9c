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
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Cuts for the equilibria that Newton's method has not settled. {@link ExtragradientLocator} finds
 * one of their solutions, and they cut from points just beside it, along every axis. Those cuts
 * close in on it as the slice does for affine members, but each is valid for any pseudomonotone
 * member, smooth or not.
 */
final class Bracketing {
  /** The second, wider ring keeps its normals where an ill-conditioned member drowns the first. */
  private static final List<Double> RINGS = List.of(1.0, -1.0, 300.0, -300.0);

  private final Method.Context context;
  private @Nullable ExtragradientLocator locator;
  private int waited = Tolerances.PATIENCE;
  private int brackets;

  Bracketing(Method.Context context) {
    this.context = context;
  }

  boolean isUnderWay() {
    return locator != null;
  }

  /** Begins to locate from x, unless plain cuts have not yet had their turn since the last time. */
  boolean beginIfDue(double[] x) {
    if (waited++ >= Tolerances.PATIENCE && x.length <= Tolerances.MOST_BRACKETED) {
      locator = new ExtragradientLocator(context, x);
    }
    return isUnderWay();
  }

  /** One round. Returns the best point so far. */
  double[] step() {
    double[] best = Objects.requireNonNull(locator).step();
    locator = locator.isDone() ? null : locator;
    return best;
  }

  /** Cuts on all sides of a solution, closer to it each time, and each summed over the members. */
  List<MemberCut> around(double[] located) {
    waited = 0;
    double share = Math.scalb(Tolerances.FIRST_BRACKET * context.tolerance(), -brackets++);
    double radius = Math.max(Tolerances.NARROWEST_BRACKET, share) * Vectors.size(located);
    ScaleProbes probes = ScaleProbes.at(located, context);
    Projector projector = context.problem().feasibleSet().projector();
    int m = located.length;
    List<double[]> points = new ArrayList<>();
    for (double ring : RINGS) {
      for (int j = 0; j < m; j++) {
        points.add(
            projector.apply(Vectors.plus(probes.centre(), ring * radius, Vectors.unit(m, j))));
      }
    }
    String members = context.survey().tally(Trait.GENERAL).names();
    List<MemberCut> cuts = new ArrayList<>();
    for (double[] sum : context.run(new Pass(probes, points))) {
      double[] normal = Arrays.copyOf(sum, m);
      double[] point = Vectors.plus(probes.centre(), sum[m] / Vectors.dot(normal, normal), normal);
      Cut.through(point, normal, sum[m + 1])
          .ifPresent(cut -> cuts.add(new MemberCut(cut, members, false)));
    }
    return cuts;
  }

  /** For each point: the normal, the offset from the centre, and the normal's error. */
  private record Pass(ScaleProbes probes, List<double[]> points) implements Round<double[][]> {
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
            sums[k][m] +=
                Vectors.dot(found.normal(), Vectors.minus(found.point(), probes.centre()));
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
    public boolean isBulky() {
      return true;
    }

    @Override
    public double[][] merge(double[][] left, double[][] right) {
      return Vectors.sums(left, right);
    }
  }
}
