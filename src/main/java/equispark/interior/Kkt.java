package equispark.interior;

import java.io.Serializable;
import java.util.function.Supplier;

/**
 * The equations of a problem with their Newton system, wherever its unknowns are held. They may lie
 * in several {@link Iterate}s. Calls take effect in their order, but perhaps only once an answer is
 * read, so that a caller who asks for several things before it reads one waits only once.
 */
public interface Kkt {
  /** A change that every iterate makes alike. */
  @FunctionalInterface
  interface Edit extends Serializable {
    void on(Iterate point);
  }

  /** What every iterate answers alike. It may change the iterate. */
  @FunctionalInterface
  interface Query<R extends Total<R>> extends Serializable {
    R on(Iterate point);
  }

  /** An answer that joins with another iterate's, and changes neither. */
  interface Total<R> extends Serializable {
    R and(R other);
  }

  /**
   * What is known of the equations.
   *
   * @param affine whether they are
   * @param constant whether, besides, the forces do not depend on the variables
   * @param conic whether there are second-order cones
   * @param remote whether each wait for an answer is costly
   */
  record Form(boolean affine, boolean constant, boolean conic, boolean remote) {}

  Form form();

  /** How many of Gondzio's correctors a factorisation is worth. */
  int correctors();

  /** How many factorisations a last polish may take. */
  int patience();

  void edit(Edit edit);

  <R extends Total<R>> Supplier<R> ask(Query<R> query);

  /**
   * Finds the values of the equations, their terms and their Jacobian at the unknowns.
   *
   * @param anew whether unknowns that stand for sums are first given their true values
   */
  void evaluate(boolean anew);

  /** Factorises that Jacobian with the iterates' couplings and shifted diagonal. */
  void factorise();

  /** The first half of a solve, in one of the iterates' vectors. It is linear. */
  void eliminate(int vector);

  /** The second half. An unknown whose diagonal is rigid gets 0. */
  void substitute(int vector);

  /** Multiplies a solution, as it was left, by the matrix that was factorised without its shift. */
  void multiply(int vector, int into);
}
