package equispark.job;

import equispark.data.Numbers;
import equispark.formula.Box;
import equispark.formula.Formula;
import equispark.formula.FormulaCompiler;
import equispark.formula.Scope;
import equispark.formula.Source;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.label.Layout;
import equispark.linalg.Matrix;
import equispark.linalg.Vectors;
import equispark.problem.FeasibleSet;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A job's variables, data and definitions, and the point at which its formulas start. */
final class Formulas {

  private final Sets sets;
  private final Consumer<String> warnings;
  private final Variables variables;
  private final List<Section> declared;
  private final Map<String, Matrix> data = new LinkedHashMap<>();
  private final Map<String, Source> definitions = new LinkedHashMap<>();
  private final Start start;
  private Box box;

  /**
   * The entries of x that the equilibria's formulas use, and those that they have equations for.
   */
  private final BitSet read = new BitSet();

  private final BitSet spoken = new BitSet();

  /** As {@link Problem#players}, of the equilibria that have been read. */
  private final Map<Long, int[]> players = new HashMap<>();

  private @Nullable Scope shared;

  /** A table of scenarios, and the column that each name of a formula stands for. */
  record ScenarioColumns(JobTable table, Map<String, String> columns) {}

  private @Nullable ScenarioColumns scenarios;
  private boolean kinked;

  /** The named constraints that have been read. */
  private final Map<String, FormulaCompiler.Comparison> constraints = new TreeMap<>();

  Formulas(Section problem, Sets sets, int dimension, Consumer<String> warnings) {
    this.sets = sets;
    this.warnings = warnings;
    declared = problem.sections("variables");
    variables = variables(problem, sets).orElse(Variables.plain(dimension));
    start = new Start(dimension);
    box = Box.of(variables);
    Set<String> taken = new HashSet<>(variables.names());
    sets.sets().keySet().forEach(name -> requireName(name, taken, problem.name("sets." + name)));
    for (String kind : List.of("data", "define")) {
      Section names =
          problem.has(kind) ? problem.section(kind) : new Section(kind, new HashMap<>(), null);
      for (String name : new TreeSet<>(names.values().keySet())) {
        requireName(name, taken, names.name(name));
        if (kind.equals("data") && Sets.isLabelled(names, name)) {
          sets.readDatum(names, name);
        } else if (kind.equals("data")) {
          data.put(name, new NumericValue(names, name).datum());
        } else {
          definitions.put(name, source(names, name));
        }
      }
    }
  }

  /** Those that the job declares. */
  static Optional<Variables> variables(Section problem, Sets sets) {
    Set<String> names = new LinkedHashSet<>();
    List<Layout> layouts = new ArrayList<>();
    double total = 0;
    for (Section keys : problem.sections("variables")) {
      keys.allow("name", "size", "over", "lb", "ub", "start");
      requireName(keys.text("name"), names, keys.name("name"));
      Layout layout =
          new Layout((int) keys.count("size", 1, Limits.DIMENSION), sets.named(keys, "over"));
      BadInputException.require(layout.size() > 0, keys.name("size"), "must be at least 1");
      total += layout.size() * Layout.combinations(layout.over());
      Limits.requireDimension((long) total, keys.name(layout.over().isEmpty() ? "size" : "over"));
      layouts.add(layout);
    }
    return layouts.isEmpty()
        ? Optional.empty()
        : Optional.of(new Variables(List.copyOf(names), layouts, true));
  }

  static void requireName(String name, Set<String> taken, String key) {
    BadInputException.require(
        name.matches("[A-Za-z_]\\w*") && !name.equals("end"),
        key,
        Numbers.quote(name)
            + " cannot stand in a formula; use letters, digits and _, and start with a letter");
    BadInputException.require(
        taken.add(name),
        key,
        "the name " + name + " is taken by a variable, a set, a datum or a definition");
  }

  static Source source(Section keys, String key) {
    if (keys.get(key) instanceof List || keys.get(key) instanceof Map) {
      throw keys.fault(key, "must be a formula, in double quotes");
    }
    return new Source(keys.name(key), keys.text(key));
  }

  Variables variables() {
    return variables;
  }

  Map<String, Source> definitions() {
    return definitions;
  }

  /** The scope of formulas without scenarios. */
  Scope scope() {
    if (shared == null) {
      shared = scope(Map.of());
    }
    return shared;
  }

  Scope scope(Map<String, Integer> columns) {
    return new Scope(variables, data, definitions, columns, sets, warnings);
  }

  Map<String, FormulaCompiler.Comparison> constraints() {
    return constraints;
  }

  Map<Long, int[]> players() {
    return players;
  }

  Sets sets() {
    return sets;
  }

  Start start() {
    return start;
  }

  /** The bounds within which formulas are used. */
  Box box() {
    return box;
  }

  void useWithin(Polyhedron set) {
    box = FeasibleSet.box(set, variables);
  }

  void noteScenarios(ScenarioColumns found) {
    scenarios = found;
  }

  /** The last table of scenarios, if an equilibrium has a convex kink. */
  Optional<ScenarioColumns> kinkedScenarios() {
    return Optional.ofNullable(scenarios).filter(found -> kinked);
  }

  /** Makes the next formulas in a scope of their own. */
  void renewScope() {
    shared = null;
  }

