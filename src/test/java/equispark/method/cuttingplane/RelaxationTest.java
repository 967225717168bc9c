package equispark.method.cuttingplane;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.method.MemberCut;
import equispark.method.NoAnswerException;
import equispark.problem.Cut;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import equispark.testing.Solve;
import java.util.List;
import org.junit.jupiter.api.Test;

class RelaxationTest {
  /** The only solution, in units that lie 1e9 apart. */
  private static final double[] SOLUTION = {1e6, 1e-3};

  private static final double[] DOWN = {0, 1};

  /** Whether the slice, which is one point, takes a cut as one that excludes that point. */
  private static boolean add(Cut cut) {
    double[] inverse = Vectors.inverse(SOLUTION);
    DenseMatrix matrix = DenseMatrix.identity(2).scaledBy(inverse, inverse);
    Problem problem =
        Solve.nearest(
            new double[2],
            Polyhedron.wholeSpace(2),
            Solve.operator(matrix, Vectors.times(-1, inverse)));
    return Solve.within(
        problem,
        context ->
            Relaxation.through(AffineLocation.of(context), context)
                .add(List.of(new MemberCut(cut, "the member", false))));
  }

  private static Cut noisy(double violation) {
    return Cut.through(Vectors.plus(SOLUTION, -violation, DOWN), DOWN, 1e-14).orElseThrow();
  }

  @Test
  void aCutFromDataProvesAConflictInTheUnitsOfItsOwnVariable() {
    assertThatThrownBy(() -> add(new Cut(DOWN, SOLUTION[1] - 1e-5)))
        .isInstanceOf(NoAnswerException.class)
        .hasMessageContaining("the member cannot hold");
  }

  @Test
  void aCutFromAStepProvesNothingWithinTheErrorOfThatStep() {
    assertThat(add(noisy(1e-5))).isFalse();
  }

  @Test
  void aCutFromAStepProvesAConflictBeyondIt() {
    assertThatThrownBy(() -> add(noisy(10))).hasMessageContaining("the member cannot hold");
  }
}
