package equispark.method;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.Differences;
import equispark.linalg.Gram;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.map.Ball;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.PolyhedralRegion;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One round for Σ γ dist(x, T)² over the maps: half its gradient, Σ γ (x − P_T x), and if asked the
 * Jacobian of that.
 *
 * @param beyond sets that are no further than this add no curvature; null if none does
 */
public record Misfit(double[] x, @Nullable Double beyond) implements Round<Misfit.Sum> {
  /** Up to this dimension a set that is known only by its projection is differenced. */
  private static final int DIFFERENCED = 200;

  /**
   * With the weights as they are given.
   *
   * @param slope the trace of the Jacobian, or about that
   * @param differenced whether the Jacobian has the noise of differences
   */
  public record Sum(double[] gradient, Gram jacobian, double slope, boolean differenced)
      implements Serializable {}

  @Override
  public Sum visit(Block block, Workspace workspace) {
    int m = x.length;
    double[] gradient = new double[m];
    List<SparseVector> roots = new ArrayList<>();
    SparseMatrix curved = SparseMatrix.zero(m, m);
    double slope = 0;
    boolean differenced = false;
    for (Member<Mapping> member : block.maps()) {
      Mapping set = workspace.open(member);
      double weight = member.weight();
      if (set instanceof HalfSpace plane) {
        double excess = plane.excess(x);
        plane.normal().addTo(gradient, weight * excess);
        slope += plane.boundary() || excess > 0 ? weight : 0;
        if (beyond != null && (plane.boundary() || excess > beyond)) {
          roots.add(plane.normal().times(Math.sqrt(weight)));
        }
        continue;
      }
      double[] away = Vectors.minus(x, set.apply(x));
      Vectors.addTo(gradient, weight, away);
      slope += Vectors.norm(away) > 0 ? weight : 0;
      if (beyond != null && Vectors.norm(away) > beyond) {
        boolean box = set instanceof PolyhedralRegion region && region.set().rowCount() == 0;
        double[] outside = Vectors.map(away, entry -> Math.abs(entry) > beyond ? 1 : 0);
        curved = curved.plus(weight, box ? SparseMatrix.ofDiagonal(outside) : jacobian(set, away));
        differenced |= !box && !(set instanceof Ball);
      }
    }
    return new Sum(gradient, Gram.of(curved, SparseMatrix.ofRows(roots, m)), slope, differenced);
  }

  /** Of x − P_T x, outside the set. */
  private SparseMatrix jacobian(Mapping set, double[] away) {
    if (!(set instanceof Ball) && x.length <= DIFFERENCED) {
      Linearisation there = Differences.at(point -> Vectors.minus(point, set.apply(point)), x);
      return there.jacobian().symmetricPart().beyond(Differences.NOISE);
    }
    SparseMatrix normal = SparseMatrix.ofRow(Vectors.withLength(1, away));
    double distance = Vectors.norm(away);
    double across = set instanceof Ball ball ? distance / (distance + ball.radius()) : 0;
    return normal.transposed().times(normal).times(1 - across).plusDiagonal(across);
  }

  @Override
  public boolean isBulky() {
    return beyond != null;
  }

  @Override
  public Sum merge(Sum left, Sum right) {
    Vectors.addTo(left.gradient, 1, right.gradient);
    Gram both = left.jacobian.plus(right.jacobian);
    boolean differenced = left.differenced || right.differenced;
    return new Sum(left.gradient, both, left.slope + right.slope, differenced);
  }
}
