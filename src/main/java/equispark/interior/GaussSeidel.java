package equispark.interior;

import equispark.guard.Pulse;
import equispark.linalg.Vectors;

/**
 * Guesses the active bounds of a dense problem by projected Gauss–Seidel sweeps. They cost n² each,
 * and spare passes of a {@link Polish} that cost n³.
 */
final class GaussSeidel {
  /** One sweep is allowed for so many entries in a row. */
  private static final int ROW_PER_SWEEP = 50;

  /** Shorter rows allow too few sweeps to learn anything. */
  private static final int LEAST_ROW = 500;

  private GaussSeidel() {}

  /** A better start if one can be had cheaply, else the same. */
  static Solution improve(Equilibrated problem, Solution start) {
    int n = problem.n;
    int row = problem.matrix.data().length / Math.max(1, n);
    if (problem.k > 0 || row < LEAST_ROW) {
      return start;
    }
    double[] diagonal = problem.matrix.diagonal();
    double[] x = start.x().clone();
    double[] forces = new double[n];
    double first = Double.POSITIVE_INFINITY;
    for (int sweep = 0, changed = n; sweep < row / ROW_PER_SWEEP && changed > 0; sweep++) {
      Pulse.beat();
      changed = 0;
      double moved = 0;
      for (int j = 0; j < n; j++) {
        double force = problem.matrix.dot(j, x) + problem.offset[j];
        double free = x[j] - force / diagonal[j];
        double next = problem.levels.clamp(j, free);
        double held = next == free ? 0 : -force;
        changed += (held == 0) == (forces[j] == 0) ? 0 : 1;
        moved += diagonal[j] * (next - x[j]) * (next - x[j]);
        forces[j] = held;
        x[j] = next;
      }
      // They need not converge if the matrix is far from symmetric, or has a zero on its diagonal.
      if (!(moved <= first) || !Vectors.isFinite(x)) {
        return start;
      }
      first = sweep == 0 ? moved : first;
    }
    return new Solution(x, forces, Vectors.bits(n, j -> forces[j] != 0), start.error());
  }
}
