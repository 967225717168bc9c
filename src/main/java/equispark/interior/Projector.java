package equispark.interior;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.qp.EmptySetException;
import equispark.qp.Metric;
import equispark.qp.Polyhedron;
import equispark.qp.QpSolver;
import equispark.qp.WorkingSet;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The projection on a polyhedron, each call starting from the last. It belongs to one thread. */
public final class Projector implements UnaryOperator<double[]> {
  /** Up to this dimension the dense active-set method is the quicker, even from cold. */
  private static final int DENSE_DIMENSION = 200;

  private final Polyhedron set;
  private final List<Curved> curved;
  private final double @Nullable [] start;
  private final Function<double[], Optional<double[]>> closedForm;
  private @Nullable QpSolver dense;
  private WorkingSet working = new WorkingSet();
  private @Nullable Solution last;

  public Projector(Polyhedron set) {
    this(set, List.of(), null, x -> Optional.empty());
  }

  /**
   * On the part of it where curved constraints hold, which are defined at the start. The projection
   * on those alone may have a closed form.
   */
  public Projector(
      Polyhedron set,
      List<Curved> curved,
      double @Nullable [] start,
      Function<double[], Optional<double[]>> closedForm) {
    this.closedForm = closedForm;
    this.set = set;
    this.curved = curved;
    this.start = start;
  }

  /** Whether a projection from cold costs next to nothing. */
  public static boolean isSmall(Polyhedron set) {
    return set.rowCount() == 0 || set.dimension() <= DENSE_DIMENSION;
  }

  /**
   * Whether a set is a box, or suits the dense method: it is small, or its rows are dense anyway.
   */
  public static boolean isQuick(Polyhedron set) {
    return isSmall(set)
        || (set.matrix() instanceof DenseMatrix && set.dimension() <= 2 * set.rowCount());
  }

  /** Which constraints conflict, if a set is shown to be empty. */
  public static Optional<String> emptiness(Polyhedron set) {
    try {
      new Projector(set).apply(new double[set.dimension()]);
      return Optional.empty();
    } catch (EmptySetException empty) {
      return Optional.of(String.valueOf(empty.getMessage()));
    } catch (NumericalException undecided) {
      return Optional.empty();
    }
  }

  /** The hot loop's solver for the set. */
  public QpSolver solver() {
    dense = dense == null ? new QpSolver(set) : dense;
    return dense;
  }

  /**
   * Announces that the next answers lie near x, which saves reading far rows; null withdraws it.
   */
  public void anchor(double @Nullable [] x) {
    if (dense != null || (x != null && set.rowCount() > 0 && isQuick(set))) {
      solver().anchor(x);
    }
  }

  /** Forgets the earlier calls. */
  public void reset() {
    anchor(null);
    working = new WorkingSet();
    last = null;
  }

  /**
   * The nearest point, as a new vector.
   *
   * @throws EmptySetException if there is none
   */
  @Override
  public double[] apply(double[] x) {
    double[] nearest = onPolyhedron(x);
    if (curved.isEmpty()) {
      return nearest;
    }
    // A projection on one part of the set that lies in the other is the projection on both.
    Optional<double[]> known = closedForm.apply(x).filter(found -> set.violation(found) <= 0);
    known = known.or(() -> closedForm.apply(nearest).filter(same -> Arrays.equals(same, nearest)));
    if (known.isPresent()) {
      return known.get();
    }
    List<Linearisation> there = curved.stream().map(each -> each.at(each.lift(nearest))).toList();
    if (there.stream().allMatch(each -> Arrays.stream(each.value()).allMatch(g -> g <= 0))) {
      return nearest;
    }
    boolean defined = there.stream().allMatch(Linearisation::isFinite);
    InequalitySolver solver = new InequalitySolver(defined || start == null ? nearest : start);
    return solver.over(set, curved).solve(Linearisation.projecting(x)).orElseThrow();
  }

  private double[] onPolyhedron(double[] x) {
    set.requirePossible();
    if (!Vectors.isFinite(x)) {
      throw new OverflowException("a point has overflowed or is NaN");
    } else if (set.rowCount() == 0) {
      return set.clamp(x);
    } else if (isQuick(set)) {
      try {
        double[] y = x.clone();
        if (solver().finishes(Metric.IDENTITY, working, y)) {
          // Its rounding may cross a bound, beyond which a formula need have no value.
          return set.clamp(y);
        }
      } catch (NumericalException inTheUsersUnits) {
        // Only the equilibrated solver may decide that a set is empty.
        working = new WorkingSet();
      }
    }
    double[] clamped = set.clamp(x);
    if (set.violation(clamped) <= 0) {
      return clamped;
    }
    Solution near = last == null ? Solution.guess(clamped) : last;
    last = InequalitySolver.solve(Inequality.projection(set, x), near).orElseThrow();
    return last.x().clone();
  }

  /**
   * The same for iterates, which stay so close that an earlier one often proves x to be inside. It
   * may return x itself.
   */
  public double[] nearLast(double[] x) {
    if (curved.isEmpty() && dense != null && dense.isNearAnchor(x)) {
      return x;
    }
    double[] inside = apply(x);
    anchor(working.size() == 0 ? inside : null);
    return inside;
  }
}
