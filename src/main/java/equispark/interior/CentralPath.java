package equispark.interior;

import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;

/**
 * The central path of an affine problem that the driver holds.
 *
 * <p>Each finite side of an inequality has a slack s and a multiplier z. Both stay positive, while
 * their products and the errors of all equations fall to zero together. The limit lies inside the
 * solution set, so a side whose z stays positive holds for every solution.
 */
final class CentralPath implements PredictorCorrector<CentralPath.Direction> {
  /** Krylov steps for one direction. */
  private static final int REFINEMENTS = 5;

  /** A direction whose weighted residual is larger than this is solved poorly. */
  private static final double POOR = 30;

  /** A shift is changed by this factor. */
  private static final double SHIFT_CHANGE = 100;

  /** A factorisation that costs this many solves is worth more correctors. */
  private static final double COSTLY = 20;

  /** A point serves as a start if its errors are within this factor of its gap. */
  private static final double NEAR = 10;

  /** A move of each side's s and z for a change of the products, and of x and the multipliers. */
  record Direction(double[] s, double[] z, double[] change, KktSystem.Solved solved) {}

  final KktSystem system;

  /** Whether it has started from a point of an earlier path. */
  final boolean warm;

  private final Equilibrated problem;
  private final Polyhedron box;
  private final PathMemory memory;
  private final int[] sides;

  private final int n;
  private final int k;

  /** Each side's constraint, 1 for an upper or −1 for a lower one, and its level. */
  private final int[] owner;

  private final double[] sign;
  private final double[] levels;
  private final double[] s;
  private final double[] z;
  private double[] x = {};

  /** The multipliers of all constraints. */
  private final double[] multipliers;

  private double[] forces = {};
  private double[] values = {};
  private double[] stiffness = {};
  private double[] weights = {};
  private final int[] guess;
  private double primalError;
  private double dualError;
  private double gap;

  /** Of the variables, and of the rows. */
  private double[] shifts = {Tolerances.REGULARISATION, Tolerances.REGULARISATION};

  /** From a start that lies further inside by a factor. */
  CentralPath(Equilibrated problem, double depth, PathMemory memory) {
    this.problem = problem;
    this.memory = memory;
    box = problem.levels;
    n = problem.n;
    k = problem.k;
    system = new KktSystem(problem.matrix, problem.rows, whole -> memory.shape(problem));
    IntToDoubleFunction level = t -> box.level(t / 2, t % 2);
    sides =
        Vectors.where(
            2 * (k + n), t -> !box.isEquality(t / 2) && Double.isFinite(level.applyAsDouble(t)));
    owner = Arrays.stream(sides).map(t -> t / 2).toArray();
    sign = Vectors.of(sides, t -> t % 2 == 0 ? -1 : 1);
    levels = Vectors.of(sides, level);
    s = new double[sides.length];
    z = new double[sides.length];
    multipliers = new double[k + n];
    guess = new int[k + n];
    warm = memory.restore(this::resume);
    if (!warm) {
      start();
      shiftInside(depth);
      measure();
    }
  }

  /** Whether its caller is content with the present point. */
  boolean isRoughlyDone() {
    return memory.accepts(error(), primalError);
  }

  /** Moves to a point of an earlier path, and tells whether that is near this one. */
  private boolean resume(PathMemory.Point kept) {
    boolean sized = kept.x().length == n && kept.multipliers().length == k + n;
    if (!sized || !Arrays.equals(kept.sides(), sides)) {
      return false;
    }
    PathMemory.Point point = kept.scaled(problem.scales, problem.forceScale);
    x = point.x();
    Vectors.copy(point.multipliers(), multipliers);
    Vectors.copy(point.s(), s);
    Vectors.copy(point.z(), z);
    measure();
    return Math.max(primalError, dualError) <= NEAR * gap;
  }

  /** The distance inside a side. */
  private double slack(int t) {
    return sign[t] * (levels[t] - values[owner[t]]);
  }

  /** The least x and the least multipliers that meet the equations. */
  private void start() {
    double[] diagonal = Vectors.of(n + k, i -> i < n ? 1 : box.isEquality(i - n) ? 0 : -1);
    double[] target = Vectors.of(n + k, i -> box.clamp(i < n ? k + i : i - n, 0));
    system.factorise(diagonal, 0, Tolerances.POLISH_SHIFTS.get(0));
    x = Arrays.copyOf(system.solve(target), n);
    double[] push = Vectors.times(-1, problem.forces(x, multipliers));
    double[] dual = system.solve(Arrays.copyOf(push, n + k));
    System.arraycopy(dual, n, multipliers, 0, k);
    System.arraycopy(dual, 0, multipliers, k, n);
    values = problem.values(x);
    Arrays.setAll(s, this::slack);
    for (int t = 0; t < s.length; t++) {
      double own = sign[t] * multipliers[owner[t]];
      z[t] = Double.isFinite(box.level(owner[t], -sign[t])) ? Math.max(0, own) : own;
    }
  }

