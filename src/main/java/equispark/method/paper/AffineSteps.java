package equispark.method.paper;

import equispark.engine.Block;
import equispark.engine.Footprint;
import equispark.engine.Workspace;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Factors;
import equispark.linalg.Kernels;
import equispark.linalg.Matrix;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Member;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.DenseAffine;
import equispark.problem.equilibrium.SparseAffine;
import equispark.qp.Metric;
import equispark.qp.QpSolver;
import equispark.qp.WorkingSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The extragradient steps of a run of dense affine members, for one ρ. A prox is the QP with
 * Hessian H = I + 2ρQ, whose unconstrained minimiser is G(x − ρ(Dw + q)) with G = H⁻¹.
 *
 * <p>A step is bound by memory, so what it reads lies in one array, member after member: q, then D
 * if it is small, then G. A large D is read where the member keeps it, which saves a copy.
 */
public final class AffineSteps {
  static final Footprint FOOTPRINT = new Packed();

  /** Up to this dimension, jumping to another array costs as much as reading D. */
  private static final int PACKED_DIMENSION = 32;

  /** On a ball, so many projected gradient steps cost less than Newton's method does. */
  private static final int GRADIENT_STEPS = 200;

  private final int m;
  private final double rho;
  private final double[] packed;
  private final int[] starts;

  /** The array that holds each member's D; null if D is zero. */
  private final double[] @Nullable [] differences;

  /** Each member's H, unless its G is packed. */
  private final @Nullable Metric[] metrics;

  /** Null while a member is far from every constraint, which saves a jump in memory. */
  private final @Nullable WorkingSet[] working;

  private @Nullable StepBounds bounds;
  private final double[] zero;
  private final double[] linear;
  private final PackedInverse inverse = new PackedInverse();

  /** The steps of a block's affine members, which the block keeps once they are made. */
  public static AffineSteps of(Block block, double rho, Workspace workspace) {
    if (block.cache() instanceof AffineSteps kept && kept.rho == rho) {
      return kept;
    }
    AffineSteps steps = of(block.equilibria(), rho, workspace);
    block.cache(steps);
    return steps;
  }

  public static AffineSteps of(List<Member<Equilibrium>> members, double rho, Workspace workspace) {
    AffineSteps steps = new AffineSteps(members, workspace.set().dimension(), rho);
    for (int i = 0; i < members.size(); i++) {
      if (workspace.open(members.get(i)) instanceof DenseAffine member) {
        steps.prepare(i, member);
      }
    }
    return steps;
  }

  private AffineSteps(List<Member<Equilibrium>> members, int m, double rho) {
    this.m = m;
    this.rho = rho;
    starts = new int[members.size() + 1];
    for (int i = 0; i < members.size(); i++) {
      starts[i + 1] = starts[i] + entries(members.get(i).model());
    }
    packed = new double[starts[members.size()]];
    differences = new double[members.size()][];
    metrics = new Metric[members.size()];
    working = new WorkingSet[members.size()];
    zero = new double[m];
    linear = new double[m];
  }

  private static int entries(Equilibrium model) {
    if (!(model instanceof DenseAffine member)) {
      return 0;
    }
    int m = member.dimension();
    int small = m <= PACKED_DIMENSION ? member.difference().length : 0;
    return m + small + (member.hasQuadratic() ? m * m : 0);
  }

  /** The heap that a member's step and its bound take, with no constraint active. */
  private record Packed() implements Footprint {
    @Override
    public long of(Equilibrium member) {
      return entries(member) == 0 ? 0 : 8L * (entries(member) + member.dimension()) + 24;
    }

    @Override
    public long ofDense(int dimension) {
      return 8L * dimension * (dimension + 2);
    }
  }

  /** Whether the member at a position is one of the dense affine ones. */
  public boolean serves(int position) {
    return starts[position + 1] > starts[position];
  }

  /** The bounds on these steps, given the members and the largest ρ‖P − Q‖ of any. */
  StepBounds bounds(List<Member<Equilibrium>> members, double k) {
    if (bounds == null) {
      bounds = new StepBounds(members.size(), m, StepDrift.of(members, k));
    }
    return bounds;
  }

  boolean servesAny() {
    return packed.length > 0;
  }

  /** Factorises the member at a position. */
  private void prepare(int position, DenseAffine member) {
    System.arraycopy(member.offset(), 0, packed, starts[position], m);
    double[] difference = member.difference();
    if (m <= PACKED_DIMENSION) {
      System.arraycopy(difference, 0, packed, starts[position] + m, difference.length);
    }
    differences[position] =
        difference.length == 0 ? null : m <= PACKED_DIMENSION ? packed : difference;
    if (!member.hasQuadratic()) {
      metrics[position] = Metric.IDENTITY;
      return;
    }
    DenseMatrix hessian = member.quadratic(2 * rho).plusDiagonal(1);
    String singular = "I + 2 rho Q is singular in floating point; lower method.rho";
    DenseMatrix factor =
        Factors.cholesky(hessian).orElseThrow(() -> new NumericalException(singular));
    if (hessian.norm() > Tolerances.WELL_CONDITIONED) {
      metrics[position] = Metric.ofFactor(factor);
    } else {
      System.arraycopy(
          Factors.inverse(factor).data(), 0, packed, starts[position + 1] - m * m, m * m);
    }
  }

