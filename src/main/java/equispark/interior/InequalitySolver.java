package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Solves monotone affine inequalities over a polyhedron and curved constraints on the driver, one
 * after another, each from the last answer. The unknowns z are x, then the constraints' hidden
 * variables, and in each solve last the wide sums.
 */
public final class InequalitySolver {
  /** A point, and a problem in all the unknowns without curved constraints, which it solves. */
  public record Answer(double[] x, Inequality linearised, Solution solution) {}

  /**
   * The constraints so far, the places of their unknowns in z, and the bounds of the hidden ones.
   */
  private final List<Curved> curved = new ArrayList<>();

  private final List<int[]> places = new ArrayList<>();
  private Polyhedron hidden = Polyhedron.wholeSpace(0);
  private final int n;
  private List<Tangent> tangents = new ArrayList<>();
  private final PathMemory memory = new PathMemory();
  private Solution last;
  private int lastRows;
  private double allowed;
  private @Nullable Answer answer;
  private int[] growing = {};

  /** The multipliers of each row that is not affine, at the last answer. */
  private final Map<CurvedRows.Row, double[]> prices = new HashMap<>();

  /** The last point at which the constraints had values. */
  private double[] defined;

  /** From a point at which the constraints are defined. */
  public InequalitySolver(double[] start) {
    this(start, start);
  }

  /** From any point, with one to fall back on where a constraint is not defined. */
  public InequalitySolver(double[] start, double[] defined) {
    n = start.length;
    last = Solution.guess(start);
    this.defined = defined;
  }

  /**
   * Lets the next solves end at a relative error, if they are costly and have no curved constraint.
   */
  public void allow(double error) {
    allowed = error;
  }

  /** Whether the last answer has made use of that. */
  public boolean isRough() {
    return memory.rough;
  }

  /**
   * The same solver for other unknowns and another start. It keeps only its analysis of the system.
   */
  public InequalitySolver from(double[] start) {
    InequalitySolver next = new InequalitySolver(start);
    next.memory.shape = memory.shape;
    return next;
  }

  /** The last that was found. */
  public Optional<Answer> answer() {
    return Optional.ofNullable(answer);
  }

  /**
   * Those at the last answer, or at the least violation if there was none. Their rows follow the
   * polyhedron's own.
   */
  public List<Tangent> tangents() {
    return List.copyOf(tangents);
  }

  /** The row of which it is one, as the user knows it. */
  public String name(Tangent tangent) {
    return curved.get(tangent.owner()).name(tangent.row());
  }

  /** The variables that grow without end, after a solve that has found no solution. */
  public int[] growing() {
    return growing.clone();
  }

  /** A set in x as one in z, with the tangents as further rows that are loosened by a distance. */
  public Polyhedron within(Polyhedron set, double slack) {
    List<SparseVector> normals = tangents.stream().map(Tangent::normal).toList();
    double[] offsets = Vectors.of(tangents, tangent -> tangent.offset() + slack);
    return set.times(hidden).and(SparseMatrix.ofRows(normals, n + hidden.dimension()), offsets);
  }

  /**
   * Tells that the polyhedron's rows are about to change: gives each new row's old number, or −1.
   */
  public void renumber(int rows, IntUnaryOperator old) {
    last = last.multipliers().length > 0 ? last.renumbered(rows, old, lastRows) : last;
    lastRows = rows;
  }

  /** The multiplier of each of the first rows of one of the constraints, at the last answer. */
  public double[] multipliers(int owner, int rows) {
    double[] sums = new double[rows];
    tangents.stream()
        .filter(tangent -> tangent.owner() == owner && tangent.row() < rows)
        .forEach(tangent -> sums[tangent.row()] += tangent.force() / tangent.slope());
    return sums;
  }

  /** As the subproblem of Newton's method over a set and some constraints. */
  public Subproblem.Affine over(Polyhedron set, List<Curved> constraints) {
    return operator -> solve(operator, set, constraints, 0).map(Answer::x);
  }

