package equispark.interior;

import equispark.linalg.Elimination;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * An inequality with curved rows as the equations of one {@link Iterate}, in equilibrated units.
 * Its unknowns are the variables, the multipliers of the rows, and those of the curved rows.
 */
final class SparseProblem implements SparseKkt.Equations {
  /**
   * Where a solve has ended, in the original units.
   *
   * @param prices the multipliers of the curved rows' equations
   * @param violation the largest of the polyhedron, relative to its terms
   * @param far whether x is far larger than the data asks for
   */
  record Result(
      Solution solution, double[] prices, double violation, boolean far, boolean diverged) {
    double error() {
      return solution.error();
    }

    Result failed() {
      return new Result(Solution.guess(solution.x()), prices, violation, far, diverged);
    }

    Result orBetter(Result other) {
      return other.error() < error() ? other : this;
    }
  }

  final Equilibrated scaled;
  final SparseKkt kkt;
  final Iterate point;

  /** A factor by which the next path starts further inside than usual. */
  double depth = 1;

  private final CurvedRows curved;
  private final double[] start;
  private final SparseMatrix map;
  private final int n;
  private final int k;
  private final int count;

  /** The Jacobian, if it is constant, and the median level. */
  private @Nullable Linearisation constant;

  private double level = Double.NaN;

  /** The length of each curved row's gradient. A cone's entries have the longest of theirs. */
  private double[] slopes = {};

  /** Those gradients, as rows and as columns. */
  private SparseMatrix gradients = SparseMatrix.zero(0, 0);

  private SparseMatrix columns = gradients;

  SparseProblem(Inequality problem) {
    this(problem, CurvedRows.NONE, new double[0]);
  }

  /** In the units of a start, at which the smooth rows are defined. */
  SparseProblem(Inequality problem, CurvedRows curved, double[] start) {
    this.curved = curved;
    this.start = start;
    scaled = new Equilibrated(problem, curved.measures(start));
    n = scaled.n;
    k = scaled.k;
    count = curved.count();
    map = count == 0 ? SparseMatrix.zero(0, 0) : scaled.map();
    Iterate.Kind[] kinds = new Iterate.Kind[n + k + count];
    Arrays.setAll(kinds, i -> i < n ? Iterate.Kind.VARIABLE : Iterate.Kind.CONE);
    List<SecondOrder.Place> places =
        curved.cones.stream()
            .map(cone -> new SecondOrder.Place(n + k + cone.head(), 1, cone.length()))
            .toList();
    for (SecondOrder.Place place : places) {
      kinds[place.positive()] = Iterate.Kind.POSITIVE;
      kinds[place.negative()] = Iterate.Kind.NEGATIVE;
    }
    point = new Iterate(kinds, places);
    for (int c = 0; c < k + n; c++) {
      point.bound(unknown(c), scaled.levels.lower(c), scaled.levels.upper(c));
    }
    for (int i = n + k + curved.entries.value().length; i < point.n; i++) {
      point.bound(i, Double.NEGATIVE_INFINITY, 0);
    }
    boolean affine = !curved.isSmooth();
    Kkt.Form form =
        new Kkt.Form(affine, affine && scaled.matrix.data().length == 0, !places.isEmpty(), false);
    kkt = new SparseKkt(point, this, form, scaled.symmetric);
  }

  /** That of a constraint, which are numbered as in a polyhedron. */
  int unknown(int c) {
    return c < k ? n + c : c - k;
  }

  private double[] x() {
    return Arrays.copyOf(point.u, n);
  }

  @Override
  public Linearisation evaluate(Iterate at) {
    double[] x = x();
    double[] y = Arrays.copyOfRange(at.u, n, n + k);
    double[] prices = Vectors.from(at.u, n + k);
    double[] forces = scaled.forces(x, y);
    Linearisation rows = new Linearisation(new double[0], SparseMatrix.zero(0, n));
    Linearisation hessian = Linearisation.zero(count == 0 ? 0 : n);
    double[] further = new double[n];
    if (count > 0) {
      double[] z = scaled.original(x);
      Linearisation there = curved.at(z);
      if (constant == null) {
        gradients = there.sparse().times(map);
        columns = gradients.transposed();
        slopes = curvedSlopes(gradients);
      }
      rows = new Linearisation(there.value(), gradients);
      hessian =
          curved.isSmooth() && there.isFinite()
              ? curved.curvature(z, prices).through(map)
              : hessian;
      forces = columns.timesPlus(prices, forces);
      further = columns.terms(prices);
    }
    double[] forceTerms = scaled.forceTerms(x, y, further);
    double[] valueTerms = scaled.valueTerms(x);
    put(at.values, forces, scaled.rows.times(x), rows.value());
    put(at.terms, forceTerms, Arrays.copyOf(valueTerms, k), curvedTerms(rows, x));
    double[] shares = Vectors.inverse(forceTerms);
    put(
        at.scale,
        Vectors.from(valueTerms, k),
        Vectors.inverse(scaled.rows.terms(shares)),
        Vectors.inverse(rows.sparse().terms(shares)));
    measure(x, y, prices);
    at.work = rows.isFinite() ? at.work : Double.NaN;
    return jacobian(rows.sparse(), hessian);
  }

