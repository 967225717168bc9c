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
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Matrix;
import equispark.problem.FeasibleSet;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A job's variables, data and definitions, and the point at which its formulas start. */
final class Formulas {

  private final Sets sets;
  private final Consumer<String> warnings;
  private final Variables variables;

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

  private final Map<String, Scenarios.Binding> bindings = new HashMap<>();

  Formulas(Section problem, Sets sets, Variables variables, Consumer<String> warnings) {
    this.sets = sets;
    this.warnings = warnings;

    this.variables = variables;
    start = new Start(variables.dimension());
    box = Box.of(variables);
    Set<String> taken = new HashSet<>(variables.names());
    sets.sets().keySet().forEach(name -> requireName(name, taken, problem.name("sets." + name)));
    for (String kind : List.of("data", "define")) {
      Section names = problem.sectionOrNone(kind);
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
      Limits.requireDimension(
          Math.max(1, (long) total), keys.name(layout.over().isEmpty() ? "size" : "over"));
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

  /** For formulas without scenarios, within the bounds so far. */
  FormulaCompiler compiler() {
    return new FormulaCompiler(scope(), box);
  }

  /** Whether they are read for one row of a split set, and so cannot be evaluated yet. */
  boolean isSplit() {
    return sets.split().isPresent();
  }

  /** The table of an entry with {@code scenarios}, which is opened once. */
  Scenarios.Binding binding(Section keys) {
    return bindings.computeIfAbsent(keys.name("scenarios"), name -> Scenarios.bind(keys, this));
  }

  /** Notes the operator of an equilibrium. */
  void noteEquations(Formula operator) {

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
            variables.name(entries[0]).replace(IndexSet.ROW, "...")
                + " has no equation and no player"
                + (entries.length > 1 ? ", nor have " + (entries.length - 1) + " more" : "")
                + ", so the members take it as given; if it stands for a formula, put it under define");
  }

  boolean isKnown(String name) {
    return isOwn(name)
        || isDatum(name)
        || Scope.isBuiltIn(name)
        || sets.sets().containsKey(name.split("\\.", 2)[0]);
  }

  /** Whether a variable or a definition has a name. */
  boolean isOwn(String name) {
    return variables.names().contains(name) || definitions.containsKey(name);
  }

  boolean isDatum(String name) {
    return data.containsKey(name) || sets.data().containsKey(name);
  }
}
