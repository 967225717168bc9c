package equispark.job;

import equispark.engine.BlockLayout;
import equispark.formula.Catalog;
import equispark.formula.Formula;
import equispark.formula.FormulaCompiler;
import equispark.formula.Source;
import equispark.formula.SplitModel;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.linalg.Vectors;
import equispark.problem.Combine;
import equispark.problem.Members;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The {@code problem} of a job whose rows stay on the executors. */
final class SplitReader {
  /** A block has at most so many rows, and about so many unknowns. */
  private static final int MOST_LANES = 256;

  private static final int BLOCK_UNKNOWNS = 1 << 17;

  /** Fewer lanes do not pay for a loop, so a small model has few blocks. */
  private static final int LEAST_LANES = 48;

  private static final int WANTED_BLOCKS = 16;

  /** About the heap for each unknown of a row, before its factors are known. */
  private static final int UNKNOWN_BYTES = 300;

  /** A split model with its rows, and what the driver holds of it. */
  record Read(Problem shared, Outputs outputs, Job.Split split) {}

  private final Section problem;
  private final Section selection;
  private final boolean anySolution;
  private final Formulas formulas;
  private final Variables variables;

  SplitReader(Section problem, Section selection, boolean anySolution, Formulas formulas) {
    this.problem = problem;
    this.selection = selection;
    this.anySolution = anySolution;
    this.formulas = formulas;
    variables = formulas.variables();
  }

  /** Why a problem cannot be split, whatever its formulas say; none if it may be. */
  Optional<BadInputException> obstacle(Section method) {
    List<Section> equilibria = problem.sections("equilibria");
    String cause = "cannot stand beside problem.split";
    if (!MethodReader.isDefault(method)) {
      return Optional.of(
          problem.fault(
              "split", "serves only the default method; leave out method.name, or this key"));
    } else if (!problem.sections("maps").isEmpty()) {
      return Optional.of(problem.fault("maps", cause + "; write their sets under constraints"));
    } else if (equilibria.size() > 1
        || equilibria.stream()
            .anyMatch(
                keys ->
                    FormulaReader.kind(keys, FormulaReader.EQUILIBRIA)
                        .filter(kind -> !kind.equals("bifunction"))
                        .isEmpty())) {
      return Optional.of(
          problem.fault(
              "equilibria", "must be one operator, objective or game beside problem.split"));
    } else if (problem.has("solution")) {
      return Optional.of(problem.fault("solution", cause));
    }
    return Stream.of("B", "c", "class", "type", "parameters")
        .filter(selection::has)
        .findFirst()
        .map(key -> selection.fault(key, cause + "; write F as a formula"));
  }

  Read read() {
    // The first reading tells which numbers a row needs.
    model();
    SplitRows rows = formulas.sets().rows();
    rows.narrow();
    SplitModel model = model();
    int[] kept =
        Vectors.where(variables.sizes().length, i -> !model.isOfRow(variables.layouts().get(i)));
    Variables shared =
        new Variables(
            Arrays.stream(kept).mapToObj(variables.names()::get).toList(),
            Arrays.stream(kept).mapToObj(variables.layouts()::get).toList(),
            variables.declared());
    int m = shared.dimension();
    long bytes =
        200 + 16L * model.split().width() + (long) UNKNOWN_BYTES * Math.max(2, model.rowSize());
    long count = model.split().rows();
    long lanes =
        Math.max(
            1,
            Math.min(
                Math.min(MOST_LANES, BLOCK_UNKNOWNS / (1 + model.rowSize())),
                Math.max(LEAST_LANES, count / WANTED_BLOCKS)));
    long blocks = Math.min(count, (count + 2 * lanes - 1) / (2 * lanes) * 2);
    return new Read(
        new Problem(
            Polyhedron.wholeSpace(m),
            List.of(),
            rows.members(bytes),
            Members.of(List.of()),
            new Selection.Nearest(new double[m], anySolution),
            null,
            shared,
            null,
            Combine.ALL,
            Map.of(),
            false),
        Outputs.of(model),
        new Job.Split(model, new BlockLayout(count, 0, (int) blocks, (double) bytes * count)));
  }

