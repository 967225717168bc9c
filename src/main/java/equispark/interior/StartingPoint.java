package equispark.interior;

import equispark.linalg.Vectors;
import java.util.Arrays;

/** Mehrotra's start of the central path: positive slacks and multipliers of balanced size. */
final class StartingPoint {
  private StartingPoint() {}

  /**
   * Moves the slacks s and multipliers z of a point x well inside their bounds.
   *
   * @param depth a factor by which they are to lie further inside than usual
   */
  static void shiftInside(Equilibrated problem, double[] x, double[] s, double[] z, double depth) {
    double inside = Math.max(typicalSlack(problem, x), Tolerances.START_DEPTH * problem.length(x));
    double primal = Math.max(inside, -1.5 * Vectors.min(s));
    double dual = Math.max(Tolerances.START_DEPTH * problem.force(x), -1.5 * Vectors.min(z));
    double far = Tolerances.FAR_SIDE * Math.max(primal + problem.length(x), Vectors.min(s));
    double product = 0;
    double slacks = 0;
    double pushes = 0;
    for (int t = 0; t < s.length; t++) {
      if (s[t] <= far) {
        product += (s[t] + primal) * (z[t] + dual);
        slacks += s[t] + primal;
        pushes += z[t] + dual;
      }
    }
    primal = Math.sqrt(depth) * (primal + product / pushes / 2);
    dual = depth * (dual + product / slacks / 2);
    for (int t = 0; t < s.length; t++) {
      z[t] = s[t] <= far ? z[t] + dual : primal * dual / s[t];
      s[t] += primal;
    }
  }

  /**
   * The median of the levels that are not zero: the only sign of x's size if the equations have
   * none.
   */
  private static double typicalSlack(Equilibrated problem, double[] x) {
    double[] levels = Vectors.joined(problem.lower, problem.upper);
    double most = Tolerances.FAR_SIDE * Tolerances.FAR_SIDE * Math.max(1, problem.length(x));
    return Math.min(most, Vectors.medianAbs(Arrays.stream(levels).filter(v -> v != 0).toArray()));
  }
}
