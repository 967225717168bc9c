package equispark.interior;

import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Equations whose unknowns are all in one iterate, with a sparse factorisation. */
final class SparseKkt implements Kkt {
  /** A factorisation that costs this many solves is worth more correctors. */
  private static final double COSTLY = 20;

  /** The last polish may take about so many operations, within these passes. */
  private static final double LAST_WORK = 2e10;

  private static final int LAST_PASSES = 100;

  /** What is solved. */
  @FunctionalInterface
  interface Equations {
    /** Gives an iterate its values and their sizes, and returns their Jacobian. */
    Linearisation evaluate(Iterate point);
  }

  final Iterate point;
  final KktSystem system;
  private final Equations equations;
  private final Form form;
  private final boolean symmetric;

  /** A factorisation waits for the first solve, which may never come. */
  private boolean due;

  SparseKkt(Iterate point, Equations equations, Form form, boolean symmetric) {
    this.point = point;
    this.equations = equations;
    this.form = form;
    this.symmetric = symmetric;
    system = new KktSystem(point);
  }

  /**
   * Solves [pI, Aᵀ; A, −qI] x = b, refined until the residual is below some size.
   *
   * @param shift of the second block, in the factors alone
   */
  static UnaryOperator<double[]> saddle(
      SparseMatrix a, double p, double q, double shift, double residual, int steps) {
    int n = a.columns();
    Iterate.Kind[] kinds = new Iterate.Kind[n + a.rows()];
    Arrays.setAll(kinds, i -> i < n ? Iterate.Kind.VARIABLE : Iterate.Kind.EQUALITY);
    Iterate point = new Iterate(kinds, List.of());
    Linearisation matrix = new Linearisation(point.values, whole(SparseMatrix.zero(n, n), a));
    SparseKkt kkt = new SparseKkt(point, own -> matrix, new Form(true, true, false, false), true);
    kkt.evaluate(false);
    Arrays.setAll(point.diagonal, i -> i < n ? p : -q);
    point.polishing = true;
    point.shiftBy(new Iterate.Shift(0, shift));
    kkt.factorise();
    Refinement.weigh(point, residual, residual);
    return b -> {
      Vectors.copy(b, point.vector(0));
      Vectors.copy(b, point.vector(Refinement.RIGHT_SIDE));
      kkt.substitute(0);
      Refinement.improve(kkt, 0, Refinement.residual(kkt, 0).get().size(), steps);
      return Arrays.copyOf(point.vector(0), n);
    };
  }

  /** [M, Aᵀ; A, 0]. */
  static SparseMatrix whole(SparseMatrix m, SparseMatrix a) {
    return a.rows() == 0 ? m : m.beside(a.transposed()).above(a);
  }

  @Override
  public Form form() {
    return form;
  }

  @Override
  public int correctors() {
    // They correct only the orthant's products.
    boolean few = ((Orthant) point.cones.get(0)).owners().length < point.places.size();
    return few ? 0 : system.factorCost() > COSTLY ? 3 : 1;
  }

  @Override
  public int patience() {
    return (int)
        Math.min(
            LAST_PASSES, LAST_WORK / system.work() / (form.affine() && !form.conic() ? 1 : 10));
  }

  @Override
  public void edit(Edit edit) {
    edit.on(point);
  }

  @Override
  public <R extends Total<R>> Supplier<R> ask(Query<R> query) {
    R answer = query.on(point);
    return () -> answer;
  }

  @Override
  public void evaluate(boolean anew) {
    system.use(equations.evaluate(point), symmetric);
    point.relax();
  }

  @Override
  public void factorise() {
    due = true;
  }

  /** All is left to the second half. */
  @Override
  public void eliminate(int vector) {}

  @Override
  public void substitute(int vector) {
    if (due) {
      system.factorise();
      due = false;
    }
    system.solve(point.vector(vector));
  }

  @Override
  public void multiply(int vector, int into) {
    system.multiply(point.vector(vector), point.vector(into));
  }
}
