package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The conditions of an inequality that need not be monotone, as equations for {@link Newton}.
 * Fischer and Burmeister's function joins each unknown to its partner, with a corner that is
 * rounded less and less. The steps may end at a least residual that is no solution.
 *
 * <p>The unknowns z are x and a multiplier for each side of a row or curved constraint. The partner
 * of x is the balance of forces, and that of a multiplier is its side's slack.
 */
public final class Complementarity implements Subproblem {
  /**
   * A residual below this, relative to x, is a solution; and so is one below the next that cannot
   * be lowered.
   */
  private static final double SOLVED = 1e-14;

  private static final double NEARLY = 1e-9;

  /** Levenberg and Marquardt's damping, relative to each column: the least, and for a pull of 1. */
  private static final double LEAST_DAMPING = 1e-7;

  private static final double DAMPING = 1e-4;

  /**
   * The corners are rounded by this share of a typical residual, and below the next by its square,
   * so that the last steps are Newton's.
   */
  private static final double SMOOTHING = 0.3;

  private static final double NEAR = 1e-3;

  /** No step raises the residual by more than this factor. */
  private static final double MOST_RISE = 100;

  /**
   * It has stalled after so many steps that leave more than the next share of the least residual.
   */
  private static final int SLOW_STEPS = 10;

  private static final double SLOW = 0.97;

  private final Function<double[], Linearisation> operator;
  private final Polyhedron set;
  private final List<? extends Curved> curved;
  private final List<Polyhedron.Side> sides;
  private final List<Polyhedron.Side> required;
  private final Polyhedron bounds;
  private final int m;
  private final double[] rowScales;
  private final double[] slackScales;
  private final double forceScale;
  private double[] z;
  private double[] asked;
  private Linearisation force;
  private UnaryOperator<double[]> inverse = UnaryOperator.identity();
  private double smoothing;
  private double residual = Double.POSITIVE_INFINITY;
  private double least;
  private int slow;
  private boolean pulled;

  /**
   * From a point within the bounds. Outside a domain it has stalled at once.
   *
   * @param operator not finite outside its domain, and asked only within the bounds
   * @param required half-spaces that x should meet, but that exert no force on it
   */
  public Complementarity(
      Function<double[], Linearisation> operator,
      Polyhedron set,
      List<? extends Curved> curved,
      List<Polyhedron.Side> required,
      double[] x) {
    this.operator = operator;
    this.set = set;
    this.curved = curved;
    this.required = required;
    m = x.length;
    // An equality has one side, and a free multiplier.
    sides =
        IntStream.range(0, set.rowCount())
            .boxed()
            .flatMap(r -> set.sides(r).stream().limit(set.isEquality(r) ? 1 : 2))
            .toList();
    double[] signed =
        Vectors.of(sides, side -> set.isEquality(side.constraint()) ? Double.NEGATIVE_INFINITY : 0);
    double[] slopes = Vectors.filled(signed.length, 1);
    for (Curved each : curved) {
      slopes = Vectors.joined(slopes, sizes(each.at(x), x));
    }
    slackScales = Vectors.map(slopes, size -> size > Double.MIN_NORMAL ? 1 / size : 1);
    int count = slopes.length;
    bounds =
        Polyhedron.box(set.lb(), set.ub())
            .times(Arrays.copyOf(signed, count), Vectors.filled(count, Double.POSITIVE_INFINITY));
    z = Arrays.copyOf(x, m + count);
    asked = x;
    force = operator.apply(x);
    double[] sizes = sizes(force, x);
    double typical = Vectors.norm(sizes) / Math.sqrt(m);
    forceScale = typical > Double.MIN_NORMAL ? 1 / typical : 1;
    rowScales = Vectors.map(sizes, size -> 1 / Math.max(Tolerances.LEAST_TERMS, forceScale * size));
    slow = equations(z, 0).isFinite() ? 0 : SLOW_STEPS;
    // The multipliers go first, or x would leave a solution to make up for their absence.
    for (int pass = 0; pass < SLOW_STEPS && count > 0 && slow == 0; pass++) {
      Linearisation here = equations(z, 0);
      double[] next = Vectors.minus(z, inverse(here, m, LEAST_DAMPING).apply(here.value()));
      if (!(Vectors.norm(equations(next, 0).value()) < SLOW * Vectors.norm(here.value()))) {
        break;
      }
      z = next;
    }
    smoothing = slow == 0 ? measure() : 0;
    least = residual;
  }

