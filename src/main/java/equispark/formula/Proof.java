package equispark.formula;

import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * Proves from its structure that a statement is convex or monotone within the bounds. It only ever
 * says yes or "not by these rules".
 */
final class Proof {
  /** Data is trusted to this share of its terms. */
  private static final double TYPED = 1e-11;

  /** No matrix is multiplied out at a greater cost. */
  private static final double MOST_WORK = 2e9;

  private static final double MOST_ENTRIES = 2e7;

  private Proof() {}

  static boolean holds(Statement given, double[] low, double[] high) {
    if (given.hasRows()
        && given.kind() != Statement.Kind.OBJECTIVE
        && given.kind() != Statement.Kind.CONSTRAINT) {
      // A matrix that is monotone for one row need not be for two: see CurvedTerms.
      return false;
    }
    Statement statement = given.withoutFixed();
    Shapes shapes = new Shapes(statement, low, high);
    int root = statement.root();
    return switch (statement.kind()) {
      case OPERATOR -> isMonotone(shapes);
      case GAME -> isMonotoneGame(shapes);
      case OBJECTIVE, CONSTRAINT -> {
        shapes.readForms(root);
        yield IntStream.range(0, statement.nodes()[root].length())
            .allMatch(e -> shapes.of(root, e).isConvexTimes(statement.parts().get(0).sign()));
      }
      case VALUE, BIFUNCTION -> false;
    };
  }

  /** The shape of an entry that is a quadratic form plus other terms. */
  static Shape ofSum(Shapes shapes, int node, int entry) {
    Node[] nodes = shapes.statement.nodes();
    Shape known = shapes.of(node, entry);
    Map<Integer, SparseMatrix> terms = Terms.of(nodes, node, entry, 1);
    Optional<SparseMatrix> form =
        terms.keySet().stream().anyMatch(term -> isProduct(shapes, term))
            ? form(shapes, terms)
            : Optional.empty();
    int m = shapes.statement.box().dimension();
    int[] all = IntStream.range(0, m).toArray();
    for (int sign = 1; sign >= -1 && form.isPresent(); sign -= 2) {
      int side = sign;
      boolean others =
          terms.entrySet().stream()
              .filter(term -> !isProduct(shapes, term.getKey()))
              .allMatch(
                  term ->
                      everyEntry(
                          term.getValue(),
                          (e, weight) -> shapes.of(term.getKey(), e).isConvexTimes(side * weight)));
      if (others && isSemidefinite(form.get().select(all, all).times(sign))) {
        // A form that is semidefinite in (x, 1) is the square of a norm.
        boolean square =
            sign > 0
                && terms.keySet().stream().allMatch(term -> isProduct(shapes, term))
                && isSemidefinite(withConstant(shapes, node, entry, form.get()));
        return square
            ? new Shape(
                Math.max(0, known.low()),
                known.high(),
                true,
                false,
                2,
                Double.POSITIVE_INFINITY,
                Double.POSITIVE_INFINITY)
            : Shape.of(known.low(), known.high(), sign > 0, sign < 0);
      }
    }
    return known;
  }

  private static SparseMatrix withConstant(Shapes shapes, int node, int entry, SparseMatrix form) {
    int m = form.rows() - 1;
    double atZero =
        shapes.statement.nodes()[node].uses(Input.SCENARIO)
            ? -1
            : shapes.statement.valueOf(node).evaluator().value(new double[m])[entry];
    return form.plus(2 * atZero - form.get(m, m), SparseMatrix.ofDiagonal(Vectors.unit(m + 1, m)));
  }

  private static boolean everyEntry(SparseMatrix weights, BiPredicate<Integer, Double> test) {
    return IntStream.range(0, weights.rows())
        .allMatch(e -> weights.count(e) == 0 || test.test(e, weights.data()[weights.starts()[e]]));
  }

  private static boolean isProduct(Shapes shapes, int term) {
    Node node = shapes.statement.nodes()[term];
    return node.operation() == Operation.TIMES
        && shapes.isAffine(node.first())
        && shapes.isAffine(node.second());
  }

