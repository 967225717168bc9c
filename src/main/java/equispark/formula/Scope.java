package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Spelling;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Matrix;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The names that formulas may use, and their values. It belongs to one thread. */
public final class Scope {
  /** A fault of a definition, which already names its own key. */
  private static final class Elsewhere extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final BadInputException fault;

    Elsewhere(BadInputException fault) {
      this.fault = fault;
    }
  }

  private final Variables variables;
  private final Map<String, Matrix> data;
  private final Map<String, Source> definitions;
  private final Map<String, Integer> columns;
  private final Catalog catalog;
  private final Consumer<String> warnings;
  private final Algebra algebra = new Algebra(new Graph());
  private final Graph graph = algebra.graph;
  private final int x;
  private final Map<String, Value> values = new HashMap<>();

  private final Map<String, Supplier<Value>> ofVariables = new HashMap<>();
  private final long fingerprint;
  private final Map<String, Function<List<Value>, Value>> functions = new HashMap<>();
  private boolean twoPoints;
  private int depth;

  /** The key of the formula that is being read. */
  private String key = "";

  /**
   * With the lengths of a scenario's columns, in the order of {@link Input#SCENARIO}. They hide
   * data of the same names.
   */
  public Scope(
      Variables variables,
      Map<String, Matrix> data,
      Map<String, Source> definitions,
      Map<String, Integer> columns,
      Catalog catalog,
      Consumer<String> warnings) {
    this.catalog = catalog;
    this.warnings = warnings;
    this.variables = variables;
    this.data = data;
    this.definitions = definitions;
    this.columns = columns;
    x = graph.input(Input.X, variables.dimension());
    for (int i = 0, next = 0; i < variables.sizes().length; next += variables.sizes()[i++]) {
      int first = next;
      Layout layout = variables.layouts().get(i);
      ofVariables.put(variables.names().get(i), () -> part(x, first, layout));
    }
    Digest digest =
        new Digest().add(variables.names() + Arrays.toString(variables.sizes()) + columns);
    new TreeMap<>(data)
        .forEach(
            (name, matrix) -> matrix.sparse().digest(digest.add(name).add((long) matrix.rows())));
    new TreeMap<>(definitions).forEach((name, source) -> digest.add(name).add(source.text()));
    catalog.digest(digest);
    variables.layouts().stream()
        .filter(layout -> !layout.over().isEmpty())
        .forEach(layout -> digest.add(layout.toString()));
    fingerprint = digest.value();
  }

  /** The names in a text and in the definitions that it uses. */
  public static Set<String> namesIn(Collection<String> texts, Map<String, Source> definitions) {
    Set<String> names = new LinkedHashSet<>();
    for (ArrayDeque<String> left = new ArrayDeque<>(texts); !left.isEmpty(); ) {
      for (Token token : Token.split(left.pop())) {
        Source definition = definitions.get(token.text());
        if (token.kind() == Token.Kind.NAME && names.add(token.text()) && definition != null) {
          left.add(definition.text());
        }
      }
    }
    return names;
  }

  /** Whether the language itself gives a name a meaning. */
  public static boolean isBuiltIn(String name) {
    return Functions.NAMES.contains(name) || List.of("pi", "end", "inf", "Inf").contains(name);
  }

  /** Gives a name a value, in place of any that it had. */
  void bind(String name, Value value) {
    values.put(name, value);
  }

  /** The functions that it has beyond the language's own. */
  Map<String, Function<List<Value>, Value>> functions() {
    return functions;
  }

  Algebra algebra() {
    return algebra;
  }

  Catalog catalog() {
    return catalog;
  }

  void warn(String text) {
    warnings.accept(key + ": " + text);
  }

  IndexSet set(String name) {
    IndexSet set = catalog.sets().get(name);
    if (set == null) {
      throw new BadInputException(
          name
              + " is no set; "
              + (catalog.sets().isEmpty()
                  ? "declare sets under problem.sets"
                  : Spelling.advise(name, catalog.sets().keySet())));
    }
    return set;
  }

  Variables variables() {
    return variables;
  }

  /** Tells these variables, data and definitions from any others. */
  long fingerprint() {
    return fingerprint;
  }

  List<String> names() {
    return Stream.of(
            variables.names(),
            twoPoints ? List.of("x", "y") : List.<String>of(),
            columns.keySet(),
            new TreeSet<>(data.keySet()),
            new TreeSet<>(catalog.data().keySet()),
            new TreeSet<>(definitions.keySet()),
            catalog.sets().keySet())
        .flatMap(Collection::stream)
        .distinct()
        .toList();
  }

  <T> T deeper(Supplier<T> inner) {
    if (++depth > Limits.FORMULA_DEPTH) {
      throw new BadInputException(
          "its brackets nest deeper than the limit of " + Limits.FORMULA_DEPTH);
    }
    T value = inner.get();
    depth--;
    return value;
  }

  Optional<Value> find(String name) {
    int m = graph.length(x);
    if (twoPoints && (name.equals("x") || name.equals("y"))) {
      return Optional.of(
          part(name.equals("x") ? x : graph.input(Input.Y, m), 0, variables.whole()));
    }
    Value value = values.get(name);
    if (value == null) {
      value = make(name);
      if (value != null) {
        values.put(name, value);
      }
    }
    return Optional.ofNullable(value);
  }

  private @Nullable Value make(String name) {
    Supplier<Value> variable = ofVariables.get(name);
    Integer length = columns.get(name);
    Matrix matrix = data.get(name);
    Source definition = definitions.get(name);
    if (variable != null) {
      return variable.get();
    } else if (length != null) {
      int first =
          columns.entrySet().stream()
              .takeWhile(column -> !column.getKey().equals(name))
              .mapToInt(Map.Entry::getValue)
              .sum();
      return part(
          graph.input(Input.SCENARIO, columns.values().stream().mapToInt(each -> each).sum()),
          first,
          Layout.of(length));
    } else if (name.contains(".")) {
      String[] parts = name.split("\\.", 2);
      return constant(catalog.numbers(set(parts[0]), parts[1]));
    } else if (definition == null) {
      Catalog.Datum datum = catalog.data().get(name);
      return datum != null ? constant(datum) : matrix == null ? null : algebra.constant(matrix);
    }
    define(name);
    return values.get(name);
  }

  /** Reads a definition after those that it uses, with no recursion, so a chain may be long. */
  private void define(String name) {
    LinkedHashSet<String> open = new LinkedHashSet<>(List.of(name));
    ArrayDeque<String> path = new ArrayDeque<>(open);
    int outer = depth;
    while (!path.isEmpty()) {
      Source definition = Objects.requireNonNull(definitions.get(path.peek()));
      Optional<String> needed =
          Token.split(definition.text()).stream()
              .filter(token -> token.kind() == Token.Kind.NAME)
              .map(Token::text)
              .filter(used -> definitions.containsKey(used) && !values.containsKey(used))
              .findFirst();
      if (needed.isEmpty()) {
        depth = 0;
        open.remove(path.peek());
        values.put(path.pop(), read(definition));
      } else if (open.add(needed.get())) {
        path.push(needed.get());
      } else {
        throw new Elsewhere(
            new BadInputException(
                Objects.requireNonNull(definitions.get(needed.get())).key(),
                "is defined by itself, through " + String.join(", ", open)));
      }
    }
    depth = outer;
  }

  Value constant(Catalog.Datum datum) {
    if (datum.first() >= 0) {
      return part(
          graph.input(Input.SCENARIO, catalog.split().orElseThrow().width()),
          datum.first(),
          datum.layout());
    }
    return new Value(
        datum.layout().size(), 1, graph.constant(datum.values()), datum.layout().over());
  }

  private Value read(Source definition) {
    String outer = key;
    key = definition.key();
    try {
      return new Parser(this, definition.text()).whole();
    } catch (BadInputException e) {
      throw new Elsewhere(e.in(definition.key()));
    } finally {
      key = outer;
    }
  }

  private Value part(int input, int first, Layout layout) {
    return new Value(
        layout.size(), 1, graph.gather(input, layout.length(), i -> first + i), layout.over());
  }

  /** Parses a formula in these names. A fault names its key, or that of a definition. */
  <T> T parse(Source source, Function<Parser, T> work) {
    depth = 0;
    key = source.key();
    try {
      return work.apply(new Parser(this, source.text()));
    } catch (Elsewhere e) {
      throw e.fault;
    } catch (BadInputException e) {
      throw e.in(source.key());
    }
  }

  /** Does some work while x and y name the two whole points of a bifunction. */
  <T> T withTwoPoints(String key, Supplier<T> work) {
    for (String name : List.of("x", "y")) {
      boolean hidden =
          data.containsKey(name)
              || catalog.data().containsKey(name)
              || definitions.containsKey(name)
              || (variables.names().contains(name)
                  && (variables.names().size() > 1 || name.equals("y")));
      BadInputException.require(
          !hidden, key, "x and y are its two whole points, so nothing else may be called " + name);
    }
    twoPoints = true;
    try {
      return work.get();
    } finally {
      twoPoints = false;
    }
  }
}
