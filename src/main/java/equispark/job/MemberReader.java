package equispark.job;

import equispark.guard.Text;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.Cournot;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.map.AffineMap;
import equispark.problem.map.Ball;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.HalfSpaces;
import equispark.problem.map.PolyhedralRegion;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Members from their keys, whether in a job's list or in the row of a table. */
final class MemberReader {
  static final List<String> SET_KEYS = List.of("A", "b", "Aeq", "beq", "lb", "ub");

  private static final List<String> EQUILIBRIA = List.of("affine", "cournot", "class");
  private static final List<String> MAPS =
      List.of(
          "half-space",
          "hyperplane",
          "half-spaces",
          "hyperplanes",
          "ball",
          "box",
          "polyhedron",
          "affine",
          "class");

  private MemberReader() {}

  static Member<Equilibrium> equilibrium(long id, Section keys, ExpectedSize m) {
    requireNoFormula(keys, FormulaReader.EQUILIBRIA);
    Equilibrium model =
        switch (keys.choice("type", EQUILIBRIA)) {
          case "affine" ->
              affine(
                  allow(keys, with(FormulaReader.EQUILIBRIA, "P", "Q", "q", "pseudomonotone")), m);
          case "cournot" ->
              cournot(
                  allow(keys, List.of("cost", "capacity", "exponent", "demand", "elasticity")), m);
          default -> UserClasses.equilibrium(allow(keys, with(UserClasses.KEYS, "pseudomonotone")));
        };
    return member(id, keys, model);
  }

  /** The maps that one entry of a job's list stands for. */
  static Members.Indexed<Mapping> maps(long id, Section keys, ExpectedSize m) {
    String type = keys.choice("type", MAPS);
    if (!type.equals("half-spaces") && !type.equals("hyperplanes")) {
      return Members.of(List.of(map(id, keys, m)));
    }
    allow(keys, List.of("A", "b", "beta")).get("A");
    Matrix a = rows(keys, "A", "b", m);
    NumericValue b = new NumericValue(keys, "b");
    boolean boundary = type.equals("hyperplanes");
    double[] offsets =
        boundary
            ? b.vector(height(keys, "A", a))
            : Polyhedron.bounds(a, b.bounds(height(keys, "A", a), 0));
    double weight = keys.has("weight") ? keys.number("weight") : 1;
    Double beta = keys.optionalNumber("beta");
    return keys.build(
        () -> new HalfSpaces(id, name(keys), a.sparse(), offsets, boundary, weight, beta));
  }

  static Member<Mapping> map(long id, Section keys, ExpectedSize m) {
    requireNoFormula(keys, FormulaReader.MAPS);
    String type = keys.choice("type", MAPS);
    Mapping model =
        switch (type) {
          case "half-space", "hyperplane" -> {
            SparseVector normal =
                new NumericValue(
                        allow(keys, with(FormulaReader.MAPS, "normal", "offset", "beta")), "normal")
                    .sparseVector(m);
            double offset = keys.number("offset");
            yield keys.build(() -> HalfSpace.of(normal, offset, type.equals("hyperplane")));
          }
          case "half-spaces", "hyperplanes" ->
              throw keys.fault(
                  "type",
                  "is "
                      + type
                      + ", but a table's row is one member; give each its own row, as a "
                      + type.substring(0, type.length() - 1));
          case "ball" -> {
            double[] centre =
                new NumericValue(
                        allow(keys.spelt("center", "centre"), List.of("centre", "radius", "beta")),
                        "centre")
                    .vectorOrZero(m);
            double radius = keys.number("radius");
            yield keys.build(() -> new Ball(centre, radius));
          }
          case "box" ->
              new PolyhedralRegion(polyhedron(allow(keys, List.of("lb", "ub", "beta")), m));
          case "polyhedron" ->
              new PolyhedralRegion(polyhedron(allow(keys, with(SET_KEYS, "beta")), m));
          case "affine" -> {
            Matrix matrix =
                new NumericValue(allow(keys, List.of("G", "g", "demicontractivity", "beta")), "G")
                    .square(m);
            double[] offset = new NumericValue(keys, "g").vectorOrZero(m);
            double demicontractivity = keys.number("demicontractivity", 0);
            yield keys.build(() -> new AffineMap(matrix, offset, demicontractivity));
          }
          default -> UserClasses.map(allow(keys, with(UserClasses.KEYS, "beta")));
        };
    return member(id, keys, model);
  }

