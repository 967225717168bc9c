package equispark.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Draw;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ArrowLduTest {
  /** The border's system is its own matrix less each lane's Cᵀ A⁻¹ B, for narrow and wide ones. */
  @Property(tries = 60, seed = "1")
  void theSchurComplementIsThatOfEliminatingEachLane(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int size = draw.whole(1, 6);
    int border = draw.whole(1, 70);
    int lanes = draw.whole(1, 2 * Lanes.MANY);
    int n = size + border;
    boolean symmetric = draw.chance(0.5);
    int[] used = Vectors.where(n * n, e -> e / n < e % n && e / n < size && draw.chance(0.6));
    int[] rows = IntStream.of(used).map(e -> e / n).toArray();
    int[] columns = IntStream.of(used).map(e -> e % n).toArray();
    ArrowShape shape = new ArrowShape(size, border, rows, columns, symmetric, new int[0]);
    ArrowLdu factors = new ArrowLdu(shape, lanes);
    double[] expected = new double[border * border];
    for (int l = 0; l < lanes; l++) {
      double[][] a = new double[n][n];
      for (int e = 0; e < used.length; e++) {
        double[] two = draw.vector(2);
        a[rows[e]][columns[e]] = two[0];
        a[columns[e]][rows[e]] = two[symmetric ? 0 : 1];
      }
      IntStream.range(0, size).forEach(i -> a[i][i] = i % 2 == 0 ? 30 : -30);
      for (int e : Vectors.where(n * n, e -> a[e / n][e % n] != 0)) {
        int slot = shape.slot(e / n, e % n);
        if (slot >= 0) {
          factors.set(slot, l, a[e / n][e % n]);
        }
      }
      for (int k = 0; k < size; k++) {
        for (int i = k + 1; i < n; i++) {
          Vectors.addTo(a[i], -a[i][k] / a[k][k], a[k]);
        }
      }
      for (int e = 0; e < expected.length; e++) {
        expected[e] += a[size + e / border][size + e % border];
      }
    }

    double[] schur = new double[border * border];
    factors.factorise((at, pivot, terms) -> pivot, schur);

    assertThat(schur).containsExactly(expected, within(1e-12));
  }
}