  /**
   * Mehrotra's shift of the slacks and multipliers to positive ones of balanced size.
   *
   * @param depth a factor by which they are to lie further inside than usual
   */
  private void shiftInside(double depth) {
    // The median level that is not zero is the only sign of x's size if the equations have none.
    double[] given = Vectors.joined(box.lb(), box.ub());
    double most = Tolerances.FAR_SIDE * Tolerances.FAR_SIDE * Math.max(1, problem.length(x));
    double typical = Vectors.medianAbs(Arrays.stream(given).filter(v -> v != 0).toArray());
    double inside = Math.max(Math.min(most, typical), Tolerances.START_DEPTH * problem.length(x));
    double primal = Math.max(inside, -1.5 * Vectors.min(s));
    double dual = Math.max(Tolerances.START_DEPTH * problem.force(x), -1.5 * Vectors.min(z));
    double far = Tolerances.FAR_SIDE * Math.max(primal + problem.length(x), Vectors.min(s));
    double product = 0;
    double slacks = 0;
    double pushes = 0;
    for (int t = 0; t < s.length; t++) {
      if (s[t] <= far) {
        product += (s[t] + primal) * (z[t] + dual);
        slacks += s[t] + primal;
        pushes += z[t] + dual;
      }
    }
    primal = Math.sqrt(depth) * (primal + product / pushes / 2);
    dual = depth * (dual + product / slacks / 2);
    for (int t = 0; t < s.length; t++) {
      z[t] = s[t] <= far ? z[t] + dual : primal * dual / s[t];
      s[t] += primal;
    }
  }

  private void measure() {
    Arrays.setAll(multipliers, c -> box.isEquality(c) ? multipliers[c] : 0);
    for (int t = 0; t < s.length; t++) {
      multipliers[owner[t]] += sign[t] * z[t];
    }
    values = problem.values(x);
    double[] ofBounds = Vectors.from(multipliers, k);
    forces = Vectors.plus(problem.forces(x, multipliers), 1, ofBounds);
    double[] forceTerms = problem.forceTerms(x, multipliers);
    double[] terms = problem.valueTerms(x);
    dualError = Vectors.max(n, j -> Math.abs(forces[j]) / (forceTerms[j] + Math.abs(ofBounds[j])));
    double unequal =
        Vectors.max(k, r -> box.isEquality(r) ? box.excess(r, values[r]) / terms[r] : 0);
    double apart = Vectors.max(s.length, t -> Math.abs(s[t] - slack(t)) / (terms[owner[t]] + s[t]));
    primalError = Math.max(unequal, apart);
    double[] operator = problem.matrix.timesPlus(x, problem.offset);
    double work =
        Tolerances.LEAST_TERMS * Tolerances.LEAST_TERMS * problem.length(x) * problem.force(x);
    for (int j = 0; j < n; j++) {
      work += Math.abs(x[j] * operator[j]);
    }
    gap = Vectors.dot(s, z) / work;
    double[] ofForces = Vectors.times(allowed(dualError), forceTerms);
    double[] ofRows = Vectors.times(allowed(primalError), Arrays.copyOf(terms, k));
    weights = Vectors.inverse(Vectors.joined(ofForces, ofRows));
  }

  /** What a step may leave of an error. */
  private double allowed(double error) {
    return Math.max(
        Tolerances.ROUNDING, Tolerances.STEP_ACCURACY * Math.max(Math.min(1, gap), error));
  }

  /** The largest of the relative errors of the equations and the gap. */
  double error() {
    return Math.max(gap, Math.max(primalError, dualError));
  }

  /** The sum of their logarithms, in which progress of any one shows. */
  double merit() {
    return Math.log(gap + Tolerances.ROUNDING)
        + Math.log(primalError + Tolerances.ROUNDING)
        + Math.log(dualError + Tolerances.ROUNDING);
  }

  /** The present point, with the sides that seem to hold as pressed. */
  Solution point() {
    BitSet pressed = Vectors.bits(k + n, c -> guess[c] * multipliers[c] > 0);
    return new Solution(x.clone(), multipliers.clone(), pressed, error());
  }

  void step() {
    stiffness = new double[k + n];
    for (int t = 0; t < s.length; t++) {
      stiffness[owner[t]] += z[t] / s[t];
    }
    double[] ofRows = Vectors.of(k, r -> box.isEquality(r) ? 0 : -1 / stiffness[r]);
    double[] diagonal = Vectors.joined(Vectors.from(stiffness, k), ofRows);
    Direction affine = predictor(diagonal, Vectors.times(-1, Vectors.times(s, z)));
    Move<Direction> planned = plan(affine, gap, system.factorCost() > COSTLY ? 3 : 1);
    Direction move = planned.direction();

    Arrays.fill(guess, 0);
    for (int t = 0; t < s.length; t++) {
      // Tapia's indicator, which has no units: the one of s and z that falls faster is to vanish.
      if (affine.s[t] / s[t] < affine.z[t] / z[t] && (guess[owner[t]] == 0 || s[t] < s[t - 1])) {
        guess[owner[t]] = (int) sign[t];
      }
    }
    Vectors.addTo(x, planned.primal(), move.solved.x());
    Vectors.addTo(s, planned.primal(), move.s);
    Vectors.addTo(z, planned.dual(), move.z);
    Vectors.addTo(multipliers, planned.dual(), Arrays.copyOfRange(move.solved.x(), n, 2 * n + k));
    measure();
    PathMemory.Point point = new PathMemory.Point(gap, sides, x, multipliers, s, z);
    memory.offer(gap, () -> point.scaled(Vectors.inverse(problem.scales), 1 / problem.forceScale));
  }

