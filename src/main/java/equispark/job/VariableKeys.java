package equispark.job;

import equispark.formula.Bounds;
import equispark.formula.Catalog;
import equispark.formula.Formula;
import equispark.formula.MatrixFormulas;
import equispark.formula.Scope;
import equispark.formula.Variables;
import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The bounds and the starts of a job's variables, and the parts of vectors that are as long as x.
 */
final class VariableKeys {
  private final List<Section> declared;
  private final Formulas formulas;
  private final Variables variables;

  VariableKeys(Section problem, Formulas formulas) {
    declared = problem.sections("variables");
    this.formulas = formulas;
    variables = formulas.variables();
  }

  private int count() {
    return variables.sizes().length;
  }

  /** A set within the bounds of the variables. */
  Polyhedron bounded(Polyhedron set) {
    if (declared.isEmpty()) {
      return set;
    }
    double[] lb = joined("lb", Double.NEGATIVE_INFINITY);
    double[] ub = joined("ub", Double.POSITIVE_INFINITY);
    int k = set.rowCount();
    List<Polyhedron.Label> names = new ArrayList<>();
    for (int i = 0, first = 0; i < count(); first += variables.sizes()[i++]) {
      names.add(new Polyhedron.Label(variables.names().get(i), first, variables.layouts().get(i)));
    }
    return set.named(List.of(), names)
        .between(
            c -> c < k ? set.lower(c) : Math.max(set.lower(c), lb[c - k]),
            c -> c < k ? set.upper(c) : Math.min(set.upper(c), ub[c - k]));
  }

  private double[] joined(String key, double fallback) {
    return Polyhedron.bounds(
        Vectors.joined(IntStream.range(0, count()).mapToObj(i -> entries(i, key, fallback))));
  }

  /**
   * The same bounds as formulas, which may differ between the rows of a split set.
   *
   * @param set that of {@code feasible-set}, if the job has the key
   * @param start {@code method.start}
   */
  List<Bounds> ofRows(@Nullable Polyhedron set, double @Nullable [] start) {
    MatrixFormulas numbers = new MatrixFormulas(formulas.scope());
    List<Bounds> all = new ArrayList<>();
    for (int i = 0; i < count(); i++) {
      Formula lower = formula(i, "lb", Double.NEGATIVE_INFINITY);
      Formula upper = formula(i, "ub", Double.POSITIVE_INFINITY);
      Formula own = formula(i, "start", Double.NaN);
      all.add(
          new Bounds(
              set == null
                  ? lower
                  : numbers.tighter(lower, part(i, "feasible-set.lb", set.lb()), true),
              set == null
                  ? upper
                  : numbers.tighter(upper, part(i, "feasible-set.ub", set.ub()), false),
              own,
              start == null ? own : numbers.of(part(i, "method.start", start))));
    }
    return all;
  }

  private Formula formula(int i, String key, double fallback) {
    return has(i, key) && isFormula(i, key)
        ? formulas
            .compiler()
            .bound(Formulas.source(declared.get(i), key), variables.layouts().get(i))
        : new MatrixFormulas(formulas.scope())
            .of(datum(i, key, 1, Polyhedron.bounds(entries(i, key, fallback))));
  }

  private boolean has(int i, String key) {
    return !declared.isEmpty() && declared.get(i).has(key);
  }

  private boolean isFormula(int i, String key) {
    return new NumericValue(declared.get(i), key)
        .isFormula(
            text -> Scope.namesIn(List.of(text), Map.of()).stream().anyMatch(formulas::isKnown));
  }

  /**
   * A key of a variable: a formula of data; or numbers, for all its entries or for each label's.
   */
  private double[] entries(int i, String key, double fallback) {
    Layout layout = variables.layouts().get(i);
    if (!has(i, key)) {
      return Vectors.filled(layout.length(), fallback);
    }
    Section keys = declared.get(i);
    if (isFormula(i, key)) {
      return formulas.compiler().constant(Formulas.source(keys, key), layout);
    }
    NumericValue value = new NumericValue(keys, key);
    List<IndexSet> over = layout.over().stream().map(formulas.sets()::whole).toList();
    if (!over.isEmpty() && layout.size() == 1 && value.isLabelled(over)) {
      BadInputException.require(
          over.stream().noneMatch(IndexSet::isSplit),
          keys.name(key),
          "has labels of a split table; make it a column of that table, or data over the set");
      return LabelledData.listed(keys, key, over).values();
    }
    int given = value.length().orElse(0);
    boolean start = key.equals("start");
    if (start && given != layout.length() && given == first(count())) {
      return slice(i, value.vector(new ExpectedSize(given, "")));
    } else if (start
        && given > layout.length()
        && given == variables.shared().dimension()
        && !layout.isOfRow()) {
      int first = variables.shared().first(variables.shared().names().indexOf(keys.text("name")));
      return Arrays.copyOfRange(
          value.vector(new ExpectedSize(given, "")), first, first + layout.length());
    }
    boolean each = !layout.over().isEmpty() && given == layout.size();
    int length =
        given == 0 || given == layout.length() ? layout.length() : (int) (first(i + 1) - first(i));
    ExpectedSize size =
        new ExpectedSize(
            each ? layout.size() : length,
            layout.over().isEmpty()
                ? keys.name("size") + " is " + layout.size()
                : keys.text("name") + " has " + length + " " + Layout.describe(layout.over()));
    double[] own = start ? value.vector(size) : value.bounds(size, fallback);
    return each ? Vectors.of(layout.length(), j -> own[j % own.length]) : own;
  }

  /** Where a variable begins in the x of all rows. */
  long first(int variable) {
    return variables.layouts().stream().limit(variable).mapToLong(formulas.sets()::length).sum();
  }

  /** A variable's entries of a vector that is as long as the x of all rows, or as that of one. */
  double[] slice(int i, double[] vector) {
    return vector.length == variables.dimension()
        ? Arrays.copyOfRange(vector, variables.first(i), variables.first(i + 1))
        : Arrays.copyOfRange(vector, (int) first(i), (int) first(i + 1));
  }

  /** The same as data. */
  Catalog.Datum part(int i, String key, double[] vector) {
    return datum(i, key, 1, slice(i, vector));
  }

  /** So many numbers for each entry of a variable, in one row or in all. */
  Catalog.Datum datum(int i, String key, int each, double[] values) {
    Layout own = variables.layouts().get(i);
    Layout layout = new Layout(each * own.size(), own.over());
    return values.length == layout.length()
        ? new Catalog.Datum(layout, values)
        : formulas.sets().rows().part(key + " of " + variables.names().get(i), layout, values);
  }

  /**
   * Chooses the start: what the variables give, and for the others a point inside the bounds. None
   * if no formula needs one.
   *
   * @param whole {@code method.start}, which comes before those of the variables
   */
  double @Nullable [] chooseStart(Polyhedron set, double @Nullable [] whole) {
    double[] given = set.inside();
    int[] started = Vectors.where(count(), i -> has(i, "start"));
    for (int i : started) {
      double[] own = entries(i, "start", Double.NaN);
      BadInputException.require(
          Vectors.isFinite(own), declared.get(i).name("start"), "must be finite");
      System.arraycopy(own, 0, given, variables.first(i), own.length);
    }
    return formulas.start().isNeeded() || started.length > 0
        ? formulas.start().choose(set, set.clamp(whole == null ? given : whole))
        : null;
  }
}