  private static double[] sizes(Linearisation there, double[] x) {
    double[] values = Vectors.map(there.value(), Math::abs);
    return Vectors.plus(there.jacobian().rowNorms(), 1 / Vectors.size(x), values);
  }

  /** The present point, on the bounds that it has all but reached. */
  public double[] x() {
    double[] x = set.clamp(z);
    double near = SOLVED * Vectors.size(x);
    Arrays.setAll(x, j -> x[j] - bounds.lower(j) <= near ? bounds.lower(j) : x[j]);
    Arrays.setAll(x, j -> bounds.upper(j) - x[j] <= near ? bounds.upper(j) : x[j]);
    return x;
  }

  /** How far the present point is from a solution, relative to its size. */
  public double residual() {
    return residual;
  }

  public boolean isSolved() {
    return residual <= (slow > 0 ? NEARLY : SOLVED);
  }

  public boolean hasStalled() {
    return slow >= SLOW_STEPS;
  }

  /** One step of Newton's method, after which the corners are sharper. */
  public void step() {
    Newton newton =
        new Newton(at -> equations(at, smoothing), this, Polyhedron.wholeSpace(z.length), z);
    if (newton.tryStep(0)) {
      z = newton.x();
      smoothing = Math.min(smoothing, measure());
      slow = residual > SLOW * least ? slow + 1 : 0;
      least = slow == 0 ? residual : least;
    } else {
      slow = SLOW_STEPS;
    }
  }

  /** Finds the residual, and gives the smoothing that suits it. */
  private double measure() {
    double length = Vectors.norm(equations(z, 0).value());
    residual = length / Vectors.size(set.clamp(z));
    return SMOOTHING * length / Math.sqrt(z.length) * Math.min(1, residual / NEAR);
  }

  @Override
  public Optional<double[]> target(Linearisation here, double[] at, double pull) {
    inverse = inverse(here, 0, Math.max(LEAST_DAMPING, DAMPING * pull));
    pulled = pull > 0;
    return Optional.of(Vectors.minus(at, inverse.apply(here.value()))).filter(Vectors::isFinite);
  }

  /**
   * Whether it lowers the residual, or the length of the next step with the same Jacobian. That
   * second test, Deuflhard's, does not depend on the units of the equations.
   */
  @Override
  public boolean improves(Linearisation here, Linearisation there, double[] d, double share) {
    double rise = Vectors.norm(there.value()) / Vectors.norm(here.value());
    return rise < 1
        || (!pulled
            && rise < MOST_RISE
            && Vectors.norm(inverse.apply(there.value())) < (1 - share / 2) * Vectors.norm(d));
  }

  /** Its targets cross the bounds, beside which a formula may be singular. So it only halves. */
  @Override
  public double leastCut() {
    return 0.5;
  }

  /** Solves J d = b by damped least squares, in the unknowns from one on. */
  private static UnaryOperator<double[]> inverse(Linearisation here, int first, double damping) {
    double[] lengths = here.jacobian().transposed().rowNorms();
    int n = lengths.length;
    int k = here.value().length;
    double[] scales =
        Vectors.of(n, j -> j < first ? 0 : 1 / Math.max(lengths[j], Tolerances.LEAST_TERMS));
    SparseMatrix scaled = here.jacobian().scaledBy(Vectors.filled(k, 1), scales).sparse();
    UnaryOperator<double[]> system =
        SparseKkt.saddle(scaled, damping, damping, 0, NEARLY * Vectors.norm(here.value()), 3);
    return b -> Vectors.times(scales, system.apply(Vectors.joined(new double[n], b)));
  }

