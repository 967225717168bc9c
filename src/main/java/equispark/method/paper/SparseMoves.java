package equispark.method.paper;

import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.FeasibleSet;
import equispark.problem.map.HalfSpace;
import equispark.qp.Polyhedron;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a run of sparse half-spaces, when C is a box. Each image differs from P_C(t) only
 * where its normal has entries, so the run costs its nonzeros and one whole vector.
 */
final class SparseMoves {
  private final MapRound round;
  private final Polyhedron set;
  private final boolean box;

  /** ‖P_C(t) − centre‖², once it is needed. */
  private double common = -1;

  /** Σ weight · share · (image − P_C(t)), and Σ weight · share. */
  private double @Nullable [] sum;

  private double total;

  private @Nullable HalfSpace furthest;
  private double furthestShare;
  private double furthestDistance = -1;

  SparseMoves(MapRound round, FeasibleSet whole) {
    this.round = round;
    set = whole.polyhedron();
    box = set.rowCount() == 0 && !whole.isCurved();
  }

  boolean serves(HalfSpace plane) {
    return box && plane.normal().indices() != null;
  }

  void add(HalfSpace plane, double share, double weight) {
    double[] inside = round.inside();
    common = common < 0 ? Vectors.squaredDistance(inside, round.centre()) : common;
    if (sum == null && round.rule() == PointReduction.Rule.WEIGHTED) {
      sum = new double[inside.length];
    }
    SparseVector normal = plane.normal();
    double excess = plane.excess(round.t());
    double distance = 0;
    for (int at = 0; at < normal.values().length; at++) {
      int j = normal.index(at);
      double change = set.clamp(j, round.t()[j] - excess * normal.values()[at]) - inside[j];
      distance += change * (change + 2 * (inside[j] - round.centre()[j]));
      if (sum != null) {
        sum[j] += weight * share * change;
      }
    }
    total += weight * share;
    distance = share * share * Math.max(0, common + distance);
    if (!(distance <= furthestDistance)) {
      furthest = plane;
      furthestShare = share;
      furthestDistance = distance;
    }
  }

  /** Hands the run so far to the reduction. */
  void flush(PointReduction gathered) {
    if (furthest == null) {
      return;
    }
    double[] u =
        sum == null
            ? Vectors.towards(round.centre(), furthestShare, set.clamp(furthest.apply(round.t())))
            : Vectors.plus(Vectors.towards(round.centre(), total, round.inside()), 1, sum);
    gathered.add(u, round.centre(), 1);
    sum = null;
    total = 0;
    furthest = null;
    furthestDistance = -1;
  }
}
