package equispark.formula;

import equispark.guard.Pulse;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The {@link Shape} of every entry of a statement, and the signs of its slopes. */
final class Shapes {
  /** Signs as a set: a slope may be positive, negative, both or neither. */
  static final int RISING = 1;

  static final int FALLING = 2;
  static final int EITHER = RISING | FALLING;

  /** The owner of an entry that depends on no variable, and of one that is not one player's. */
  static final int NOBODY = -1;

  static final int SEVERAL = -2;

  /** Each test of a quadratic form takes a pass over the formula, so there are at most so many. */
  private static final int MOST_FORMS = 200;

  private static final Shape ZERO = Shape.constant(0, 0);
  private static final Shape UNKNOWN = Shape.of(Double.NaN, Double.NaN, false, false);

  final Statement statement;
  private final Node[] nodes;
  private final Shape[][] shapes;

  /** In a game, the player whose variables alone each entry depends on. */
  private final int[][] owners;

  private final Map<Integer, Linearisation> affine = new HashMap<>();
  private int forms;

  /** For the scenarios between two. */
  Shapes(Statement statement, double[] low, double[] high) {
    this.statement = statement;
    nodes = statement.nodes();
    shapes = new Shape[nodes.length][];
    owners = new int[nodes.length][];
    Box box = statement.box();
    for (int i = 0; i < nodes.length; i++) {
      Node node = nodes[i];
      if ((node.operation().isFunction() || node.operation() == Operation.POWER)
          && node.length() <= Evaluator.FEW) {
        readForms(node.first());
      } else if (isWeighted(node)) {
        Arrays.stream(node.arguments()).forEach(this::readForms);
      }
      IntFunction<Shape> entry =
          switch (node.operation()) {
            case CONSTANT -> constants(node.constant());
            case INPUT ->
                node.degree() == 0
                    ? e -> Shape.constant(low[e], high[e])
                    : e -> Shape.of(box.lower()[e], box.upper()[e], true, true);
            case LINEAR -> e -> combination(node.factor(), e, shapes[node.first()]);
            case JOIN ->
                Arrays.stream(node.arguments())
                        .boxed()
                        .flatMap(a -> Arrays.stream(shapes[a]))
                        .toList()
                    ::get;
            default -> e -> entryWise(node, e);
          };
      shapes[i] = IntStream.range(0, node.length()).mapToObj(entry).toArray(Shape[]::new);
      owners[i] = statement.kind() == Statement.Kind.GAME ? owners(node) : new int[0];
      Pulse.beat();
    }
  }

  /**
   * Whether a node multiplies a few curved entries by what differs between scenarios, or adds them
   * up.
   */
  private boolean isWeighted(Node node) {
    return node.degree() > 1
        && node.length() <= Evaluator.FEW
        && (node.operation() == Operation.ACROSS
            || (node.operation() == Operation.TIMES
                && Arrays.stream(node.arguments())
                    .anyMatch(a -> nodes[a].degree() == 0 && nodes[a].uses(Input.SCENARIO))));
  }

  Shape of(int node, int entry) {
    return shapes[node][entry];
  }

  int owner(int node, int entry) {
    return owners[node].length == 0 ? 0 : owners[node][entry];
  }

  /** Whether a node is affine with known coefficients. */
  boolean isAffine(int node) {
    return nodes[node].degree() == 1 && !nodes[node].uses(Input.SCENARIO);
  }

  /** Such a node's value at 0, and its matrix. */
  Linearisation affine(int node) {
    double[] zero = new double[statement.box().dimension()];
    return affine.computeIfAbsent(
        node, own -> statement.valueOf(own).evaluator().with(Input.Y, zero).at(zero));
  }

  /** Gives the entries of a node that are semidefinite quadratic forms their shape. */
  void readForms(int node) {
    for (int e = 0; e < nodes[node].length() && forms < MOST_FORMS; e++) {
      Shape known = shapes[node][e];
      if (!known.convex() && !known.concave()) {
        forms++;
        shapes[node][e] = Proof.ofSum(this, node, e);
      }
    }
  }

  private static IntFunction<Shape> constants(double[] values) {
    Shape first = values.length == 0 ? ZERO : Shape.constant(values[0], values[0]);
    return e -> e == 0 || values.length == 1 ? first : Shape.constant(values[e], values[e]);
  }