  /**
   * The Hessian in (x, 1) of the terms that are products of affine functions, unless it is huge.
   */
  private static Optional<SparseMatrix> form(Shapes shapes, Map<Integer, SparseMatrix> terms) {
    int m = shapes.statement.box().dimension();
    List<SparseMatrix> lefts = new ArrayList<>(List.of(SparseMatrix.zero(0, m + 1)));
    List<SparseMatrix> rights = new ArrayList<>(lefts);
    terms.forEach(
        (term, weights) -> {
          if (isProduct(shapes, term)) {
            Node node = shapes.statement.nodes()[term];
            int[] used = Vectors.where(node.length(), e -> weights.count(e) > 0);
            lefts.add(
                SparseMatrix.ofDiagonal(weights.data())
                    .times(rows(shapes.affine(node.first()), used)));
            rights.add(rows(shapes.affine(node.second()), used));
          }
        });
    return product(SparseMatrix.stacked(lefts), SparseMatrix.stacked(rights))
        .map(half -> half.plus(1, half.transposed()));
  }

  private static SparseMatrix rows(Linearisation affine, int[] used) {
    return affine
        .jacobian()
        .selectRows(used)
        .beside(SparseMatrix.ofRow(Vectors.select(affine.value(), used)).transposed());
  }

  /** AᵀB. */
  private static Optional<SparseMatrix> product(SparseMatrix a, SparseMatrix b) {
    double work =
        IntStream.range(0, a.rows()).mapToDouble(i -> (double) a.count(i) * b.count(i)).sum();
    return work > MOST_WORK || Math.min(work, (double) a.columns() * b.columns()) > MOST_ENTRIES
        ? Optional.empty()
        : Optional.of(a.transposed().times(b));
  }

  /** In the units that give it a unit diagonal, so that no variable's curvature is overlooked. */
  private static boolean isSemidefinite(SparseMatrix matrix) {
    SparseMatrix mirror = matrix.transposed();
    SparseMatrix sum = matrix.plus(1, mirror);
    double[] data = sum.data().clone();
    double[] diagonal = sum.diagonal();
    for (int i = 0; i < sum.rows(); i++) {
      for (int at = sum.starts()[i]; at < sum.starts()[i + 1]; at++) {
        int j = sum.indices()[at];
        boolean skew = i != j && isNear(matrix.get(i, j), -mirror.get(i, j));
        data[at] =
            skew || data[at] == 0 ? 0 : data[at] / Math.sqrt(diagonal[i]) / Math.sqrt(diagonal[j]);
      }
    }
    return Vectors.isFinite(data) && Curvature.isSemidefinite(sum.withData(data), TYPED);
  }

  /** The quadratic terms give a monotone operator, and each other is convex in its player's own. */
  private static boolean isMonotoneGame(Shapes shapes) {
    Statement game = shapes.statement;
    int[] firsts = game.firstPlayers();
    Graph graph = new Graph();
    int[] made = graph.copy(game.nodes(), (i, arguments) -> -1);
    List<Statement.Part> quadratic = new ArrayList<>();
    for (int p = 0; p < game.parts().size(); p++) {
      Statement.Part part = game.parts().get(p);
      int players = firsts[p + 1] - firsts[p];
      int sum = graph.constant(players, 0);
      for (Map.Entry<Integer, SparseMatrix> term :
          Terms.curved(game.nodes(), part.root(), SparseMatrix.identity(players)).entrySet()) {
        if (isProduct(shapes, term.getKey())) {
          sum =
              graph.apply(
                  Operation.PLUS,
                  sum,
                  graph.linear(term.getValue().transposed(), made[term.getKey()]));
        } else if (!isSeparable(
            shapes, term.getKey(), term.getValue().times(part.sign()), firsts[p])) {
          return false;
        }
      }
      quadratic.add(part.at(sum));
    }
    int m = game.box().dimension();
    Formula operator =
        Statement.of(Statement.Kind.GAME, graph, quadratic, game.box(), 0).gradient();
    Statement affine =
        new Statement(
            Statement.Kind.OPERATOR,
            Arrays.copyOf(operator.nodes, operator.root + 1),
            List.of(new Statement.Part(operator.root)),
            game.box(),
            0);
    return isMonotone(new Shapes(affine, new double[0], new double[0]))
        || ((double) m * m <= MOST_ENTRIES
            && isSemidefinite(operator.evaluator().at(new double[m]).jacobian()));
  }

