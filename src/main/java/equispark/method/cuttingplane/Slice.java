package equispark.method.cuttingplane;

import equispark.guard.Text;
import equispark.interior.Inequality;
import equispark.interior.NullSpace;
import equispark.interior.Solution;
import equispark.linalg.Bases;
import equispark.linalg.Curvature;
import equispark.linalg.DenseMatrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The solutions of the affine members' sum, which hold Ω, as a polyhedron in natural units.
 *
 * <p>With x̄ one of them, every other p lies on the constraints that x̄ presses and has (M + Mᵀ)(p
 * − x̄) = 0. If M is not symmetric, the constraints at x̄ must also balance Mp + q; the changes of
 * their multipliers are then further variables of the polyhedron.
 *
 * @param origin a point of it, if there is a sum; else zero
 * @param directions a few random ones along its equalities; none for a point, and null if it has no
 *     equality
 * @param basis an orthonormal one, in place of the rows of curvature, if those are many and dense
 * @param noise a unit normal whose part along the slice is shorter than this has none but rounding
 * @param uncertainty how far rounding may have put the slice from where it belongs
 * @param weakest the smallest curvature that narrowed it, relative to the members' size
 */
record Slice(
    Polyhedron set,
    double[] origin,
    @Nullable List<double[]> directions,
    @Nullable DenseMatrix basis,
    double noise,
    double uncertainty,
    double weakest) {
  static Slice of(AffineLocation located) {
    Polyhedron set = located.set();
    AffineSum sum = located.sum();
    Solution solution = located.solution();
    int m = set.dimension();
    if (sum == null || solution == null) {
      return new Slice(set, new double[m], directions(set), null, Tolerances.LEAST_NOISE, 0, 1);
    }
    double[] x = solution.x();
    SparseMatrix matrix = sum.matrix().sparse();
    AffineLocation.Linearised own = located.linearised();
    double size = Math.max(sum.matrixSize(), Vectors.maxAbs(matrix.terms(Vectors.filled(m, 1))));
    double terms = sum.offsetSize() + size * Vectors.maxAbs(x);
    Polyhedron face = face(set, solution, own == null ? Tolerances.CANCELLED * terms : 0);
    int[] free = Vectors.where(m, j -> !face.isEquality(set.rowCount() + j));

    double[] all = own == null ? located.units().curvatureScales(matrix, size) : own.scales();
    double[] scales = Vectors.select(all, free);
    double flat = own == null ? Tolerances.FLAT : own.flat();
    SparseMatrix curving = (own == null ? matrix : own.matrix()).select(free, free).symmetricPart();
    Curvature curvature = Curvature.of(curving.scaledBy(scales, scales), flat).unscaled(scales);
    double weakest = Math.min(1, curvature.weakest());
    double tilt = Math.max(Tolerances.LEAST_NOISE, Tolerances.NOISE / weakest);
    double noise = Math.min(Tolerances.MOST_NOISE, tilt);
    double error = Tolerances.DOUBT * (solution.error() + Math.ulp(1.0)) * terms;
    double uncertainty = error / Math.max(size, Double.MIN_NORMAL) / curvature.weakest();
    SparseMatrix rows = curvature.rows();
    if (rows == null) {
      return new Slice(face, x, List.of(), null, noise, uncertainty, weakest);
    }

    Predicate<double[]> turning =
        d -> sum.rotates() && Vectors.maxAbs(matrix.times(d)) > flat * size * Vectors.maxAbs(d);
    if (curvature.flats() != null) {
      DenseMatrix span =
          curvature.flats().transposed().sparse().spread(free, m).dense().transposed();
      DenseMatrix basis = basis(face, span, noise);
      List<double[]> columns = List.of(basis.times(Math.sqrt(basis.columns())).toColumns());
      if (columns.stream().noneMatch(turning)) {
        return new Slice(face, x, columns, basis, noise, uncertainty, weakest);
      }
    }
    SparseMatrix level = rows.spread(free, m);
    Polyhedron slice = face.and(level, level.times(x), level.times(x));
    List<double[]> directions = directions(slice);
    if (directions == null ? sum.rotates() : directions.stream().anyMatch(turning)) {
      slice = balanced(slice, set.tangentCone(x, near(x, uncertainty)), matrix, solution);
    }
    return new Slice(
        slice, Arrays.copyOf(x, slice.dimension()), directions, null, noise, uncertainty, weakest);
  }

  /**
   * C with the pressed constraints as equalities, and the others widened to hold x̄ despite
   * rounding.
   */
  private static Polyhedron face(Polyhedron set, Solution solution, double noise) {
    double[] values = Vectors.joined(set.rows().times(solution.x()), solution.x());
    double[] y = solution.multipliers();
    IntPredicate held =
        c -> set.isEquality(c) || (solution.pressed().get(c) && Math.abs(y[c]) > noise);
    return set.between(
        c -> held.test(c) ? values[c] : Math.min(values[c], set.lower(c)),
        c -> held.test(c) ? values[c] : Math.max(values[c], set.upper(c)));
  }

  /** The part of a span that keeps a face's equalities. */
  private static DenseMatrix basis(Polyhedron face, DenseMatrix span, double noise) {
    DenseMatrix normals =
        face.rows().selectRows(Vectors.where(face.rowCount(), face::isEquality)).times(span);
    return span.times(Bases.complement(List.of(normals.toRows()), span.columns(), noise));
  }

  private static @Nullable List<double[]> directions(Polyhedron set) {
    return Arrays.stream(set.constraints()).anyMatch(set::isEquality)
        ? NullSpace.probes(set)
        : null;
  }

  /** Adds the balance of forces at x̄, whose cone is given, to some equalities. */
  private static Polyhedron balanced(
      Polyhedron equalities, Polyhedron cone, SparseMatrix matrix, Solution solution) {
    double[] y = solution.multipliers();
    double[] resisting = Vectors.of(y.length, c -> Double.isFinite(cone.level(c, y[c])) ? y[c] : 0);
    double[] offset = Vectors.times(-1, matrix.times(solution.x()));
    return new Inequality(matrix, offset, cone).balances(equalities, resisting);
  }

  /**
   * A constraint this near the origin counts as active. In doubt that is safe: it only allows more.
   */
  static double near(double[] origin, double uncertainty) {
    double size = Vectors.size(origin);
    return Tolerances.ON_FACE * size + Math.min(uncertainty, Tolerances.MOST_UNCERTAINTY * size);
  }

  /** If it has been narrowed by curvature that may be rounding in typed data. */
  Optional<String> warning() {
    String text =
        "the affine members curve by only %s of their size in some direction; if they are meant to be flat there, give their data to full precision";
    return Optional.of(text.formatted(Text.number(weakest)))
        .filter(any -> weakest <= Tolerances.DOUBTFUL_CURVATURE);
  }

  /** Whether its first m variables have one value each. */
  boolean isPoint(int m) {
    Predicate<double[]> moves =
        d -> d.length <= m || Vectors.maxAbs(Arrays.copyOf(d, m)) > Tolerances.FLOOR;
    return directions != null && directions.stream().noneMatch(moves);
  }

  /** About the length of a normal's part along the slice. */
  double along(SparseVector normal) {
    double[] parts =
        directions == null ? new double[] {normal.norm()} : Vectors.of(directions, normal::dot);
    return Vectors.norm(parts) / Math.sqrt(Math.max(1, parts.length));
  }
}