  private static Shape combination(SparseMatrix matrix, int row, Shape[] of) {
    Shape sum = ZERO;
    for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
      Shape term = of[matrix.indices()[at]].times(matrix.data()[at]);
      sum = at == matrix.starts()[row] ? term : sum.plus(term);
    }
    return sum;
  }

  private Shape entryWise(Node node, int e) {
    Shape a = shapes[node.first()][e];
    Shape b = shapes[node.second()][e];
    Shape shape =
        switch (node.operation()) {
          case PLUS -> a.plus(b);
          case MINUS -> a.plus(b.times(-1));
          case TIMES, CHAIN -> node.first() == node.second() ? a.to(2) : product(node, e, a, b);
          case ACROSS -> a.summed(b.low());
          case OVER -> product(node, e, a, b.to(-1));
          case POWER ->
              b.low() == b.high()
                  ? b.low() == 0 ? Shape.constant(1, 1) : b.low() == 1 ? a : a.to(b.low())
                  : a.low() >= 0 ? product(node, e, a.log(), b).exp() : UNKNOWN;
          case MAX -> a.max(b);
          case MIN -> a.min(b);
          case ABS -> a.abs();
          case SQRT -> a.to(0.5);
          case EXP -> a.exp();
          case LOG -> a.log();
          case LOG1P -> a.plus(Shape.constant(1, 1)).log();
          case TANH -> a.saturated(Math::tanh);
          case ATAN -> a.saturated(Math::atan);
          case SIN, COS -> Shape.of(-1, 1, false, false);
          case STEP -> Shape.of(0, 1, false, false);
          default -> UNKNOWN;
        };
    return node.degree() == 0 ? Shape.constant(shape.low(), shape.high()) : shape;
  }

  private Shape product(Node node, int e, Shape a, Shape b) {
    if (nodes[node.first()].degree() == 0 || a.low() == a.high()) {
      return b.scaled(a);
    } else if (nodes[node.second()].degree() == 0 || b.low() == b.high()) {
      return a.scaled(b);
    }
    Shape shape = a.times(b);
    double entropy =
        node.operation() != Operation.TIMES
            ? 0
            : entropy(node.first(), node.second(), e) + entropy(node.second(), node.first(), e);
    return entropy == 0 ? shape : Shape.of(shape.low(), shape.high(), entropy > 0, entropy < 0);
  }

  /**
   * The κ for which a product is κ u log(u / v) and an affine term, with u affine and v concave;
   * else 0.
   */
  private double entropy(int factor, int other, int e) {
    int logarithm = Node.logarithmIn(nodes, other);
    Node inner = nodes[logarithm < 0 ? other : nodes[logarithm].first()];
    if (!isAffine(factor)) {
      return 0;
    } else if (logarithm >= 0 && inner.operation() == Operation.OVER && inner.degree() > 1) {
      return relative(factor, inner.first(), inner.second(), e);
    } else if (logarithm >= 0) {
      return ratio(factor, nodes[logarithm].first(), e);
    }
    boolean difference =
        inner.operation() == Operation.MINUS
            && Arrays.stream(inner.arguments())
                .allMatch(a -> nodes[a].operation() == Operation.LOG);
    return difference
        ? relative(factor, nodes[inner.first()].first(), nodes[inner.second()].first(), e)
        : 0;
  }

  /**
   * The same for a factor times log(p / q). Both could be negative unless one is known not to be.
   */
  private double relative(int factor, int p, int q, int e) {
    Shape above = shapes[p][e];
    Shape below = shapes[q][e];
    double upright = below.concave() ? ratio(factor, p, e) : 0;
    return above.sign() <= 0 && below.sign() <= 0
        ? 0
        : upright != 0 || !above.concave() ? upright : -ratio(factor, q, e);
  }

  /** The κ for which one affine node's entry is κ times another's; else 0. */
  private double ratio(int factor, int other, int e) {
    if (!isAffine(other)) {
      return 0;
    }
    Linearisation a = affine(factor);
    Linearisation u = affine(other);
    double ratio = Proof.ratio(a.jacobian(), u.jacobian(), e);
    return Proof.isNear(a.value()[e], ratio * u.value()[e]) ? ratio : 0;
  }

  /** The signs that the slope of an entry-wise node may have in one of its arguments. */
  int slope(Node node, int which, int e) {
    Shape a = shapes[node.first()][e];
    Shape b = shapes[node.second()][e];
    if (which == 1 && node.operation().isFunction()) {
      return 0;
    }
    return switch (node.operation()) {
      case MINUS -> which == 0 ? RISING : FALLING;
      case TIMES, CHAIN -> signs((which == 0 ? b : a).sign());
      case OVER -> b.sign() == 0 ? EITHER : signs(which == 0 ? b.sign() : -a.sign());
      case POWER ->
          which == 0
              ? signs(b.sign() * baseSign(a, b))
              : signs(a.low() >= 1 ? 1 : a.low() >= 0 && a.high() <= 1 ? -1 : 0);
      case ABS -> signs(a.sign());
      case SIN, COS, TAN -> EITHER;
      default -> RISING;
    };
  }

  /**
   * From the signs of a root's slopes in a node's entries, adds to those in one argument's, which
   * begins at some entry.
   */
  void passDown(Node node, int which, int start, int[] signs, int[] below) {
    if (node.operation() == Operation.LINEAR) {
      SparseMatrix matrix = node.factor();
      for (int e = 0; e < signs.length; e++) {
        for (int at = matrix.starts()[e]; at < matrix.starts()[e + 1]; at++) {
          below[matrix.indices()[at]] |= times(signs[e], signs(matrix.data()[at]));
        }
      }
    } else {
      Arrays.setAll(
          below,
          e ->
              below[e]
                  | (node.isEntryWise()
                      ? times(signs[e], slope(node, which, e))
                      : signs[start + e]));
    }
  }

  /** The sign of a^(r − 1), and 0 across a pole. */
  private static int baseSign(Shape a, Shape exponent) {
    double r = exponent.low();
    if (a.low() >= 0 || r != exponent.high()) {
      return a.low() >= 0 ? 1 : 0;
    }
    return r != Math.rint(r) ? 1 : r % 2 == 0 ? a.sign() : r > 0 || a.high() <= 0 ? 1 : 0;
  }

  static int signs(double sign) {
    return sign > 0 ? RISING : sign < 0 ? FALLING : EITHER;
  }

  /** The signs of a product. */
  static int times(int a, int b) {
    return ((a & RISING) == 0 ? 0 : b)
        | ((a & FALLING) == 0 ? 0 : (b & RISING) << 1 | (b & FALLING) >> 1);
  }

  private int[] owners(Node node) {
    if (!node.isInput(Input.X)) {
      int[] own = owners(node, argument -> owners[argument]);
      int[] firsts = node.operation() == Operation.ACROSS ? statement.firstPlayers() : new int[0];
      // A player for each row stands for many, and a sum over the rows joins them.
      for (int p = 0; p + 1 < firsts.length; p++) {
        for (int e = 0; e < own.length && statement.parts().get(p).perRow(); e++) {
          own[e] = own[e] >= firsts[p] && own[e] < firsts[p + 1] ? SEVERAL : own[e];
        }
      }
      return own;
    }
    return Arrays.stream(statement.owners()).map(player -> player < 0 ? SEVERAL : player).toArray();
  }

  /** The owners of a node's entries, from those of its arguments. */
  static int[] owners(Node node, IntFunction<int[]> of) {
    int[] own = new int[node.length()];
    if (node.degree() == 0) {
      Arrays.fill(own, NOBODY);
    } else if (node.operation() == Operation.JOIN) {
      return Arrays.stream(node.arguments()).flatMap(a -> Arrays.stream(of.apply(a))).toArray();
    } else if (node.operation() == Operation.LINEAR) {
      SparseMatrix rows = node.factor();
      int[] below = of.apply(node.first());
      for (int e = 0; e < own.length; e++) {
        own[e] = NOBODY;
        for (int at = rows.starts()[e]; at < rows.starts()[e + 1]; at++) {
          own[e] = both(own[e], below[rows.indices()[at]]);
        }
      }
    } else {
      int[] first = of.apply(node.first());
      int[] second = of.apply(node.second());
      Arrays.setAll(own, e -> both(first[e], second[e]));
    }
    return own;
  }

  private static int both(int a, int b) {
    return a == NOBODY || a == b ? b : b == NOBODY ? a : SEVERAL;
  }
}
