package equispark.method.cuttingplane;

import equispark.linalg.Curvature;
import equispark.linalg.Differences;
import equispark.linalg.Gram;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.method.MemberCut;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.problem.Cut;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The maps' misfit as the driver sees it. It first stands in F's place, among the solutions of the
 * equilibria. Its least point then gives the equalities that all others share.
 */
final class LeastMisfit {
  private static final String NAME = "the least misfit";

  /** Its least point, once that is known. */
  double @Nullable [] point;

  private final Method.Context context;
  private @Nullable Gram last;
  private SparseMatrix product = SparseMatrix.zero(0, 0);

  LeastMisfit(Method.Context context) {
    this.context = context;
  }

  /** Whether it still selects, so that the maps do not cut. */
  boolean isSought() {
    return context.problem().isFitted() && point == null;
  }

  /** Half its gradient, by one round. */
  Linearisation at(double[] x) {
    Misfit.Sum sum = context.run(new Misfit(x, 0.0));
    return new Linearisation(sum.gradient(), hessian(sum));
  }

  /**
   * Equalities that hold at every least point, or none if there is no other. Sets that x only
   * touches are left out: others may lie inside them.
   *
   * @param pressed the multipliers with which C resists the misfit at x
   */
  Optional<List<MemberCut>> equalities(double[] x, double[] pressed) {
    Polyhedron set = context.problem().set();
    int k = set.rowCount();
    Misfit.Sum sum = context.run(new Misfit(x, Tolerances.ON_FACE * Vectors.size(x)));
    int[] free = Vectors.where(x.length, j -> pressed[k + j] == 0 && !set.isEquality(k + j));
    SparseMatrix hessian = hessian(sum).select(free, free);
    double[] scales = Curvature.evenScales(hessian);
    double flat = sum.differenced() ? Differences.NOISE : Tolerances.FLAT;
    SparseMatrix rows =
        Curvature.of(hessian.scaledBy(scales, scales), flat).unscaled(scales).rows();
    if (rows == null) {
      return Optional.empty();
    }
    Stream<SparseVector> held =
        Arrays.stream(Vectors.where(pressed.length, c -> pressed[c] != 0)).mapToObj(set::normal);
    SparseMatrix curved = rows.spread(free, x.length);
    return Optional.of(
        Stream.concat(held, IntStream.range(0, curved.rows()).mapToObj(curved::row))
            .map(normal -> normal.times(1 / normal.norm()))
            .map(normal -> new MemberCut(new Cut(normal, normal.dot(x), true), NAME, false))
            .toList());
  }

  /** That of hyperplanes is the same everywhere, and is multiplied out once. */
  private SparseMatrix hessian(Misfit.Sum sum) {
    Gram gram = sum.jacobian();
    if (last == null || !gram.isSameAs(last)) {
      last = gram;
      product = gram.matrix();
    }
    return product;
  }
}
