package equispark.api;

import equispark.guard.Limits;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Combine;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Selection;
import equispark.qp.Polyhedron;
import equispark.spi.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A polyhedron C, members, and an F that selects one of their common solutions. It starts as all of
 * R^m, with no members, selecting the point nearest 0. Each method changes it and returns it.
 */
public final class Problem {
  private final int dimension;
  private final List<Member> members = new ArrayList<>();
  private SparseMatrix a;
  private double[] b = {};
  private SparseMatrix aeq;
  private double[] beq = {};
  private double[] lb;
  private double[] ub;
  private Selection selection;
  private Combine combine = Combine.ALL;

  /** A problem in R^dimension. */
  public Problem(int dimension) {
    Limits.requireDimension(dimension, "dimension");
    this.dimension = dimension;
    a = SparseMatrix.zero(0, dimension);
    aeq = a;
    lb = Vectors.filled(dimension, Double.NEGATIVE_INFINITY);
    ub = Vectors.filled(dimension, Double.POSITIVE_INFINITY);
    selection = new Selection.Nearest(new double[dimension]);
  }

  /** Adds the rows Ax ≤ b to C. */
  public Problem inequalities(double[][] a, double[] b) {
    return inequalities(Inputs.matrix("A", a, a.length, dimension), b);
  }

  /** The same from a sparse matrix. */
  public Problem inequalities(Sparse a, double[] b) {
    return inequalities(a.sized("A", b.length, dimension), b);
  }

  private Problem inequalities(Matrix rows, double[] levels) {
    b = Vectors.joined(b, Inputs.rightSide(rows, levels));
    a = a.above(rows.written());
    return this;
  }

  /** The same from ND4J's arrays. */
  public Problem inequalities(INDArray a, INDArray b) {
    return inequalities(Inputs.matrix(a), Inputs.vector(b));
  }

  /** Adds the rows Ax = b to C. */
  public Problem equalities(double[][] a, double[] b) {
    return equalities(Inputs.matrix("Aeq", a, a.length, dimension), b);
  }

  /** The same from a sparse matrix. */
  public Problem equalities(Sparse a, double[] b) {
    return equalities(a.sized("Aeq", b.length, dimension), b);
  }

  private Problem equalities(Matrix rows, double[] levels) {
    beq = Vectors.joined(beq, Inputs.vector("beq", levels, rows.rows()));
    aeq = aeq.above(rows.written());
    return this;
  }

  /** The same from ND4J's arrays. */
  public Problem equalities(INDArray a, INDArray b) {
    return equalities(Inputs.matrix(a), Inputs.vector(b));
  }

  /** Sets the bounds lb ≤ x ≤ ub of C, which may be infinite. */
  public Problem bounds(double[] lb, double[] ub) {
    this.lb = Inputs.bounds("lb", lb, dimension);
    this.ub = Inputs.bounds("ub", ub, dimension);
    return this;
  }

  /** The same from ND4J's arrays. */
  public Problem bounds(INDArray lb, INDArray ub) {
    return bounds(Inputs.vector(lb), Inputs.vector(ub));
  }

  /** Adds an equilibrium problem or a map. Each kind is numbered from 0, in the order added. */
  public Problem add(Member member) {
    members.add(Objects.requireNonNull(member));
    return this;
  }

  /** Lets the equilibria count as their weighted mean, so that they need not agree. */
  public Problem meanOfEquilibria() {
    combine = new Combine(true, combine.leastSquares());
    return this;
  }

  /**
   * Lets the maps, which must be sets, count by the least weighted sum of their squared distances.
   */
  public Problem leastSquaresOfMaps() {
    combine = new Combine(combine.mean(), true);
    return this;
  }

  /** Selects the common solution nearest a point. */
  public Problem nearestTo(double[] point) {
    selection = new Selection.Nearest(Inputs.vector("nearest-to", point, dimension));
    return this;
  }

  /** The same from an ND4J vector. */
  public Problem nearestTo(INDArray point) {
    return nearestTo(Inputs.vector(point));
  }

  /** Selects by the strongly monotone F(x) = Bx + c. */
  public Problem selectBy(double[][] b, double[] c) {
    selection =
        Selection.affine(
            Inputs.matrix("B", b, dimension, dimension), Inputs.vector("c", c, dimension));
    return this;
  }

  /** The same from ND4J's arrays. */
  public Problem selectBy(INDArray b, INDArray c) {
    return selectBy(Inputs.matrix(b), Inputs.vector(c));
  }

  /** The same from a sparse matrix. */
  public Problem selectBy(Sparse b, double[] c) {
    selection =
        Selection.affine(b.sized("B", dimension, dimension), Inputs.vector("c", c, dimension));
    return this;
  }

  /** Selects by any strongly monotone, Lipschitz F. It runs on the driver alone. */
  public Problem selectBy(Operator f) {
    selection = new Selection.General(f, dimension);
    return this;
  }

  equispark.problem.Problem build() {
    return build(listed(Equilibrium.class), listed(Mapping.class));
  }

  equispark.problem.Problem build(Members<Equilibrium> equilibria, Members<Mapping> maps) {
    return new equispark.problem.Problem(
            new Polyhedron(a, b, aeq, beq, lb, ub), equilibria, maps, selection, null)
        .combined(combine);
  }

  List<Member> members() {
    return List.copyOf(members);
  }

  private <T extends MemberModel> Members<T> listed(Class<T> kind) {
    List<Member> ofKind = members.stream().filter(member -> member.is(kind)).toList();
    return Members.of(
        IntStream.range(0, ofKind.size()).mapToObj(i -> ofKind.get(i).as(kind, i)).toList());
  }
}
