package equispark.formula;

import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Writes a quadratic form beneath a square root, as in √(xᵀSx), as a sum of squares. */
final class Squares {
  /** A pivot below this share of its entry is rounding. */
  private static final double ROUNDING = 1e-12;

  /** A form with wide sums is multiplied out only in so many variables. */
  private static final int DENSE = 2000;

  private Squares() {}

  /** The statement itself if it has no such form. */
  static Statement in(Statement statement) {
    Node[] nodes = statement.nodes();
    Map<Integer, SparseMatrix> roots = new HashMap<>();
    for (int i : Vectors.where(nodes.length, i -> Cones.isRoot(nodes, i))) {
      int form = nodes[i].first();
      if (nodes[form].length() == 1
          && nodes[form].degree() > 1
          && !Cones.isSumOfSquares(nodes, form)) {
        root(statement, form).ifPresent(root -> roots.put(i, root));
      }
    }
    if (roots.isEmpty()) {
      return statement;
    }
    int m = statement.box().dimension();
    Graph graph = new Graph();
    int point = graph.join(graph.input(Input.X, m), graph.constant(1, 1));
    int[] made =
        graph.copy(
            nodes,
            (i, arguments) -> {
              SparseMatrix root = roots.get(i);
              if (root == null) {
                return -1;
              }
              int entries = graph.linear(root, point);
              return graph.apply(
                  Operation.SQRT,
                  graph.scatter(graph.apply(Operation.TIMES, entries, entries), 1, e -> 0));
            });
    return Statement.of(
        statement.kind(),
        graph,
        statement.parts().stream().map(part -> part.at(made[part.root()])).toList(),
        statement.box(),
        statement.fingerprint());
  }

  /** The R for which a node is ‖R (x, 1)‖², if it is quadratic with known coefficients. */
  private static Optional<SparseMatrix> root(Statement statement, int form) {
    Graph graph = new Graph();
    int copy = graph.copy(Arrays.copyOf(statement.nodes(), form + 1), (i, arguments) -> -1)[form];
    Statement own =
        Statement.of(
            Statement.Kind.OBJECTIVE, graph, List.of(new Statement.Part(copy)), statement.box(), 0);
    if (Arrays.stream(own.nodes())
        .anyMatch(node -> node.uses(Input.SCENARIO) || node.operation() == Operation.ACROSS)) {
      return Optional.empty();
    }
    Formula gradient = own.gradient();
    double[] zero = new double[statement.box().dimension()];
    Linearisation slopes = gradient.isAffine() ? gradient.evaluator().sparseAt(zero) : null;
    if (slopes == null || (slopes.sums().rows() > 0 && zero.length > DENSE)) {
      return Optional.empty();
    }
    SparseMatrix linear = SparseMatrix.ofRow(slopes.value());
    SparseMatrix corner = SparseMatrix.ofRow(Vectors.times(2, own.value().evaluator().value(zero)));
    SparseMatrix whole =
        slopes.jacobian().symmetricPart().beside(linear.transposed()).above(linear.beside(corner));
    return Curvature.root(whole.times(0.5), ROUNDING).filter(root -> root.rows() > 0);
  }
}