  /** Refuses a key that no type of member has, before anything else is said of a member. */
  static void requireKnownKeys(Section keys) {
    allow(
        keys,
        Stream.of(
                FormulaReader.EQUILIBRIA,
                FormulaReader.MAPS,
                SET_KEYS,
                UserClasses.KEYS,
                List.of(
                    "P",
                    "Q",
                    "q",
                    "pseudomonotone",
                    "scenarios",
                    "cost",
                    "capacity",
                    "exponent",
                    "demand",
                    "elasticity"),
                List.of(
                    "normal",
                    "offset",
                    "centre",
                    "center",
                    "radius",
                    "G",
                    "g",
                    "demicontractivity",
                    "beta"))
            .flatMap(List::stream)
            .distinct()
            .toList());
  }

  /** With what every member may have. */
  static <T extends MemberModel> Member<T> member(long id, Section keys, T model) {
    double weight = keys.has("weight") ? keys.number("weight") : 1;
    Double beta = keys.optionalNumber("beta");
    return keys.build(() -> new Member<>(id, -1, name(keys), weight, beta, model));
  }

  static @Nullable String name(Section keys) {
    return keys.has("name") ? keys.text("name") : null;
  }

  static Section allow(Section keys, List<String> own) {
    return keys.allow(with(own, "type", "weight", "name"));
  }

  private static List<String> with(List<String> keys, String... more) {
    return Stream.concat(keys.stream(), Stream.of(more)).toList();
  }

  private static void requireNoFormula(Section row, List<String> kinds) {
    FormulaReader.kind(row, kinds)
        .ifPresent(
            kind -> {
              throw row.fault(
                  kind,
                  "a table holds no formulas; write the formula once in the job, with the table as its scenarios");
            });
  }

  private static Equilibrium affine(Section keys, ExpectedSize m) {
    Matrix p = new NumericValue(keys, "P").square(m);
    Matrix q = new NumericValue(keys, "Q").square(m);
    double[] offset = new NumericValue(keys, "q").vectorOrZero(m);
    boolean declared = keys.flag("pseudomonotone");
    return keys.build(() -> AffineEquilibrium.of(p, q, offset, declared));
  }

  private static Equilibrium cournot(Section keys, ExpectedSize m) {
    double[] cost = new NumericValue(keys, "cost").vector(m);
    double[] capacity = new NumericValue(keys, "capacity").vector(m);
    double[] exponent = new NumericValue(keys, "exponent").vector(m);
    double demand = keys.number("demand");
    double elasticity = keys.number("elasticity");
    return keys.build(
        () -> new OperatorEquilibrium(new Cournot(cost, capacity, exponent, demand, elasticity)));
  }

  /** From the keys of {@code feasible-set}. */
  static Polyhedron polyhedron(Section keys, ExpectedSize m) {
    Matrix a = rows(keys, "A", "b", m);
    Matrix aeq = rows(keys, "Aeq", "beq", m);
    return new Polyhedron(
        a,
        Polyhedron.bounds(a, new NumericValue(keys, "b").bounds(height(keys, "A", a), 0)),
        aeq,
        new NumericValue(keys, "beq").vectorOrZero(height(keys, "Aeq", aeq)),
        Polyhedron.bounds(new NumericValue(keys, "lb").bounds(m, Double.NEGATIVE_INFINITY)),
        Polyhedron.bounds(new NumericValue(keys, "ub").bounds(m, Double.POSITIVE_INFINITY)));
  }

  private static Matrix rows(Section keys, String matrix, String rightSide, ExpectedSize m) {
    boolean given = new NumericValue(keys, matrix).isGiven();
    if (given
        ? !new NumericValue(keys, rightSide).isGiven()
        : !keys.has(matrix) && new NumericValue(keys, rightSide).isGiven()) {
      throw keys.fault(
          given ? rightSide : matrix,
          "is missing: " + matrix + " and " + rightSide + " go together");
    }
    return given
        ? new NumericValue(keys, matrix).rows(m, new NumericValue(keys, rightSide))
        : SparseMatrix.zero(0, m.value());
  }

  private static ExpectedSize height(Section keys, String key, Matrix matrix) {
    return new ExpectedSize(
        matrix.rows(), keys.name(key) + " has " + Text.count(matrix.rows(), "row", "rows"));
  }
}
