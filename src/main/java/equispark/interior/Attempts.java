package equispark.interior;

import equispark.guard.OutOfTimeException;
import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One solve of an inequality with curved rows. It tries a polish from a near start, and then the
 * path. If that fails, it looks for a proof that there is no solution before it tries again.
 */
final class Attempts {
  /** The passes of a polish from a start. */
  private static final int WARM_PASSES = 20;

  /** The paths that may follow a failed one with smooth rows, each in the units of its start. */
  private static final int RESTARTS = 4;

  /**
   * A point that is further than this from the smooth rows, for its size, only seems to meet them.
   */
  private static final double SINGULAR = 1e-6;

  /** A variable with this share of the largest moves along a ray. */
  private static final double GROWING = 1e-6;

  private final Inequality problem;
  private final PathMemory memory;

  private int steps;

  /** The variables that grow without end, if there is no solution. */
  int[] growing = {};

  Attempts(Inequality problem, PathMemory memory) {
    problem.set().requirePossible();
    this.problem = problem;
    this.memory = memory;
  }

  /** The best point that can be found without curved rows, however poor. */
  static Solution best(Inequality problem) {
    Attempts own = new Attempts(problem, new PathMemory());
    SparseProblem sparse = new SparseProblem(problem);
    return own.retried(sparse, own.follow(sparse, false)).solution();
  }

  /**
   * Without curved rows: a solution, or none if the operator drives x along a ray for ever.
   *
   * @throws EmptySetException if C is empty
   * @throws NumericalException if none of these could be shown
   */
  Optional<SparseProblem.Result> affine(@Nullable Solution near) {
    SparseProblem sparse = new SparseProblem(problem);
    boolean far = memory.rough;
    memory.rough = memory.allowsRough(sparse);
    SparseProblem.Result best =
        near == null || far || memory.rough
            ? null
            : sparse.polish(near, new double[0], WARM_PASSES);
    if (best == null || best.error() > Tolerances.EXACT) {
      InteriorPoint.Observer keeping = errors -> heard(errors) || memory.accepts(sparse, errors);
      memory.accepted = false;
      Optional<InteriorPoint> warm = memory.resume(sparse, keeping);
      best =
          timed(
              sparse,
              () ->
                  warm.map(path -> sparse.result(path.follow()))
                      .orElseGet(() -> sparse.follow(false, keeping)));
      memory.rough &= memory.accepted;
      if (memory.rough) {
        return Optional.of(best);
      } else if (warm.isPresent() && best.error() > Tolerances.EXACT) {
        best = follow(sparse, false);
      }
    }
    if (best.error() > Tolerances.EXACT && !(best.violation() <= Tolerances.EXACT)) {
      Conflict.requireNone(problem.set());
    }
    if ((best.error() > Tolerances.TYPED || best.far()) && !problem.isDefinite()) {
      Optional<int[]> ray = Conflict.unbalanced(problem);
      if (ray.isPresent()) {
        growing = ray.get();
        return Optional.empty();
      }
    }
    return Optional.of(accepted(retried(sparse, best), "an affine system is too ill-conditioned"));
  }

  /**
   * The same with curved rows.
   *
   * @param prices those of the curved rows at the near point
   * @param defined a point at which they are
   * @param nearest hears of a point of least violation, and throws if its tangents conflict
   */
  Optional<SparseProblem.Result> curved(
      CurvedRows curved,
      Solution near,
      double[] prices,
      double[] defined,
      Consumer<SparseProblem.Result> nearest) {
    Polyhedron set = problem.set();
    double[] given = set.clamp(near.x());
    double[] start = curved.nearer(curved.at(given).isFinite() ? given : set.clamp(defined), set);
    SparseProblem sparse = new SparseProblem(problem, curved, start);
    SparseProblem.Result best = null;
    if (near.multipliers().length > 0 || problem.isCurved()) {
      best = checked(curved, sparse.polish(near.at(start), prices, WARM_PASSES / 2));
      if (best.error() <= Tolerances.EXACT) {
        return Optional.of(best);
      }
    }
    SparseProblem.Result last = checked(curved, follow(sparse, false));
    best = best == null ? last : last.orBetter(best);
    boolean feasible = false;
    for (int attempt = 0;
        attempt < (curved.isSmooth() ? RESTARTS : 1) && best.error() > Tolerances.TYPED;
        attempt++) {
      if (attempt == 0) {
        last = leastViolation(curved, start);
        nearest.accept(last);
        feasible = last.error() <= Tolerances.ACCEPTED;
      }
      double[] reached = last.solution().x();
      double[] from =
          curved.nearer(
              Vectors.isFinite(reached) && curved.at(reached).isFinite() ? reached : start, set);
      last = checked(curved, follow(new SparseProblem(problem, curved, from), true));
      best = best.orBetter(last);
      if (last.diverged()
          && feasible
          && best.error() > Tolerances.ACCEPTED
          && !problem.isDefinite()) {
        double[] x = last.solution().x();
        growing = Vectors.where(x.length, j -> Math.abs(x[j]) >= GROWING * Vectors.maxAbs(x));
        return Optional.empty();
      }
    }
    return Optional.of(accepted(best, "the curved constraints could not be met exactly"));
  }

  /**
   * Beside a singularity, as of log x ≥ 0 at 1e-20, a row is violated by little beside its slope.
   */
  private SparseProblem.Result checked(CurvedRows curved, SparseProblem.Result found) {
    double[] x = found.solution().x();
    return found.error() <= Tolerances.ACCEPTED
            && Vectors.distance(x, curved.nearer(x, problem.set())) > SINGULAR * Vectors.size(x)
        ? found.failed()
        : found;
  }

  private SparseProblem.Result leastViolation(CurvedRows curved, double[] start) {
    int n = problem.offset().length;
    SparseProblem elastic =
        new SparseProblem(
            new Inequality(SparseMatrix.zero(n, n), new double[n], problem.set()), curved, start);
    elastic.point.elastic = true;
    return follow(elastic, false);
  }

  private SparseProblem.Result follow(SparseProblem sparse, boolean embedded) {
    return timed(sparse, () -> sparse.follow(embedded, this::heard));
  }

  /**
   * A path jams if it starts much nearer the boundary than the solution is large. The embedding
   * finds that size, or else a deeper start.
   */
  private SparseProblem.Result retried(SparseProblem sparse, SparseProblem.Result first) {
    SparseProblem.Result best = first;
    for (int attempt = 0; attempt < 2 && best.error() > Tolerances.TYPED; attempt++) {
      sparse.depth = attempt == 0 ? 1 : Tolerances.DEEP_START;
      best = best.orBetter(follow(sparse, attempt == 0));
    }
    return best;
  }

  private boolean heard(Errors errors) {
    Pulse.beat("interior-point step " + ++steps + ", error " + Text.number(errors.largest()));
    return false;
  }

  private static SparseProblem.Result timed(
      SparseProblem sparse, Supplier<SparseProblem.Result> path) {
    try {
      return path.get();
    } catch (OutOfTimeException late) {
      throw new OutOfTimeException(sparse.reached());
    }
  }

  private static SparseProblem.Result accepted(SparseProblem.Result best, String failure) {
    if (!(best.error() <= (best.far() ? Tolerances.ACCEPTED_FAR : Tolerances.ACCEPTED))) {
      throw new NumericalException(failure + ": the error stays at " + Text.number(best.error()));
    }
    return best;
  }
}
