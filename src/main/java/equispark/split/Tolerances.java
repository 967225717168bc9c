package equispark.split;

/** Every threshold of a split solve. An error is relative to the terms of its own equation. */
final class Tolerances {
  /**
   * The shift of the diagonal along the path, in the model's own units. It acts as a proximal term.
   */
  static final double PATH_SHIFT = 1e-10;

  /** The same once the active set is guessed. */
  static final double POLISH_SHIFT = 1e-8;

  /**
   * That of a row's variables. Where a row's constraints depend on each other, their pivot is
   * rounding over this shift, and must still be small beside the spacing of a million rows.
   */
  static final double ROW_SHIFT = 1e-7;

  /** On the diagonal, it holds an unknown where it is told to be. */
  static final double RIGID = 1e100;

  /** A pivot counts as at least this share of its terms, or rounding would decide its sign. */
  static final double LEAST_PIVOT = 2e-15;

  /** An unknown counts in the terms as at least this share of its usual size. */
  static final double LEAST_SIZE = 1e-2;

  /**
   * In the final check a variable counts as at most so many of its usual sizes, and a sum as the
   * next.
   */
  static final double MOST_SIZE = 1e3;

  static final double MOST_SUM = 1e4;

  /** A force below this share of its terms is rounding. */
  static final double ROUNDING = 1e-14;

  /** A point with a smaller error is exact. */
  static final double EXACT = 1e-13;

  /** A sign that is wrong by less is rounding. */
  static final double SIGN = 1e-12;

  /** The largest error of a polish that makes no more progress. */
  static final double ACCEPTED = 1e-10;

  /**
   * The error at which the first polish is tried, and the factor by which it must fall before the
   * next.
   */
  static final double FIRST_POLISH = 1e-8;

  static final double NEXT_POLISH = 1e-2;

  /** Beyond this error a polish has nothing to work with. */
  static final double LAST_POLISH = 1e-4;

  static final int POLISH_PASSES = 12;
  static final int STEPS = 400;

  /** The path is given up after this many steps that make no progress. */
  static final int IDLE_STEPS = 25;

  /** A step of a nonlinear model is halved at most so often. */
  static final int HALVINGS = 12;

  /**
   * F's share of the forces while it selects. Its square is the error, and rounding over it the
   * noise.
   */
  static final double SELECTING = 1e-6;

  /** A selection has settled when a step is below this share of the variables. */
  static final double SETTLED = 1e-8;

  /** Data is trusted to this relative precision in the test of monotonicity. */
  static final double TYPED = 1e-10;

  /**
   * A conflict must be this large, and its multipliers must balance to the next share. Any less
   * could close far away.
   */
  static final double CONFLICT = 1e-7;

  static final double PROOF = 1e-11;

  /** A constraint takes part in a conflict if it is violated by this share of the worst. */
  static final double INVOLVED = 1e-6;

  private Tolerances() {}
}
