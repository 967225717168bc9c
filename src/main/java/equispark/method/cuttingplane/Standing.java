package equispark.method.cuttingplane;

import equispark.method.NoAnswerException;
import org.jspecify.annotations.Nullable;

/**
 * What the relaxation takes from the equilibria that are not monotone and affine: a slice and cuts,
 * only cuts, or nothing. In the last case they only tell whether a point solves them.
 *
 * @param slice Newton's solution of their sum, if the slice goes through it
 * @param solution that point, if it has been found
 * @param retry whether it has not, and is to be sought again from a point that a search finds
 * @param start where a search for any solution would begin
 * @param reason why nothing is taken from them; else empty
 * @param ending how the run would have ended with their cuts, and will if a search shows nothing
 *     new
 */
record Standing(
    @Nullable NewtonLocation slice,
    double @Nullable [] solution,
    boolean retry,
    double[] start,
    String reason,
    @Nullable NoAnswerException ending) {
  static Standing byCuts(double @Nullable [] solution, boolean retry, double[] start) {
    return new Standing(null, solution, retry, start, "", null);
  }

  boolean counts() {
    return reason.isEmpty();
  }

  /** That solution, or else another point. */
  double[] solutionOr(double[] x) {
    return solution == null ? x : solution;
  }

  /** Without them, for a reason that has shown at x. */
  Standing withdrawn(String why, double[] x, @Nullable NoAnswerException end) {
    return new Standing(null, solution, retry, solutionOr(x), why, end);
  }
}
