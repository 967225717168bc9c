package equispark.method.cuttingplane;

import equispark.method.NoAnswerException;
import org.jspecify.annotations.Nullable;

/**
 * What the relaxation takes from the equilibria that are not monotone and affine.
 *
 * @param solved the solution of their sum, if Newton's method has found one
 * @param retry whether it has failed to, and is to be tried again from a point that a search finds
 * @param start where a search for any solution would begin
 * @param reason why nothing is taken from them; else empty
 * @param ending how the run would have ended with their cuts, and will if a search shows nothing
 *     new
 */
record Standing(
    Use use,
    @Nullable NewtonLocation solved,
    boolean retry,
    double[] start,
    String reason,
    @Nullable NoAnswerException ending) {
  /** From the most to the least. */
  enum Use {
    /** The slice through Newton's solution, and their cuts. */
    SLICE,
    CUTS,
    /** They only tell whether a point solves them. */
    NOTHING
  }

  static Standing byCuts(@Nullable NewtonLocation solved, boolean retry, double[] start) {
    return new Standing(Use.CUTS, solved, retry, start, "", null);
  }

  boolean counts() {
    return use != Use.NOTHING;
  }

  /** That solution, or else another point. */
  double[] solutionOr(double[] x) {
    return solved == null ? x : solved.x();
  }

  /** Without them, for a reason that has shown at x. */
  Standing withdrawn(String why, double[] x, @Nullable NoAnswerException end) {
    return new Standing(Use.NOTHING, solved, retry, solutionOr(x), why, end);
  }
}
