package equispark.method.cuttingplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.MemberModel;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.problem.map.HalfSpace;
import equispark.qp.Polyhedron;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class UnitsTest {
  /** A small degenerate problem with integer data, in x = diag(units) · the integer variables. */
  private static Problem integerProblem(long seed, double[] units) {
    Draw draw = new Draw(seed);
    int m = units.length;
    double[] inverse = Vectors.inverse(units);
    double[] point = integers(draw, 1, m).data();
    DenseMatrix a = integers(draw, draw.whole(0, 2 * m), m);
    double[] slacks =
        DoubleStream.generate(() -> draw.chance(0.5) ? 0 : draw.whole(0, 3))
            .limit(a.rows())
            .toArray();
    boolean bounded = draw.chance(0.3);
    double[] lb =
        Arrays.stream(point)
            .map(v -> bounded ? v - draw.whole(0, 1) : Double.NEGATIVE_INFINITY)
            .toArray();
    List<MemberModel> members = new ArrayList<>();
    for (int i = draw.whole(0, 3); i > 0; i--) {
      DenseMatrix root = integers(draw, m, draw.whole(0, 2));
      DenseMatrix turn = integers(draw, m, m).times(draw.chance(0.4) ? 1 : 0);
      DenseMatrix p = root.times(root.transposed()).plus(1, turn).plus(-1, turn.transposed());
      double[] pressure =
          Arrays.stream(slacks)
              .map(slack -> slack == 0 && draw.chance(0.4) ? draw.whole(1, 3) : 0)
              .toArray();
      double[] q = Vectors.times(-1, p.timesPlus(point, a.transposedTimes(pressure)));
      q[0] += draw.chance(0.15) ? 1 : 0;
      members.add(Solve.operator(p.scaledBy(inverse, inverse), Vectors.times(inverse, q)));
    }
    for (int j = draw.whole(0, 4); j > 0; j--) {
      double[] normal = integers(draw, 1, m).data();
      members.add(
          HalfSpace.ofRow(
              SparseVector.whole(Vectors.times(inverse, normal)),
              Vectors.dot(normal, point) + draw.whole(-1, 3),
              false));
    }
    double[] b = a.timesPlus(point, slacks);
    Vectors.addTo(b, draw.chance(0.1) ? -1 : 0, Vectors.filled(b.length, 1));
    Polyhedron set =
        Polyhedron.box(Vectors.times(units, lb), Vectors.filled(m, Double.POSITIVE_INFINITY))
            .and(a.scaledBy(Vectors.filled(a.rows(), 1), inverse), b);
    Selection nearest =
        Selection.affine(
            DenseMatrix.identity(m).scaledBy(inverse, inverse),
            Vectors.times(inverse, integers(draw, 1, m).data()));
    return Solve.selecting(nearest, set, members.toArray(MemberModel[]::new));
  }

  private static DenseMatrix integers(Draw draw, int rows, int columns) {
    return DenseMatrix.of(rows, columns, (i, j) -> draw.chance(0.3) ? 0 : draw.whole(-3, 3));
  }

  @Property(tries = 1500, seed = "1")
  void theUnitsOfTheVariablesChangeNeitherStatusNorAnswer(@ForAll long seed) {
    Draw draw = new Draw(~seed);
    double[] units =
        DoubleStream.generate(() -> Math.pow(10, draw.whole(-3, 3)))
            .limit(draw.whole(2, 8))
            .toArray();
    Outcome plain = Solve.accurately(integerProblem(seed, Vectors.filled(units.length, 1)));
    Outcome scaled = Solve.accurately(integerProblem(seed, units));

    assertThat(plain.status()).as(plain.message()).isIn(Status.CONVERGED, Status.INFEASIBLE);
    assertThat(scaled.status()).as(seed + " " + scaled.message()).isEqualTo(plain.status());
    if (plain.status() == Status.CONVERGED) {
      assertThat(Vectors.times(Vectors.inverse(units), scaled.x()))
          .containsExactly(plain.x(), within(1e-7 * Vectors.size(plain.x())));
    }
  }

  @Test
  void smallUnitsHideNoNegativeCurvature() {
    DenseMatrix saddle = DenseMatrix.ofRows(Solve.vector(1e6, 2), Solve.vector(2, 1e-6));

    assertThat(Solve.operator(saddle, 0, 0).isMonotoneAffine()).isFalse();
    assertThatThrownBy(() -> Selection.affine(saddle, new double[2]))
        .hasMessageContaining("strongly monotone");
  }

  @Test
  void aRowOfWildEntriesDoesNotMakeAPlainObjectiveLookFlat() {
    int m = 40;
    double[] row = IntStream.range(0, m).mapToDouble(j -> Math.pow(10, -j / 3.0)).toArray();
    Polyhedron plane =
        Polyhedron.wholeSpace(m).and(DenseMatrix.ofRows(row), Solve.vector(1), Solve.vector(1));

    Outcome outcome =
        Solve.accurately(
            Solve.nearest(
                Vectors.filled(m, 5),
                plane,
                Solve.operator(DenseMatrix.identity(m), new double[m])));

    Solve.assertConverges(outcome, Vectors.times(1 / Vectors.dot(row, row), row), 1e-12);
  }
}