  /**
   * Factorises, and gives the direction towards products of zero. If it is solved poorly, a shift
   * is too small for rounding or too large for the system. Lost pivots and the place of the
   * residual tell which.
   */
  private Direction predictor(double[] diagonal, double[] change) {
    factorise(diagonal, shifts);
    Direction best = direction(change);
    while (!(best.solved.residual() <= POOR)) {
      double[] other = shifts.clone();
      // A row loses its pivot among the huge terms that variables with tiny ones have left.
      if (system.lostVariable || system.lostRow) {
        boolean room = other[0] * SHIFT_CHANGE < Tolerances.MOST_SHIFT;
        other[system.lostVariable || room ? 0 : 1] *= SHIFT_CHANGE;
      } else {
        other[best.solved.ofForces() > best.solved.ofRows() ? 0 : 1] /= SHIFT_CHANGE;
      }
      if (Vectors.min(other) < Tolerances.LEAST_SHIFT
          || Vectors.maxAbs(other) > Tolerances.MOST_SHIFT) {
        break;
      }
      factorise(diagonal, other);
      Direction next = direction(change);
      if (next.solved.residual() >= best.solved.residual()) {
        factorise(diagonal, shifts);
        break;
      }
      best = next;
      shifts = other;
    }
    return best;
  }

  private void factorise(double[] diagonal, double[] pair) {
    double ratio = problem.ratio(x, multipliers);
    system.factorise(diagonal, pair[0] * ratio, pair[1] / ratio);
  }

  @Override
  public double mean() {
    return Vectors.dot(s, z) / Math.max(1, s.length);
  }

  @Override
  public double meanAfter(Direction move, double[] steps) {
    return Vectors.dot(Vectors.plus(s, steps[0], move.s), Vectors.plus(z, steps[1], move.z))
        / s.length;
  }

  @Override
  public Direction corrected(Direction affine, double target) {
    return direction(Vectors.of(s.length, t -> target - s[t] * z[t] - affine.s[t] * affine.z[t]));
  }

  @Override
  public Direction centred(Direction move, double[] steps, double target) {
    double[] products =
        Vectors.times(Vectors.plus(s, steps[0], move.s), Vectors.plus(z, steps[1], move.z));
    double[] pulls = Vectors.map(products, product -> PredictorCorrector.pulled(product, target));
    return direction(Vectors.plus(move.change, 1, pulls));
  }

  /** Newton's direction that removes the errors, and changes each product s z as given. */
  private Direction direction(double[] change) {
    double[] pull = new double[k + n];
    double[] misses = new double[s.length];
    for (int t = 0; t < s.length; t++) {
      misses[t] = s[t] - slack(t);
      pull[owner[t]] += sign[t] * (change[t] + z[t] * misses[t]) / s[t];
    }
    double[] ofForces = Vectors.of(n, j -> -forces[j] - pull[k + j]);
    double[] ofRows =
        Vectors.of(k, r -> box.isEquality(r) ? box.lower(r) - values[r] : -pull[r] / stiffness[r]);
    KktSystem.Solved answer = system.solve(Vectors.joined(ofForces, ofRows), weights, REFINEMENTS);
    double[] solved = answer.x();
    double[] ds = new double[s.length];
    double[] dz = new double[s.length];
    for (int t = 0; t < s.length; t++) {
      int c = owner[t];
      // A row's move comes from its multiplier's, or its stiffness would magnify the solve's error.
      double move = c < k ? (solved[n + c] - pull[c]) / stiffness[c] : solved[c - k];
      ds[t] = -misses[t] - sign[t] * move;
      dz[t] = (change[t] - z[t] * ds[t]) / s[t];
    }
    return new Direction(ds, dz, change, answer);
  }

  /** They may differ only if the forces do not depend on x. */
  @Override
  public double[] reach(Direction move) {
    double primal = reach(s, move.s);
    double dual = reach(z, move.z);
    double both = Math.min(primal, dual);
    return problem.matrix.data().length == 0
        ? new double[] {primal, dual}
        : new double[] {both, both};
  }

  private static double reach(double[] from, double[] move) {
    double longest = 1;
    for (int t = 0; t < from.length; t++) {
      if (from[t] + longest * move[t] < 0) {
        longest = -from[t] / move[t];
      }
    }
    return longest;
  }
}
