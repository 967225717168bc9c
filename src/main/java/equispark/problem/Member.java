package equispark.problem;

import equispark.guard.BadInputException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One equilibrium problem or map.
 *
 * @param id its position in the job's list, or its id in a table
 * @param row which of the many members that one entry stands for, or −1 if it stands for one
 * @param given the name that the user gave it, if any
 * @param weight its share in {@code average}, before the weights are scaled to sum to 1
 * @param beta a map's own β_j, or null for the method's
 */
public record Member<T extends MemberModel>(
    long id, long row, @Nullable String given, double weight, @Nullable Double beta, T model)
    implements Serializable {
  /** The default β_j of a set. */
  public static final double BETA = 0.25;

  public Member {
    requireValid(weight, beta);
  }

  public static void requireValid(double weight, @Nullable Double beta) {
    BadInputException.require(
        weight >= 0 && Double.isFinite(weight),
        "weight",
        "must be a finite number that is not negative");
    BadInputException.require(beta == null || Double.isFinite(beta), "beta", "must be finite");
  }

  public Member(long id, double weight, @Nullable Double beta, T model) {
    this(id, -1, null, weight, beta, model);
  }

  public Member(long id, T model) {
    this(id, 1, null, model);
  }

  /** A map's own β_j, else the method's, else the middle of the proven range. */
  public double betaOr(@Nullable Double methodBeta) {
    if (beta != null) {
      return beta;
    }
    return methodBeta != null ? methodBeta : (1 - ((Mapping) model).demicontractivity()) * BETA;
  }

  /** The name of the entry whose row it is, or else that of its kind. */
  public String entry() {
    String kind = model instanceof Equilibrium ? "equilibria" : "maps";
    return row < 0 ? kind : given != null ? given : kind + "[" + id + "]";
  }

  /** As messages and results name it. */
  public String name() {
    return (given != null
            ? given
            : (model instanceof Equilibrium ? "equilibria[" : "maps[") + id + "]")
        + (row < 0 ? "" : "[" + row + "]");
  }
}
