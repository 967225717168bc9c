package equispark.method.cuttingplane;

import equispark.engine.Workspace;
import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Cut;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Newton's method for a map that is a formula. The fixed points of a demicontractive map are a
 * convex set, so one at which I − J is definite is the only one.
 */
final class IsolatedPoint {
  private static final int STEPS = 30;

  /** The least curvature of I − J that counts as definite. */
  private static final double DEFINITE = 1e-6;

  private IsolatedPoint() {}

  /** The equations p = y, if the steps from x lead to such a point y of C. */
  static Optional<List<Cut>> cuts(Compiled map, double[] x, Workspace workspace) {
    Polyhedron space = Polyhedron.wholeSpace(x.length);
    Subproblem linear = new InequalitySolver(x).over(space, List.of());
    Newton newton = new Newton(point -> move(map, point), linear, space, x);
    try {
      for (int step = 0;
          step < STEPS && !newton.isDone() && isDefinite(newton.linearisation());
          step++) {
        newton.step(0);
      }
    } catch (NumericalException stuck) {
      return Optional.empty();
    }
    double[] y = newton.x();
    boolean isolated = newton.isDone() && isDefinite(newton.linearisation()) && !map.isAtKink(y);
    if (!isolated
        || Vectors.distance(y, workspace.project(y)) > Tolerances.ON_FACE * Vectors.size(y)) {
      return Optional.empty();
    }
    IntFunction<Cut> equation = j -> new Cut(SparseVector.unit(y.length, j), y[j], true);
    return Optional.of(IntStream.range(0, y.length).mapToObj(equation).toList());
  }

  private static boolean isDefinite(Linearisation there) {
    return there.isFinite()
        && Curvature.isSemidefinite(there.jacobian().symmetricPart(), -DEFINITE);
  }

  /** x − Sx. */
  private static Linearisation move(Compiled map, double[] x) {
    Linearisation there = map.at(x);
    return there.times(-1).plusDiagonal(1).withValue(Vectors.minus(x, there.value()));
  }
}
