package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.formula.Bounds;
import equispark.formula.Formula;
import equispark.formula.FormulaCompiler;
import equispark.formula.MatrixFormulas;
import equispark.formula.NamedConstraint;
import equispark.formula.Output;
import equispark.formula.Source;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Spelling;
import equispark.label.Layout;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Combine;
import equispark.problem.Compiled;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.problem.RowLevel;
import equispark.problem.Scenario;
import equispark.problem.Selection;
import equispark.qp.Polyhedron;
import equispark.table.TableMembers;
import equispark.table.Wanted;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the {@link Model} of a job that brings its own data. */
final class ProblemReader {
  private static final List<String> SELECTION_KEYS =
      List.of(
          "nearest-to",
          "B",
          "c",
          "type",
          "class",
          "parameters",
          "minimise",
          "maximise",
          "minimize",
          "maximize",
          "operator");

  /** Reads one member of a kind. */
  @FunctionalInterface
  private interface Kind<T extends MemberModel> extends Serializable {
    Member<T> read(long id, Section keys, ExpectedSize m);
  }

  private final Section problem;
  private final Section method;
  private final Map<String, JobTable> tables = new LinkedHashMap<>();
  private final Sets sets;
  private final ExpectedSize size;
  private final Section selection;
  private final boolean anySolution;
  private final List<String> warnings = new ArrayList<>();
  private final Formulas formulas;
  private final VariableKeys variables;

  /** Finds the dimension, for which the method's start counts too. */
  ProblemReader(Section problem, Section method) {
    this.problem = problem;
    this.method = method;
    sets = new Sets(problem);

    anySolution = problem.has("selection") && "none".equals(problem.get("selection"));
    selection =
        anySolution
            ? new Section(problem.name("selection"), new HashMap<>(), null)
            : problem.section("selection");
    List<Section> holders =
        new ArrayList<>(List.of(problem.section("feasible-set").allow(MemberReader.SET_KEYS)));
    for (String kind : List.of("equilibria", "maps")) {
      if (isTable(problem, kind)) {
        tables.put(kind, open(problem.section(kind).allow("table")));
      } else {
        holders.addAll(problem.sections(kind));
      }
    }
    holders.addAll(List.of(selection, problem, method));
    Optional<Variables> declared = Formulas.variables(problem, sets);
    size = dimension(holders, declared);
    formulas =
        new Formulas(
            problem, sets, declared.orElseGet(() -> Variables.plain(size.value())), warnings::add);
    variables = new VariableKeys(problem, formulas);
  }

  private static boolean isTable(Section problem, String kind) {
    return problem.has(kind)
        && problem.get(kind) instanceof Map<?, ?> keys
        && keys.containsKey("table");
  }

  static Combine combine(Section problem) {
    if (!problem.has("combine")) {
      return Combine.ALL;
    }
    Section keys = problem.section("combine").allow("equilibria", "maps");
    return new Combine(
        keys.choice("equilibria", List.of("all", "mean")).equals("mean"),
        keys.choice("maps", List.of("all", "least-squares")).equals("least-squares"));
  }

  ExpectedSize size() {
    return size;
  }

  /** What {@link #read} has found doubtful. */
  List<String> warnings() {
    return warnings;
  }

  /** Constraints that conflict by less than a tolerance are taken to meet. */
  Model read(double tolerance) {
    Combine combine = combine(problem);
    new Splitting(problem, method, selection, formulas).decide(combine);
    boolean split = formulas.isSplit();
    Section matrices = problem.section("feasible-set");
    Polyhedron given = MemberReader.polyhedron(matrices, size);
    double[] first = vector(method, "start");
    List<Bounds> bounds =
        split ? variables.ofRows(matrices.values().isEmpty() ? null : given, first) : List.of();
    Variables shared = formulas.variables().shared();
    Polyhedron bounded =
        split ? Polyhedron.wholeSpace(shared.dimension()) : variables.bounded(given);
    ConstraintReader constraints = new ConstraintReader(problem, formulas);
    List<NamedConstraint> ofRows = split ? constraints.ofRows(given, variables) : List.of();
    FeasibleSet set =
        split ? new FeasibleSet(bounded, List.of(), null) : constraints.within(bounded, tolerance);
    ListReader lists = new ListReader(formulas, size, combine, matrices());
    Members<Equilibrium> equilibria =
        members("equilibria", MemberReader::equilibrium, lists::equilibria);
    Members<Mapping> maps = members("maps", MemberReader::map, lists::maps);
    Selection f = selection();
    if (areAll(FormulaReader.EQUILIBRIA)) {
      formulas.forgotten().ifPresent(warnings::add);
    }
    List<Output> outputs = outputs(constraints, given);
    Problem posed =
        new Problem(
            set.polyhedron(),
            set.curved(),
            equilibria,
            maps,
            split ? asFormula(f) : f,
            solution(),
            shared,
            split ? null : start(set, first),
            Combine.ALL,
            Map.copyOf(formulas.players()),
            areAll(FormulaReader.OBJECTIVES));
    Members<Scenario> scenarios = split ? sets.rows().scenarios() : null;
    RowLevel rows =
        scenarios == null
            ? null
            : new RowLevel(sets.rows().split(), scenarios, formulas.variables(), bounds, ofRows);
    return new Model(posed.combined(combine), rows, outputs);
  }

