package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Monotone affine inequalities over a polyhedron and curved constraints, one after another, each
 * from the last answer.
 *
 * <p>The constraints' tangents become rows, and their curvature joins the matrix, until x settles.
 * Earlier tangents at other angles stay as rows. They keep the steps from cycling, and if the
 * constraints have no common point, they prove it. The unknowns z are x, then the constraints'
 * hidden variables, and in each step last the wide sums.
 */
public final class CurvedVi {
  private static final int STEPS = 100;

  /** No step is the last if it leaves the forces smaller than it took them by this factor. */
  private static final double OVERRATED = 2;

  /**
   * An approach ends after so many problems, or at one that moves x by less than the next share.
   */
  private static final int STAGES = 30;

  private static final double NEAR = 1e-4;

  /** A new tangent replaces those that are within this angle of it. */
  private static final double SAME_ANGLE = 1e-2;

  /** The most tangents of one constraint. */
  private static final int BUNDLE = 30;

  /**
   * A step this short, relative to x, is the last; and so is one below the next that fails to
   * shrink.
   */
  private static final double LAST_STEP = 1e-12;

  private static final double STALLED_STEP = 1e-7;

  /**
   * ⟨normal, p⟩ ≤ offset, with a unit normal, for the row of one of the curved constraints.
   *
   * @param slope the length of its gradient
   */
  public record Tangent(int owner, int row, SparseVector normal, double offset, double slope) {}

  /** A point, and a problem in all the unknowns without curved constraints, which it solves. */
  public record Answer(double[] x, AffineVi linearised, Solution solution) {}

  private final List<Tangent> tangents = new ArrayList<>();
  private final IdentityHashMap<Tangent, Double> forces = new IdentityHashMap<>();
  private PathMemory memory = new PathMemory();
  private final int n;

  /**
   * The constraints so far, the places of their unknowns in z, and the bounds of the hidden ones.
   */
  private final List<Curved> curved = new ArrayList<>();

  private final List<int[]> places = new ArrayList<>();
  private double[] lower = {};
  private double[] upper = {};
  private Solution last;
  private int lastRows;
  private double allowed;
  private @Nullable Answer answer;

  /** The last point at which the constraints had values. */
  private double[] defined;

  /** From a point at which the constraints are defined. */
  public CurvedVi(double[] start) {
    n = start.length;
    last = Solution.guess(start);
    defined = start;
  }

  /** Gives a point to fall back on, for a constraint that is not defined at the last answer. */
  public void fallBackOn(double[] point) {
    defined = point;
  }

  /**
   * Lets the next solves end at a relative error, if they are costly and have no curved constraint.
   */
  public void allow(double error) {
    allowed = error;
  }

  /**
   * The same solver for other unknowns and another start. It keeps only its analysis of the system.
   */
  public CurvedVi from(double[] start) {
    CurvedVi next = new CurvedVi(start);
    next.memory = memory.analysisOnly();
    return next;
  }

  /** Whether the last answer has made use of that. */
  public boolean isRough() {
    return memory.rough;
  }

  public boolean hasAnswer() {
    return answer != null;
  }

  /** The last that was found. */
  public Answer answer() {
    return Objects.requireNonNull(answer);
  }

  /** Those of the last step. Their rows follow the polyhedron's own. */
  public List<Tangent> tangents() {
    return List.copyOf(tangents);
  }

  /** A set in x as one in z, with the tangents as further rows that are loosened by a distance. */
  public Polyhedron within(Polyhedron set, double slack) {
    return (lower.length == 0 ? set : set.times(lower, upper))
        .and(
            SparseMatrix.ofRows(tangents.stream().map(Tangent::normal).toList(), n + lower.length),
            tangents.stream().mapToDouble(tangent -> tangent.offset + slack).toArray());
  }

  /**
   * Tells that the polyhedron's rows are about to change: gives each new row's old number, or −1.
   */
  public void renumber(int rows, IntUnaryOperator old) {
    if (last.multipliers().length > 0) {
      last = last.renumbered(rows, old, lastRows);
    }
    lastRows = rows;
  }

  /** The multiplier of each of the first rows of one of the constraints, at the last answer. */
  public double[] multipliers(int owner, int rows) {
    double[] sums = new double[rows];
    tangents.stream()
        .filter(tangent -> tangent.owner == owner && tangent.row < rows)
        .forEach(tangent -> sums[tangent.row] += forces.getOrDefault(tangent, 0.0) / tangent.slope);
    return sums;
  }

  /** The whole force with which one of the constraints resisted. */
  public double force(int owner) {
    return tangents.stream()
        .filter(tangent -> tangent.owner == owner)
        .mapToDouble(tangent -> forces.getOrDefault(tangent, 0.0))
        .sum();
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
    if (curved.isEmpty()) {
      return step(operator, set, slack);
    }
    Linearisation whole = operator.padded(defined.length);
    double[] start = defined;
    try {
      return settle(whole, set, slack);
    } catch (EmptySetException empty) {
      throw empty;
    } catch (NumericalException astray) {
      approach(whole, set, slack, start);
      return settle(whole, set, slack);
    }
  }

