package equispark.interior;

import java.io.Serializable;

/**
 * A product of cones of one kind, in an {@link Iterate}. It has a slack s and a multiplier z inside
 * it, and knows their scaling and their longest step. A direction is named by the iterate's vector
 * that holds its unknowns; the cone keeps its ds and dz.
 */
interface Cone {
  /** The directions that there may be at once. */
  int DIRECTIONS = 3;

  /**
   * The change of each product that a direction aims for: target · weight − products · s z, and
   * perhaps less the product of the predictor's ds and dz.
   *
   * @param share of the residuals that it removes
   * @param tau the predictor's dτ
   */
  record Aim(double share, double target, double products, boolean secondOrder, double tau)
      implements Serializable {
    Aim(double share, double target, double products) {
      this(share, target, products, false, 0);
    }
  }

  /** Takes s from the values, at least of its usual size, and a z that gives the usual product. */
  void open();

  /** Takes s from the values and z from the multipliers, inside or not. */
  void estimate();

  /** Of s and z after a shift, without the slacks that are beyond some distance. */
  Start.Extent extent(double primal, double dual, double far);

  /** Moves s and z inside by so many usual sizes. */
  void shift(double primal, double dual, double far);

  /** Gives the iterate its multipliers, as z has them. */
  void exert();

  /** Finds how far each slack is from the true one. */
  void measure();

  Errors errors();

  /** Adds its block of the Newton system to the iterate's diagonal and couplings. */
  void scale();

  void aim(int direction, Aim aim);

  /** Adds what is left in a right side when ds is eliminated. */
  void addRightSide(int direction, double share, double[] b);

  /** Finds ds and dz from the unknowns. */
  void complete(int direction, double share);

  Change change(int direction);

  /** Adds a multiple of another direction's ds and dz. */
  void add(int direction, double factor, int other);

  /** Gondzio's correction of another direction, for the products after some steps. */
  void centre(int direction, int other, double primal, double dual, double target);

  /** Guesses the active set from the predictor. */
  void guess();

  /** The iterate moves its own unknowns. */
  void move(int direction, double primal, double dual);

  /** Copies of s and z, and what else {@link #absorb} needs. */
  double[][] state();

  void restore(double[][] state);

  /**
   * After a nonlinear step, takes up what the residuals are beyond a share of those before it.
   *
   * @param residual the iterate's, before
   */
  void absorb(double[][] before, double[] residual, double share);
}
