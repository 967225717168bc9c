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
 * <p>Every tape reads the shared values: the border's unknowns, then θ, ε, and the ε of the
 * Jacobian, then the sums that are no unknowns. A row's tapes also read its unknowns and then its
 * data.
 *
 * @param sums the rows' terms of all sums, in an order in which they can be computed
 * @param shared how many shared values there are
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
    boolean affineSelection,
    List<String> unproved)
    implements Serializable {
  /** What an unknown is. */
  public enum Role {
    VARIABLE,
    /** The variable of a kink. */
    HIDDEN,
    INEQUALITY,
    EQUALITY,
    SUM,
    /** A sum of forces, which moves with the multipliers. */
    FORCE_SUM;

    public boolean isVariable() {
      return this == VARIABLE || this == HIDDEN;
    }

    public boolean isMultiplier() {
      return this == INEQUALITY || this == EQUALITY;
    }
  }

  /** What is known of an operator before any row is read. */
  public enum Curving {
    CONSTANT,
    /** The gradient of what the rules show to be convex. */
    CONVEX,
    /** One test of its matrix tells whether it is monotone. */
    AFFINE,
    UNKNOWN
  }

  /**
   * The unknowns of a row, or those of the border.
   *
   * @param bounds gives the lower bound, the upper bound and the start of each variable in turn
   * @param bounded for each of those bounds, whether it may be finite
   * @param equations gives the values and the Jacobian. For a row, the border's unknowns are
   *     numbered after its own
   * @param rows the equation of each of its outputs
   * @param columns the unknown by which it is a derivative, or −1
   * @param symmetric whether that Jacobian is
   */
  public record Level(
      Role[] roles,
      String[] names,
      Tape bounds,
      boolean[] bounded,
      Tape equations,
      int[] rows,
      int[] columns,
      boolean symmetric,
      List<Columns> outputs)
      implements Serializable {
    public int size() {
      return roles.length;
    }
  }

  /** The rows' terms of some sums, and the places of those among the shared values. */
  public record Sums(Tape terms, int[] places) implements Serializable {}

  /** Those of an {@link Output}. The tape gives all entries of one column after another. */
  public record Columns(Heading heading, Tape tape) implements Serializable {}
}
