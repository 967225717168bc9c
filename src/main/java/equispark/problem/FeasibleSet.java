package equispark.problem;

import equispark.formula.Box;
import equispark.formula.Variables;
import equispark.interior.Curved;
import equispark.interior.Inequality;
import equispark.interior.InequalitySolver;
import equispark.interior.Projector;
import equispark.interior.Solution;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All of C.
 *
 * @param start a point at which the curved constraints are defined, if there are any
 */
public record FeasibleSet(Polyhedron polyhedron, List<Constraint> curved, double @Nullable [] start)
    implements Serializable {
  private static final int SWEEPS = 10;
  private static final double ROUNDING = 1e-14;

  public Projector projector() {
    return new Projector(
        polyhedron,
        smooth(),
        start,
        x ->
            curved.size() == 1
                ? curved.get(0).ball().flatMap(ball -> ball.nearest(x))
                : Optional.empty());
  }

  public boolean isCurved() {
    return !curved.isEmpty();
  }

  /** Whether its one curved constraint is a ball, whose projection has a closed form. */
  public boolean isBall() {
    return curved.size() == 1 && curved.get(0).ball().isPresent();
  }

  /** Whether a point meets the curved constraints. */
  public boolean holdsCurved(double[] x) {
    for (Constraint constraint : curved) {
      if (!Arrays.stream(constraint.excess().evaluator(x).value(x)).allMatch(value -> value <= 0)) {
        return false;
      }
    }
    return true;
  }

  /** The solution on it of the variational inequality for Mx + q, from a point of it. */
  public Optional<double[]> solve(SparseMatrix matrix, double[] offset, double[] guess) {
    return isCurved()
        ? new InequalitySolver(guess)
            .solve(new Linearisation(offset, matrix), polyhedron, smooth(), 0)
            .map(InequalitySolver.Answer::x)
        : InequalitySolver.solve(new Inequality(matrix, offset, polyhedron), Solution.guess(guess))
            .map(Solution::x);
  }

  /** The curved constraints, with hidden variables in place of their kinks. */
  public List<Curved> smooth() {
    return curved.stream().map(Constraint::smooth).toList();
  }

  /**
   * The bounds, closed up for the variables that a row holds at one of theirs, as a row of
   * shipments that add up to 0 does.
   */
  public static Box box(Polyhedron set, Variables variables) {
    int k = set.rowCount();
    double[] lower = set.lb();
    double[] upper = set.ub();
    boolean closed = true;
    for (int sweep = 0; sweep < SWEEPS && closed; sweep++) {
      closed = false;
      for (int r = 0; r < k; r++) {
        closed |= closes(set.rows(), r, 1, set.upper(r), lower, upper);
        closed |= closes(set.rows(), r, -1, -set.lower(r), lower, upper);
      }
    }
    return new Box(variables, lower, upper);
  }

  /** If sign · row ≤ level holds only at the row's least value, fixes its variables there. */
  private static boolean closes(
      SparseMatrix rows, int r, int sign, double level, double[] lower, double[] upper) {
    double least = 0;
    double terms = 0;
    boolean open = false;
    for (int at = rows.starts()[r];
        at < rows.starts()[r + 1] && Double.isFinite(least - level);
        at++) {
      int j = rows.indices()[at];
      double term = sign * rows.data()[at] * (sign * rows.data()[at] > 0 ? lower[j] : upper[j]);
      least += term;
      terms += Math.abs(term);
      open |= lower[j] < upper[j];
    }
    boolean closes = open && Double.isFinite(least) && Math.abs(least - level) <= ROUNDING * terms;
    for (int at = rows.starts()[r]; at < rows.starts()[r + 1] && closes; at++) {
      int j = rows.indices()[at];
      lower[j] = sign * rows.data()[at] > 0 ? lower[j] : upper[j];
      upper[j] = lower[j];
    }
    return closes;
  }
}
