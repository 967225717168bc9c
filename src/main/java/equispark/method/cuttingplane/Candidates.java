package equispark.method.cuttingplane;

import equispark.guard.OutOfTimeException;
import equispark.qp.Polyhedron;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Earlier points that may be better than the last, for a run that ends at a limit. */
final class Candidates {
  /** Where a point comes from. The best of each kind is kept. */
  enum Kind {
    SELECTED,
    FOUND
  }

  private record Measured(double[] x, double residual) {}

  private final Map<Kind, Measured> best = new EnumMap<>(Kind.class);
  private final Polyhedron set;

  Candidates(Polyhedron set) {
    this.set = set;
  }

  void offer(Kind kind, double[] x, double residual) {
    best.merge(
        kind, new Measured(x, residual), (old, next) -> residual <= old.residual ? next : old);
  }

  /** Keeps the x of a solve in the user's units, in case nothing better comes. */
  void note(double[] z) {
    offer(Kind.FOUND, set.clamp(z), Double.POSITIVE_INFINITY);
  }

  /** Does such a solve, and notes how far it came if the time runs out. */
  <T> T noting(Supplier<T> solve) {
    try {
      return solve.get();
    } catch (OutOfTimeException late) {
      if (late.reached().length > 0) {
        note(late.reached());
      }
      throw late;
    }
  }

  List<double[]> points() {
    return best.values().stream().map(Measured::x).toList();
  }
}
