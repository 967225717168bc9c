package equispark.run;

import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.problem.Member;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.OptionalDouble;

/** How far a point is from solving each kind of condition, as distances, and where it is worst. */
public final class Residuals implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * The largest residual of one kind, beside its scale.
   *
   * @param scale what the tolerance is relative to
   * @param name empty if there is nothing of that kind
   */
  public record Worst(double value, double scale, String name) implements Serializable {
    static final Worst NONE = new Worst(0, 1, "");

    public double allowed(double tolerance) {
      return tolerance * scale;
    }

    public boolean isFinite() {
      return value < Double.MAX_VALUE;
    }

    Worst or(double other, double size, Member<?> member) {
      if (!Double.isFinite(other)) {
        throw new OverflowException("its residual overflowed or is NaN");
      }
      return isBelow(other, size) ? new Worst(other, size, member.name()) : this;
    }

    public Worst or(Worst later) {
      return isBelow(later.value, later.scale) ? later : this;
    }

    boolean isBelow(double other, double size) {
      return other / size > value / scale || name.isEmpty();
    }
  }

  /** If the members of a kind are combined, how far each is from holding by itself. */
  public final Disagreement ofEquilibria = new Disagreement();

  public final Disagreement ofMaps = new Disagreement();

  /** In the members' order, if they were asked for. */
  public final ArrayList<MemberResiduals> each = new ArrayList<>();

  Worst equilibrium = Worst.NONE;
  Worst map = Worst.NONE;
  Worst constraint = Worst.NONE;

  /**
   * Σ weight · V(x) over the equilibria, without those whose kinks count whole; not finite if one
   * has no V there. Then the same sum of the diagonals by which their steps were measured.
   */
  double[] force;

  double[] stiffness;

  Residuals(int dimension) {
    force = new double[dimension];
    stiffness = new double[dimension];
  }

  /** Of a model without maps, whose members are not listed. */
  public Residuals(Worst equilibrium, Worst constraint) {
    this(0);
    this.equilibrium = equilibrium;
    this.constraint = constraint;
  }

  public Worst equilibrium() {
    return equilibrium;
  }

  public Worst map() {
    return map;
  }

  public Worst constraint() {
    return constraint;
  }

  /** The largest of the three. */
  public Worst worst() {
    return equilibrium.or(map).or(constraint);
  }

  /** That of the maps if they are combined, else that of the equilibria if they are. */
  public OptionalDouble misfit() {
    Disagreement combined = ofMaps.any() ? ofMaps : ofEquilibria;
    return combined.any() ? OptionalDouble.of(combined.misfit()) : OptionalDouble.empty();
  }

  public boolean holdWithin(double tolerance) {
    return worst().value <= worst().allowed(tolerance);
  }

  Residuals merge(Residuals later) {
    equilibrium = equilibrium.or(later.equilibrium);
    map = map.or(later.map);

    ofEquilibria.merge(later.ofEquilibria);
    ofMaps.merge(later.ofMaps);
    each.addAll(later.each);
    force = sum(force, later.force);
    stiffness = sum(stiffness, later.stiffness);
    return this;
  }

  private static double[] sum(double[] left, double[] right) {
    return left.length == 0 ? right : right.length == 0 ? left : Vectors.plus(left, 1, right);
  }
}
