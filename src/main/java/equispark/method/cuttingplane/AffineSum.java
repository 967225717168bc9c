package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Method;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.io.Serializable;

/**
 * The monotone affine members added into one operator Mx + q, each scaled to unit size or, for
 * their mean, by its weight.
 *
 * <p>A common solution solves the sum. So the sum's solutions hold Ω, and one round is all that the
 * driver needs to find them.
 *
 * @param matrixSize the sum of the largest entries of the terms of M, which its rounding is
 *     relative to
 * @param offsetSize the same for q
 * @param rotates whether some member's matrix is not symmetric
 */
record AffineSum(
    Matrix matrix, double[] offset, double matrixSize, double offsetSize, boolean rotates)
    implements Serializable {
  /** Of a block without such members. */
  private static final AffineSum NONE =
      new AffineSum(DenseMatrix.zero(0, 0), new double[0], 0, 0, false);

  /** Without what is left where terms have cancelled, which equilibration would magnify. */
  static AffineSum of(Method.Context context, Units units) {
    AffineSum sum = context.run(new Pass(units, context.problem().isMean()));
    double[] rowUnits = units.toNatural(Vectors.filled(sum.offset.length, 1));
    SparseMatrix matrix = units.withoutNoise(sum.matrix.sparse(), rowUnits, sum.matrixSize);
    SparseMatrix offset =
        units.withoutNoise(SparseMatrix.ofRow(sum.offset), new double[] {1}, sum.offsetSize);
    return new AffineSum(
        matrix, offset.row(0).toArray(), sum.matrixSize, sum.offsetSize, sum.rotates);
  }

  /** Of an operator that is known whole. */
  static AffineSum of(SparseMatrix matrix, double[] offset) {
    double size = Vectors.maxAbs(matrix.data());
    boolean rotates = !matrix.isSymmetric(Tolerances.SYMMETRIC * size);
    return new AffineSum(matrix, offset, size, Vectors.maxAbs(offset), rotates);
  }

  private record Pass(Units units, boolean mean) implements Round.Bulky<AffineSum> {
    @Override
    public AffineSum visit(Block block, Workspace workspace) {
      AffineSum sum = NONE;
      for (Member<Equilibrium> member : block.equilibria()) {
        if (workspace.open(member) instanceof AffineEquilibrium given && given.isMonotoneAffine()) {
          sum = merge(sum, term(units.natural(given), member.weight(), sum.rotates));
        }
      }
      return sum;
    }

    private AffineSum term(AffineEquilibrium member, double weight, boolean rotating) {
      Matrix matrix = member.matrix();
      double slope = Vectors.maxAbs(matrix.data());
      double force = Vectors.maxAbs(member.offset());
      double w = mean ? weight : slope + force == 0 ? 0 : 1 / (slope + force);
      boolean rotates = rotating || !matrix.isSymmetric(Tolerances.SYMMETRIC * slope);
      return new AffineSum(
          matrix.times(w), Vectors.times(w, member.offset()), w * slope, w * force, rotates);
    }

    @Override
    public AffineSum merge(AffineSum left, AffineSum right) {
      if (left.offset.length == 0 || right.offset.length == 0) {
        return left.offset.length == 0 ? right : left;
      }
      Matrix matrix = left.matrix;
      if (matrix instanceof DenseMatrix && right.matrix instanceof DenseMatrix) {
        Vectors.addTo(matrix.data(), 1, right.matrix.data());
      } else {
        matrix = matrix.plus(1, right.matrix);
      }
      Vectors.addTo(left.offset, 1, right.offset);
      double slopes = left.matrixSize + right.matrixSize;
      double forces = left.offsetSize + right.offsetSize;
      return new AffineSum(matrix, left.offset, slopes, forces, left.rotates || right.rotates);
    }
  }
}
