package equispark.formula;

import equispark.linalg.Digest;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.Map;

/** Vectors and matrices as formulas, for a split model. They may differ between its rows. */
public final class MatrixFormulas {
  private final Scope scope;
  private final FormulaCompiler compiler;
  private final Graph graph;
  private final Variables variables;

  public MatrixFormulas(Scope scope) {
    this.scope = scope;
    variables = scope.variables();
    compiler = new FormulaCompiler(scope, Box.of(variables));
    graph = scope.algebra().graph;
  }

  private int x() {
    return graph.input(Input.X, variables.dimension());
  }

  /** Constants are known by their numbers, and the rows' data is known by the rows. */
  private Formula value(int node) {
    double[] numbers = graph.isConstant(node) ? graph.get(node).entries() : new double[0];
    return formula(Statement.Kind.VALUE, node, new Digest().add(numbers));
  }

  private Formula formula(Statement.Kind kind, int root, Digest digest) {
    return compiler.statement(kind, root, new Source("", "" + digest.value())).value();
  }

  public Formula of(Catalog.Datum numbers) {
    return value(scope.constant(numbers).node());
  }

  /** The tighter of two lower bounds, or of two upper ones. */
  public Formula tighter(Formula own, Catalog.Datum other, boolean lower) {
    int first = graph.copy(own.statement.nodes(), (i, arguments) -> -1)[own.statement.root()];
    int both =
        graph.apply(lower ? Operation.MAX : Operation.MIN, first, scope.constant(other).node());
    return graph.isConstant(both)
        ? of(new Catalog.Datum(other.layout(), Polyhedron.bounds(graph.get(both).entries())))
        : formula(
            Statement.Kind.VALUE, both, new Digest().add(own.fingerprint()).add(other.values()));
  }

  /** The operator x − point, from the point's part for each variable. */
  public Formula awayFrom(List<Catalog.Datum> point) {
    Digest digest = new Digest();
    point.forEach(part -> digest.add(part.values()));
    int joined = graph.join(point.stream().mapToInt(part -> scope.constant(part).node()).toArray());
    return formula(Statement.Kind.OPERATOR, graph.apply(Operation.MINUS, x(), joined), digest);
  }

  /** The operator Mx + q. */
  public Formula operator(SparseMatrix matrix, double[] offset) {
    return affine(Statement.Kind.OPERATOR, matrix, Vectors.times(-1, offset), Map.of());
  }

  /**
   * Ax − b.
   *
   * @param a its columns for the shared variables
   * @param ofRows by their variable, a row's own columns, one after another
   */
  public Formula rows(SparseMatrix a, double[] b, Map<Integer, Catalog.Datum> ofRows) {
    return affine(Statement.Kind.CONSTRAINT, a, b, ofRows);
  }

  private Formula affine(
      Statement.Kind kind, SparseMatrix a, double[] b, Map<Integer, Catalog.Datum> ofRows) {
    Digest digest = new Digest().add(b);
    a.digest(digest);
    int k = b.length;
    int sum = graph.apply(Operation.MINUS, graph.linear(a, x()), graph.constant(b));
    for (Map.Entry<Integer, Catalog.Datum> own : ofRows.entrySet()) {
      int columns = scope.constant(own.getValue()).node();
      int first = variables.first(own.getKey());
      int terms =
          graph.apply(
              Operation.TIMES,
              columns,
              graph.gather(x(), graph.length(columns), i -> first + i / k));
      double rows = (double) scope.catalog().split().orElseThrow().rows();
      sum =
          graph.apply(
              Operation.PLUS,
              sum,
              graph.apply(Operation.ACROSS, graph.scatter(terms, k, i -> i % k), rows));
    }
    return formula(kind, sum, digest);
  }
}