  private void put(double[] into, double[] ofVariables, double[] ofRows, double[] ofCurved) {
    System.arraycopy(ofVariables, 0, into, 0, n);
    System.arraycopy(ofRows, 0, into, n, k);
    System.arraycopy(ofCurved, 0, into, n + k, count);
  }

  private double[] curvedSlopes(SparseMatrix rows) {
    double[] lengths = rows.rowNorms();
    for (SecondOrder.Place cone : curved.cones) {
      Arrays.fill(lengths, cone.head(), cone.negative() + 1, Vectors.maxAbs(cone.of(lengths)));
    }
    return lengths;
  }

  private double[] curvedTerms(Linearisation rows, double[] x) {
    double[] terms = rows.terms(x);
    double least = Tolerances.LEAST_TERMS * scaled.length(x);
    return Vectors.of(
        count, r -> terms[r] + Math.abs(rows.value()[r]) + least * slopes[r] + Double.MIN_NORMAL);
  }

  /** Finds the stiffness, the work and the magnitudes. */
  private void measure(double[] x, double[] y, double[] prices) {
    double largest = Math.max(Vectors.maxAbs(y), Vectors.maxAbs(Vectors.times(prices, slopes)));
    double ratio = scaled.ratio(x, Math.max(largest, Vectors.maxAbs(point.reaction)));
    double length = scaled.length(x);
    Arrays.fill(point.stiffness, 0, n, ratio);
    Arrays.fill(point.stiffness, n, n + k, 1 / ratio);
    for (int r = 0; r < count; r++) {
      double slope = slopes[r] > 0 ? slopes[r] : point.size[n + k + r] / length;
      point.stiffness[n + k + r] = slope * slope / ratio;
    }
    double[] operator = scaled.matrix.timesPlus(x, scaled.offset);
    point.work = Tolerances.LEAST_TERMS * Tolerances.LEAST_TERMS * length * scaled.force(x);
    for (int j = 0; j < n; j++) {
      point.work += Math.abs(x[j] * operator[j]);
    }
    if (Double.isNaN(level) && !point.isPolishing()) {
      double[] given = Vectors.joined(scaled.levels.lb(), scaled.levels.ub());
      level = Vectors.medianAbs(Arrays.stream(given).filter(each -> each != 0).toArray());
    }
    point.magnitudes =
        new Iterate.Magnitudes(Math.sqrt(depth) * length, depth * scaled.force(x), level);
  }

  private Linearisation jacobian(SparseMatrix rows, Linearisation hessian) {
    if (constant != null) {
      return constant;
    }
    SparseMatrix all = count == 0 ? scaled.rows : scaled.rows.above(rows);
    Linearisation own =
        new Linearisation(
            new double[point.n],
            SparseKkt.whole(
                count == 0 ? scaled.matrix : scaled.matrix.plus(1, hessian.sparse()), all),
            hessian.left().padded(point.n, hessian.sums().rows()),
            hessian.sums().padded(hessian.sums().rows(), point.n));
    constant = curved.isSmooth() ? null : own;
    return own;
  }

  /** That of the path's system. */
  Elimination analysis() {
    kkt.evaluate(true);
    return kkt.system.analysis();
  }

