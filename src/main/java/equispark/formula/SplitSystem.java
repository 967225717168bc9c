package equispark.formula;

import equispark.label.Heading;
import java.io.Serializable;
import java.util.List;

/**
 * The conditions of a split model, as equations for one row and for the border. The border's
 * unknowns are the shared variables, the multipliers of the shared constraints, and the sums over
 * the rows.
 *
 * <p>The equation of a variable is its force, θ V + ε F + Σ λ ∇g. That of a multiplier is its g,
 * and that of a sum is the rows' terms less the sum. A border's equation is its own part plus every
 * row's.
 *
 * <p>Every tape reads the shared values: the border's unknowns, then the {@link Factor}s, then the
 * sums that are no unknowns. A row's tapes also read its unknowns and then its data.
 *
 * @param sums the rows' terms of all sums, in an order in which they can be computed
 * @param shared how many shared values there are
 * @param affine whether V and the constraints are
 * @param unproved the constraints that the rules do not show to be convex
 */
public record SplitSystem(
    Level row,
    Level border,
    List<Sums> sums,
    int shared,
    Curving operator,
    Curving selection,
    boolean affine,
    boolean affineConstraints,
    boolean affineSelection,
    List<String> unproved)
    implements Serializable {

  /** The numbers by which parts of the equations are weighed. */
  public enum Factor {
    /** θ. */
    OPERATOR(0),

    /** ε. */
    SELECTION(1),

    /** Of the {@link CurvedTerms}: 1, unless the matrix of the rest is tested. */
    CURVED(2);

    /** After the border's unknowns. */
    public final int place;

    Factor(int place) {
      this.place = place;
    }
  }

  /** What an unknown is. */
  public enum Role {
    VARIABLE,

    /** The variable of a kink. */
    HIDDEN,
    INEQUALITY,
    EQUALITY,

    /** The multiplier of an entry of a second-order cone. */
    CONE,

    /** The two unknowns that follow those, and have no equation. */
    POSITIVE,
    NEGATIVE,
    SUM,

    /** A sum of forces, which moves with the multipliers. */
    FORCE_SUM;

    public boolean isVariable() {
      return this == VARIABLE || this == HIDDEN;
    }

    public boolean isMultiplier() {
      return !isVariable() && this != SUM && this != FORCE_SUM;
    }
  }

  /** What the rules know of an operator, from the strongest down. */
  public enum Curving {
    CONSTANT,

    /** The gradient of what they show to be convex. */
    CONVEX,

    /** One test of its matrix tells whether it is monotone. */
    AFFINE,

    /** It is monotone if the matrix is that is left without its curved terms. */
    AFFINE_AND_MONOTONE,
    UNKNOWN;

    public boolean isProved() {
      return this == CONSTANT || this == CONVEX;
    }
  }

  /**
   * Whose an unknown is.
   *
   * @param number a variable's player, or a multiplier's place among the unproved constraints; else
   *     −1
   * @param ofEachRow whether every row has such a player of its own
   */
  public record Owner(int number, boolean ofEachRow) implements Serializable {
    static final Owner NONE = new Owner(-1, false);
  }

  /**
   * The unknowns of a row, or those of the border: variables first, then multipliers, then sums.
   *
   * @param bounds gives the lower bound, the upper bound and the start of each variable in turn
   * @param bounded for each of those bounds, whether it may be finite
   * @param equations gives the values and the Jacobian. For a row, the border's unknowns are
   *     numbered after its own
   * @param rows the equation of each of its outputs
   * @param columns the unknown by which it is a derivative, or −1
   * @param symmetric whether that Jacobian is
   * @param unproved gives what may need sampling, by equation: θ V + ε F, and the g of unproved
   *     constraints
   */
  public record Level(
      Role[] roles,
      String[] names,
      Owner[] owners,
      Tape bounds,
      boolean[] bounded,
      Tape equations,
      int[] rows,
      int[] columns,
      boolean symmetric,
      Tape unproved,
      List<Columns> outputs)
      implements Serializable {
    public int size() {
      return roles.length;
    }

    /** How many of its unknowns are variables. */
    public int variables() {
      return bounded.length / 3;
    }
  }

  /**
   * The rows' terms of some sums, and the places of those among the shared values.
   *
   * @param peaks whether the largest term of each counts, and not their sum
   */
  public record Sums(Tape terms, int[] places, boolean peaks) implements Serializable {}

  /** Those of an {@link Output}. The tape gives all entries of one column after another. */
  public record Columns(Heading heading, Tape tape) implements Serializable {}
}