  /**
   * The partners and their Jacobian. Beyond the bounds, every function goes on along its tangent.
   */
  private Linearisation partners(double[] at) {
    double[] inside = set.clamp(at);
    double[] x = Arrays.copyOf(at, m);
    double[] beyond = Vectors.minus(x, inside);
    force = Arrays.equals(inside, asked) ? force : operator.apply(inside);
    asked = inside;
    SparseMatrix rows = normals(sides, m);
    double[] slacks = Vectors.of(sides, side -> side.slack(x));
    SparseMatrix slope = force.jacobian().times(forceScale);
    double[] balance = Vectors.times(forceScale, force.moved(beyond).value());
    double[] multipliers = Vectors.times(slackScales, Vectors.from(at, m));
    for (Curved each : curved) {
      Linearisation g = each.at(inside);
      double[] weights = Arrays.copyOf(Vectors.from(multipliers, slacks.length), g.value().length);
      slope = slope.plus(1, each.curvature(inside, weights).jacobian());
      rows = rows.above(g.jacobian());
      slacks = Vectors.joined(slacks, Vectors.times(-1, g.moved(beyond).value()));
    }
    Vectors.addTo(balance, 1, rows.transposedTimes(multipliers));
    double[] left = Vectors.joined(rowScales, slackScales);
    double[] right = Vectors.joined(Vectors.filled(m, 1), slackScales);
    SparseMatrix whole = slope.beside(rows.transposed()).above(rows.times(-1));
    return new Linearisation(
        Vectors.times(left, Vectors.joined(balance, slacks)), whole.scaledBy(left, right));
  }

  private static SparseMatrix normals(List<Polyhedron.Side> sides, int n) {
    return SparseMatrix.ofRows(sides.stream().map(Polyhedron.Side::normal).toList(), n);
  }

  /** One for each unknown, and then how far each required half-space is violated. */
  private Linearisation equations(double[] at, double mu) {
    Linearisation g = partners(at);
    int n = at.length;
    double[] values = new double[n];
    double[] byOwn = new double[n];
    double[] byPartner = new double[n];
    for (int i = 0; i < n; i++) {
      double own = bounds.isEquality(i) ? 0 : mu;
      double[] above = complement(bounds.upper(i) - at[i], -g.value()[i], own);
      double[] both = complement(at[i] - bounds.lower(i), above[0], own);
      values[i] = both[0];
      byOwn[i] = both[1] - both[2] * above[1];
      byPartner[i] = -both[2] * above[2];
    }
    double[] unmet = Vectors.of(required, side -> Math.max(0, -side.slack(at)));
    double[] factors = Vectors.joined(byPartner, Vectors.map(unmet, Math::signum));
    SparseMatrix rows =
        g.jacobian().above(normals(required, n)).scaledBy(factors, Vectors.filled(n, 1));
    SparseMatrix diagonal = SparseMatrix.ofDiagonal(byOwn).padded(rows.rows(), n);
    return new Linearisation(Vectors.joined(values, unmet), rows.plus(1, diagonal));
  }

  /**
   * √(a² + b² + 2μ²) − a − b, which is 0 exactly when a, b ≥ 0 and ab = μ²; then its derivatives.
   */
  private static double[] complement(double a, double b, double mu) {
    double length = Math.hypot(Math.hypot(a, b), Math.sqrt(2) * mu);
    if (Double.isInfinite(a)) {
      return new double[] {-b, 0, -1};
    } else if (length == 0) {
      return new double[] {0, Math.sqrt(0.5) - 1, Math.sqrt(0.5) - 1};
    }
    double value = a + b > 0 ? 2 * (mu * mu - a * b) / (length + a + b) : length - a - b;
    return new double[] {value, a / length - 1, b / length - 1};
  }
}
