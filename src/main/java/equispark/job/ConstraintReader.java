package equispark.job;

import equispark.formula.Catalog;
import equispark.formula.Formula;
import equispark.formula.FormulaCompiler;
import equispark.formula.MatrixFormulas;
import equispark.formula.NamedConstraint;
import equispark.formula.Output;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.interior.Conflict;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Constraint;
import equispark.problem.FeasibleSet;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** The named constraints of a job. With those of {@code feasible-set} they make C. */
final class ConstraintReader {
  private final Section keys;
  private final Formulas formulas;
  private final Map<String, FormulaCompiler.Comparison> named = new TreeMap<>();

  ConstraintReader(Section problem, Formulas formulas) {
    this.formulas = formulas;
    keys = problem.sectionOrNone("constraints");
    FormulaCompiler compiler = formulas.compiler();
    for (String name : new TreeSet<>(keys.values().keySet())) {
      if (List.of("A", "Aeq", "lb", "ub").contains(name)) {
        throw keys.fault(
            name,
            "is the name of a part of feasible-set, whose multipliers have it; choose another");
      }
      named.put(name, compiler.comparison(Formulas.source(keys, name)));
    }
  }

  /** C as the driver holds it, without its start. What is affine joins the polyhedron. */
  FeasibleSet within(Polyhedron given, double tolerance) {
    Map<String, FormulaCompiler.Comparison> affine = new TreeMap<>(named);
    affine.values().removeIf(comparison -> !comparison.affine());
    Polyhedron set =
        Conflict.reconciled(affine.isEmpty() ? given : withRows(given, affine), tolerance);
    formulas.useWithin(set);
    FormulaReader reader = new FormulaReader(formulas);
    List<Constraint> curved =
        named.entrySet().stream()
            .filter(each -> !each.getValue().affine())
            .map(
                each ->
                    new Constraint(
                        each.getKey(),
                        reader.constraint(keys, each.getKey(), each.getValue()),
                        new double[0]))
            .toList();
    return new FeasibleSet(set, curved, null);
  }

  private Polyhedron withRows(Polyhedron given, Map<String, FormulaCompiler.Comparison> affine) {
    List<Polyhedron.Label> labels = new ArrayList<>();
    BitSet equalities = new BitSet();
    int rows = 0;
    for (Map.Entry<String, FormulaCompiler.Comparison> each : affine.entrySet()) {
      FormulaCompiler.Comparison comparison = each.getValue();
      labels.add(new Polyhedron.Label(each.getKey(), given.rowCount() + rows, comparison.layout()));
      equalities.set(rows, rows + comparison.rows(), comparison.equality());
      rows += comparison.rows();
    }
    Formula excess = formulas.compiler().excess(List.copyOf(affine.values()));
    Linearisation all = excess.evaluator().at(new double[given.dimension()]);
    if (!all.isFinite()) {
      // One by one, the first that is at fault names itself.
      affine.forEach(
          (name, comparison) -> new FormulaReader(formulas).constraint(keys, name, comparison));
    }
    return FormulaReader.with(given, all, equalities::get).named(labels, List.of());
  }

  /** All of them as formulas for one row of a split set, with A and Aeq first. */
  List<NamedConstraint> ofRows(Polyhedron given, VariableKeys variables) {
    FormulaReader reader = new FormulaReader(formulas);
    List<NamedConstraint> all = new ArrayList<>();
    given.labels().stream()
        .filter(label -> label.count() > 0)
        .forEach(label -> all.add(ofRows(given, label, variables)));
    named.forEach(
        (name, comparison) -> {
          Formula excess = reader.constraint(keys, name, comparison).excess();
          all.add(new NamedConstraint(name, excess, comparison.layout(), comparison.equality()));
        });
    return all;
  }

  private NamedConstraint ofRows(Polyhedron set, Polyhedron.Label label, VariableKeys keysOfX) {
    int k = label.count();
    int[] own = IntStream.range(label.first(), label.first() + k).toArray();
    double[] lengths = Vectors.of(own, set::length);
    SparseMatrix a =
        set.rows().selectRows(own).scaledBy(lengths, Vectors.filled(set.dimension(), 1));
    boolean equality = label.name().equals("Aeq");
    // The level of an empty row is infinite, and only tells whether it holds.
    double[] b =
        Vectors.of(
            own,
            r ->
                set.length(r) > 0
                    ? set.length(r) * set.upper(r)
                    : set.upper(r) < 0 ? -1 : equality ? 0 : 1);
    Variables variables = formulas.variables();
    Map<Integer, Catalog.Datum> ofRows = new TreeMap<>();
    SparseMatrix shared = SparseMatrix.zero(k, 0);
    for (int i = 0; i < variables.sizes().length; i++) {
      int[] columns = IntStream.range((int) keysOfX.first(i), (int) keysOfX.first(i + 1)).toArray();
      SparseMatrix part = a.select(IntStream.range(0, k).toArray(), columns);
      boolean ofRow = variables.layouts().get(i).isOfRow();
      if (ofRow && part.data().length > 0) {
        Limits.requireMatrix(k, columns.length);
        ofRows.put(i, keysOfX.datum(i, label.name(), k, part.dense().data()));
      }
      shared = shared.beside(ofRow ? SparseMatrix.zero(k, variables.sizes()[i]) : part);
    }
    Formula excess = new MatrixFormulas(formulas.scope()).rows(shared, b, ofRows);
    return new NamedConstraint(label.name(), excess, label.layout(), equality);
  }

  /**
   * A, Aeq and the named ones.
   *
   * @param taken the names of the other outputs
   */
  List<Output> outputs(Polyhedron given, Set<String> taken) {
    List<Output> all = new ArrayList<>();
    given
        .labels()
        .forEach(
            label ->
                all.add(new Output(label.name(), Output.Kind.CONSTRAINT, label.layout(), null)));
    named.forEach(
        (name, comparison) -> {
          boolean table = !comparison.layout().over().isEmpty();
          BadInputException.require(
              !table || (name.matches("[\\p{L}\\d][\\p{L}\\d_ -]*") && !taken.contains(name)),
              keys.name(name),
              "names a table of the results, so it needs letters, digits, _ and - alone, and no variable or reported definition may have its name");
          Formula excess = table ? formulas.compiler().written(comparison) : null;
          all.add(new Output(name, Output.Kind.CONSTRAINT, comparison.layout(), excess));
        });
    return all;
  }
}