  private double @Nullable [] vector(Section keys, String key) {
    NumericValue value = new NumericValue(keys, key);
    return value.isGiven() ? value.vector(size) : null;
  }

  /** Its part that is in x. */
  private double @Nullable [] solution() {
    double[] all = vector(problem, "solution");
    List<Layout> layouts = formulas.variables().layouts();
    return all == null
        ? null
        : Vectors.joined(
            IntStream.range(0, layouts.size())
                .filter(i -> !layouts.get(i).isOfRow())
                .mapToObj(i -> variables.slice(i, all)));
  }

  private FormulaReader.Matrices matrices() {
    if (formulas.isSplit()) {
      return FormulaReader.Matrices.NONE;
    }
    return MethodReader.isDefault(method)
        ? FormulaReader.Matrices.UNLESS_DENSE
        : FormulaReader.Matrices.ALL;
  }

  private double @Nullable [] start(FeasibleSet set, double @Nullable [] first) {
    double[] start = variables.chooseStart(set.polyhedron(), first);
    for (Constraint constraint : set.curved()) {
      try {
        constraint.at(Objects.requireNonNull(start));
      } catch (NotConvexException e) {
        throw new BadInputException(problem.name("constraints." + e.getMessage()));
      }
    }
    return start;
  }

  private List<Output> outputs(ConstraintReader constraints, Polyhedron given) {
    List<Output> all = new ArrayList<>(Output.of(formulas.variables()).toList());
    Set<String> defined = formulas.definitions().keySet();
    for (String name : new LinkedHashSet<>(problem.texts("report"))) {
      if (!defined.contains(name)) {
        String advice =
            defined.isEmpty() ? "give its formula there" : Spelling.advise(name, defined);
        throw problem.fault("report", Numbers.quote(name) + " is not under define; " + advice);
      }
      FormulaCompiler.Labelled value =
          formulas.compiler().labelled(new Source(problem.name("report"), name));
      all.add(new Output(name, Output.Kind.DEFINITION, value.layout(), value.formula()));
    }
    all.addAll(
        constraints.outputs(given, all.stream().map(Output::name).collect(Collectors.toSet())));
    return all;
  }

  /** Whether each of the equilibria is a formula of one of some kinds. */
  private boolean areAll(List<String> kinds) {
    return !isTable(problem, "equilibria")
        && problem.sections("equilibria").stream()
            .allMatch(keys -> kinds.stream().anyMatch(keys::has));
  }

  /**
   * That of all rows of a split set, unless every vector is one number: it may be beyond the limit.
   */
  private ExpectedSize dimension(List<Section> holders, Optional<Variables> declared) {
    if (declared.isPresent()) {
      long total = declared.get().layouts().stream().mapToLong(sets::length).sum();
      if (problem.has("dimension") && problem.number("dimension") != (double) total) {
        throw problem.fault(
            "dimension", "differs from the " + total + " entries of the variables; leave it out");
      }
      boolean listed = sets.split().isPresent() && holders.stream().anyMatch(Dimensions::hasList);
      return Dimensions.sized(
          listed ? total : declared.get().dimension(), problem.name("variables"));
    } else if (problem.has("dimension")) {
      return Dimensions.sized(
          problem.count("dimension", 0, Limits.DIMENSION), problem.name("dimension"));
    }
    return Dimensions.shown(holders)
        .or(
            () ->
                tables.values().stream()
                    .filter(each -> each.table().count() > 0)
                    .flatMap(
                        each ->
                            each
                                .naming(
                                    () ->
                                        Dimensions.shown(
                                            List.of(keys("row", each.table().first()))))
                                .stream())
                    .findFirst())
        .orElseThrow(this::noDimension);
  }

