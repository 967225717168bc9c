package equispark.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertSame;

import equispark.testing.Draw;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SparseTest {
  private static void assertSame(Matrix sparse, DenseMatrix dense) {
    assertThat(sparse).isInstanceOf(SparseMatrix.class);
    assertThat(List.of(sparse.rows(), sparse.columns()))
        .containsExactly(dense.rows(), dense.columns());
    assertThat(sparse.dense().data()).containsExactly(dense.data(), within(1e-14));
  }

  @Property(tries = 200, seed = "1")
  void sparseArithmeticIsDenseArithmetic(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(1, 30);
    SparseMatrix a = draw.sparse(n, n, 3);
    SparseMatrix b = draw.sparse(n, n, 2);
    DenseMatrix dense = a.dense();
    double[] x = draw.vector(n);
    double[] y = draw.vector(n);

    assertThat(a.timesPlus(x, y)).containsExactly(dense.timesPlus(x, y), within(1e-13));
    assertThat(a.transposedTimes(x)).containsExactly(dense.transposedTimes(x), within(1e-13));
    assertSame(a.plus(-2, b), dense.plus(-2, b.dense()));
    assertSame(a.transposed(), dense.transposed());
    assertSame(a.symmetricPart(), dense.symmetricPart());
    assertSame(a.plusDiagonal(3), dense.plusDiagonal(3));
    assertSame(a.scaledBy(x, y), dense.scaledBy(x, y));
    assertSame(dense.sparse(), dense);
    assertSame(a.beside(b), DenseMatrix.of(n, 2 * n, (i, j) -> (j < n ? a : b).get(i, j % n)));
    assertSame(a.above(b), DenseMatrix.of(2 * n, n, (i, j) -> (i < n ? a : b).get(i % n, j)));
    int[] some = Vectors.where(n, i -> x[i] > 0);
    assertSame(
        a.select(some, some),
        DenseMatrix.of(some.length, some.length, (i, j) -> a.get(some[i], some[j])));
  }

  @Property(tries = 200, seed = "13")
  void operatorsOnSomeVariablesAddUpWithTheirSumsKeptApart(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(1, 12);
    List<Linearisation> terms = new ArrayList<>();
    List<int[]> places = new ArrayList<>();
    Linearisation expected = Linearisation.zero(n);
    for (int count = draw.whole(0, 4); count > 0; count--) {
      int[] own = Vectors.where(n, j -> j == 0 || draw.chance(0.6));
      int m = own.length;
      int wide = draw.whole(1, 3);
      Linearisation term =
          new Linearisation(
              draw.vector(m),
              draw.sparse(m, m, 2),
              draw.sparse(m, wide, 1),
              draw.sparse(wide, m, m));
      terms.add(term);
      places.add(own);
      expected = expected.plus(1, term.through(SparseMatrix.identity(m).spread(own, n)));
    }
    Linearisation sum = Linearisation.sum(terms, places, n);

    assertThat(sum.value()).containsExactly(expected.value(), within(1e-14));
    assertSame(sum.sparse(), expected.sparse().dense());
    assertSame(sum.jacobian(), expected.jacobian().dense());
  }

  @Property(tries = 200, seed = "11")
  void productsOfFullAndOfThinRowsAreInOrder(@ForAll long seed) {
    Draw draw = new Draw(seed);
    SparseMatrix a = draw.sparse(draw.whole(1, 20), 9, 2);
    SparseMatrix b = draw.sparse(9, draw.whole(1, 200), draw.whole(1, 9));
    SparseMatrix expected = a.dense().times(b.dense()).sparse();

    assertThat(a.times(b).starts()).isEqualTo(expected.starts());
    assertThat(a.times(b).indices()).isEqualTo(expected.indices());
    assertThat(a.times(b).data()).containsExactly(expected.data(), within(1e-13));
  }

  @Property(tries = 300, seed = "12")
  void symmetryIsDecidedByTheLargestDifferenceFromTheTranspose(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int n = draw.whole(1, 12);
    SparseMatrix even = draw.sparse(n, n, 2).symmetricPart();
    SparseMatrix a = even.plus(1, draw.sparse(n, n, 1).beyond(draw.whole(0, 2)));
    double largest = Vectors.maxAbs(a.plus(-1, a.transposed()).data());

    assertThat(even.isSymmetric(0)).isTrue();
    assertThat(a.isSymmetric(largest)).isTrue();
    assertThat(a.isSymmetric(Math.nextDown(largest))).isFalse();
  }

  @Property(tries = 200, seed = "2")
  void bothFormsHaveTheSameLengthsAndTheSameOldFingerprint(@ForAll long seed) {
    Draw draw = new Draw(seed);
    SparseMatrix a = draw.sparse(draw.whole(1, 9), draw.whole(1, 90), 9);
    Digest sparse = new Digest(true);
    a.digest(sparse);
    a.row(0).digest(sparse);

    assertThat(a.rowNorms()).isEqualTo(a.dense().rowNorms());
    assertThat(sparse.value())
        .isEqualTo(new Digest().add(a.dense().data()).add(a.dense().row(0)).value());
  }

  @Test
  void repeatedEntriesAddUpAndZerosAreLeftOut() {
    Triplets entries = new Triplets(2, 3);
    entries.add(1, 2, 5);
    entries.add(0, 1, 1);
    entries.add(1, 0, 7);
    entries.add(0, 1, -1);
    entries.add(1, 2, 1);

    assertThat(entries.build().data()).containsExactly(7, 6);
    assertThat(entries.build().indices()).containsExactly(0, 2);
  }

  @Test
  void theDataChoosesTheForm() {
    assertThat(DenseMatrix.identity(200).compact()).isInstanceOf(SparseMatrix.class);
    assertThat(SparseMatrix.identity(20).compact()).isInstanceOf(DenseMatrix.class);
    assertThat(new Draw(1).matrix(200, 200).sparse().compact()).isInstanceOf(DenseMatrix.class);
    assertThat(SparseVector.whole(Vectors.unit(200, 7)).compact().indices()).containsExactly(7);
  }
}
