package equispark.split;

import equispark.interior.KktSystem;
import equispark.linalg.DenseLu;
import equispark.linalg.Linearisation;
import equispark.linalg.Triplets;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The border's system once the rows are eliminated. The sums go first, with pivoting, which leaves
 * what the model would have without them: a matrix that is quasi-definite if it is monotone.
 */
final class BorderSystem {
  private final Arrow arrow;
  private final Equations equations;
  private final KktSystem sparse;

  /** So many of the touched unknowns are no sums. */
  private final int plain;

  private double @Nullable [] schur;
  private double[] matrix = {};
  private @Nullable DenseLu ofSums;

  /** For each of the others, how the sums follow it. */
  private double[][] responses = {};

  BorderSystem(Arrow arrow, Equations equations) {
    this.arrow = arrow;
    this.equations = equations;
    sparse = new KktSystem(equations.point);
    plain = (int) Arrays.stream(arrow.touched()).filter(i -> !arrow.border().isSum(i)).count();
  }

  /** Takes the rows' share of the matrix. It is factorised if a solve follows. */
  void add(double[] share) {
    schur = share;
  }

  private void factorise(double[] share) {
    Pattern pattern = arrow.border();
    int[] touched = arrow.touched();
    int width = touched.length;
    matrix = share.clone();
    Triplets all = new Triplets(pattern.size(), pattern.size());
    for (int e = 0; e < pattern.rows().length; e++) {
      int i = pattern.rows()[e];
      int j = pattern.columns()[e];
      if (j >= 0 && (pattern.isSum(i) || pattern.isSum(j))) {
        matrix[arrow.places()[i] * width + arrow.places()[j]] += equations.slopes[e][0];
      } else if (j >= 0) {
        all.add(i, j, equations.slopes[e][0]);
      }
    }
    int sums = width - plain;
    DenseLu own =
        new DenseLu(
            Vectors.of(sums * sums, at -> matrix[(plain + at / sums) * width + plain + at % sums]),
            Vectors.of(sums, k -> equations.point.size[touched[plain + k]]));
    ofSums = own;
    responses = new double[plain][];
    Arrays.setAll(
        responses, j -> own.solve(Vectors.of(sums, k -> matrix[(plain + k) * width + j])));
    for (int i = 0; i < plain; i++) {
      for (int j = 0; j < plain; j++) {
        all.add(
            touched[i],
            touched[j],
            matrix[i * width + j] - Vectors.dot(matrix, i * width + plain, responses[j], sums));
      }
    }
    sparse.use(
        new Linearisation(new double[0], all.build()),
        sums == 0 && pattern.symmetric() && arrow.row().symmetric());
    sparse.factorise();
  }

  /** In place, for a right side that has the rows' share. */
  void solve(double[] b) {
    if (schur != null) {
      factorise(schur);
      schur = null;
    }
    int[] touched = arrow.touched();
    double[] sums =
        Objects.requireNonNull(ofSums)
            .solve(Vectors.of(touched.length - plain, k -> b[touched[plain + k]]));
    for (int i = 0; i < plain; i++) {
      b[touched[i]] -= Vectors.dot(matrix, i * touched.length + plain, sums, sums.length);
    }
    sparse.solve(b);
    for (int j = 0; j < plain; j++) {
      if (b[touched[j]] != 0) {
        Vectors.addTo(sums, -b[touched[j]], responses[j]);
      }
    }
    IntStream.range(0, sums.length).forEach(k -> b[touched[plain + k]] = sums[k]);
  }
}