  private SplitModel model() {
    formulas.renewScope();
    Catalog.Split split = formulas.sets().split().orElseThrow();
    FormulaReader reader = new FormulaReader(formulas);
    FormulaCompiler compiler = new FormulaCompiler(formulas.scope(), formulas.box());
    boolean plain =
        variables.layouts().stream().noneMatch(layout -> layout.over().contains(split.set()));
    List<List<Formula>> bounds = new ArrayList<>();
    List<SplitModel.Named> constraints = new ArrayList<>();
    Section given = problem.section("feasible-set");
    BadInputException.require(
        plain || given.values().isEmpty(),
        problem.name("feasible-set"),
        "cannot stand beside variables over the split set; use constraints and the variables' bounds");
    Polyhedron set =
        MemberReader.polyhedron(
            given,
            new ExpectedSize(variables.dimension(), "the variables have " + variables.dimension()));
    Polyhedron bounded = given.values().isEmpty() ? set : formulas.bounded(set);
    for (int i = 0, first = set.rowCount();
        i < variables.sizes().length;
        first += variables.sizes()[i++]) {
      int[] own = IntStream.range(first, first + variables.sizes()[i]).toArray();
      bounds.add(
          List.of(
              given.values().isEmpty()
                  ? formulas.limit(i, "lb", Double.NEGATIVE_INFINITY)
                  : compiler.of(Arrays.stream(own).mapToDouble(bounded::lower).toArray()),
              given.values().isEmpty()
                  ? formulas.limit(i, "ub", Double.POSITIVE_INFINITY)
                  : compiler.of(Arrays.stream(own).mapToDouble(bounded::upper).toArray()),
              formulas.limit(i, "start", Double.NaN)));
    }
    set.labels().stream()
        .filter(label -> label.count() > 0)
        .forEach(label -> constraints.add(rows(set, label, compiler)));
    if (problem.has("constraints")) {
      new TreeSet<>(problem.section("constraints").values().keySet())
          .forEach(name -> constraints.add(constraint(name, reader, compiler)));
    }
    Formula equilibrium =
        problem.sections("equilibria").stream()
            .map(keys -> equilibrium(keys, reader, split))
            .findFirst()
            .orElse(null);
    Formula preference =
        FormulaReader.kind(selection, FormulaReader.SELECTIONS)
            .map(kind -> reader.operator(selection.allow(kind), kind))
            .orElse(null);
    return new SplitModel(
        split,
        variables,
        bounds,
        equilibrium,
        constraints,
        preference,
        anySolution || preference != null ? new double[0] : nearest(plain),
        Outputs.reportedNames(problem, formulas).stream()
            .map(
                name -> {
                  FormulaCompiler.Labelled value =
                      compiler.labelled(new Source(problem.name("report"), name));
                  return new SplitModel.Named(name, value.formula(), value.layout(), false);
                })
            .toList());
  }

  private static SplitModel.Named rows(
      Polyhedron set, Polyhedron.Label label, FormulaCompiler compiler) {
    int[] own = IntStream.range(label.first(), label.first() + label.count()).toArray();
    double[] lengths = Arrays.stream(own).mapToDouble(set::length).toArray();
    return new SplitModel.Named(
        label.name(),
        compiler.rows(
            set.rows().selectRows(own).scaledBy(lengths, Vectors.filled(set.dimension(), 1)),
            Vectors.times(lengths, Arrays.stream(own).mapToDouble(set::upper).toArray())),
        label.layout(),
        label.name().equals("Aeq"));
  }

  private SplitModel.Named constraint(String name, FormulaReader reader, FormulaCompiler compiler) {
    Section constraints = problem.section("constraints");
    FormulaCompiler.Comparison comparison = reader.named(constraints, name);
    if (comparison.equality() && !comparison.affine()) {
      throw FormulaReader.curvedEquation(constraints, name);
    } else if (!comparison.layout().over().isEmpty()) {
      Outputs.requireTableName(problem, name, formulas);
    }
    return new SplitModel.Named(
        name, compiler.constraint(comparison).excess(), comparison.layout(), comparison.equality());
  }

  private Formula equilibrium(Section keys, FormulaReader reader, Catalog.Split split) {
    String kind = FormulaReader.kind(keys, FormulaReader.EQUILIBRIA).orElseThrow();
    if (!split.averaged()) {
      BadInputException.require(
          !keys.has("scenarios"),
          keys.name("scenarios"),
          "cannot stand beside problem.split; make the table a set, and take the mean over it");
      keys.allow(kind, "name", "weight");
    }
    Formula operator = reader.operator(keys, kind);
    formulas.noteEquations(operator);
    return operator;
  }

  private double[] nearest(boolean plain) {
    NumericValue point = new NumericValue(selection.allow("nearest-to"), "nearest-to");
    BadInputException.require(
        plain || point.length().isEmpty(),
        selection.name("nearest-to"),
        "must be one number beside variables over the split set; for more, write the selection as a formula");
    return point.vectorOrZero(
        new ExpectedSize(variables.dimension(), "the variables have " + variables.dimension()));
  }
}
