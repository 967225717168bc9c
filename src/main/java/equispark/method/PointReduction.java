package equispark.method;

import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The reduction of the paper's methods: the point that lies furthest from a centre, or a weighted
 * sum of points.
 */
public final class PointReduction implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Which of the two. */
  public enum Rule {
    FURTHEST,
    WEIGHTED
  }

  private final Rule rule;
  private final double[] vector;
  private double furthest = -1;
  private long proxes;
  private @Nullable Member<Equilibrium> winner;

  /** A minimum that rides along: the adaptive ρ, or the clearance of the sets. */
  private double least = Double.POSITIVE_INFINITY;

  public PointReduction(Rule rule, int dimension) {
    this.rule = rule;
    vector = new double[dimension];
  }

  /** Offers a member's point. Members come in order, so a tie goes to the lowest index. */
  public void add(double[] point, double[] centre, double weight) {
    double distance = Vectors.squaredDistance(point, centre);
    if (!Double.isFinite(distance)) {
      throw new NumericalException("its step overflowed or is NaN");
    }
    if (rule == Rule.WEIGHTED) {
      // Summing moves, not points, leaves the centre exactly where it is if nothing moves.
      for (int i = 0; i < vector.length; i++) {
        vector[i] += weight * (point[i] - centre[i]);
      }
    } else if (distance > furthest) {
      furthest = distance;
      winner = null;
      Vectors.copy(point, vector);
    }
  }

  /** Counts a member's prox problems. */
  public void count(int solved) {
    proxes += solved;
  }

  public long proxes() {
    return proxes;
  }

  /** The squared distance of the furthest point so far; negative before the first. */
  public double furthest() {
    return furthest;
  }

  /** Names the member of that point. */
  public void credit(Member<Equilibrium> member) {
    winner = member;
  }

  public Optional<Member<Equilibrium>> winner() {
    return Optional.ofNullable(winner);
  }

  public void lower(double value) {
    least = Math.min(least, value);
  }

  public PointReduction merge(PointReduction later) {
    PointReduction merged = rule == Rule.FURTHEST && later.furthest > furthest ? later : this;
    if (rule == Rule.WEIGHTED) {
      Vectors.addTo(vector, 1, later.vector);
    }
    merged.proxes = proxes + later.proxes;
    merged.least = Math.min(least, later.least);
    return merged;
  }

  public double[] point(double[] centre, double totalWeight) {
    return rule == Rule.FURTHEST ? vector : Vectors.plus(centre, 1 / totalWeight, vector);
  }

  public double least() {
    return least;
  }
}
