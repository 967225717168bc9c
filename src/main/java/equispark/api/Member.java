package equispark.api;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import equispark.guard.BadInputException;
import equispark.linalg.DenseMatrix;
import equispark.linalg.SparseMatrix;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.GradientEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.equilibrium.ProxEquilibrium;
import equispark.problem.map.AffineMap;
import equispark.problem.map.Ball;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.PolyhedralRegion;
import equispark.problem.map.UserMap;
import equispark.problem.map.UserRegion;
import equispark.qp.Polyhedron;
import equispark.spi.Bifunction;
import equispark.spi.ConvexSet;
import equispark.spi.FixedPointMap;
import equispark.spi.Operator;
import equispark.spi.ProxBifunction;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** One equilibrium problem or one map. It is immutable, and can be the element of an RDD. */
@DefaultSerializer(JavaSerializer.class)
public final class Member implements Serializable {
  private static final long serialVersionUID = 1L;

  private final equispark.problem.Member<MemberModel> member;

  private Member(equispark.problem.Member<MemberModel> member) {
    this.member = member;
  }

  private static Member of(MemberModel model) {
    return new Member(new equispark.problem.Member<>(0, model));
  }

  /** f(x, y) = ⟨Px + Qy + offset, y − x⟩, with Q symmetric positive semidefinite. */
  public static Member affine(double[][] p, double[][] q, double[] offset) {
    int m = offset.length;
    return of(
        AffineEquilibrium.of(
            Inputs.matrix("P", p, m, m),
            Inputs.matrix("Q", q, m, m),
            Inputs.vector("q", offset, m),
            false));
  }

  /** The same from ND4J's arrays, of any numeric type. */
  public static Member affine(INDArray p, INDArray q, INDArray offset) {
    return affine(Inputs.matrix(p), Inputs.matrix(q), Inputs.vector(offset));
  }

  /** The same from sparse matrices. */
  public static Member affine(Sparse p, Sparse q, double[] offset) {
    int m = offset.length;
    return of(
        AffineEquilibrium.of(
            p.sized("P", m, m), q.sized("Q", m, m), Inputs.vector("q", offset, m), false));
  }

  /** f(x, y) = ⟨V(x), y − x⟩. */
  public static Member operator(Operator operator) {
    return of(new OperatorEquilibrium(operator));
  }

  /** A bifunction given by its value and gradient. */
  public static Member bifunction(Bifunction function) {
    return of(new GradientEquilibrium(function));
  }

  /** A bifunction given by its value and prox. */
  public static Member prox(ProxBifunction function) {
    return of(new ProxEquilibrium(function));
  }

  /** The set ⟨normal, x⟩ ≤ offset. */
  public static Member halfSpace(double[] normal, double offset) {
    return of(
        HalfSpace.of(
            Inputs.vector("normal", normal, normal.length),
            Inputs.number("offset", offset),
            false));
  }

  /** The same from an ND4J vector. */
  public static Member halfSpace(INDArray normal, double offset) {
    return halfSpace(Inputs.vector(normal), offset);
  }

  /** The set ⟨normal, x⟩ = offset. */
  public static Member hyperplane(double[] normal, double offset) {
    return of(
        HalfSpace.of(
            Inputs.vector("normal", normal, normal.length), Inputs.number("offset", offset), true));
  }

  /** A half-space for each row of Ax ≤ b. */
  public static List<Member> halfSpaces(Sparse a, double[] b) {
    return rows(a.matrix(), Inputs.rightSide(a.matrix(), b), false);
  }

  /** A hyperplane for each row of Ax = b. */
  public static List<Member> hyperplanes(Sparse a, double[] b) {
    return rows(a.matrix(), Inputs.vector("b", b, a.matrix().rows()), true);
  }

  private static List<Member> rows(SparseMatrix a, double[] b, boolean boundary) {
    return IntStream.range(0, b.length)
        .mapToObj(r -> of(HalfSpace.ofRow(a.row(r), b[r], boundary)))
        .toList();
  }

  /** The set ‖x − centre‖ ≤ radius. */
  public static Member ball(double[] centre, double radius) {
    return of(
        new Ball(Inputs.vector("centre", centre, centre.length), Inputs.number("radius", radius)));
  }

  /** The set lb ≤ x ≤ ub. Bounds may be infinite. */
  public static Member box(double[] lb, double[] ub) {
    return of(
        new PolyhedralRegion(
            Polyhedron.box(
                Inputs.bounds("lb", lb, lb.length), Inputs.bounds("ub", ub, lb.length))));
  }

  /** The set Ax ≤ b. */
  public static Member polyhedron(double[][] a, double[] b) {
    BadInputException.require(a.length > 0, "A", "has no rows");
    DenseMatrix rows = Inputs.matrix("A", a, b.length, a[0].length);
    return of(new PolyhedralRegion(Polyhedron.of(rows, Inputs.rightSide(rows, b))));
  }

  /** The same from a sparse matrix. */
  public static Member polyhedron(Sparse a, double[] b) {
    return of(new PolyhedralRegion(Polyhedron.of(a.matrix(), Inputs.rightSide(a.matrix(), b))));
  }

  /** The fixed points of S(x) = Gx + offset. */
  public static Member affineMap(double[][] g, double[] offset, double demicontractivity) {
    int m = offset.length;
    return of(
        new AffineMap(
            Inputs.matrix("G", g, m, m), Inputs.vector("g", offset, m), demicontractivity));
  }

  /** The same from a sparse matrix. */
  public static Member affineMap(Sparse g, double[] offset, double demicontractivity) {
    int m = offset.length;
    return of(new AffineMap(g.sized("G", m, m), Inputs.vector("g", offset, m), demicontractivity));
  }

  /** A convex set given by its projection. */
  public static Member set(ConvexSet set) {
    return of(new UserRegion(set));
  }

  /** The fixed points of a demicontractive map. */
  public static Member map(FixedPointMap map) {
    return of(new UserMap(map, map.demicontractivity()));
  }

  /** This member under a name, which messages use. */
  public Member name(String name) {
    return new Member(
        new equispark.problem.Member<>(
            0, -1, Objects.requireNonNull(name), member.weight(), member.beta(), member.model()));
  }

  /** This operator with your word that it is pseudomonotone on C, whatever its Jacobian shows. */
  public Member pseudomonotone() {
    if (!(member.model() instanceof OperatorEquilibrium own)) {
      throw new BadInputException("pseudomonotone", "belongs to a member made by operator");
    }
    return new Member(
        new equispark.problem.Member<>(
            0,
            -1,
            member.given(),
            member.weight(),
            null,
            new OperatorEquilibrium(own.operator(), true)));
  }

  /** This member with another weight in {@code average}. The default is 1. */
  public Member weight(double weight) {
    return new Member(
        new equispark.problem.Member<>(
            0, -1, member.given(), weight, member.beta(), member.model()));
  }

  /** This map with its own β in {@code argmax} and {@code average}. */
  public Member beta(double beta) {
    BadInputException.require(is(Mapping.class), "beta", "belongs to maps, not to equilibria");
    return new Member(
        new equispark.problem.Member<>(
            0, -1, member.given(), member.weight(), Inputs.number("beta", beta), member.model()));
  }

  boolean is(Class<? extends MemberModel> kind) {
    return kind.isInstance(member.model());
  }

  <T extends MemberModel> equispark.problem.Member<T> as(Class<T> kind, long position) {
    return new equispark.problem.Member<>(
        position, -1, member.given(), member.weight(), member.beta(), kind.cast(member.model()));
  }
}
