package equispark.split;

/** Every threshold of a split solve. An error is relative to the terms of its own equation. */
final class Tolerances {
  /** On the diagonal, it holds an unknown where it is told to be. */
  static final double RIGID = 1e100;

  /** An unknown counts in the terms as at least this share of its usual size. */
  static final double LEAST_SIZE = 1e-2;

  /**
   * In the final check a variable counts as at most so many of its usual sizes, and a sum as the
   * next.
   */
  static final double MOST_SIZE = 1e3;

  static final double MOST_SUM = 1e4;

  /** In a polish, the shift follows the terms of a force down to this share of the usual one. */
  static final double FAINT = 1e-6;

  /** A force below this share of its terms is rounding. */
  static final double ROUNDING = 1e-14;

  /** A point with a smaller error is exact. */
  static final double EXACT = 1e-12;

  /** The largest error of a polish that makes no more progress. */
  static final double ACCEPTED = 1e-10;

  static final int POLISH_PASSES = 12;

  /** Data is trusted to this relative precision in the test of monotonicity. */
  static final double TYPED = 1e-10;

  /**
   * A conflict must be this large, and its multipliers must balance to the next share. Any less
   * could close far away.
   */
  static final double CONFLICT = 1e-7;

  static final double PROOF = 1e-11;

  /** Along a ray, a variable grows beyond so many of its usual sizes. */
  static final double FAR = 1e8;

  /** A constraint takes part in a conflict if it is violated by this share of the worst. */
  static final double INVOLVED = 1e-6;

  private Tolerances() {}
}
