package equispark.method.cuttingplane;

import equispark.guard.OutOfTimeException;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.MemberCut;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** What all phases of one run share, and what outlasts them. */
final class Shared {
  /**
   * Where an earlier point comes from. The best of each kind is kept, for a run that ends at a
   * limit.
   */
  enum Kind {
    SELECTED,
    FOUND
  }

  private record Measured(double[] x, double residual) {}

  final Method.Context context;
  final Problem problem;
  final OperatorSum sum;
  final Set<String> warnings = new LinkedHashSet<>();

  /** Those of the last relaxation, or before the first those of a checkpoint. */
  Supplier<List<MemberCut>> cuts;

  /** Where the run began, in C if Newton's method has looked for such a point. */
  double[] start = {};

  /** Apart from the tests of the equilibria, which are the sum's. */
  private Convexity known;

  private final Map<Kind, Measured> best = new EnumMap<>(Kind.class);

  Shared(Method.Context context, List<MemberCut> remembered) {
    this.context = context;
    problem = context.problem();
    sum = new OperatorSum(context);
    cuts = () -> remembered;
    known = Convexity.of(problem, context.survey());
  }

  Convexity convexity() {
    return known.refuting(Convexity.Part.EQUILIBRIA, sum.refutation());
  }

  /** Tests C's curved constraints around a point, and if asked the maps. */
  void sampleSets(double[] x, boolean solved, boolean maps) {
    Subjects subjects = new Subjects(context, x);
    known = known.refuting(Convexity.Part.CONSTRAINTS, subjects.ofConstraints(solved));
    known = known.refuting(Convexity.Part.MAPS, maps ? subjects.ofMaps(solved) : "");
  }

  void sampleSelection(double[] x) {
    known = known.refuting(Convexity.Part.SELECTION, new Subjects(context, x).ofSelection());
  }

  /**
   * Tests the objectives and games that a point solves, and tells whether it may be a mere
   * stationary point.
   */
  boolean needsOptimum(double[] x) {
    if (!problem.players().isEmpty()) {
      sum.sample(x, true);
    }
    return !problem.players().isEmpty() && !sum.refutation().isEmpty();
  }

  /**
   * Ends a run whose force has only faded. If the equilibria are not monotone, a search from the
   * start may still find a solution.
   */
  Standing unlessFaded(Optional<Ending> faded, Standing standing) {
    if (faded.isEmpty()) {
      return standing;
    }
    sum.sample(start, false);
    if (sum.refutation().isEmpty()) {
      throw new NoAnswerException(faded.get());
    }
    return Standing.byCuts(null, false, start).withdrawn(sum.refutation(), start, null);
  }

  void offer(Kind kind, double[] x, double residual) {
    best.merge(
        kind, new Measured(x, residual), (old, next) -> residual <= old.residual ? next : old);
  }

  /** Keeps the x of a solve in the user's units, in case nothing better comes. */
  void note(double[] z) {
    offer(Kind.FOUND, problem.set().clamp(z), Double.POSITIVE_INFINITY);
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
