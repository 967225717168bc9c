package equispark.method.paper;

import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The reduction of the paper's methods: the point that lies furthest from a centre, or a weighted
 * sum of points.
 */
final class PointReduction implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Which of the two. */
  enum Rule {
    FURTHEST,
    WEIGHTED
  }

  private final Rule rule;
  private final double[] vector;

  /** The squared distance of the furthest point so far, and its member if that is to travel. */
  double furthest = -1;

  @Nullable Member<Equilibrium> winner;
  long proxes;

  /** A minimum that rides along: the adaptive ρ, or the clearance of the sets. */
  double least = Double.POSITIVE_INFINITY;

  PointReduction(Rule rule, int dimension) {
    this.rule = rule;
    vector = new double[dimension];
  }

  /** Offers a member's point. Members come in order, so a tie goes to the lowest index. */
  void add(double[] point, double[] centre, double weight) {
    double distance = Vectors.squaredDistance(point, centre);
    if (!Double.isFinite(distance)) {
      throw new OverflowException("its step overflowed or is NaN");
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

  void lower(double value) {
    least = Math.min(least, value);
  }

  PointReduction merge(PointReduction later) {
    PointReduction merged = rule == Rule.FURTHEST && later.furthest > furthest ? later : this;
    if (rule == Rule.WEIGHTED) {
      Vectors.addTo(vector, 1, later.vector);
    }
    merged.proxes = proxes + later.proxes;
    merged.least = Math.min(least, later.least);
    return merged;
  }

  double[] point(double[] centre, double totalWeight) {
    return rule == Rule.FURTHEST ? vector : Vectors.plus(centre, 1 / totalWeight, vector);
  }
}
