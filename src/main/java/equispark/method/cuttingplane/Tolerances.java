package equispark.method.cuttingplane;

/** Every threshold of cutting-plane. Distances are relative to 1 + ‖x‖ unless said otherwise. */
final class Tolerances {
  /** Violations below this share of ‖x‖ are rounding. */
  static final double FLOOR = 1e-13;

  /** What ‖x‖ counts as at least in that floor, so that it does not vanish at the origin. */
  static final double LEAST_SIZE = 1e-3;

  /** Selection places x on a cut no better than this. */
  static final double RESOLUTION = 4e-15;

  /** The slack that is tried first when selection fails and no conflict can be shown. */
  static final double FIRST_SLACK = 1e-13;

  /** What is left of a sum below this share of its terms is rounding. */
  static final double CANCELLED = 2e-15;

  /** Curvature below this share of the members' size counts as none. */
  static final double FLAT = 1e-12;

  /** A nonlinear problem keeps the user's units while they are within this factor of each other. */
  static final double UNEVEN = 1 << 11;

  /** Rounding tilts the slice by this over its weakest curvature, and within these limits. */
  static final double NOISE = 1e-14;

  static final double LEAST_NOISE = 1e-10;
  static final double MOST_NOISE = 1e-7;

  /** The slice may be this many times further off than the error of its point suggests. */
  static final double DOUBT = 100;

  /** A located point this many times the size of the selected one is located again. */
  static final double FAR_ORIGIN = 300;

  /** The entries of all the cuts of a round, or of the pool, unless they are as few as the next. */
  static final double MOST_ENTRIES = 1 << 22;

  static final int FEWEST_CUTS = 8;

  /** A point this near a constraint or a cut lies on it, and a smaller conflict proves nothing. */
  static final double ON_FACE = 1e-9;

  /** The most that doubt about the located point adds to {@link #ON_FACE}. */
  static final double MOST_UNCERTAINTY = 1e-5;

  /** A matrix whose mirror image differs by less than this share of it is symmetric. */
  static final double SYMMETRIC = 1e-14;

  /** Curvature below this share of the members' size may be rounding in typed data. */
  static final double DOUBTFUL_CURVATURE = 1e-9;

  /** Active normals whose Gram matrix has a singular value below this depend on each other. */
  static final double DEPENDENT = 1e-10;

  /** A unit direction of which less than this is left in the cone is no edge of it. */
  static final double LEAST_EDGE = 0.1;

  /** A cut that tilts by less than this is always harmless. */
  static final double LEAST_TILT = 1e-10;

  /** One that tilts by more is sent only while its member is outside the tolerance. */
  static final double MOST_TILT = 1e-5;

  /** In between, x must still move by this many times the tilt. */
  static final double MOVE_OVER_TILT = 10;

  /** The most solves in which noisy cuts tighten around one point. */
  static final int TIGHTENINGS = 30;

  /** They are tight once x moves by less than this share of its way to the nearest anchor. */
  static final double TIGHT = 0.05;

  /** This many moves within the tolerance end a run that only curvature keeps going. */
  static final int CALM_ROUNDS = 5;

  /** This many end it even if a member is still outside the tolerance. */
  static final int STALLED_ROUNDS = 50;

  /** The most curved sets that the driver takes whole. Further ones are known by their cuts. */
  static final int MOST_CURVED = 1000;

  /** Plain rounds after a bracket, before the nonlinear members are located again. */
  static final int PATIENCE = 10;

  /**
   * The first bracket's radius over the tolerance: all that it holds is accurate enough, and a
   * narrower one has noisier normals, which push x along Ω.
   */
  static final double FIRST_BRACKET = 0.15;

  /** Closer than this to a solution, a member's normal is mostly rounding. */
  static final double NARROWEST_BRACKET = 1e-11;

  /** A locating step shorter than this is rounding. */
  static final double LOCATED = 1e-14;

  /** The share of a member's own step that locating takes, which leaves room for its error. */
  static final double SAFE_SHARE = 0.7;

  /** An extrapolation has failed if the next step is this many times the best so far. */
  static final double SETBACK = 4;

  /** Members measure their steps again once the point has moved this far. */
  static final double REMEASURE = 0.25;

  /** Locating ends after this many rounds that do not halve the step. */
  static final int IDLE_ROUNDS = 25;

  /** It also ends after this many rounds and two for each variable. */
  static final int LOCATING_ROUNDS = 200;

  /** Anderson's unit changes depend on each other if their Gram matrix comes this near singular. */
  static final double ANDERSON_RANK = 1e-13;

  /** A slope this near a bound, relative to 1 + ‖x‖, may be a singularity's, and is not typical. */
  static final double BESIDE_BOUND = 1e-6;

  /** A start at which a formula has no value moves this share of the way to one at which it has. */
  static final double OFF_BOUNDARY = 0.01;

  /**
   * A sum is straight along the slice if it leaves its tangent by less than this share of its
   * terms.
   */
  static final double STRAIGHT = 1e-11;

  /** The most times that the Jacobian at a selected point narrows the slice. */
  static final int NARROWINGS = 10;

  /** A class's curvature is relative to at least this share of its Jacobian at the start. */
  static final double FADED = 1e-3;

  /** Up to this dimension, cuts on all sides of a point fit the driver. */
  static final int MOST_BRACKETED = 2000;

  /** Up to this dimension, members without a Jacobian are tested and searched by differences. */
  static final int MOST_DIFFERENCED = 200;

  /** The most cuts of a conflict from which those that are not needed are dropped. */
  static final int MOST_EXPLAINED = 30;

  /** The most maps that a result lists as binding. */
  static final int MOST_BINDING = 100;

  /** A conflict is measured to this share of itself. */
  static final double FOUR_DIGITS = 2e-5;

  private Tolerances() {}
}