  /** As the subproblem of Newton's method over a set and some constraints. */
  public Subproblem.Affine over(Polyhedron set, List<Curved> constraints) {
    return operator -> solve(operator, set, constraints, 0).map(Answer::x);
  }

  private void add(Curved constraint) {
    Polyhedron hidden = constraint.hidden();
    int first = n + lower.length;
    int h = hidden.dimension();
    curved.add(constraint);
    places.add(
        IntStream.concat(IntStream.range(0, n), IntStream.range(first, first + h)).toArray());
    lower = Vectors.joined(lower, IntStream.range(0, h).mapToDouble(hidden::lower).toArray());
    upper = Vectors.joined(upper, IntStream.range(0, h).mapToDouble(hidden::upper).toArray());
    UnaryOperator<double[]> lifted =
        z -> Vectors.joined(z, Arrays.copyOfRange(constraint.lift(Arrays.copyOf(z, n)), n, n + h));
    defined = lifted.apply(defined);
    double[] point = lifted.apply(last.x());
    last = last.resized(Vectors.isFinite(point) ? point : defined);
  }

  /**
   * Full steps can run off to where a constraint has no curvature left, and never come back. So
   * this starts afresh, and solves problems that are held ever less firmly at the last answer.
   */
  private void approach(Linearisation operator, Polyhedron set, double slack, double[] start) {
    tangents.clear();
    forces.clear();
    last = Solution.guess(start);
    defined = start;
    double[] z = start;
    double pull = pull(operator, z);
    for (int stage = 0; stage < STAGES; stage++, pull /= 2) {
      double[] centre = z;
      settle(held(operator, Linearisation.zero(z.length), pull, centre), set, slack);
      z = last.x();
      if (Vectors.distance(z, centre) <= NEAR * Vectors.size(z)) {
        return;
      }
    }
  }

  /** What holds a step from z to about the size of z. */
  private static double pull(Linearisation operator, double[] z) {
    return Vectors.norm(Vectors.plus(operator.value(), 1, operator.along(z))) / Vectors.size(z);
  }

  private Optional<Answer> settle(Linearisation operator, Polyhedron set, double slack) {
    double before = Double.POSITIVE_INFINITY;
    double[] z = last.x();
    double[] inside = defined;
    for (int step = 0; step < STEPS; step++) {
      Optional<Linearisation> curvature = touch(z);
      for (int back = 0; curvature.isEmpty(); back++) {
        if (back == STEPS) {
          throw new NumericalException("a constraint is not defined where it is needed");
        }
        z =
            Vectors.plus(
                inside, back == 0 ? Tolerances.TO_BOUNDARY : 0.5, Vectors.minus(z, inside));
        curvature = touch(z);
      }
      inside = z;
      defined = z;
      double assumed = resistance();
      Optional<Answer> found = step(held(operator, curvature.get(), 0, z), set, slack);
      if (curved.stream().allMatch(Curved::isAffine)) {
        return found;
      }
      // Until the tangents enclose the solution, a step may need a limit.
      if (found.isEmpty()
          && step(held(operator, curvature.get(), pull(operator, z), z), set, slack).isEmpty()) {
        throw new NumericalException("a step over curved constraints has no end");
      }
      z = last.x();
      double move = Vectors.distance(z, inside) / Vectors.size(z);
      boolean idle = forces.isEmpty() && curvature.get().sparse().data().length == 0 && holds(z);
      // Curvature weighted by too large a force holds z still wherever it is.
      if (found.isPresent()
          && assumed <= OVERRATED * resistance()
          && (idle || move <= LAST_STEP || (move <= STALLED_STEP && move > 0.9 * before))) {
        return found;
      }
      if (found.isEmpty() && Vectors.norm(z) > 1 / LAST_STEP) {
        return found;
      }
      before = move;
    }
    throw new NumericalException("the tangents of the curved constraints do not settle");
  }

  private double resistance() {
    return tangents.stream().mapToDouble(tangent -> forces.getOrDefault(tangent, 0.0)).sum();
  }

  private boolean holds(double[] z) {
    return IntStream.range(0, curved.size())
        .allMatch(
            i ->
                Arrays.stream(curved.get(i).at(Vectors.select(z, places.get(i))).value())
                    .allMatch(value -> value <= 0));
  }

  /** The operator with (H + pull · I)(p − z) added. */
  private static Linearisation held(
      Linearisation operator, Linearisation h, double pull, double[] z) {
    Linearisation hold = h.plusDiagonal(pull);
    return operator.plus(1, hold.withValue(Vectors.times(-1, hold.along(z))));
  }