  /** From the active set of a similar problem, with the prices of the curved rows. */
  Result polish(Solution near, double[] prices, int passes) {
    Solution start = GaussSeidel.improve(scaled, scaled.scale(near));
    Vectors.copy(Arrays.copyOf(start.x(), point.n), point.u);
    for (int c = 0; c < k + n; c++) {
      point.side[unknown(c)] =
          (byte) (start.pressed().get(c) ? Math.signum(start.multipliers()[c]) : 0);
      point.u[unknown(c)] =
          c < k
              ? start.multipliers()[c]
              : curved.isSmooth() ? scaled.levels.clamp(c, start.x()[c - k]) : start.x()[c - k];
    }
    for (int r = 0; r < count; r++) {
      point.u[n + k + r] = scaled.forceScale * prices[r];
      point.side[n + k + r] =
          (byte) (point.kind[n + k + r] == Iterate.Kind.INEQUALITY && prices[r] > 0 ? 1 : 0);
    }
    for (SecondOrder.Place cone : point.places) {
      double[] z = cone.of(point.u);
      point.side[cone.head()] = z[0] <= 0 ? 0 : Jordan.isInside(z) ? Iterate.TIP : Iterate.BOUNDARY;
    }
    return result(
        new InteriorPoint.Point(new Polish(kkt).run(passes, false, Tolerances.EXACT), true));
  }

  Result follow(boolean embedded, InteriorPoint.Observer observer) {

    Arrays.fill(point.u, 0);
    Arrays.fill(point.reaction, 0);
    if (curved.isSmooth()) {
      double[] x = scaled.scale(Solution.guess(start)).x();
      Arrays.setAll(point.u, i -> i < n ? point.clamp(i, x[i]) : 0);
    }
    if (count > 0) {
      findSizes();
    }
    return result(InteriorPoint.solve(kkt, embedded, observer));
  }

  /** The usual sizes, by the start and by how far the constraints are from it. */
  private void findSizes() {
    kkt.evaluate(true);
    IntToDoubleFunction distance =
        i ->
            i < n + k
                ? Math.abs(point.values[i] - point.clamp(i, point.values[i]))
                : slopes[i - n - k] > 0
                    ? Math.max(
                            0,
                            point.kind[i] == Iterate.Kind.CONE
                                ? Math.abs(point.values[i])
                                : point.values[i])
                        / slopes[i - n - k]
                    : 0;
    double far =
        Math.max(Vectors.maxAbs(x()), Vectors.max(k + count, r -> distance.applyAsDouble(n + r)));
    scaled.expect(Double.isFinite(far) ? far : 1);
    double length =
        curved.isSmooth() && far > scaled.length(new double[0]) && Double.isFinite(far) ? far : 1;
    double force =
        curved.isSmooth()
            ? Math.max(scaled.force(x()), Vectors.maxAbs(scaled.matrix.data()) * length)
            : 1;
    for (int i = 0; i < point.n; i++) {
      double slope = i < n + k ? 1 : slopes[i - n - k];
      double size =
          i >= n + k + curved.entries.value().length
              ? Math.max(slope * length, Math.abs(point.values[i]))
              : slope * length;
      point.size[i] = size > 0 && Double.isFinite(size) ? size : length;
      point.force[i] = force * length / point.size[i];
    }
  }

  /** For the present point. */
  Result result(InteriorPoint.Outcome outcome) {
    double[] x = x();
    double[] multipliers = Vectors.of(k + n, c -> c < k ? point.u[n + c] : point.reaction[c - k]);
    BitSet pressed = Vectors.bits(k + n, c -> point.pressed.get(unknown(c)));
    double[] prices = Vectors.of(count, r -> point.u[n + k + r] / scaled.forceScale);
    for (int r = curved.entries.value().length; r < count && !point.elastic; r++) {
      prices[r] = point.pressed.get(n + k + r) ? prices[r] : 0;
    }

    for (SecondOrder.Place cone : curved.cones) {
      boolean idle = !point.pressed.get(n + k + cone.head());
      Arrays.fill(prices, cone.head(), idle && !point.elastic ? cone.negative() : cone.head(), 0);
    }
    double[] z = scaled.original(x);
    double[] further =
        count == 0 || !Double.isFinite(outcome.error())
            ? new double[z.length]
            : curved.at(z).sparse().transposedTimes(prices);
    return new Result(
        scaled.unscale(new Solution(x, multipliers, pressed, outcome.error()), further),
        prices,
        scaled.violation(x),
        scaled.isFar(x),
        outcome instanceof InteriorPoint.Divergence);
  }

  /** The original variables, within their bounds. */
  double[] reached() {
    return scaled.original(Vectors.of(n, j -> point.clamp(j, point.u[j])));
  }
}
