package equispark.qp;

import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The set {x: Ax ≤ b, Aeq x = beq, lb ≤ x ≤ ub}, with rows scaled to unit length.
 *
 * <p>Constraints are numbered: the rows of A, those of Aeq, any further rows, then one for the
 * bounds of each variable. Constraint c reads lower(c) ≤ value(c, x) ≤ upper(c).
 */
public final class Polyhedron implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A bound this large is none, as in the public collections of QPs. */
  public static final double NO_BOUND = 1e20;

  /** A row's bound must also be this many times its length, or it is large only by its units. */
  public static final double NO_BOUND_OF_ROW = 1e12;

  /** A run of rows, and the name that the user knows them by. */
  public record Label(String name, int first, Layout layout) implements Serializable {
    public Label(String name, int first, int count) {
      this(name, first, Layout.of(count));
    }

    public int count() {
      return layout.length();
    }
  }

  /** The runs of rows, and those of variables. */
  private record Names(List<Label> rows, List<Label> variables) implements Serializable {}

  private final Rows rows;
  private final Names labels;
  private final double[] lower;
  private final double[] upper;
  private final int[] binding;
  private final int impossible;

  public Polyhedron(Matrix a, double[] b, Matrix aeq, double[] beq, double[] lb, double[] ub) {
    this(
        Rows.normalised(a.written().above(aeq.written())),
        new Names(
            List.of(new Label("A", 0, b.length), new Label("Aeq", b.length, beq.length)),
            List.of()),
        Vectors.joined(Vectors.filled(b.length, Double.NEGATIVE_INFINITY), beq),
        Vectors.joined(b, beq),
        lb,
        ub);
  }

  private Polyhedron(
      Rows rows, Names labels, double[] low, double[] high, double[] lb, double[] ub) {
    this(
        rows,
        labels,
        Vectors.joined(rows.lowerLevels(low), lb),
        Vectors.joined(rows.upperLevels(low, high), ub));
  }

  private Polyhedron(Rows rows, Names labels, double[] lower, double[] upper) {
    this.rows = rows;
    this.labels = labels;
    this.lower = lower;
    this.upper = upper;
    binding =
        Vectors.where(lower.length, c -> Double.isFinite(lower[c]) || Double.isFinite(upper[c]));
    impossible = IntStream.range(0, lower.length).filter(this::isImpossible).findFirst().orElse(-1);
  }

  /** {x: Ax ≤ b}. */
  public static Polyhedron of(Matrix a, double[] b) {
    int m = a.columns();
    return new Polyhedron(
        a,
        b,
        SparseMatrix.zero(0, m),
        new double[0],
        Vectors.filled(m, Double.NEGATIVE_INFINITY),
        Vectors.filled(m, Double.POSITIVE_INFINITY));
  }

  public static Polyhedron box(double[] lb, double[] ub) {
    Matrix none = SparseMatrix.zero(0, lb.length);
    return new Polyhedron(none, new double[0], none, new double[0], lb, ub);
  }

  public static Polyhedron wholeSpace(int dimension) {
    return of(SparseMatrix.zero(0, dimension), new double[0]);
  }

  /** Bounds as users write them: 1e20 and beyond is none, as in the public collections of QPs. */
  public static double[] bounds(double[] written) {
    return Arrays.stream(written).map(v -> bound(v, 1)).toArray();
  }

  /** The same for the b of Ax ≤ b, unless it is only its row's units that make it so large. */
  public static double[] bounds(Matrix a, double[] written) {
    double[] lengths = a.rowNorms();
    return Vectors.of(written.length, r -> bound(written[r], lengths[r]));
  }

  private static double bound(double written, double rowLength) {
    return Math.abs(written) >= Math.max(NO_BOUND, NO_BOUND_OF_ROW * rowLength)
        ? written * Double.POSITIVE_INFINITY
        : written;
  }

  private boolean isImpossible(int c) {
    return upper[c] == Double.NEGATIVE_INFINITY
        || lower[c] == Double.POSITIVE_INFINITY
        || lower[c] - upper[c] > Tolerances.ROUNDING * Math.abs(upper[c]);
  }

  public int dimension() {
    return lower.length - rows.count();
  }

  /** The number of rows, bounds aside. */
  public int rowCount() {
    return rows.count();
  }

  /** The unit rows. */
  public SparseMatrix rows() {
    return rows.sparse();
  }

  /** The length that a constraint's normal had as it was given. */
  public double length(int c) {
    return c < rows.count() ? rows.length(c) : 1;
  }

  /** The constraints with a finite side. Callers do not write to the array. */
  public int[] constraints() {
    return binding;
  }

  public double lower(int c) {
    return lower[c];
  }

  public double upper(int c) {
    return upper[c];
  }

  /** The upper level for a positive sign, and else the lower. */
  public double level(int c, double sign) {
    return sign > 0 ? upper[c] : lower[c];
  }

  /** The lower bounds of the variables. */
  public double[] lb() {
    return Vectors.from(lower, rows.count());
  }

  public double[] ub() {
    return Vectors.from(upper, rows.count());
  }

  public boolean isEquality(int c) {
    return lower[c] >= upper[c];
  }

  public double value(int c, double[] x) {
    return c < rows.count() ? rows.dot(c, x) : x[c - rows.count()];
  }

  /** The unit normal of a constraint. */
  public SparseVector normal(int c) {
    return c < rows.count()
        ? rows.sparse().row(c)
        : SparseVector.unit(dimension(), c - rows.count());
  }

  /** Σ multiplier · normal, over all constraints. */
  public double[] combine(double[] multipliers) {
    return Vectors.plus(
        rows().transposedTimes(multipliers),
        1,
        Arrays.copyOfRange(multipliers, rows.count(), lower.length));
  }

  /** How far a value lies outside a constraint; negative inside. */
  public double excess(int c, double value) {
    double above = value - upper[c];
    double below = lower[c] - value;
    return above > below ? above : below;
  }

  /** The constraint that x violates most or comes nearest to, or −1 if there is none. */
  public int tightest(double[] x) {
    int tightest = impossible;
    double worst = impossible < 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (int c : binding) {
      double excess = excess(c, value(c, x));
      if (excess > worst) {
        worst = excess;
        tightest = c;
      }
    }
    return tightest;
  }

  /** The largest distance of x outside a constraint; inside, minus its distance to the boundary. */
  public double violation(double[] x) {
    int c = tightest(x);
    return c < 0 ? Double.NEGATIVE_INFINITY : excess(c, value(c, x));
  }

  /** The point nearest x within the bounds, whatever the rows say. */
  public double[] clamp(double[] x) {
    double[] clamped = new double[dimension()];
    Arrays.setAll(clamped, j -> clamp(j, x[j]));
    return clamped;
  }

  /** With what lies outside a bound as far inside it, where there is room. */
  public double[] mirrored(double[] x) {
    return clamp(Vectors.towards(x, 2, clamp(x)));
  }

  /** {@link #clamp(double[])} for one variable. */
  public double clamp(int j, double value) {
    return Math.max(lower[rows.count() + j], Math.min(upper[rows.count() + j], value));
  }

  /** Every finite side of a constraint as a half-space; an equality gives two. */
  public List<Side> sides() {
    return Arrays.stream(binding).boxed().flatMap(c -> sides(c).stream()).toList();
  }

  public List<Side> sides(int c) {
    return Stream.of(new Side(c, normal(c), upper[c]), new Side(c, normal(c).times(-1), -lower[c]))
        .filter(side -> Double.isFinite(side.offset()))
        .toList();
  }

  /** The half-space ⟨normal, x⟩ ≤ offset of one constraint. */
  public record Side(int constraint, SparseVector normal, double offset) {
    public double slack(double[] x) {
      return offset - normal.dot(x);
    }
  }

  /** The same rows between other levels. */
  public Polyhedron between(IntToDoubleFunction low, IntToDoubleFunction high) {
    return new Polyhedron(
        rows, labels, Vectors.of(lower.length, low), Vectors.of(lower.length, high));
  }

  /** The directions that stay inside every constraint that x is within {@code near} of. */
  public Polyhedron tangentCone(double[] x, double near) {
    return between(
        c -> isEquality(c) || value(c, x) - lower[c] <= near ? 0 : Double.NEGATIVE_INFINITY,
        c -> isEquality(c) || upper[c] - value(c, x) <= near ? 0 : Double.POSITIVE_INFINITY);
  }

  /** This set with low ≤ more · x ≤ high, as rows that are numbered after its own. */
  public Polyhedron and(Matrix more, double[] low, double[] high) {
    if (more.rows() == 0) {
      return this;
    }
    Rows added = Rows.normalised(more.sparse());
    return new Polyhedron(
        rows.above(added),
        labels,
        inserted(lower, added.lowerLevels(low)),
        inserted(upper, added.upperLevels(low, high)));
  }

  /** The same with more · x ≤ high. */
  public Polyhedron and(Matrix more, double[] high) {
    return and(more, Vectors.filled(high.length, Double.NEGATIVE_INFINITY), high);
  }

  private double[] inserted(double[] levels, double[] more) {
    return Vectors.joined(
        Vectors.joined(Arrays.copyOf(levels, rows.count()), more),
        Arrays.copyOfRange(levels, rows.count(), levels.length));
  }

  /** This set times a box, in further variables. */
  public Polyhedron times(double[] lb, double[] ub) {
    return new Polyhedron(
        rows.widened(dimension() + lb.length),
        labels,
        Vectors.joined(lower, lb),
        Vectors.joined(upper, ub));
  }

  /** This set times the bounds of another. */
  public Polyhedron times(Polyhedron box) {
    return box.dimension() == 0 ? this : times(box.lb(), box.ub());
  }

  /** This set in the variables u with x = diag(scales) u, for positive scales. */
  public Polyhedron inUnitsOf(double[] scales) {
    int k = rows.count();
    double[] inverse = Vectors.inverse(scales);
    return new Polyhedron(
        Rows.normalised(rows().scaledBy(Vectors.filled(k, 1), scales)),
        labels,
        Arrays.copyOf(lower, k),
        Arrays.copyOf(upper, k),
        Vectors.times(inverse, lb()),
        Vectors.times(inverse, ub()));
  }

  /** A constraint as a user knows it. Names count from 1 as formulas do, and A and Aeq from 0. */
  public String name(int c) {
    int at = c < rows.count() ? c : c - rows.count();
    Optional<String> named =
        (c < rows.count() ? labels.rows : labels.variables)
            .stream()
                .filter(label -> at >= label.first && at < label.first + label.count())
                .findFirst()
                .map(
                    label ->
                        labels.rows.subList(0, 2).contains(label)
                            ? label.name + "[" + (at - label.first) + "]"
                            : label.layout.entry(label.name, at - label.first));
    return c < rows.count()
        ? named.orElse("row " + c)
        : "the bounds of " + named.orElse("x(" + (at + 1) + ")");
  }

  /** A, Aeq, and then the named rows. */
  public List<Label> labels() {
    return labels.rows;
  }

  /** The same with further names for runs of its rows, and of its variables. */
  public Polyhedron named(List<Label> ofRows, List<Label> ofVariables) {
    return new Polyhedron(
        rows,
        new Names(
            Stream.concat(labels.rows.stream(), ofRows.stream()).toList(),
            Stream.concat(labels.variables.stream(), ofVariables.stream()).toList()),
        lower,
        upper);
  }

  /** A point strictly within the bounds where there is one: 0, or as near it as 1 from a bound. */
  public double[] inside() {
    double[] point = new double[dimension()];
    for (int j = 0; j < point.length; j++) {
      double low = lower[rows.count() + j];
      double high = upper[rows.count() + j];
      double margin = Math.min(1, (high - low) / 2);
      point[j] = low >= 0 ? low + margin : high <= 0 ? high - margin : 0;
    }
    return point;
  }

  public void digest(Digest digest) {
    rows.matrix().digest(digest);
    digest.add(lower).add(upper);
  }

  public long bytes() {
    return rows.bytes() + 20L * lower.length + 300;
  }

  /** Refuses a set that one constraint alone makes empty. */
  public void requirePossible() {
    if (impossible >= 0) {
      throw new EmptySetException(this, impossible);
    }
  }

  /** y += factor · the normal of c. */
  void addNormal(double[] y, double factor, int c) {
    if (c < rows.count()) {
      rows.addTo(y, factor, c);
    } else {
      y[c - rows.count()] += factor;
    }
  }

  /** The unit rows, in the form that suits them. */
  public Matrix matrix() {
    return rows.matrix();
  }
}
