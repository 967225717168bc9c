package equispark.method.cuttingplane;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Factors;
import equispark.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Anderson acceleration of a fixed-point iteration x ← x + g(x). */
final class AndersonAcceleration {
  private static final int MEMORY = 20;

  private final ArrayDeque<double[]> moveChanges = new ArrayDeque<>();
  private final ArrayDeque<double[]> imageChanges = new ArrayDeque<>();
  private double @Nullable [] lastMove;
  private double[] lastImage = {};

  /** The mixture of recent images whose moves cancel best. */
  double[] next(double[] x, double[] move) {
    double[] image = Vectors.plus(x, 1, move);
    double change = lastMove == null ? 0 : Vectors.distance(move, lastMove);
    if (lastMove != null && change > 0) {
      moveChanges.addLast(Vectors.times(1 / change, Vectors.minus(move, lastMove)));
      imageChanges.addLast(Vectors.times(1 / change, Vectors.minus(image, lastImage)));
      if (moveChanges.size() > Math.min(MEMORY, x.length)) {
        moveChanges.removeFirst();
        imageChanges.removeFirst();
      }
    }
    lastMove = move;
    lastImage = image;
    if (moveChanges.isEmpty()) {
      return image;
    }
    DenseMatrix changes = DenseMatrix.ofRows(List.copyOf(moveChanges), x.length);
    double[] mix =
        Factors.singular(changes.times(changes.transposed()))
            .solve(changes.times(move), Tolerances.ANDERSON_RANK);
    DenseMatrix images = DenseMatrix.ofRows(List.copyOf(imageChanges), x.length);
    return Vectors.minus(image, images.transposedTimes(mix));
  }
}
