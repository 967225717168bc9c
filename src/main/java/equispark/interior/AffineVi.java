package equispark.interior;

import equispark.guard.OutOfTimeException;
import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.linalg.Curvature;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The monotone affine variational inequality: find x in C with ⟨Mx + q, y − x⟩ ≥ 0 for all y in C.
 * M need not be symmetric. Linear and convex quadratic programs are cases of it.
 *
 * <p>After equilibration it follows the {@link CentralPath} until a {@link Polish} on the active
 * set is exact. If that fails, {@link Conflict} looks for a proof that there is no solution.
 */
public record AffineVi(SparseMatrix matrix, double[] offset, Polyhedron set) {
  /** The passes of a polish from a start, and of one along the path. */
  private static final int WARM_PASSES = 20;

  private static final int PATH_PASSES = 4;

  /** The last polish may take about so many operations, within these passes. */
  private static final double LAST_WORK = 2e10;

  private static final int LAST_PASSES = 100;

  /** The inequality whose solution is the point of a set nearest to x. */
  public static AffineVi projection(Polyhedron set, double[] x) {
    return new AffineVi(SparseMatrix.identity(x.length), Vectors.times(-1, x), set);
  }

  /**
   * A solution, or none if the operator drives x along a ray of C for ever.
   *
   * @throws EmptySetException if C is empty
   * @throws NumericalException if none of these could be shown
   */
  public Optional<Solution> solve() {
    // Pivoting from cold is quick where every variable has curvature, and hopeless elsewhere.
    boolean curved = Arrays.stream(matrix.diagonal()).allMatch(entry -> entry > 0);
    return solveFrom(curved ? Solution.guess(set.clamp(new double[offset.length])) : null);
  }

  /** The same, trying first the active set of a similar problem. */
  public Optional<Solution> solveFrom(@Nullable Solution near) {
    return solve(near, new PathMemory());
  }

  /** The same, with what the paths of earlier problems have left. */
  Optional<Solution> solve(@Nullable Solution near, PathMemory memory) {
    set.requirePossible();
    Equilibrated problem = new Equilibrated(this);
    boolean far = memory.rough;
    memory.rough = memory.allowsRough(problem);
    Solution best = null;
    if (near != null && !far && !memory.rough) {
      Solution start = GaussSeidel.improve(problem, problem.scale(near));
      best = new Polish(problem, start).run(WARM_PASSES, false);
    }
    if (best == null || best.error() > Tolerances.EXACT) {
      CentralPath path = new CentralPath(problem, 1, memory);
      best = follow(problem, path);
      memory.rough &= path.isRoughlyDone();
      if (memory.rough) {
        return Optional.of(problem.unscale(best));
      } else if (path.warm && best.error() > Tolerances.EXACT) {
        best = follow(problem, new CentralPath(problem, 1, new PathMemory()));
      }
    }
    if (best.error() > Tolerances.EXACT && problem.violation(best.x()) > Tolerances.EXACT) {
      Conflict.requireNone(set);
    }
    boolean doubtful = best.error() > Tolerances.TYPED || problem.isFar(best.x());
    if (doubtful && !isDefinite() && Conflict.unbalanced(this).isPresent()) {
      return Optional.empty();
    }
    best = retried(problem, best);
    double accepted = problem.isFar(best.x()) ? Tolerances.ACCEPTED_FAR : Tolerances.ACCEPTED;
    if (!(best.error() <= accepted)) {
      throw new NumericalException(
          "an affine system is too ill-conditioned: its error stays at "
              + Text.number(best.error()));
    }
    return Optional.of(problem.unscale(best));
  }

