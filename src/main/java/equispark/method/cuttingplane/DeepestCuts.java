package equispark.method.cuttingplane;

import equispark.method.MemberCut;
import equispark.problem.Cut;
import equispark.problem.Mapping;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The most violated cuts of a run of members. Ties go to the earlier member. */
final class DeepestCuts implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Beyond this many cuts, they must be sparse: all together at most so many entries. */
  private static final int DENSE_CUTS = 256;

  private static final int SPARSE_ENTRIES = 1 << 19;

  /**
   * One cut.
   *
   * @param key tells its member from all others
   * @param curved the set that it touches, if the driver can take that whole
   */
  record Ranked(MemberCut offer, double violation, Key key, @Nullable Mapping curved)
      implements Serializable {}

  /** A member's place among those of its kind. */
  record Key(long id, long row, boolean ofMap) implements Serializable {}

  private final int capacity;
  final ArrayList<Ranked> ranked = new ArrayList<>();

  /** The violation of the best cut that has been dropped. */
  private double bar = Double.NEGATIVE_INFINITY;

  private int trimAt;

  /** Whether some equilibrium outside the slice is not yet within the tolerance. */
  boolean unsolvedGeneral;

  /** The largest violation or residual seen, offered or not. */
  double worst;

  DeepestCuts(int dimension) {
    capacity = 16 + 2 * dimension;
    trimAt = 2 * Math.min(capacity, DENSE_CUTS);
  }

  /** Whether a cut with this violation could be kept. */
  boolean wants(double violation) {
    return violation > bar;
  }

  void add(Ranked next) {
    if (wants(next.violation())) {
      ranked.add(next);
    }
    if (ranked.size() >= trimAt) {
      trimAt = Math.max(trimAt, 2 * trimmed().ranked.size());
    }
  }

  /** Sorts the cuts, and drops those that there is no room for. */
  DeepestCuts trimmed() {
    ranked.sort(Comparator.comparingDouble(cut -> -cut.violation()));
    double entries = 0;
    for (int count = 0; count < ranked.size(); count++) {
      entries += ranked.get(count).offer().cut().normal().values().length;
      double room = count < DENSE_CUTS ? Tolerances.MOST_ENTRIES : SPARSE_ENTRIES;
      if (count == capacity || (count >= Tolerances.FEWEST_CUTS && entries > room)) {
        bar = ranked.get(count).violation();
        ranked.subList(count, ranked.size()).clear();
      }
    }
    return this;
  }

  DeepestCuts merge(DeepestCuts later) {
    later.ranked.forEach(this::add);
    unsolvedGeneral |= later.unsolvedGeneral;
    worst = Math.max(worst, later.worst);
    return trimmed();
  }

  /** The maps' cuts, the deepest first. */
  List<Cut> ofMaps() {
    return ranked.stream().filter(cut -> cut.key.ofMap).map(cut -> cut.offer.cut()).toList();
  }
}