  /** Takes the tangents at z, and gives the curvature there; none if z is outside a domain. */
  private Optional<Linearisation> touch(double[] z) {
    List<TangentPoint> all =
        IntStream.range(0, curved.size())
            .mapToObj(i -> TangentPoint.of(curved.get(i)::at, Vectors.select(z, places.get(i))))
            .toList();
    if (!all.stream().allMatch(each -> each.there().isFinite())) {
      return Optional.empty();
    }
    Linearisation curvature = Linearisation.zero(z.length);
    Map<Long, List<Tangent>> earlier =
        tangents.stream()
            .collect(
                Collectors.groupingBy(tangent -> (long) tangent.row * all.size() + tangent.owner));
    List<Tangent> next = new ArrayList<>();
    for (int owner = 0; owner < all.size(); owner++) {
      int[] own = places.get(owner);
      SparseMatrix picks = SparseMatrix.identity(own.length).spread(own, z.length);
      double[] point = picks.transposedTimes(all.get(owner).point());
      Linearisation there = all.get(owner).there();
      double[] weights = multipliers(owner, there.value().length);
      if (Vectors.maxAbs(weights) > 0 && !curved.get(owner).isAffine()) {
        Linearisation hessian = curved.get(owner).curvature(all.get(owner).point(), weights);
        curvature = curvature.plus(1, own.length == z.length ? hessian : hessian.through(picks));
      }
      SparseMatrix gradients = there.jacobian().spread(own, z.length);
      double size = Vectors.size(point);
      for (int row = 0; row < weights.length; row++) {
        SparseVector gradient = gradients.row(row);
        double value = there.value()[row];
        double slope = gradient.norm() == 0 ? 1 : gradient.norm();
        List<Tangent> others = earlier.getOrDefault((long) row * all.size() + owner, List.of());
        if (others.stream()
            .anyMatch(
                other ->
                    other.slope
                            * (other.normal.dot(point)
                                - other.offset
                                - STALLED_STEP * (size + Math.abs(other.offset)))
                        > value + STALLED_STEP * Math.abs(value))) {
          curved.get(owner).doubt();
        }
        next.addAll(
            bundle(
                others,
                new Tangent(
                    owner,
                    row,
                    gradient.times(1 / slope),
                    (gradient.dot(point) - value) / slope,
                    slope)));
      }
    }
    tangents.clear();
    tangents.addAll(next);
    return Optional.of(curvature);
  }

  /** A new tangent takes over the forces of those that it replaces. */
  private List<Tangent> bundle(List<Tangent> earlier, Tangent tangent) {
    List<Tangent> kept = new ArrayList<>();
    for (Tangent other : earlier.subList(Math.max(0, earlier.size() - BUNDLE), earlier.size())) {
      if (other.normal.dot(tangent.normal) < 1 - SAME_ANGLE * SAME_ANGLE / 2
          && other.normal.norm() > 0) {
        kept.add(other);
      } else if (forces.containsKey(other)) {
        forces.merge(tangent, forces.getOrDefault(other, 0.0), Double::sum);
      }
    }
    kept.add(tangent);
    return kept;
  }

  private Optional<Answer> step(Linearisation operator, Polyhedron given, double slack) {
    int k = given.rowCount();
    int count = tangents.size();
    int size = last.x().length;
    SparseMatrix matrix = operator.bordered();
    int sums = matrix.rows() - size;
    Polyhedron set = within(given, slack);
    AffineVi linearised =
        new AffineVi(
            matrix,
            Arrays.copyOf(operator.value(), matrix.rows()),
            sums == 0
                ? set
                : set.times(
                    Vectors.filled(sums, Double.NEGATIVE_INFINITY),
                    Vectors.filled(sums, Double.POSITIVE_INFINITY)));
    Solution start = last.resized(Arrays.copyOf(last.x(), matrix.rows()));
    if (start.multipliers().length > 0) {
      start = start.renumbered(k + count, r -> r < k ? r : -1, k);
      for (int t = 0; t < count; t++) {
        start.multipliers()[k + t] = forces.getOrDefault(tangents.get(t), 0.0);
        start.pressed().set(k + t, start.multipliers()[k + t] > 0);
      }
    }
    Optional<Solution> found = linearised.solve(start, memory);
    found.ifPresent(
        solution -> {
          forces.clear();
          IntStream.range(0, count)
              .filter(t -> solution.pressed().get(k + t))
              .forEach(t -> forces.put(tangents.get(t), solution.multipliers()[k + t]));
          last =
              solution.renumbered(k, r -> r, k + count).resized(Arrays.copyOf(solution.x(), size));
          lastRows = k;
          answer = new Answer(Arrays.copyOf(solution.x(), n), linearised, solution);
        });
    return found.map(solution -> answer());
  }
}