  /** Whether each player has each entry of a term as a convex one of its own, or as another's. */
  private static boolean isSeparable(
      Shapes shapes, int node, SparseMatrix weights, int firstPlayer) {
    for (int e = 0; e < weights.rows(); e++) {
      for (int at = weights.starts()[e]; at < weights.starts()[e + 1]; at++) {
        if (shapes.owner(node, e) == firstPlayer + weights.indices()[at]
            ? !shapes.of(node, e).isConvexTimes(weights.data()[at])
            : shapes.owner(node, e) == Shapes.SEVERAL) {
          return false;
        }
      }
    }
    return true;
  }

  /** A monotone matrix, and terms Aᵀg(Ax + b) with each entry of g increasing. */
  private static boolean isMonotone(Shapes shapes) {
    Node[] nodes = shapes.statement.nodes();
    int m = shapes.statement.box().dimension();
    // Each node as a function, entry by entry, of one earlier node.
    int[] bases = new int[nodes.length];
    int[][] trends = new int[nodes.length][];
    for (int i = 0; i < nodes.length; i++) {
      Node node = nodes[i];
      int[] varying =
          Arrays.stream(node.arguments())
              .filter(a -> nodes[a].degree() > 0)
              .map(a -> bases[a])
              .distinct()
              .toArray();
      boolean chained = node.isEntryWise() && varying.length == 1;
      bases[i] = chained ? varying[0] : i;
      trends[i] =
          IntStream.range(0, node.length())
              .map(
                  e ->
                      chained
                          ? Shapes.times(shapes.slope(node, 0, e), trends[node.first()][e])
                              | Shapes.times(shapes.slope(node, 1, e), trends[node.second()][e])
                          : node.degree() > 0 ? Shapes.RISING : 0)
              .toArray();
    }
    // The equation of a fixed variable only gives its price.
    SparseMatrix free =
        SparseMatrix.ofDiagonal(
                IntStream.range(0, m)
                    .mapToDouble(j -> shapes.statement.box().fixes(j) ? 0 : 1)
                    .toArray())
            .sparse();
    for (Map.Entry<Integer, SparseMatrix> term :
        Terms.of(nodes, shapes.statement.root(), free).entrySet()) {
      int node = term.getKey();
      SparseMatrix weights = term.getValue();
      if (nodes[node].operation() == Operation.INPUT
          ? !isSemidefinite(weights)
          : !shapes.isAffine(bases[node])
              || !isIncreasing(weights, shapes.affine(bases[node]).jacobian(), trends[node])) {
        return false;
      }
    }
    return true;
  }

  private static boolean isIncreasing(SparseMatrix weights, SparseMatrix inner, int[] trends) {
    return IntStream.range(0, trends.length)
        .filter(e -> weights.count(e) > 0 && inner.count(e) > 0)
        .allMatch(
            e ->
                (Shapes.times(trends[e], Shapes.signs(ratio(weights, inner, e))) & Shapes.FALLING)
                    == 0);
  }

  /** The factor that makes a row of b that row of a; 0 if there is none. */
  static double ratio(SparseMatrix a, SparseMatrix b, int row) {
    int first = a.starts()[row];
    int other = b.starts()[row];
    if (a.count(row) != b.count(row) || a.count(row) == 0) {
      return 0;
    }
    double ratio = a.data()[first] / b.data()[other];
    return IntStream.range(0, a.count(row))
            .allMatch(
                k ->
                    a.indices()[first + k] == b.indices()[other + k]
                        && isNear(a.data()[first + k], ratio * b.data()[other + k]))
        ? ratio
        : 0;
  }

  static boolean isNear(double a, double b) {
    return Math.abs(a - b) <= TYPED * Math.abs(a);
  }
}