  /**
   * A solution, or none if the operator drives x along a ray for ever.
   *
   * @param operator its value at 0, and its matrix
   * @param constraints earlier ones keep their places from call to call
   * @param slack a distance by which each is loosened
   * @throws EmptySetException if the constraints have no common point
   */
  public Optional<Answer> solve(
      Linearisation operator, Polyhedron set, List<Curved> constraints, double slack) {
    constraints.subList(curved.size(), constraints.size()).forEach(this::add);
    memory.allowed = curved.isEmpty() ? allowed : 0;
    SparseMatrix matrix = operator.padded(defined.length).bordered();
    int size = matrix.rows();
    CurvedRows rows =
        curved.isEmpty()
            ? CurvedRows.NONE
            : new CurvedRows(curved, places, Arrays.copyOf(defined, size));
    Map<CurvedRows.Row, Tangent> earlier = new HashMap<>();
    tangents.forEach(
        tangent -> earlier.put(new CurvedRows.Row(tangent.owner(), tangent.row()), tangent));
    tangents = new ArrayList<>();
    for (Tangent row : rows.affine) {
      tangents.add(
          row.with(earlier.getOrDefault(new CurvedRows.Row(row.owner(), row.row()), row).force()));
    }
    Inequality problem =
        new Inequality(matrix, Arrays.copyOf(operator.value(), size), widened(set, slack, size));
    Solution near = near(set.rowCount(), size);
    try {
      Attempts attempts = new Attempts(problem, memory);
      Optional<SparseProblem.Result> found =
          rows.count() == 0
              ? attempts.affine(near)
              : attempts.curved(
                  rows,
                  near,
                  loosened(rows, earlier, slack),
                  Arrays.copyOf(defined, size),
                  least -> requireMeeting(rows, least, set, slack));
      growing = attempts.growing;
      found.ifPresent(result -> keep(result, set.rowCount()));
      return found.map(
          result ->
              answered(
                  rows.count() == 0
                      ? new Answer(Arrays.copyOf(last.x(), n), problem, result.solution())
                      : linearised(operator, rows, result, set, slack)));
    } catch (EmptySetException empty) {
      int k = set.rowCount();
      Polyhedron named = widened(set, slack, size);
      throw new EmptySetException(
          c -> c >= k && c < named.rowCount() ? name(tangents.get(c - k)) : named.name(c),
          empty.constraints());
    }
  }

  /**
   * One problem without curved constraints, trying first the active set of a similar one.
   *
   * @throws EmptySetException if its set is empty
   */
  public static Optional<Solution> solve(Inequality problem, @Nullable Solution near) {
    return solve(problem, near, ray -> {});
  }

  /** The same, telling the variables that grow without end if there is no solution. */
  public static Optional<Solution> solve(
      Inequality problem, @Nullable Solution near, Consumer<int[]> ray) {
    Attempts attempts = new Attempts(problem, new PathMemory());
    boolean cold = near == null && problem.isCurved();
    Optional<SparseProblem.Result> found =
        attempts.affine(
            cold ? Solution.guess(problem.set().clamp(new double[problem.offset().length])) : near);
    if (found.isEmpty()) {
      ray.accept(attempts.growing);
    }
    return found.map(SparseProblem.Result::solution);
  }

  private void add(Curved constraint) {
    curved.add(constraint);
    places.add(Vectors.indices(n, defined.length, constraint.hidden().dimension()));
    hidden = hidden.times(constraint.hidden());
    UnaryOperator<double[]> lifted =
        z -> Vectors.joined(z, Vectors.from(constraint.lift(Arrays.copyOf(z, n)), n));
    defined = lifted.apply(defined);
    double[] point = lifted.apply(last.x());
    last = last.at(Vectors.isFinite(point) ? point : defined);
  }

  /** The set with the tangents, in so many unknowns. */
  private Polyhedron widened(Polyhedron set, double slack, int size) {
    return within(set, slack).times(Polyhedron.wholeSpace(size - defined.length));
  }