  /** A misspelt key is the likelier cause, and is told first. */
  private BadInputException noDimension() {
    Stream.of("equilibria", "maps")
        .filter(kind -> !isTable(problem, kind))
        .flatMap(kind -> problem.sections(kind).stream())
        .forEach(MemberReader::requireKnownKeys);
    selection.allow(SELECTION_KEYS);
    return problem.fault(
        "dimension",
        "is missing, and "
            + tables.values().stream()
                .filter(each -> each.table().count() == 0)
                .map(each -> each.name() + " has no rows")
                .findFirst()
                .orElse("no vector or matrix shows it beyond doubt"));
  }

  private static JobTable open(Section keys) {
    JobTable opened = JobTable.open(keys, "table", Wanted.MEMBERS);
    BadInputException.require(
        opened.table().count() == 0 || opened.table().names().contains("id"),
        opened.name(),
        "id: the table needs this column, to order its rows");
    return opened;
  }

  /** A row's cells as the keys of a member. Reading them may change them. */
  private static Section keys(String name, Rows.Row row) {
    Map<String, Object> cells = new HashMap<>(row.cells());
    cells.remove("id");
    cells.remove("");
    return new Section(name, cells, null);
  }

  private <T extends MemberModel> Members<T> members(
      String key, Kind<T> kind, Function<List<Section>, Members<T>> list) {
    JobTable table = tables.get(key);
    if (table == null) {
      return list.apply(problem.sections(key));
    }
    if (table.table().count() == 0) {
      table.warn("has no rows");
    }
    Members<T> members = table.members(parser(table.name(), kind, size), true);
    table.files().noteIds(key, table.table());
    return members;
  }

  /** Static, so that what the executors receive holds nothing of this reader. */
  private static <T extends MemberModel> TableMembers.Parser<T> parser(
      String table, Kind<T> kind, ExpectedSize size) {
    return (id, row) -> {
      try {
        return kind.read(id, keys("", row), size);
      } catch (BadInputException e) {
        throw e.in(row.fault().isEmpty() ? table + ": id " + row.given().get("id") : table);
      }
    };
  }

  private Selection selection() {
    if (anySolution) {
      return new Selection.Nearest(new double[size.value()], true);
    }
    return FormulaReader.kind(selection, FormulaReader.SELECTIONS)
        .map(kind -> new FormulaReader(formulas).selection(selection, kind))
        .orElseGet(() -> selection(selection));
  }

  /** F for one row of a split set. */
  private Selection asFormula(Selection f) {
    MatrixFormulas numbers = new MatrixFormulas(formulas.scope());
    int m = formulas.variables().dimension();
    Formula formula;
    if (f instanceof Selection.Affine affine) {
      formula = numbers.operator(affine.b().sparse(), affine.c());
    } else if (f instanceof Selection.Nearest nearest
        && nearest.point().length > m
        && !f.optional()) {
      formula =
          numbers.awayFrom(
              IntStream.range(0, formulas.variables().sizes().length)
                  .mapToObj(i -> variables.part(i, "nearest-to", nearest.point()))
                  .toList());
    } else {
      return f;
    }
    return new Selection.General(new Compiled(formula, new double[0]), m);
  }

  private Selection selection(Section keys) {
    keys.allow(SELECTION_KEYS);
    if (keys.has("class") || keys.has("type") || keys.has("parameters")) {
      keys.allow("type", "class", "parameters").choice("type", List.of("class"));
      return new Selection.General(UserClasses.operator(keys), size.value());
    } else if (!keys.has("B") && !keys.has("c")) {
      return new Selection.Nearest(new NumericValue(keys, "nearest-to").vectorOrZero(size));
    } else if (keys.has("nearest-to")) {
      throw keys.fault("nearest-to", "cannot stand beside B or c; give F one way");
    }
    double[] c = new NumericValue(keys, "c").vectorOrZero(size);
    Matrix b =
        new NumericValue(keys, "B").isGiven()
            ? new NumericValue(keys, "B").square(size)
            : SparseMatrix.identity(size.value());
    return keys.build(() -> Selection.affine(b, c));
  }
}
