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
    return new AffineSum(
        units.withoutNoise(sum.matrix.sparse(), rowUnits, Tolerances.CANCELLED, sum.matrixSize),
        units
            .withoutNoise(
                SparseMatrix.ofRow(sum.offset),
                new double[] {1},
                Tolerances.CANCELLED,
                sum.offsetSize)
            .row(0)
            .toArray(),
        sum.matrixSize,
        sum.offsetSize,
        sum.rotates);
  }

  /** Of an operator that is known whole. */
  static AffineSum of(SparseMatrix matrix, double[] offset) {
    double size = Vectors.maxAbs(matrix.data());
    return new AffineSum(
        matrix,
        offset,
        size,
        Vectors.maxAbs(offset),
        !matrix.isSymmetric(Tolerances.SYMMETRIC * size));
  }

  private record Pass(Units units, boolean mean) implements Round<AffineSum> {
    @Override
    public AffineSum visit(Block block, Workspace workspace) {
      AffineSum sum = NONE;
      for (Member<Equilibrium> member : block.equilibria()) {
        if (workspace.open(member) instanceof AffineEquilibrium given && given.isMonotoneAffine()) {
          AffineEquilibrium affine = units.natural(given);
          Matrix matrix = affine.matrix();
          double matrixSize = Vectors.maxAbs(matrix.data());
          double offsetSize = Vectors.maxAbs(affine.offset());
          double weight =
              mean
                  ? member.weight()
                  : matrixSize + offsetSize == 0 ? 0 : 1 / (matrixSize + offsetSize);
          boolean rotates = sum.rotates || !matrix.isSymmetric(Tolerances.SYMMETRIC * matrixSize);
          sum =
              merge(
                  sum,
                  new AffineSum(
                      matrix.times(weight),
                      Vectors.times(weight, affine.offset()),
                      weight * matrixSize,
                      weight * offsetSize,
                      rotates));
        }
      }
      return sum;
    }

    @Override
    public boolean isBulky() {
      return true;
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
      return new AffineSum(
          matrix,
          left.offset,
          left.matrixSize + right.matrixSize,
          left.offsetSize + right.offsetSize,
          left.rotates || right.rotates);
    }
  }
}