  /** z = prox(prox(x; x); x), for the member at a position. */
  void step(int position, double[] x, QpSolver solver, double[] z) {
    expect(position);
    prox(position, x, x, solver, z);
    if (differences[position] != null) {
      prox(position, z, x, solver, z);
    }
  }

  /**
   * Brings the D and G of the member at a position into the cache, by a word from each line in
   * eight streams at once. That keeps more misses in flight than the products do, and Java has no
   * instruction to prefetch.
   */
  public void expect(int position) {
    double[] d = differences[position];
    if (m <= PACKED_DIMENSION || d == null || metrics[position] != null) {
      return;
    }
    int g = starts[position] + m;
    int part = m * m / 4;
    double sum = 0;
    for (int i = 0; i < part; i += 8) {
      sum +=
          ((d[i] + d[part + i]) + (d[2 * part + i] + d[3 * part + i]))
              + ((packed[g + i] + packed[g + part + i])
                  + (packed[g + 2 * part + i] + packed[g + 3 * part + i]));
    }
    // Stored so that the reads are not optimised away; the product overwrites it.
    linear[0] = sum;
  }

  /** out = prox(w; x). */
  public void prox(int position, double[] w, double[] x, QpSolver solver, double[] out) {
    int start = starts[position];
    double[] difference = differences[position];
    int at = m <= PACKED_DIMENSION ? start + m : 0;
    int columns = difference == null ? 0 : m;
    Kernels.multiplyAdd(difference == null ? zero : difference, at, m, columns, w, zero, linear);
    for (int i = 0; i < m; i++) {
      linear[i] = x[i] - rho * (linear[i] + packed[start + i]);
    }
    inverse.at = starts[position + 1] - m * m;
    Metric metric = Objects.requireNonNullElse(metrics[position], inverse);
    metric.solve(linear, out);
    WorkingSet warm = working[position];
    if (warm == null) {
      if (solver.isInside(out)) {
        return;
      }
      warm = new WorkingSet();
      working[position] = warm;
    }
    solver.solve(metric, warm, out);
    if (warm.size() == 0 && solver.isNearAnchor(out)) {
      working[position] = null;
    }
  }

  /**
   * The same for any affine member over any C: the minimiser of ½⟨y, Hy⟩ − ⟨b, y⟩, with b = x −
   * ρ(Dw + q).
   */
  public void prox(
      AffineEquilibrium member,
      int position,
      double[] w,
      double[] x,
      Workspace workspace,
      double[] out) {
    if (serves(position)) {
      prox(position, w, x, workspace.solver(), out);
      if (workspace.feasibleSet().holdsCurved(out)) {
        return;
      }
    }
    Matrix q = member.quadratic();
    double[] force =
        member instanceof SparseAffine sparse
            ? sparse.difference().timesPlus(w, member.offset())
            : q == null ? member.operator(w) : Vectors.plus(member.operator(w), -2, q.times(w));
    double[] b = Vectors.plus(x, -rho, force);
    Vectors.copy(q == null ? workspace.project(b) : minimiser(q.times(2 * rho), b, workspace), out);
  }

  private static double[] minimiser(Matrix curvature, double[] pulled, Workspace workspace) {
    FeasibleSet set = workspace.feasibleSet();
    double[] y = pulled;
    // The eigenvalues of H lie between 1 and 1 plus that norm.
    double step = 2 / (2 + curvature.norm());
    for (int n = 0; set.isBall() && n < GRADIENT_STEPS; n++) {
      double[] gradient = Vectors.minus(curvature.timesPlus(y, y), pulled);
      double[] next = workspace.project(Vectors.plus(y, -step, gradient));
      if (Vectors.distance(next, y) <= Tolerances.NO_DIRECTION * step * Vectors.norm(next)) {
        return next;
      }
      y = next;
    }
    double[] guess = set.isCurved() ? workspace.project(y) : set.polyhedron().clamp(y);
    return set.solve(curvature.plusDiagonal(1).sparse(), Vectors.times(-1, pulled), guess)
        .orElseThrow(() -> new NumericalException("its prox could not be found"));
  }

  /** The G of the member in hand. */
  private final class PackedInverse implements Metric {
    private int at;

    @Override
    public void solve(double[] in, double[] out) {
      Kernels.multiplyAdd(packed, at, m, m, in, zero, out);
    }
  }
}
