package equispark.job;

import equispark.engine.Rows;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.label.IndexSet;
import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.problem.Combine;
import equispark.problem.Constraint;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.qp.Polyhedron;
import equispark.table.TableMembers;
import equispark.table.Wanted;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code problem} of a job that brings its own data. */
final class ProblemReader {
  private static final List<String> MATRICES = List.of("A", "Aeq", "P", "Q", "G", "B");
  private static final List<String> VECTORS =
      List.of(
          "lb",
          "ub",
          "q",
          "normal",
          "centre",
          "center",
          "g",
          "cost",
          "capacity",
          "exponent",
          "nearest-to",
          "c",
          "solution",
          "start");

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
  private Outputs outputs = Outputs.NONE;
  private Job.@Nullable Split split;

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
    size = dimension(holders);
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

  /** What {@link #read} has found to be evaluated at the answer. */
  Outputs outputs() {
    return outputs;
  }

  /** The rows of a model that {@link #read} has left to the executors. */
  Job.@Nullable Split split() {
    return split;
  }

  Problem read() {
    Formulas formulas = new Formulas(problem, sets, size.value(), warnings::add);
    SplitReader rows = new SplitReader(problem, selection, anySolution, formulas);
    if (problem.has("split")) {
      rows.obstacle(method)
          .ifPresent(
              fault -> {
                throw fault;
              });
    } else {
      Problem whole = whole(formulas);
      // A kink in a scenario is a hidden variable of its row, and the driver holds only so many.
      Formulas.ScenarioColumns scenarios = formulas.kinkedScenarios().orElse(null);
      if (scenarios == null
          || !whole.combine().mean()
          || whole.equilibria().count() <= Limits.KINKED_MEMBERS
          || FormulaReader.kind(selection, FormulaReader.OBJECTIVES).isPresent()
          || rows.obstacle(method).isPresent()) {
        return whole;
      }
      sets.splitScenarios(scenarios.table(), scenarios.columns());
    }
    SplitReader.Read read = rows.read();
    formulas.forgotten().map(text -> text.replace(IndexSet.ROW, "...")).ifPresent(warnings::add);
    outputs = read.outputs();
    split = read.split();
    return read.shared();
  }

  private Problem whole(Formulas formulas) {
    Combine combine = combine(problem);
    Polyhedron given =
        formulas.bounded(MemberReader.polyhedron(problem.section("feasible-set"), size));
    FeasibleSet set = new FeasibleSet(given, List.of(), null);
    if (problem.has("constraints")) {
      set = new FormulaReader(formulas).constrained(given, problem.section("constraints"));
    } else {
      formulas.useWithin(given);
    }
    outputs = Outputs.read(problem, formulas);
    FormulaReader.Matrices matrices =
        !MethodReader.isDefault(method)
            ? FormulaReader.Matrices.ALL
            : FormulaReader.Matrices.UNLESS_DENSE;
    ListReader lists = new ListReader(formulas, size, combine, matrices);
    Members<Equilibrium> equilibria =
        members("equilibria", MemberReader::equilibrium, lists::equilibria);
    Members<Mapping> maps = members("maps", MemberReader::map, lists::maps);
    Selection f =
        anySolution
            ? new Selection.Nearest(new double[size.value()], true)
            : FormulaReader.kind(selection, FormulaReader.SELECTIONS)
                .map(kind -> new FormulaReader(formulas).selection(selection, kind))
                .orElseGet(() -> selection(selection));
    if (areAll(FormulaReader.EQUILIBRIA)) {
      formulas.forgotten().ifPresent(warnings::add);
    }
    double[] start =
        formulas.chooseStart(
            set.polyhedron(),
            new NumericValue(method, "start").isGiven()
                ? new NumericValue(method, "start").vector(size)
                : null);
    for (Constraint constraint : set.curved()) {
      try {
        constraint.at(Objects.requireNonNull(start));
      } catch (NotConvexException e) {
        throw new BadInputException(problem.name("constraints." + e.getMessage()));
      }
    }
    return new Problem(
            set.polyhedron(),
            set.curved(),
            equilibria,
            maps,
            f,
            new NumericValue(problem, "solution").isGiven()
                ? new NumericValue(problem, "solution").vector(size)
                : null,
            formulas.variables(),
            start,
            Combine.ALL,
            Map.copyOf(formulas.players()),
            areAll(FormulaReader.OBJECTIVES))
        .combined(combine);
  }

  /** Whether each of the equilibria is a formula of one of some kinds. */
  private boolean areAll(List<String> kinds) {
    return !isTable(problem, "equilibria")
        && problem.sections("equilibria").stream()
            .allMatch(keys -> kinds.stream().anyMatch(keys::has));
  }

  private ExpectedSize dimension(List<Section> holders) {
    Optional<Variables> declared = Formulas.variables(problem, sets);
    if (declared.isPresent()) {
      int total = declared.get().dimension();
      if (problem.has("dimension") && problem.number("dimension") != total) {
        throw problem.fault(
            "dimension", "differs from the " + total + " entries of the variables; leave it out");
      }
      return sized(total, problem.name("variables"));
    } else if (problem.has("dimension")) {
      return sized(problem.count("dimension", 0, Limits.DIMENSION), problem.name("dimension"));
    }
    return shown(holders)
        .or(
            () ->
                tables.values().stream()
                    .filter(each -> each.table().count() > 0)
                    .flatMap(
                        each ->
                            each
                                .naming(() -> shown(List.of(keys("row", each.table().first()))))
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

  /** The first matrix decides, else the first vector. */
  private static Optional<ExpectedSize> shown(List<Section> holders) {
    for (List<String> keys : List.of(MATRICES, VECTORS)) {
      for (Section holder : holders) {
        for (String key : keys) {
          NumericValue values = new NumericValue(holder, key);
          int found = (MATRICES.contains(key) ? values.width() : values.length()).orElse(0);
          if (found > 0) {
            return Optional.of(sized(found, holder.name(key)));
          }
        }
      }
    }
    return Optional.empty();
  }

  private static ExpectedSize sized(long dimension, String source) {
    Limits.requireDimension(dimension, source);
    return new ExpectedSize((int) dimension, "the dimension is " + dimension + ", by " + source);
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
