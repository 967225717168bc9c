package equispark.formula;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The proof for the operator of a split model, whose matrix is known only to the rows. The operator
 * is an affine one plus curved terms. The rules show that those are monotone by themselves, and the
 * rows test the matrix of the rest.
 */
final class CurvedTerms {
  private final Statement statement;
  private final Node[] nodes;

  CurvedTerms(Statement statement) {
    this.statement = statement;
    nodes = statement.nodes();
  }

  private boolean isSum(Node node) {
    return node.degree() > 1 && node.isLinear(i -> nodes[i]);
  }

  /** Whether a term that is no sum gives an affine operator. */
  private boolean isStraight(Node node) {
    boolean quadratic =
        node.operation() == Operation.TIMES
            && nodes[node.first()].degree() == 1
            && nodes[node.second()].degree() == 1;
    return node.degree() == 1 || (quadratic && statement.kind() != Statement.Kind.OPERATOR);
  }

  /** The statement with something else in place of each term that varies. */
  private Statement rebuilt(Graph graph, IntUnaryOperator straight, IntUnaryOperator curved) {
    int[] same = graph.copy(nodes, (i, arguments) -> -1);
    int[] made = new int[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      Node node = nodes[i];
      graph.from(node.source());
      if (isSum(node)) {
        made[i] = graph.like(node, Arrays.stream(node.arguments()).map(a -> made[a]).toArray());
      } else {
        made[i] =
            node.degree() == 0
                ? same[i]
                : (isStraight(node) ? straight : curved).applyAsInt(same[i]);
      }
    }
    List<Statement.Part> parts =
        statement.parts().stream().map(part -> part.at(made[part.root()])).toList();
    return Statement.of(statement.kind(), graph, parts, statement.box(), statement.fingerprint());
  }

  /**
   * With each curved term times the one entry of {@link Input#WEIGHTS}, so that 0 leaves the affine
   * operator.
   */
  Statement switched() {
    Graph graph = new Graph();
    int factor = graph.input(Input.WEIGHTS, 1);
    return rebuilt(
        graph,
        term -> term,
        term ->
            graph.apply(Operation.CHAIN, graph.gather(factor, graph.length(term), i -> 0), term));
  }

  /** Whether they are monotone, for rows whose data lies between two vectors. */
  boolean areMonotone(double[] low, double[] high) {
    Graph graph = new Graph();
    Statement own = rebuilt(graph, term -> graph.constant(graph.length(term), 0), term -> term);
    Shapes shapes = new Shapes(own, low, high);
    return own.kind() == Statement.Kind.OPERATOR
        ? isIncreasing(shapes)
        : IntStream.range(0, own.parts().size()).allMatch(part -> isConvexInOwn(shapes, part));
  }

  /**
   * Whether each term of some players' costs is convex and has one player's variables alone, or is
   * another's.
   */
  private static boolean isConvexInOwn(Shapes shapes, int p) {
    Node[] own = shapes.statement.nodes();
    Statement.Part part = shapes.statement.parts().get(p);
    int[] firsts = shapes.statement.firstPlayers();
    int[][] signs =
        Arrays.stream(own)
            .map(node -> new int[node.degree() > 1 ? node.length() : 0])
            .toArray(int[][]::new);
    Arrays.fill(signs[part.root()], Shapes.signs(part.sign()));
    for (int i = part.root(); i >= 0; i--) {
      Node node = own[i];
      boolean sum = node.isLinear(a -> own[a]);
      for (int which = 0, start = 0;
          sum && signs[i].length > 0 && which < node.arguments().length;
          which++) {
        int argument = node.arguments()[which];
        if (own[argument].degree() > 1) {
          shapes.passDown(node, which, start, signs[i], signs[argument]);
        }
        start += own[argument].length();
      }
      for (int e = 0; !sum && e < signs[i].length; e++) {
        int owner = shapes.owner(i, e);
        Shape shape = shapes.of(i, e);
        boolean convex =
            ((signs[i][e] & Shapes.RISING) == 0 || shape.convex())
                && ((signs[i][e] & Shapes.FALLING) == 0 || shape.concave());
        if (signs[i][e] != 0
            && (owner == Shapes.SEVERAL
                || (owner >= firsts[p] && owner < firsts[p + 1] && !convex))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether each equation has only its own variable, and never falls with it. */
  private static boolean isIncreasing(Shapes shapes) {
    Node[] own = shapes.statement.nodes();
    Variables variables = shapes.statement.box().variables();
    BitSet ofRow = new BitSet();
    for (int v :
        Vectors.where(variables.sizes().length, i -> variables.layouts().get(i).isOfRow())) {
      ofRow.set(variables.first(v), variables.first(v + 1));
    }
    int[][] reads = new int[own.length][];
    int[][] trends = new int[own.length][];
    for (int i = 0; i < own.length; i++) {
      Node node = own[i];
      boolean summed = node.operation() == Operation.ACROSS;
      reads[i] =
          node.isInput(Input.X)
              ? IntStream.range(0, node.length()).toArray()
              : Arrays.stream(Shapes.owners(node, a -> reads[a]))
                  .map(j -> summed && j >= 0 && ofRow.get(j) ? Shapes.SEVERAL : j)
                  .toArray();
      trends[i] = trends(shapes, node, trends);
    }
    int root = shapes.statement.root();
    return IntStream.range(0, reads[root].length)
        .allMatch(
            j ->
                reads[root][j] == Shapes.NOBODY
                    || (reads[root][j] == j && (trends[root][j] & Shapes.FALLING) == 0));
  }

  /** The signs of each entry's slopes in the variables, from those of the arguments. */
  private static int[] trends(Shapes shapes, Node node, int[][] below) {
    int[] own = new int[node.length()];
    if (node.degree() == 0 || node.operation() == Operation.INPUT) {
      Arrays.fill(own, node.degree() == 0 ? 0 : Shapes.RISING);
    } else if (node.operation() == Operation.JOIN) {
      return Arrays.stream(node.arguments()).flatMap(a -> Arrays.stream(below[a])).toArray();
    } else if (node.operation() == Operation.LINEAR) {
      SparseMatrix matrix = node.factor();
      for (int e = 0; e < own.length; e++) {
        for (int at = matrix.starts()[e]; at < matrix.starts()[e + 1]; at++) {
          own[e] |=
              Shapes.times(
                  Shapes.signs(matrix.data()[at]), below[node.first()][matrix.indices()[at]]);
        }
      }
    } else {
      Arrays.setAll(
          own,
          e ->
              Shapes.times(shapes.slope(node, 0, e), below[node.first()][e])
                  | Shapes.times(shapes.slope(node, 1, e), below[node.second()][e]));
    }
    return own;
  }
}
