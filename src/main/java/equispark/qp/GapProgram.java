package equispark.qp;

import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A monotone affine variational inequality as a convex program in (x, λ): minimise the gap ⟨Mx + q,
 * x⟩ + ⟨b, λ⟩ subject to Ax ≤ b, λ ≥ 0 and Mx + q + Aᵀλ = 0. Its minimum is 0, at the solutions,
 * and it is infeasible exactly when there is none.
 */
final class GapProgram {
  private GapProgram() {}

  /** Solves over the constraints nearest a feasible point first, since each adds a variable. */
  static Optional<AffineVi.Solution> solve(AffineVi problem, double[] near) {
    Polyhedron set = problem.set();
    List<Polyhedron.Side> left = new ArrayList<>(set.sides());
    List<Polyhedron.Side> taken = new ArrayList<>();
    double[] x = near;
    while (true) {
      double[] from = x;
      left.sort(Comparator.comparingDouble(side -> side.slack(from)));
      List<Polyhedron.Side> nearest = left.subList(0, Math.min(left.size(), 3 * near.length + 50));
      taken.addAll(nearest);
      nearest.clear();
      Optional<double[]> lifted = minimise(problem, taken, near);
      if (lifted.isEmpty() && left.isEmpty()) {
        return Optional.empty();
      } else if (lifted.isPresent()) {
        double[] point = Vectors.plus(near, 1, Arrays.copyOf(lifted.get(), near.length));
        if (left.stream().allMatch(side -> side.slack(point) >= 0)) {
          return Optional.of(onFace(problem, point));
        }
        x = point;
      }
    }
  }

  private static AffineVi.Solution onFace(AffineVi problem, double[] point) {
    Polyhedron set = problem.set();
    double[] x = QpSolver.project(set, point);
    double near = Tolerances.TYPED * Vectors.norm(x);
    List<Integer> face =
        Arrays.stream(set.constraints())
            .filter(c -> set.excess(c, set.value(c, x)) >= -near)
            .boxed()
            .toList();
    return problem.polish(x, face);
  }

  /** The minimiser (x − origin, λ), with M scaled to unit size so that λ is a length too. */
  private static Optional<double[]> minimise(
      AffineVi problem, List<Polyhedron.Side> sides, double[] origin) {
    int m = origin.length;
    int k = sides.size();
    Matrix matrix = problem.matrix().times(1 / problem.matrixSize());
    double[] force =
        Vectors.times(
            1 / problem.matrixSize(), problem.matrix().timesPlus(origin, problem.offset()));
    double[] slacks = sides.stream().mapToDouble(side -> Math.max(0, side.slack(origin))).toArray();
    Matrix balance =
        Matrix.of(m, m + k, (i, j) -> j < m ? matrix.get(i, j) : sides.get(j - m).normal()[i]);
    for (int i = 0; i < m; i++) {
      if (Vectors.norm(balance.row(i)) <= AffineVi.FLAT) {
        // Scaled to unit length, a row of mere rounding would become a real constraint.
        for (int j = 0; j < m + k; j++) {
          balance.set(i, j, 0);
        }
      }
    }
    double[] lb = new double[m + k];
    Arrays.fill(lb, 0, m, Double.NEGATIVE_INFINITY);
    Polyhedron lifted =
        new Polyhedron(
            Matrix.of(k, m + k, (i, j) -> j < m ? sides.get(i).normal()[j] : 0),
            slacks,
            balance,
            Vectors.times(-1, force),
            lb,
            Vectors.filled(m + k, Double.POSITIVE_INFINITY));
    Matrix hessian =
        Matrix.of(m + k, m + k, (i, j) -> i < m && j < m ? matrix.get(i, j) + matrix.get(j, i) : 0);
    double[] linear = Arrays.copyOf(force, m + k);
    System.arraycopy(slacks, 0, linear, m, k);
    try {
      double[] start = QpSolver.project(lifted, new double[m + k]);
      return Optional.of(
          new AffineVi(hessian, linear, lifted, 1, Vectors.norm(linear)).minimise(start).x());
    } catch (EmptySetException unsolvable) {
      return Optional.empty();
    }
  }
}
