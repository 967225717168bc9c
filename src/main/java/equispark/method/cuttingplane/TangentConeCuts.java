package equispark.method.cuttingplane;

import equispark.interior.Projector;
import equispark.linalg.Bases;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Factors;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Cut;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * Exact cuts for monotone affine members, from a solution x̄ of their sum.
 *
 * <p>A common solution p has ⟨V(x̄), p − x̄⟩ ≤ 0, and ⟨V(p), d⟩ ≥ 0 for every direction d that
 * stays in C at x̄. Both are linear in p, and on the slice they are also sufficient. They matter
 * where members rotate, as a matrix game does, since the sum then has more solutions than they
 * share.
 *
 * @param point x̄, in natural units like the rest
 * @param cone the directions that stay in C at x̄
 * @param edges unit directions in the cone, as rows; where they span it, few rounds are needed
 */
record TangentConeCuts(Units units, double[] point, Polyhedron cone, SparseMatrix edges)
    implements Serializable {
  /** The edges that active rows bend take dense algebra, in at most so many variables. */
  private static final int MOST_BENT = 300;

  static TangentConeCuts of(AffineLocation located, Slice slice) {
    int m = located.set().dimension();
    boolean rotates = Objects.requireNonNull(located.sum()).rotates();
    double[] point = Arrays.copyOf(slice.origin(), m);
    // Counting a constraint as active in doubt only shrinks the cone, which keeps every cut valid.
    Polyhedron cone =
        located.set().tangentCone(point, Slice.near(slice.origin(), slice.uncertainty()));
    SparseMatrix edges = rotates && !slice.isPoint(m) ? edges(cone) : SparseMatrix.zero(0, m);
    return new TangentConeCuts(located.units(), point, cone, edges);
  }

  /** The axes of the variables that no active row touches, and the bent edges of the others. */
  private static SparseMatrix edges(Polyhedron cone) {
    int m = cone.dimension();
    int k = cone.rowCount();
    int[] active = Arrays.stream(cone.constraints()).filter(c -> c < k).toArray();
    SparseMatrix rows = cone.rows().selectRows(active);
    SparseMatrix columns = rows.transposed();
    SparseMatrix identity = SparseMatrix.identity(m);
    int[] up = Vectors.where(m, j -> columns.count(j) == 0 && cone.upper(k + j) > 0);
    int[] down = Vectors.where(m, j -> columns.count(j) == 0 && cone.lower(k + j) < 0);
    SparseMatrix axes = identity.selectRows(up).above(identity.selectRows(down).times(-1));
    int[] bent = Vectors.where(m, j -> columns.count(j) > 0);
    if (bent.length == 0 || bent.length > MOST_BENT) {
      return axes;
    }
    Polyhedron box =
        Polyhedron.box(Vectors.select(cone.lb(), bent), Vectors.select(cone.ub(), bent));
    SparseMatrix normals = cone.rows().select(active, bent);
    Polyhedron part =
        box.and(normals, Vectors.of(active, cone::lower), Vectors.of(active, cone::upper));
    SparseMatrix edges = DenseMatrix.ofRows(bentEdges(part), bent.length).sparse();
    return axes.above(edges.spread(bent, m));
  }

  /** Both ways along the face, and off each active constraint while keeping the others. */
  private static List<double[]> bentEdges(Polyhedron cone) {
    int[] active = cone.constraints();
    List<double[]> rows = Arrays.stream(active).mapToObj(c -> cone.normal(c).toArray()).toList();
    List<double[]> edges = new ArrayList<>();
    for (double[] line :
        Bases.complement(rows, cone.dimension(), Tolerances.DEPENDENT).toColumns()) {
      edges.add(line);
      edges.add(Vectors.times(-1, line));
    }
    if (active.length > 2 * cone.dimension()) {
      return edges;
    }
    DenseMatrix normals = DenseMatrix.ofRows(rows, cone.dimension());
    Factors.Singular gram = Factors.singular(normals.times(normals.transposed()));
    Projector onCone = new Projector(cone);
    for (int i = 0; i < active.length; i++) {
      double[] off =
          normals.transposedTimes(gram.solve(Vectors.unit(active.length, i), Tolerances.DEPENDENT));
      double[] edge = onCone.apply(Vectors.withLength(cone.upper(active[i]) == 0 ? -1 : 1, off));
      if (Vectors.norm(edge) > Tolerances.LEAST_EDGE) {
        edges.add(Vectors.withLength(1, edge));
      }
    }
    return edges;
  }

  /**
   * The cuts of one member that x violates by more than rounding.
   *
   * @param onCone the projection on the cone
   */
  List<Cut> cuts(AffineEquilibrium given, double[] x, UnaryOperator<double[]> onCone) {
    AffineEquilibrium member = units.natural(given);
    double[] u = units.toNatural(x);
    double scale = member.scale(u);
    if (scale == 0) {
      return List.of();
    }
    List<Cut> cuts = new ArrayList<>();
    double[] push = Vectors.times(-1 / scale, member.operator(u));
    double size = Vectors.size(u);
    double floor =
        Tolerances.FLOOR * (Vectors.norm(u) + Vectors.norm(point) + Tolerances.LEAST_SIZE);
    if (Vectors.dot(push, Vectors.minus(point, u)) > floor * size) {
      double[] normal = Vectors.times(1 / (scale * size), member.operator(point));
      cuts.add(new Cut(normal, Vectors.dot(normal, point)));
    }
    double[] descent = Vectors.norm(push) > floor ? onCone.apply(push) : push;
    if (Vectors.norm(descent) > floor) {
      double[] gains = edges.times(push);
      // Each direction d gives ⟨Mp + q, d⟩ ≥ 0.
      SparseMatrix directions =
          SparseMatrix.ofRow(sharpened(descent, Vectors.minus(push, descent), onCone))
              .above(edges.selectRows(Vectors.where(gains.length, e -> gains[e] > floor)));
      SparseMatrix normals = directions.times(member.matrix().sparse());
      for (int i = 0; i < normals.rows(); i++) {
        double offset = directions.dot(i, member.offset()) / scale;
        cuts.add(new Cut(normals.row(i).times(-1 / scale).compact(), offset, false));
      }
    }
    return cuts.stream().map(units::given).toList();
  }

  /**
   * A short descent is mostly rounding. Projected again at unit length, it is truly in the cone.
   */
  private static double[] sharpened(
      double[] descent, double[] resisted, UnaryOperator<double[]> onCone) {
    double[] unit = Vectors.withLength(1, descent);
    double length = Vectors.norm(resisted);
    return onCone.apply(length == 0 ? unit : Vectors.plus(unit, 1 / length, resisted));
  }
}
