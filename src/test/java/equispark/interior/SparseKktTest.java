package equispark.interior;

import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.problem.Problem;
import equispark.testing.Solve;
import java.util.List;
import java.util.stream.IntStream;

class SparseKktTest extends KktContract {
  private SparseProblem sparse;

  @Override
  protected Kkt equations(String constraints) {
    Problem problem =
        Solve.read(VARIABLES + "constraints { " + constraints + " }, selection.nearest-to = 3");
    int m = problem.dimension();
    List<Curved> curved = problem.feasibleSet().smooth();
    double[] start = Vectors.filled(m, 1);
    List<int[]> places = curved.stream().map(each -> IntStream.range(0, m).toArray()).toList();
    sparse =
        new SparseProblem(
            Inequality.projection(problem.set(), Vectors.filled(m, 3)),
            new CurvedRows(curved, places, start),
            start);
    return sparse.kkt;
  }

  @Override
  protected double total(Kkt kkt) {
    return Lanewise.sum(sparse.reached());
  }
}
