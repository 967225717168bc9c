package equispark.method.cuttingplane;

import equispark.interior.Solution;
import equispark.linalg.Balance;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.problem.Cut;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The natural unit of each variable, x = diag(scales) u, as the data shows it. Rank, curvature and
 * conflict are decided in u, so that they do not depend on what the user measures in.
 *
 * @param scales null if the user's units are even enough
 */
record Units(double @Nullable [] scales) implements Serializable {
  static final Units GIVEN = new Units(null);

  /**
   * These, improved by what C, F and some sums of the equilibria show in them. Nonlinear parts show
   * their units only here and there, so with them the user's stay unless they are very uneven.
   *
   * @return this if there is nothing to improve
   */
  Units improved(Method.Context context, Polyhedron set, List<AffineSum> sums) {
    Problem problem = context.problem();
    List<SparseMatrix> rows = new ArrayList<>(List.of(natural(set).rows()));
    if (problem.selection() instanceof Selection.Affine f) {
      rows.add(Balance.rootOfDiagonal(natural(f.b().sparse())));
    }
    for (AffineSum sum : sums) {
      SparseMatrix matrix = sum.matrix().sparse();
      rows.addAll(
          List.of(matrix, Balance.rootOfDiagonal(matrix), SparseMatrix.ofRow(sum.offset())));
    }
    double[] further = Balance.scales(set.dimension(), rows);
    Units better = new Units(times(further));
    boolean general = context.has(Trait.GENERAL) || context.has(Trait.NONLINEAR_MAP);
    boolean nonlinear = general || problem.isFitted() || !problem.curved().isEmpty();
    boolean even = Vectors.maxAbs(times(further)) / better.least() <= Tolerances.UNEVEN;
    boolean same = Arrays.stream(further).allMatch(scale -> scale == 1);
    return same || (nonlinear && even) ? this : better;
  }

  /** Those of the first n variables. Any further ones keep the units that they have. */
  Units over(int n) {
    double[] own = scales;
    return own == null || own.length == n
        ? this
        : new Units(Vectors.of(n, j -> j < own.length ? own[j] : 1));
  }

  double least() {
    return scales == null ? 1 : Arrays.stream(scales).min().orElse(1);
  }

  boolean areGiven() {
    return scales == null;
  }

  double[] toNatural(double[] x) {
    return scales == null ? x : Vectors.times(Vectors.inverse(scales), x);
  }

  /** diag(scales) v: a point in the user's units, or a force in the natural ones. */
  double[] times(double[] v) {
    return scales == null ? v : Vectors.times(scales, v);
  }

  SparseVector natural(SparseVector normal) {
    return scales == null ? normal : normal.times(scales);
  }

  SparseMatrix natural(SparseMatrix operator) {
    return scales == null ? operator : operator.scaledBy(scales, scales);
  }

  Polyhedron natural(Polyhedron set) {
    return scales == null ? set : set.inUnitsOf(scales);
  }

  AffineEquilibrium natural(AffineEquilibrium member) {
    return scales == null ? member : member.inUnitsOf(scales);
  }

  /** A solution over a set that is given in natural units. */
  Solution natural(Solution given, Polyhedron set) {
    double[] y = given.multipliers();
    double[] ofRows = Vectors.of(set.rowCount(), r -> areGiven() ? y[r] : y[r] * set.length(r));
    double[] multipliers = Vectors.joined(ofRows, times(Vectors.from(y, set.rowCount())));
    return new Solution(toNatural(given.x()), multipliers, given.pressed(), given.error());
  }

  /** The map from u to x. */
  SparseMatrix matrix(int m) {
    return SparseMatrix.ofDiagonal(times(Vectors.filled(m, 1)));
  }

  /** A cut on u as one on x, with a normal of the same length. */
  Cut given(Cut cut) {
    if (scales == null || cut.normal().norm() == 0) {
      return cut;
    }
    SparseVector normal = cut.normal().times(Vectors.inverse(scales));
    double factor = cut.normal().norm() / normal.norm();
    return new Cut(normal.times(factor), cut.offset() * factor, cut.equality());
  }

  /** The violation of a cut that stands for a distance of 1 in u. */
  double stretch(Cut cut) {
    double length = scales == null ? 0 : cut.normal().norm();
    return length == 0 ? 1 : natural(cut.normal()).norm() / length;
  }

  /**
   * What the violations of cuts at x are relative to: 1 + ‖x‖, or the same in u if that is less. A
   * noisy cut comes from a step in the user's units, whose error goes by ‖x‖ in every direction.
   */
  ToDoubleFunction<Cut> sizes(double[] x) {
    double given = Vectors.size(x);
    double natural = Vectors.size(toNatural(x));
    return cut -> cut.tilt() > 0 ? given : Math.min(given, stretch(cut) * natural);
  }

  /**
   * Scales that bring an operator in natural units to size 1. The units are an estimate, so a
   * variable's curvature counts if it does in them or in the user's.
   */
  double[] curvatureScales(SparseMatrix natural, double size) {
    double[] inverse = toNatural(Vectors.filled(natural.rows(), 1));
    double given =
        scales == null ? size : Vectors.maxAbs(Vectors.times(inverse, natural.terms(inverse)));
    return Vectors.map(
        inverse, each -> given == 0 ? 1 : Math.max(1 / Math.sqrt(size), each / Math.sqrt(given)));
  }

  /**
   * Forces on u without the entries that are left where terms of some size have cancelled, in these
   * units and in the user's.
   */
  SparseMatrix withoutNoise(SparseMatrix natural, double[] rowUnits, double size) {
    double[] entries = natural.data();
    double[] given =
        natural.scaledBy(rowUnits, toNatural(Vectors.filled(natural.columns(), 1))).data();
    double noise = Tolerances.CANCELLED * size;
    boolean alone = scales == null || Vectors.maxAbs(entries) <= noise;
    double least = Tolerances.CANCELLED * Vectors.maxAbs(given);
    IntPredicate cancelled =
        at -> Math.abs(entries[at]) <= noise && (alone || Math.abs(given[at]) <= least);
    double[] kept = Vectors.of(entries.length, at -> cancelled.test(at) ? 0 : entries[at]);
    return natural.withData(kept).sparse();
  }
}
