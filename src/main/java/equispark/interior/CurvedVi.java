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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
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
   * @param force with which it resisted in the last step
   */
  public record Tangent(
      int owner, int row, SparseVector normal, double offset, double slope, double force) {
    Tangent with(double other) {
      return new Tangent(owner, row, normal, offset, slope, other);
    }

    /** Whether its row has a value at a point that lies below it, as no convex one does. */
    boolean isAbove(double[] point, double value, double size) {
      double noise = STALLED_STEP * (size + Math.abs(offset));
      return slope * (normal.dot(point) - offset - noise) > value + STALLED_STEP * Math.abs(value);
    }
  }

  /** A point, and a problem in all the unknowns without curved constraints, which it solves. */
  public record Answer(double[] x, AffineVi linearised, Solution solution) {}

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
  private @Nullable AffineVi endless;

  /** The last point at which the constraints had values. */
  private double[] defined;

  /** From a point at which the constraints are defined. */
  public CurvedVi(double[] start) {
    this(start, start);
  }

  /** From any point, with one to fall back on where a constraint is not defined. */
  public CurvedVi(double[] start, double[] defined) {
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
  public CurvedVi from(double[] start) {
    CurvedVi next = new CurvedVi(start);
    next.memory.shape = memory.shape;
    return next;
  }

  /** The last that was found. */
  public Optional<Answer> answer() {
    return Optional.ofNullable(answer);
  }

  /** Those of the last step. Their rows follow the polyhedron's own. */
  public List<Tangent> tangents() {
    return List.copyOf(tangents);
  }

  /** The row of which it is one, as the user knows it. */
  public String name(Tangent tangent) {
    return curved.get(tangent.owner).name(tangent.row);
  }

  /** The variables that grow without end, after a solve that has found no solution. */
  public int[] growing() {
    return endless == null ? new int[0] : endless.growing();
  }

  /** A set in x as one in z, with the tangents as further rows that are loosened by a distance. */
  public Polyhedron within(Polyhedron set, double slack) {
    List<SparseVector> normals = tangents.stream().map(Tangent::normal).toList();
    double[] offsets = Vectors.of(tangents, tangent -> tangent.offset + slack);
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
        .filter(tangent -> tangent.owner == owner && tangent.row < rows)
        .forEach(tangent -> sums[tangent.row] += tangent.force / tangent.slope);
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

  /**
   * Full steps can run off to where a constraint has no curvature left, and never come back. So
   * this starts afresh, and solves problems that are held ever less firmly at the last answer.
   */
  private void approach(Linearisation operator, Polyhedron set, double slack, double[] start) {
    tangents.clear();
    last = Solution.guess(start);
    defined = start;
    double pull = pull(operator, start);
    for (int stage = 0; stage < STAGES; stage++, pull /= 2) {
      double[] centre = last.x();
      settle(
          held(operator, Linearisation.zero(centre.length).plusDiagonal(pull), centre), set, slack);
      if (Vectors.distance(last.x(), centre) <= NEAR * Vectors.size(last.x())) {
        return;
      }
    }
  }

  /** What holds a step from z to about the size of z. */
  private static double pull(Linearisation operator, double[] z) {
    return Vectors.norm(operator.moved(z).value()) / Vectors.size(z);
  }

  /** The operator with H(p − z) added. */
  private static Linearisation held(Linearisation operator, Linearisation h, double[] z) {
    return operator.plus(1, h.withValue(Vectors.times(-1, h.along(z))));
  }

  private Optional<Answer> settle(Linearisation operator, Polyhedron set, double slack) {
    double before = Double.POSITIVE_INFINITY;
    for (int step = 0; step < STEPS; step++) {
      Linearisation curvature = touch(set);
      double[] z = defined;
      double assumed = resistance();
      Optional<Answer> found = step(held(operator, curvature, z), set, slack);
      if (curved.stream().allMatch(Curved::isAffine)) {
        return found;
      }
      // Until the tangents enclose the solution, a step may need a limit.
      if (found.isEmpty()
          && step(held(operator, curvature.plusDiagonal(pull(operator, z)), z), set, slack)
              .isEmpty()) {
        throw new NumericalException("a step over curved constraints has no end");
      }
      double move = Vectors.distance(last.x(), z) / Vectors.size(last.x());
      boolean idle = resistance() == 0 && curvature.sparse().data().length == 0 && holds(last.x());
      boolean still = idle || move <= LAST_STEP || (move <= STALLED_STEP && move > 0.9 * before);
      // Curvature weighted by too large a force holds z still wherever it is.
      boolean settled = still && assumed <= OVERRATED * resistance();
      if (found.isPresent() ? settled : Vectors.norm(last.x()) > 1 / LAST_STEP) {
        return found;
      }
      before = move;
    }
    throw new NumericalException("the tangents of the curved constraints do not settle");
  }

  private double resistance() {
    return tangents.stream().mapToDouble(Tangent::force).sum();
  }

  private boolean holds(double[] z) {
    IntFunction<double[]> values = i -> curved.get(i).at(Vectors.select(z, places.get(i))).value();
    return !Vectors.any(curved.size(), i -> !Arrays.stream(values.apply(i)).allMatch(g -> g <= 0));
  }

  /**
   * Takes the tangents at the last answer, or as near it as the constraints are defined, and gives
   * the curvature there.
   */
  private Linearisation touch(Polyhedron set) {
    double[] z = last.x().clone();
    for (int i = 0; i < curved.size(); i++) {
      int[] own = places.get(i);
      Polyhedron bounds = set.times(curved.get(i).hidden());
      double[] nearer = TangentPoint.nearer(curved.get(i)::at, Vectors.select(z, own), bounds);
      for (int j = 0; j < own.length; j++) {
        z[own[j]] = nearer[j];
      }
    }
    for (int back = 0; back <= STEPS; back++) {
      List<TangentPoint> all = new ArrayList<>();
      for (int i = 0; i < curved.size(); i++) {
        all.add(TangentPoint.of(curved.get(i)::at, Vectors.select(z, places.get(i))));
      }
      if (all.stream().allMatch(each -> each.there().isFinite())) {
        defined = z;
        return touch(all, z.length);
      }
      z = Vectors.towards(defined, back == 0 ? Tolerances.TO_BOUNDARY : 0.5, z);
    }
    throw new NumericalException("a constraint is not defined where it is needed");
  }

  private Linearisation touch(List<TangentPoint> all, int length) {
    List<Linearisation> hessians = new ArrayList<>();
    Map<List<Integer>, List<Tangent>> earlier =
        tangents.stream().collect(Collectors.groupingBy(each -> List.of(each.owner, each.row)));
    List<Tangent> next = new ArrayList<>();
    for (int owner = 0; owner < all.size(); owner++) {
      int[] own = places.get(owner);
      Linearisation there = all.get(owner).there();
      double[] weights = multipliers(owner, there.value().length);
      boolean bends = Vectors.maxAbs(weights) > 0 && !curved.get(owner).isAffine();
      double[] at = all.get(owner).point();
      hessians.add(
          bends ? curved.get(owner).curvature(at, weights) : Linearisation.zero(at.length));
      SparseMatrix gradients = there.jacobian().spread(own, length);
      double[] point = Vectors.spread(at, own, length);
      double size = Vectors.size(point);
      for (int row = 0; row < weights.length; row++) {
        SparseVector gradient = gradients.row(row);
        double value = there.value()[row];
        double slope = gradient.norm() == 0 ? 1 : gradient.norm();
        List<Tangent> others = earlier.getOrDefault(List.of(owner, row), List.of());
        if (others.stream().anyMatch(other -> other.isAbove(point, value, size))) {
          curved.get(owner).doubt();
        }
        double offset = (gradient.dot(point) - value) / slope;
        bundle(others, new Tangent(owner, row, gradient.times(1 / slope), offset, slope, 0), next);
      }
    }
    tangents = next;
    return Linearisation.sum(hessians, places, length);
  }

  /** A new tangent takes over the forces of those that it replaces. */
  private static void bundle(List<Tangent> earlier, Tangent tangent, List<Tangent> kept) {
    double force = 0;
    for (Tangent other : earlier.subList(Math.max(0, earlier.size() - BUNDLE), earlier.size())) {
      double cosine = other.normal.dot(tangent.normal);
      if (cosine < 1 - SAME_ANGLE * SAME_ANGLE / 2 && other.normal.norm() > 0) {
        kept.add(other);
      } else {
        force += other.force;
      }
    }
    kept.add(tangent.with(force));
  }

  private Optional<Answer> step(Linearisation operator, Polyhedron given, double slack) {
    int k = given.rowCount();
    int count = tangents.size();
    int size = last.x().length;
    SparseMatrix matrix = operator.bordered();
    Polyhedron set = within(given, slack).times(Polyhedron.wholeSpace(matrix.rows() - size));
    AffineVi linearised = new AffineVi(matrix, Arrays.copyOf(operator.value(), matrix.rows()), set);
    Solution start = last.at(Arrays.copyOf(last.x(), matrix.rows()));
    if (start.multipliers().length > 0) {
      start = start.renumbered(k + count, r -> r < k ? r : -1, k);
      for (int t = 0; t < count; t++) {
        start.multipliers()[k + t] = tangents.get(t).force;
        start.pressed().set(k + t, tangents.get(t).force > 0);
      }
    }
    Solution found;
    try {
      found = linearised.solve(start, memory).orElse(null);
    } catch (EmptySetException empty) {
      throw new EmptySetException(
          c -> c >= k && c < k + count ? name(tangents.get(c - k)) : set.name(c),
          empty.constraints());
    }
    if (found == null) {
      endless = linearised;
      return Optional.empty();
    }
    for (int t = 0; t < count; t++) {
      double force = found.pressed().get(k + t) ? found.multipliers()[k + t] : 0;
      tangents.set(t, tangents.get(t).with(force));
    }
    last = found.renumbered(k, r -> r, k + count).at(Arrays.copyOf(found.x(), size));
    lastRows = k;
    answer = new Answer(Arrays.copyOf(found.x(), n), linearised, found);
    return answer();
  }
}
