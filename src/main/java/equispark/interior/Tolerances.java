package equispark.interior;

import java.util.List;

/**
 * Every threshold of the interior-point solver. They apply after equilibration, and an error is
 * relative to the terms of its own equation.
 */
final class Tolerances {
  /** Equilibration moves no row or column by more than this, lest it magnify rounding. */
  static final double MOST_SCALING = 1 << 14;

  /**
   * What x counts as at least, in the user's units, so that errors mean something at the origin.
   */
  static final double LEAST_LENGTH = 1e-3;

  /** An equation's terms count as at least this share of the largest. */
  static final double LEAST_TERMS = 1e-2;

  /** A unit row with less than this on the variables that are not fixed is constant. */
  static final double CONSTANT_ROW = 1e-13;

  /** Levels this close, relative to their size, state an equality. */
  static final double NARROW = 1e-13;

  /** Asymmetry below this share of the largest entry is rounding. */
  static final double SYMMETRIC = 1e-15;

  /** An error that no refinement can lower. */
  static final double ROUNDING = 1e-15;

  /** A point with a smaller error is exact: the search ends there. */
  static final double EXACT = 1e-12;

  /** Data is trusted to this relative precision: rows that conflict by less are consistent. */
  static final double TYPED = 1e-11;

  /** The largest error of an answer far out along a ray. */
  static final double ACCEPTED_FAR = 1e-10;

  /** The largest error of an answer, if nothing better is found. */
  static final double ACCEPTED = 1e-8;

  /** The shift of the diagonal that makes every step's system quasi-definite. */
  static final double REGULARISATION = 1e-10;

  /** It adapts between these. */
  static final double LEAST_SHIFT = 5e-17;

  static final double MOST_SHIFT = 2e-4;

  /** The shifts of a polish. A large one factorises stably; a small one reaches weak directions. */
  static final List<Double> POLISH_SHIFTS = List.of(1e-7, 1e-10, 1e-13);

  /** A pivot below this share of its terms has lost every digit. */
  static final double LOST_PIVOT = 1e-15;

  /** It is replaced by this share of them. */
  static final double RESTORED_PIVOT = 1e-9;

  /**
   * A direction that the system shrinks by more than this, against the factors, is taken as null.
   */
  static final double NULL_DIRECTION = 1e-4;

  /** A step's equations are solved to this share of the errors that it is to remove. */
  static final double STEP_ACCURACY = 1e-3;

  /** The share of the way to the boundary that a step takes at least. */
  static final double TO_BOUNDARY = 0.99;

  /** As the gap closes, that share rises to this. */
  static final double NEAREST_BOUNDARY = 0.9999;

  /** The start lies at least this share of x and of the forces inside every side. */
  static final double START_DEPTH = 0.1;

  /** A side this many times further than the others is left out of the start's averages. */
  static final double FAR_SIDE = 1e3;

  /** How much further inside a last start lies. */
  static final double DEEP_START = 1e6;

  /** The share of itself by which a slack or a multiplier may absorb a nonlinear step's error. */
  private static final double ABSORBED = 0.9;

  /** The step after a shortened one aims for at most this share of the products. */
  static final double MOST_CENTRING = 0.8;

  /** A nonlinear step must lower the merit by this share of what it aims for. */
  static final double DESCENT = 0.1;

  /** It lowers τ by at most this share, or it would leap to where the equations are flat. */
  static final double MOST_FALL = 0.5;

  /** The multipliers of a nonlinear start are this many times the forces. */
  static final double START_STRENGTH = 10;

  /** It is halved down to this share. */
  static final double SHORTEST_STEP = 1e-9;

  /** Below this τ, any solution would be too far to tell from a ray or a conflict. */
  static final double DIVERGED = 1e-11;

  /** Below this gap, steps no longer lower the other errors. */
  static final double LEAST_GAP = 1e-25;

  /**
   * Terms count as at most this many times the data's, or far along a ray any force would look
   * small.
   */
  static final double MOST_TERMS = 1e4;

  /** The error at which the first polish is tried. */
  static final double FIRST_POLISH = 1e-7;

  /** The error must fall by this factor before the next. */
  static final double NEXT_POLISH = 1e-2;

  /** Beyond this error, or this fault in a guess, a polish has nothing to work with. */
  static final double LAST_POLISH = 1e-3;

  static final double WRONG_GUESS = 1e-6;

  /** What one Krylov solve of a polish aims to gain. */
  static final double POLISH_GAIN = 1e-8;

  /** Two proximal steps leave less than this of a random move, unless there are other solutions. */
  static final double ISOLATED = 1e-8;

  /** The most steps along the path. */
  static final int STEPS = 250;

  /** The path is given up after this many steps that make no progress. */
  static final int IDLE_STEPS = 15;

  /** A multiplier counts if it is this many times what rounding in the forces could make it. */
  static final double ABOVE_NOISE = 1e4;

  /**
   * A proof of conflict must hold for every x up to this many times the size of the nearest miss.
   */
  static final double PROOF_RADIUS = 1e3;

  private Tolerances() {}

  /** What a slack or a multiplier takes of an error. */
  static double absorbed(double error, double taker) {
    return Math.max(-ABSORBED * taker, Math.min(ABSORBED * taker, error));
  }
}
