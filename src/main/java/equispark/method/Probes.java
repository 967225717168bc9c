package equispark.method;

import equispark.engine.Workspace;
import equispark.linalg.Vectors;
import equispark.problem.Nonlinear;
import equispark.qp.Polyhedron;
import equispark.qp.QpSolver;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/**
 * A point of C and a few others around it, towards which members measure their own scale. They
 * depend on the point alone, so a repeated task measures the same.
 */
record Probes(double[] centre, List<double[]> around) implements Serializable {
  private static final int PAIRS = 2;

  /** The distance of the probes, relative to 1 + ‖x‖. */
  private static final double REACH = 0.01;

  static Probes at(double[] x, Polyhedron set) {
    UnaryOperator<double[]> projection = QpSolver.projection(set);
    double[] centre = projection.apply(x);
    double reach = REACH * Vectors.size(centre);
    Random random = new Random(1);
    List<double[]> around = new ArrayList<>();
    for (int pair = 0; pair < PAIRS; pair++) {
      double[] direction = random.doubles(x.length, -1, 1).toArray();
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] probe =
            projection.apply(
                Vectors.plus(centre, sign * reach / Vectors.norm(direction), direction));
        if (Vectors.distance(probe, centre) > 1e-6 * reach) {
          around.add(probe);
        }
      }
    }
    return new Probes(centre, around);
  }

  /** The step that suits a member here, whatever its units. */
  double rho(Nonlinear member, Workspace workspace) {
    double scale = member.scale(centre, around, workspace::project);
    return scale > Double.MIN_NORMAL ? 1 / scale : 1;
  }

  /** How far a prox step of that length moves the centre: zero exactly at a solution. */
  double residual(Nonlinear member, double rho, Workspace workspace) {
    return Vectors.distance(centre, member.prox(centre, centre, rho, workspace::project));
  }
}
