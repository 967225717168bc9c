package equispark.problem;

import equispark.formula.FormulaCompiler;
import equispark.formula.Input;
import equispark.interior.Curved;
import equispark.label.Layout;
import equispark.linalg.Conic;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** A formula g(x) ≤ 0 that is not affine. Unless it is proved convex, each use tests that it is. */
public final class Constraint implements Curved {
  private static final long serialVersionUID = 1L;

  /** Up to this many rows are tested one by one, and more of them in a random mixture. */
  private static final int FEW_ROWS = 8;

  /** Negative curvature below this share of the Hessian is rounding. */
  private static final double ROUNDING = 1e-9;

  /** A steeper point counts as outside the domain, since its tangent would overflow. */
  private static final double STEEPEST = 1e150;

  private final String name;
  private final Layout layout;
  private final Compiled excess;
  private final Compiled weighted;
  private transient @Nullable Curved smooth;
  private transient volatile @Nullable List<Conic> conic;
  private transient volatile @Nullable List<BallFormula> ball;

  public Constraint(String name, FormulaCompiler.Constraint compiled, double[] scenario) {
    this.name = name;
    layout = compiled.layout();
    excess = new Compiled(compiled.excess(), scenario);
    weighted = new Compiled(compiled.weighted(), scenario);
  }

  public String name() {
    return name;
  }

  /** With the labels of the row that is largest at a point, if it is over sets. */
  public String name(double[] x) {
    double[] values = excess.evaluator(x).value(x);
    int worst = 0;
    for (int row = 1; row < values.length; row++) {
      worst = values[row] > values[worst] || Double.isNaN(values[row]) ? row : worst;
    }
    return name(worst);
  }

  /** The rows beyond its own are the pieces of its kinks. */
  @Override
  public String name(int row) {
    return layout.over().isEmpty() || row >= layout.length() ? name : layout.entry(name, row);
  }

  public Compiled excess() {
    return excess;
  }

  public int rows() {
    return excess.formula().length();
  }

  public long bytes() {
    return excess.bytes() + weighted.bytes();
  }

  /** Of its first row. */
  double value(double[] x) {
    return excess.evaluator(x).value(x)[0];
  }

  /** Of the sum of its rows. */
  double[] gradient(double[] x) {
    return weighted.evaluator(x).with(Input.WEIGHTS, Vectors.filled(rows(), 1)).value(x).clone();
  }

  /** The ball that it is, if it is one. */
  Optional<BallFormula> ball() {
    List<BallFormula> known = ball;
    if (known == null) {
      int m = excess.formula().dimension();
      known =
          rows() == 1 && m > 1 && excess.formula().isProved()
              ? BallFormula.of(this, m).stream().toList()
              : List.of();
      ball = known;
    }
    return known.isEmpty() ? Optional.empty() : Optional.of(known.get(0));
  }

  /** With hidden variables in place of its convex kinks. Its own rows come first. */
  public Curved smooth() {
    Curved known = smooth;
    if (known == null) {
      known =
          excess
              .formula()
              .epigraph(excess.scenario())
              .<Curved>map(epigraph -> new Lifted(name, layout, epigraph))
              .orElse(this);
      smooth = known;
    }
    return known;
  }

  /**
   * {@inheritDoc}
   *
   * @throws NotConvexException if it curves the wrong way at x
   */
  @Override
  public Linearisation at(double[] x) {
    Linearisation there = excess.evaluator(x).at(x);
    if (there.isFinite() && (there.jacobian().norm() > STEEPEST || !hasTangents(x))) {
      return there.withValue(Vectors.filled(rows(), Double.NaN));
    }
    Random random = new Random(1);
    for (int row = 0;
        row < (rows() <= FEW_ROWS ? rows() : 1) && there.isFinite() && !excess.formula().isProved();
        row++) {
      SparseMatrix hessian =
          curvature(
                  x,
                  rows() <= FEW_ROWS ? Vectors.unit(rows(), row) : random.doubles(rows()).toArray())
              .bordered()
              .symmetricPart();
      if (!Curvature.isSemidefinite(hessian, ROUNDING * hessian.norm())) {
        doubt();
      }
    }
    return there;
  }

  @Override
  public Optional<Conic> conic() {
    List<Conic> known = conic;
    if (known == null) {
      known = excess.formula().conic(excess.scenario()).stream().toList();
      conic = known;
    }
    return known.stream().findFirst();
  }

  private void doubt() {
    if (!excess.formula().isProved()
        && !excess.formula().isProved(excess.scenario(), excess.scenario())) {
      throw new NotConvexException(notConvex(name));
    }
  }

  /** The words for one that curves the wrong way. */
  public static String notConvex(String name) {
    return name
        + " is not convex: its smaller side must be convex and its larger side concave; write x*y >= 1 as log(x) + log(y) >= 0, for example";
  }

  @Override
  public boolean isAffine() {
    return excess.formula().isAffine();
  }

  /**
   * The Jacobian of sqrt(x(1) * x(2)) comes out as zero at 0, where only the gradient is tested.
   */
  public boolean hasTangents(double[] x) {
    return Vectors.isFinite(gradient(x));
  }

  /** Zero where it has none, as at the tip of a norm, or where it overflows. */
  @Override
  public Linearisation curvature(double[] x, double[] weights) {
    Linearisation gradient = weighted.evaluator(x).with(Input.WEIGHTS, weights).sparseAt(x);
    return gradient.isFinite() && Double.isFinite(gradient.sparse().norm())
        ? new Linearisation(
            new double[x.length],
            gradient.sums().rows() == 0
                ? gradient.sparse().symmetricPart().sparse()
                : gradient.sparse(),
            gradient.left(),
            gradient.sums())
        : Linearisation.zero(x.length);
  }

  /** About the distance of x outside the row that it violates most; infinite outside the domain. */
  public double violation(double[] x) {
    return Violation.of(point -> excess.evaluator(point).at(point), x).from(x);
  }
}
