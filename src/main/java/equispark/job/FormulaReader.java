package equispark.job;

import equispark.formula.Formula;
import equispark.formula.FormulaCompiler;
import equispark.formula.Input;
import equispark.formula.Scope;
import equispark.formula.Source;
import equispark.guard.BadInputException;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Selection;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.problem.equilibrium.FormulaBifunction;
import equispark.problem.equilibrium.GradientEquilibrium;
import equispark.problem.equilibrium.OperatorEquilibrium;
import equispark.problem.map.AffineMap;
import equispark.problem.map.FormulaMap;
import equispark.problem.map.FormulaRegion;
import equispark.problem.map.HalfSpace;
import equispark.problem.map.PolyhedralRegion;
import equispark.problem.map.UserMap;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Members, constraints and selections from their formulas. One that is affine gets its exact
 * treatment.
 */
final class FormulaReader {
  static final List<String> EQUILIBRIA =
      List.of("operator", "minimise", "minimize", "maximise", "maximize", "players", "bifunction");
  static final List<String> MAPS = List.of("constraint", "map");
  static final List<String> SELECTIONS = EQUILIBRIA.subList(0, 5);
  static final List<String> OBJECTIVES = EQUILIBRIA.subList(1, 5);

  private static final double[] NO_SCENARIO = {};

  /** f(x, x) may differ from 0 by this share of its gradient's work. */
  private static final double ROUNDING = 1e-9;

  /** From this dimension on, an affine formula with a wide sum does not become a dense matrix. */
  private static final int SPARSE_DIMENSION = 1000;

  /** Which affine formulas become matrices. */
  enum Matrices {
    /** The paper's methods need a matrix for their step. */
    ALL,
    UNLESS_DENSE,
    /** For many scenarios a formula is the smaller. */
    NONE
  }

  /** Makes a model from one scenario's columns. */
  @FunctionalInterface
  interface Maker<T extends MemberModel> extends Serializable {
    T make(double[] scenario);
  }

  private final Formulas formulas;
  private final FormulaCompiler compiler;

  /** A scenario at which the formulas are tried. */
  private final double[] sample;

  FormulaReader(Formulas formulas) {
    this(formulas, formulas.scope(), NO_SCENARIO);
  }

  FormulaReader(Formulas formulas, Scope scope, double[] sample) {
    this.formulas = formulas;
    compiler = new FormulaCompiler(scope, formulas.box());
    this.sample = sample;
  }

  /** The one of some keys that a section has, if any. */
  static Optional<String> kind(Section keys, List<String> kinds) {
    List<String> present = kinds.stream().filter(keys::has).toList();
    if (present.size() > 1) {
      throw keys.fault(
          present.get(1), "cannot stand beside " + present.get(0) + "; give each its own member");
    }
    return present.stream().findFirst();
  }

  Formula operator(Section keys, String kind) {
    if (kind.equals("players")) {
      BadInputException.require(!keys.sections(kind).isEmpty(), keys.name(kind), "has no players");
      return compiler.game(keys.sections(kind).stream().map(this::player).toList());
    } else if (OBJECTIVES.contains(kind)) {
      return compiler.gradient(Formulas.source(keys, kind), kind.startsWith("max"));
    } else if (!(keys.get(kind) instanceof Map)) {
      return compiler.operator(Formulas.source(keys, kind));
    }
    Section parts = keys.section(kind).allow(formulas.variables().names());
    return compiler.operator(
        parts.values().keySet().stream()
            .collect(Collectors.toMap(name -> name, name -> Formulas.source(parts, name))));
  }

  private FormulaCompiler.Player player(Section keys) {
    keys.allow(Stream.concat(Stream.of("controls", "name", "each"), OBJECTIVES.stream()).toList());
    String kind =
        kind(keys, OBJECTIVES)
            .orElseThrow(
                () -> keys.fault("minimise", "is missing: a player has minimise or maximise"));
    List<?> controls =
        keys.get("controls") instanceof List<?> list ? list : List.of(keys.text("controls"));
    return new FormulaCompiler.Player(
        controls.stream()
            .map(control -> new Source(keys.name("controls"), String.valueOf(control)))
            .toList(),
        Formulas.source(keys, kind),
        kind.startsWith("max"),
        formulas.sets().named(keys, "each"));
  }

  /**
   * Notes that a formula must have a value at the start. An affine one has it everywhere or
   * nowhere.
   */
  private Formula used(Section keys, String kind, Formula formula) {
    Compiled compiled = new Compiled(formula, sample);
    if (formulas.isSplit()) {
      return formula;
    } else if (formula.isAffine()) {
      keys.build(() -> affine(kind, compiled));
    } else {
      formulas.start().require(keys.name(kind), compiled);
    }
    return formula;
  }

  private static Linearisation affine(String kind, Compiled compiled) {
    double[] origin = new double[compiled.formula().dimension()];
    Linearisation terms = compiled.evaluator(origin).at(origin);
    if (!terms.isFinite()) {
      throw new BadInputException(kind, compiled.fault(origin));
    }
    return terms;
  }

  Maker<Equilibrium> equilibrium(long id, Section keys, String kind, Matrices matrices) {
    boolean declared = keys.flag("pseudomonotone");
    if (kind.equals("bifunction")) {
      return bifunction(keys, declared, matrices != Matrices.NONE);
    }
    Formula formula = operator(keys, kind);
    formulas.noteEquations(formula);
    formula.players().ifPresent(owners -> formulas.players().put(id, owners));
    if (matrices == Matrices.UNLESS_DENSE && sample.length == 0 && isDense(formula)) {
      return scenario -> new OperatorEquilibrium(new Compiled(formula, scenario), declared);
    }
    used(keys, kind, formula);
    return scenario -> {
      Compiled compiled = new Compiled(formula, scenario);
      if (!formula.isAffine() || matrices == Matrices.NONE) {
        return new OperatorEquilibrium(compiled, declared);
      }
      Linearisation terms = affine(kind, compiled);
      return AffineEquilibrium.of(
          terms.jacobian(),
          SparseMatrix.zero(formula.length(), formula.length()),
          terms.value(),
          declared);
    };
  }