  /**
   * The (x, λ) at which the constraints of C balance the operator: x in another set, and Mx + q + Σ
   * λ · normal = 0, where each base + λ has a sign that its constraint's finite sides allow. The λ
   * of bounds are not variables: they turn equations into inequalities.
   *
   * @param base multipliers that q already holds
   */
  public Polyhedron balances(Polyhedron within, double[] base) {
    int k = set.rowCount();
    int[] rows = Arrays.stream(set.constraints()).filter(c -> c < k).toArray();
    // Multipliers are counted in units of the matrix, so that neither drowns the other in a row.
    double unit = matrix.data().length == 0 ? 1 : Vectors.maxAbs(matrix.data());
    IntToDoubleFunction least =
        c -> Double.isFinite(set.lower(c)) ? Double.NEGATIVE_INFINITY : -base[c] / unit;
    IntToDoubleFunction most =
        c -> Double.isFinite(set.upper(c)) ? Double.POSITIVE_INFINITY : -base[c] / unit;
    SparseMatrix forces = matrix.times(1 / unit).beside(set.rows().selectRows(rows).transposed());
    double[] low = Vectors.of(offset.length, j -> -offset[j] / unit - most.applyAsDouble(k + j));
    double[] high = Vectors.of(offset.length, j -> -offset[j] / unit - least.applyAsDouble(k + j));
    return within.times(Vectors.of(rows, least), Vectors.of(rows, most)).and(forces, low, high);
  }

  /**
   * For one that has no solution, the variables that move along its ray. It costs a further solve.
   */
  public int[] growing() {
    return Conflict.unbalanced(this).orElse(new int[0]);
  }

  private boolean isDefinite() {
    double margin = Tolerances.TYPED * matrix.norm() + Double.MIN_NORMAL;
    return Curvature.isSemidefinite(matrix.symmetricPart(), -margin);
  }

  /** A path jams if it starts much nearer the boundary than the solution is large. */
  private static Solution retried(Equilibrated problem, Solution first) {
    if (first.error() <= Tolerances.TYPED) {
      return first;
    }
    CentralPath deeper = new CentralPath(problem, Tolerances.DEEP_START, new PathMemory());
    return first.orBetter(follow(problem, deeper));
  }

  /** The best point that can be found, however poor. */
  Solution attempt() {
    Equilibrated problem = new Equilibrated(this);
    CentralPath path = new CentralPath(problem, 1, new PathMemory());
    return problem.unscale(retried(problem, follow(problem, path)));
  }

  private static Solution follow(Equilibrated problem, CentralPath path) {
    Solution inside = path.point();
    Solution best = inside;
    double due = Tolerances.FIRST_POLISH;
    double milestone = Double.POSITIVE_INFINITY;
    int idle = 0;
    for (int step = 0; step < Tolerances.STEPS && idle < Tolerances.IDLE_STEPS; step++) {
      try {
        Pulse.beat("interior-point step " + step + ", error " + Text.number(path.error()));
        path.step();
      } catch (OutOfTimeException late) {
        throw new OutOfTimeException(problem.unscale(inside).x());
      }
      if (!Double.isFinite(path.error())) {
        break;
      } else if (path.isRoughlyDone()) {
        return path.point();
      }
      inside = path.error() < inside.error() || step == 0 ? path.point() : inside;
      idle += inside.error() < Tolerances.ACCEPTED ? 4 : 1;
      idle = path.merit() < milestone - 0.5 ? 0 : idle;
      milestone = idle == 0 ? path.merit() : milestone;
      if (path.error() <= due) {
        due = Tolerances.NEXT_POLISH * path.error();
        best = best.orBetter(new Polish(problem, path.point()).run(PATH_PASSES, false));
        if (best.error() <= Tolerances.EXACT) {
          return best;
        }
      }
      if (path.error() <= 10 * Tolerances.ROUNDING) {
        break;
      }
    }
    if (inside.error() < Tolerances.LAST_POLISH) {
      int passes =
          (int) Math.max(PATH_PASSES, Math.min(LAST_PASSES, LAST_WORK / path.system.work()));
      best = best.orBetter(new Polish(problem, inside).run(passes, true));
    }
    return best.error() <= Tolerances.ACCEPTED / 10 ? best : inside.orBetter(best);
  }

  /** About the heap that a solve takes. It analyses the system, and does not factorise it. */
  public double bytes() {
    Equilibrated problem = new Equilibrated(this);
    // The path and a polish each have a system, beside a few copies of the data and many vectors.
    return 2 * KktSystem.forPath(problem, null).bytes()
        + 10.0 * (problem.matrix.bytes() + problem.rows.bytes())
        + 500.0 * (problem.n + problem.k);
  }
}