  /** A variable's key as a formula, which may differ between the rows of a split set. */
  Formula limit(int i, String key, double fallback) {
    FormulaCompiler compiler = new FormulaCompiler(scope(), box);
    Layout layout = variables.layouts().get(i);
    if (declared.isEmpty() || !declared.get(i).has(key)) {
      return compiler.of(Vectors.filled(layout.length(), fallback));
    }
    return isFormula(declared.get(i), key)
        ? compiler.bound(source(declared.get(i), key), layout)
        : compiler.of(
            Polyhedron.bounds(entries(i, key, (value, size) -> value.bounds(size, fallback))));
  }

  private boolean isFormula(Section keys, String key) {
    return new NumericValue(keys, key)
        .isFormula(text -> Scope.namesIn(List.of(text), Map.of()).stream().anyMatch(this::isKnown));
  }

  /** Notes the operator of an equilibrium. */
  void noteEquations(Formula operator) {
    kinked |= operator.mayHaveEpigraph();
    BitSet own = operator.speaksFor();
    spoken.or(own);
    if (own.cardinality() < operator.dimension()) {
      read.or(operator.reads());
    }
  }

  /**
   * Of the variables that are free to move, that formulas use, and that none has an equation for.
   */
  Optional<String> forgotten() {
    int[] entries =
        read.stream().filter(j -> !spoken.get(j) && box.lower()[j] < box.upper()[j]).toArray();
    return entries.length == 0
        ? Optional.empty()
        : Optional.of(
            variables.name(entries[0])
                + " has no equation and no player"
                + (entries.length > 1 ? ", nor have " + (entries.length - 1) + " more" : "")
                + ", so the members take it as given; if it stands for a formula, put it under define");
  }

  /** A set within the bounds of the variables. */
  Polyhedron bounded(Polyhedron set) {
    if (declared.isEmpty()) {
      return set;
    }
    double[] lb = Polyhedron.bounds(joined("lb", Double.NEGATIVE_INFINITY));
    double[] ub = Polyhedron.bounds(joined("ub", Double.POSITIVE_INFINITY));
    int k = set.rowCount();
    List<Polyhedron.Label> names = new ArrayList<>();
    for (int i = 0, first = 0; i < declared.size(); first += variables.sizes()[i++]) {
      names.add(new Polyhedron.Label(variables.names().get(i), first, variables.layouts().get(i)));
    }
    return set.named(List.of(), names)
        .between(
            c -> c < k ? set.lower(c) : Math.max(set.lower(c), lb[c - k]),
            c -> c < k ? set.upper(c) : Math.min(set.upper(c), ub[c - k]));
  }

  private double[] joined(String key, double fallback) {
    return IntStream.range(0, declared.size())
        .boxed()
        .flatMapToDouble(
            i -> Arrays.stream(entries(i, key, (value, size) -> value.bounds(size, fallback))))
        .toArray();
  }

  /**
   * A key of a variable: a formula of data; or numbers, for all its entries or for each label's.
   */
  private double[] entries(
      int i, String key, BiFunction<NumericValue, ExpectedSize, double[]> read) {
    Section keys = declared.get(i);
    Layout layout = variables.layouts().get(i);
    NumericValue value = new NumericValue(keys, key);
    if (isFormula(keys, key)) {
      return new FormulaCompiler(scope(), box).constant(source(keys, key), layout);
    }
    boolean each = !layout.over().isEmpty() && value.length().orElse(0) == layout.size();
    double[] own =
        read.apply(
            value,
            new ExpectedSize(
                each ? layout.size() : layout.length(),
                layout.over().isEmpty()
                    ? keys.name("size") + " is " + layout.size()
                    : keys.text("name")
                        + " has "
                        + layout.length()
                        + " "
                        + Layout.describe(layout.over())));
    return each
        ? IntStream.range(0, layout.length()).mapToDouble(j -> own[j % own.length]).toArray()
        : own;
  }

  private boolean isKnown(String name) {
    return isOwn(name)
        || isDatum(name)
        || Scope.isBuiltIn(name)
        || sets.sets().containsKey(name.split("\\.", 2)[0]);
  }

  /**
   * Chooses the start: what the variables give, and for the others a point inside the bounds. None
   * if no formula needs one.
   *
   * @param whole {@code method.start}, which comes before those of the variables
   */
  double @Nullable [] chooseStart(Polyhedron set, double @Nullable [] whole) {
    double[] given = set.inside();
    for (int i = 0, first = 0; i < declared.size(); first += variables.sizes()[i++]) {
      if (declared.get(i).has("start")) {
        NumericValue value = new NumericValue(declared.get(i), "start");
        boolean all = !value.isFormula(text -> true) && value.length().orElse(0) == given.length;
        double[] own =
            all
                ? value.vector(new ExpectedSize(given.length, ""))
                : entries(i, "start", NumericValue::vector);
        BadInputException.require(
            Vectors.isFinite(own), declared.get(i).name("start"), "must be finite");
        System.arraycopy(own, all ? first : 0, given, first, variables.sizes()[i]);
      }
    }
    return start.isNeeded() || declared.stream().anyMatch(keys -> keys.has("start"))
        ? start.choose(set, set.clamp(whole == null ? given : whole))
        : null;
  }

  /** Whether a variable or a definition has a name. */
  boolean isOwn(String name) {
    return variables.names().contains(name) || definitions.containsKey(name);
  }

  boolean isDatum(String name) {
    return data.containsKey(name) || sets.data().containsKey(name);
  }
}