  /** Whether a formula is affine, and a wide sum would make its matrix dense. */
  private static boolean isDense(Formula formula) {
    return formula.isAffine()
        && formula.dimension() >= SPARSE_DIMENSION
        && new Compiled(formula, NO_SCENARIO).at(new double[formula.dimension()]).sums().rows() > 0;
  }

  /** If its gradient is (P − Q)x + 2Qy + q, it is ⟨Px + Qy + q, y − x⟩. */
  private Maker<Equilibrium> bifunction(Section keys, boolean declared, boolean whole) {
    FormulaCompiler.Bifunction f = compiler.bifunction(Formulas.source(keys, "bifunction"));
    formulas.noteEquations(f.gradient());
    requireZeroOnDiagonal(
        keys,
        new FormulaBifunction(
            new Compiled(f.value(), sample),
            new Compiled(used(keys, "bifunction", f.gradient()), sample)));
    return scenario -> {
      Compiled gradient = new Compiled(f.gradient(), scenario);
      if (!f.gradient().isAffine() || !whole) {
        return new GradientEquilibrium(
            new FormulaBifunction(new Compiled(f.value(), scenario), gradient), declared);
      }
      double[] origin = new double[f.gradient().length()];
      Linearisation terms = affine("bifunction", gradient);
      SparseMatrix q = gradient.evaluator(origin).at(origin, Input.Y).jacobian().times(0.5);
      BadInputException.require(
          Curvature.isSemidefinite(q, ROUNDING * q.norm()), "bifunction", "must be convex in y");
      return AffineEquilibrium.of(terms.jacobian().plus(-1, q), q, terms.value(), declared);
    };
  }

  private void requireZeroOnDiagonal(Section keys, FormulaBifunction f) {
    double[] x = new Random(1).doubles(formulas.variables().dimension(), 0.25, 0.75).toArray();
    Linearisation value = f.function().at(x);
    if (value.isFinite()
        && Math.abs(value.value()[0])
            > ROUNDING * Vectors.size(f.gradient().at(x).value()) * Vectors.size(x)) {
      throw keys.fault("bifunction", "must be 0 where y = x; for a cost g, write g(y) - g(x)");
    }
  }

  Maker<Mapping> map(Section keys, String kind) {
    if (kind.equals("map")) {
      Formula formula = used(keys, kind, compiler.operator(Formulas.source(keys, kind)));
      boolean declared = keys.has("demicontractivity");
      double demicontractivity = keys.number("demicontractivity", 0);
      return scenario -> {
        Compiled compiled = new Compiled(formula, scenario);
        if (!formula.isAffine()) {
          return new UserMap(new FormulaMap(compiled, declared), demicontractivity);
        }
        Linearisation terms = affine(kind, compiled);
        return new AffineMap(terms.jacobian(), terms.value(), demicontractivity);
      };
    }
    FormulaCompiler.Comparison comparison = compiler.comparison(Formulas.source(keys, kind));
    FormulaCompiler.Constraint compiled = constraint(keys, kind, comparison);
    boolean equality = comparison.equality();
    String name = keys.name(kind);
    double[] start = formulas.start().point();
    return scenario -> {
      if (!compiled.excess().isAffine()) {
        return new FormulaRegion(new Constraint(name, compiled, scenario), start);
      }
      Linearisation rows = affine(kind, new Compiled(compiled.excess(), scenario));
      return rows.value().length == 1
          ? HalfSpace.ofRow(rows.jacobian().row(0), -rows.value()[0], equality)
          : new PolyhedralRegion(with(Polyhedron.wholeSpace(start.length), rows, row -> equality));
    };
  }

  FormulaCompiler.Constraint constraint(
      Section keys, String key, FormulaCompiler.Comparison comparison) {
    FormulaCompiler.Constraint compiled = compiler.constraint(comparison);
    if (comparison.equality() && !compiled.excess().isAffine()) {
      throw curvedEquation(keys, key);
    }
    used(keys, key, compiled.excess());
    if (!compiled.excess().isAffine() && !formulas.isSplit()) {
      formulas.start().requireTangents(new Constraint(keys.name(key), compiled, sample));
    }
    return compiled;
  }

  static Polyhedron with(Polyhedron set, Linearisation rows, IntPredicate equality) {
    double[] high = Vectors.times(-1, rows.value());
    return set.and(
        rows.jacobian(),
        IntStream.range(0, high.length)
            .mapToDouble(r -> equality.test(r) ? high[r] : Double.NEGATIVE_INFINITY)
            .toArray(),
        high);
  }

  private static BadInputException curvedEquation(Section keys, String key) {
    return keys.fault(
        key,
        "is an equation that is not affine, so its set is not convex; write <= or >=, or make it an operator");
  }

  Selection selection(Section keys, String kind) {
    Compiled f = new Compiled(used(keys, kind, operator(keys.allow(kind), kind)), NO_SCENARIO);
    if (!f.formula().isAffine() || formulas.isSplit()) {
      return new Selection.General(f, f.formula().length());
    }
    Linearisation terms = affine(kind, f);
    if (!Curvature.isDefinite(terms.jacobian(), Selection.FLAT)) {
      throw keys.fault(
          kind,
          Selection.flat(
              kind.equals("operator")
                  ? "monotone"
                  : kind.startsWith("max") ? "concave" : "convex"));
    }
    return Selection.affine(terms.jacobian(), terms.value());
  }
}