  /** The last answer, for so many rows and then the tangents. */
  private Solution near(int k, int size) {
    Solution start = last.at(Arrays.copyOf(last.x(), size));
    if (start.multipliers().length > 0) {
      start = start.renumbered(k + tangents.size(), r -> r < k ? r : -1, k);
      for (int t = 0; t < tangents.size(); t++) {
        start.multipliers()[k + t] = tangents.get(t).force();
        start.pressed().set(k + t, tangents.get(t).force() > 0);
      }
    }
    return start;
  }

  /** Loosens the rows by a distance along their last gradients, and gives their last prices. */
  private double[] loosened(CurvedRows rows, Map<CurvedRows.Row, Tangent> earlier, double slack) {
    double[] all = new double[rows.count()];
    rows.equations()
        .forEach(
            (row, first) -> {
              double[] own = prices.getOrDefault(row, new double[0]);
              System.arraycopy(own, 0, all, first, own.length);
              Tangent tangent = earlier.get(row);
              rows.loosen(first, tangent == null ? 0 : slack * tangent.slope());
            });
    return all;
  }

  /** The tangents at the least violation hold the set, so a conflict among them is a proof. */
  private void requireMeeting(
      CurvedRows rows, SparseProblem.Result least, Polyhedron set, double slack) {
    double[] z = least.solution().x();
    if (Vectors.isFinite(z) && Vectors.isFinite(least.prices()) && rows.at(z).isFinite()) {
      touch(rows, least);
      Conflict.requireNone(within(set, slack));
    }
  }

  /** Takes the tangents of the rows that are not affine. */
  private void touch(CurvedRows rows, SparseProblem.Result at) {
    tangents = new ArrayList<>(tangents.subList(0, rows.affine.size()));
    tangents.addAll(rows.tangents(at.solution().x(), at.prices()));
  }

  private void keep(SparseProblem.Result result, int k) {
    Solution found = result.solution();
    int rows = found.multipliers().length - found.x().length;
    for (int t = 0; t < rows - k; t++) {
      tangents.set(
          t, tangents.get(t).with(found.pressed().get(k + t) ? found.multipliers()[k + t] : 0));
    }
    last = found.renumbered(k, r -> r, rows).at(Arrays.copyOf(found.x(), defined.length));
    lastRows = k;
  }

  private Answer answered(Answer found) {
    answer = found;
    return found;
  }

  /** The problem with the curved rows' tangents as rows, and their curvature in its matrix. */
  private Answer linearised(
      Linearisation operator,
      CurvedRows rows,
      SparseProblem.Result result,
      Polyhedron set,
      double slack) {
    List<Map.Entry<CurvedRows.Row, Integer>> firsts = List.copyOf(rows.equations().entrySet());
    for (int r = 0; r < firsts.size(); r++) {
      int end = r + 1 < firsts.size() ? firsts.get(r + 1).getValue() : rows.count();
      prices.put(
          firsts.get(r).getKey(),
          Arrays.copyOfRange(result.prices(), firsts.get(r).getValue(), end));
    }
    touch(rows, result);
    double[] z = last.x();
    Linearisation curvature =
        rows.wholeCurvature(result.solution().x(), result.prices()).leading(z.length);
    Linearisation held =
        operator
            .padded(z.length)
            .plus(1, curvature.withValue(Vectors.times(-1, curvature.along(z))));
    SparseMatrix matrix = held.bordered();
    double[] all = Arrays.copyOf(z, matrix.rows());
    for (int i = z.length; i < all.length; i++) {
      all[i] = -matrix.dot(i, all) / matrix.get(i, i);
    }
    int k = set.rowCount();
    Solution solution = near(k, all.length).at(all);
    Inequality problem =
        new Inequality(
            matrix, Arrays.copyOf(held.value(), all.length), widened(set, slack, all.length));
    return new Answer(Arrays.copyOf(z, n), problem, solution);
  }
}
