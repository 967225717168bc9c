package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * MATLAB's operators on matrices, as nodes. Over sets they act on the matrix of each combination of
 * labels. Its messages give the sizes and the likely fix.
 */
final class Algebra {
  /** The most multiplications in one product of constants. */
  private static final double MOST_WORK = 2e9;

  /** The highest power of a matrix. */
  private static final int HIGHEST_POWER = 16;

  final Graph graph;

  Algebra(Graph graph) {
    this.graph = graph;
  }

  Value scalar(double number) {
    return new Value(1, 1, graph.constant(1, number));
  }

  Value constant(Matrix matrix) {
    return matrix.compact() instanceof SparseMatrix sparse
            && Math.min(matrix.rows(), matrix.columns()) > 1
        ? new Value(matrix.rows(), matrix.columns(), -1, sparse.sparse(), List.of())
        : new Value(matrix.rows(), matrix.columns(), graph.constant(matrix.dense().data()));
  }

  boolean isConstant(Value value) {
    return value.sparse() != null || graph.isConstant(value.node());
  }

  /** Whether a value is one constant matrix, the same for all labels. */
  boolean isPlain(Value value) {
    return isConstant(value) && value.over().isEmpty();
  }

  /** The sets of two values together, in the order of one that has them all if there is one. */
  static List<IndexSet> union(List<IndexSet> a, List<IndexSet> b) {
    return a.containsAll(b)
        ? a
        : b.containsAll(a) ? b : Stream.concat(a.stream(), b.stream()).distinct().toList();
  }

  /** Counts the entries of a value before they are made. */
  void reserve(double size, List<IndexSet> over) {
    try {
      graph.reserve(Math.max(size, over.isEmpty() ? 0 : 1) * Layout.combinations(over));
    } catch (BadInputException e) {
      throw over.isEmpty()
          ? e
          : e.reworded(cause -> "a value " + Layout.describe(over) + " " + cause);
    }
  }

  /** A value over other sets, by the labels that some links choose, and else by the same labels. */
  Value picked(Value value, List<IndexSet> over, List<Link> links) {
    int size = value.size();
    reserve(size, over);
    int length = new Layout(size, over).length();
    int[] map = Link.map(over, value.over(), links);
    return new Value(
        value.rows(),
        value.columns(),
        graph.gather(
            node(value), length, i -> map[i / size] < 0 ? -1 : map[i / size] * size + i % size),
        over);
  }

  /** The same value over sets that include its own. */
  Value over(Value value, List<IndexSet> sets) {
    return value.over().equals(sets) ? value : picked(value, sets, List.of());
  }

  /** The node of all its entries. */
  int node(Value value) {
    if (value.sparse() == null) {
      return value.node();
    }
    graph.reserve((double) value.rows() * value.columns());
    return graph.constant(value.sparse().dense().data());
  }

  double[] entries(Value value, String role) {
    if (!isConstant(value)) {
      throw new BadInputException(role + " must not depend on a variable or a scenario");
    } else if (!value.over().isEmpty()) {
      throw new BadInputException(
          role + " must be the same for all labels, but is " + Layout.describe(value.over()));
    }
    return graph.get(node(value)).entries();
  }

  SparseMatrix sparse(Value constant) {
    return constant.sparse() != null
        ? constant.sparse()
        : new DenseMatrix(constant.rows(), constant.columns(), entries(constant, "it")).sparse();
  }

  /**
   * The matrix whose entry (i, j) is the entry of a value at some position by columns, or 0 for −1.
   */
  Value gather(Value value, int rows, int columns, IntBinaryOperator from) {
    reserve((double) rows * columns, value.over());
    int size = rows * columns;
    return new Value(
        rows,
        columns,
        graph.gather(
            node(value),
            size * value.copies(),
            at -> {
              int place = from.applyAsInt(at % size % rows, at % size / rows);
              return place < 0 ? -1 : at / size * value.size() + place;
            }),
        value.over());
  }

  Value transposed(Value value) {
    if (value.sparse() != null) {
      return constant(value.sparse().transposed());
    }
    return gather(value, value.columns(), value.rows(), (i, j) -> i * value.rows() + j);
  }

  Value apply(Operation function, Value value) {
    return value.at(graph.apply(function, node(value)));
  }

  /** Entry by entry. A scalar, a row or a column is repeated to the size of a matrix. */
  Value apply(Operation operation, Value a, Value b, String symbol) {
    int rows = a.rows() == 1 ? b.rows() : a.rows();
    int columns = a.columns() == 1 ? b.columns() : a.columns();
    if ((b.rows() != rows && b.rows() != 1) || (b.columns() != columns && b.columns() != 1)) {
      throw new BadInputException(
          symbol
              + " needs equal sizes, but they are "
              + a.shape()
              + " and "
              + b.shape()
              + (a.rows() == b.columns() && a.columns() == b.rows()
                  ? "; transpose one with '"
                  : ""));
    } else if (a.isVector() && b.isVector() && rows != 1 && columns != 1) {
      throw new BadInputException(
          symbol
              + " joins a row and a column, of sizes "
              + a.shape()
              + " and "
              + b.shape()
              + "; transpose one with '");
    }
    List<IndexSet> over = union(a.over(), b.over());
    return (over.isEmpty() ? sparsely(operation, a, b) : Optional.<Value>empty())
        .orElseGet(
            () ->
                new Value(
                    rows,
                    columns,
                    graph.apply(
                        operation,
                        repeated(a, rows, columns, over),
                        repeated(b, rows, columns, over)),
                    over));
  }

  private int repeated(Value value, int rows, int columns, List<IndexSet> over) {
    if (value.isScalar() && isPlain(value)) {
      reserve((double) rows * columns, over);
      return graph.constant(new Layout(rows * columns, over).length(), entries(value, "it")[0]);
    }
    return over(
            gather(
                value,
                rows,
                columns,
                (i, j) -> j % value.columns() * value.rows() + i % value.rows()),
            over)
        .node();
  }

  /** Sums and multiples of sparse constants. */
  private Optional<Value> sparsely(Operation operation, Value a, Value b) {
    if (a.sparse() != null
        && b.sparse() != null
        && (operation == Operation.PLUS || operation == Operation.MINUS)) {
      return Optional.of(
          constant(a.sparse().plus(operation == Operation.PLUS ? 1 : -1, b.sparse())));
    } else if (operation == Operation.TIMES && b.sparse() != null && a.sparse() == null) {
      return sparsely(operation, b, a);
    } else if (a.sparse() == null
        || !b.isVector()
        || !isConstant(b)
        || (operation != Operation.TIMES && operation != Operation.OVER)) {
      return Optional.empty();
    }
    double[] factors =
        operation == Operation.TIMES ? entries(b, "it") : Vectors.inverse(entries(b, "it"));
    return Optional.of(
        constant(
            b.isScalar()
                ? a.sparse().times(factors[0])
                : a.sparse()
                    .scaledBy(
                        b.columns() == 1 ? factors : Vectors.filled(a.rows(), 1),
                        b.rows() == 1 ? factors : Vectors.filled(a.columns(), 1))));
  }

  Value product(Value a, Value b) {
    if (a.isScalar() || b.isScalar()) {
      return apply(Operation.TIMES, a, b, "*");
    }
    if (a.columns() != b.rows()) {
      throw new BadInputException(
          "* cannot multiply "
              + a.shape()
              + " by "
              + b.shape()
              + (a.shape().equals(b.shape())
                  ? "; write .* to multiply entry by entry"
                      + (a.columns() == 1 ? ", or a' * b for the inner product" : "")
                  : a.rows() == b.rows() || a.columns() == b.columns()
                      ? "; one may need a transpose, '"
                      : ""));
    }
    int rows = a.rows();
    int inner = a.columns();
    if (isPlain(a) && isPlain(b)) {
      SparseMatrix left = sparse(a);
      SparseMatrix right = sparse(b);
      double work = Arrays.stream(left.indices()).mapToDouble(right::count).sum();
      BadInputException.require(
          work <= MOST_WORK,
          "*",
          "this product of constants is beyond the limit of "
              + Text.number(MOST_WORK)
              + " multiplications; multiply by the variable first");
      graph.reserve(Math.min(work, (double) rows * b.columns()));
      return constant(left.times(right));
    } else if (isPlain(b)) {
      return transposed(product(transposed(b), transposed(a)));
    } else if (isPlain(a)) {
      SparseMatrix block = sparse(a);
      reserve(Math.max(block.data().length, rows) * (double) b.columns(), b.over());
      int columns = b.columns() * b.copies();
      RowBuilder blocks = new RowBuilder(inner * columns, block.data().length * columns);
      for (int at = 0; at < rows * columns; at++) {
        blocks.add(block, at % rows, at / rows * inner).endRow();
      }
      return new Value(rows, b.columns(), graph.linear(blocks.build(), b.node()), b.over());
    }
    List<IndexSet> over = union(a.over(), b.over());
    reserve(Math.max(1, inner) * (double) rows * b.columns(), over);
    int cells = rows * b.columns();
    int terms =
        graph.apply(
            Operation.TIMES,
            over(gather(a, inner, cells, (k, cell) -> k * rows + cell % rows), over).node(),
            over(gather(b, inner, cells, (k, cell) -> cell / rows * inner + k), over).node());
    return new Value(
        rows,
        b.columns(),
        graph.scatter(terms, new Layout(cells, over).length(), at -> at / inner),
        over);
  }

  Value quotient(Value a, Value b) {
    if (!b.isScalar()) {
      throw new BadInputException(
          "/ divides only by a number, but the sizes are "
              + a.shape()
              + " and "
              + b.shape()
              + "; write ./ to divide entry by entry");
    }
    return apply(Operation.OVER, a, b, "/");
  }

  Value power(Value a, Value b) {
    if (a.isScalar() && b.isScalar()) {
      return apply(Operation.POWER, a, b, "^");
    }
    double times = b.isScalar() && isPlain(b) && a.rows() == a.columns() ? entries(b, "it")[0] : 0;
    if (times < 1 || times > HIGHEST_POWER || times != Math.rint(times)) {
      throw new BadInputException(
          "^ takes numbers, or a square matrix to a whole power up to "
              + HIGHEST_POWER
              + ", but the sizes are "
              + a.shape()
              + " and "
              + b.shape()
              + "; write .^ for the power of each entry");
    }
    Value result = a;
    for (int k = 1; k < times; k++) {
      result = product(result, a);
    }
    return result;
  }

  /** Side by side, or one above the other. Empty parts are left out. */
  Value joined(List<Value> all, boolean beside) {
    List<Value> parts = all.stream().filter(part -> !part.isEmpty()).toList();
    if (parts.size() <= 1) {
      return parts.isEmpty() ? new Value(0, 0, graph.constant(0, 0)) : parts.get(0);
    }
    Value first = parts.get(0);
    for (Value part : parts) {
      if (beside ? part.rows() != first.rows() : part.columns() != first.columns()) {
        throw new BadInputException(
            "[ ] cannot put "
                + first.shape()
                + (beside ? " beside " : " above ")
                + part.shape()
                + "; a comma or a space joins columns, and a semicolon joins rows");
      }
    }
    if (!beside) {
      return transposed(joined(parts.stream().map(this::transposed).toList(), true));
    }
    if (parts.stream().allMatch(this::isPlain)
        && parts.stream().anyMatch(part -> part.sparse() != null)) {
      graph.reserve(
          parts.stream()
              .mapToDouble(part -> sparse(part).data().length + (double) part.columns())
              .sum());
      return constant(
          SparseMatrix.stacked(parts.stream().map(part -> sparse(part).transposed()).toList())
              .transposed());
    }
    List<IndexSet> over = parts.stream().map(Value::over).reduce(List.of(), Algebra::union);
    int node = graph.join(parts.stream().mapToInt(part -> node(over(part, over))).toArray());
    Value whole =
        new Value(first.rows(), parts.stream().mapToInt(Value::columns).sum(), node, over);
    if (over.isEmpty()) {
      return whole;
    }
    // The node has each part for all labels in turn, and a value has all parts for each label.
    int[] order = new int[graph.length(node)];
    int copies = whole.copies();
    for (int p = 0, before = 0; p < parts.size(); before += parts.get(p++).size()) {
      int size = parts.get(p).size();
      for (int i = 0; i < size * copies; i++) {
        order[i / size * whole.size() + before + i % size] = before * copies + i;
      }
    }
    return whole.at(graph.gather(node, order.length, i -> order[i]));
  }

  Value range(Value from, Value step, Value to) {
    if (!from.isScalar() || !step.isScalar() || !to.isScalar()) {
      throw new BadInputException("the ends and the step of a range must be numbers");
    }
    double first = entries(from, "a range")[0];
    double stride = entries(step, "a range")[0];
    // As in MATLAB, an end that is missed only by rounding counts.
    double count =
        stride == 0
            ? 0
            : Math.max(
                0,
                Math.floor((entries(to, "a range")[0] - first) / stride * (1 + 4 * Math.ulp(1.0)))
                    + 1);
    graph.reserve(count);
    return new Value(
        1,
        (int) count,
        graph.constant(
            IntStream.range(0, (int) count).mapToDouble(i -> first + i * stride).toArray()));
  }

  /** With one index or two. A null stands for a colon. */
  Value indexed(Value value, List<@Nullable Value> indices) {
    if (indices.isEmpty() || indices.size() > 2) {
      throw new BadInputException("takes one index or two, not " + indices.size());
    }
    Value only = indices.get(0);
    if (indices.size() == 1) {
      graph.reserve(
          only == null || value.sparse() != null ? (double) value.rows() * value.columns() : 0);
      int[] places = places(only, value.rows() * value.columns(), value);
      int rows =
          only == null
              ? places.length
              : value.isVector() && !value.isScalar() && only.isVector()
                  ? (value.rows() == 1 ? 1 : places.length)
                  : only.rows();
      int columns = only == null ? 1 : rows == 0 ? (only.isVector() ? 1 : 0) : places.length / rows;
      return gather(value, rows, columns, (i, j) -> places[j * rows + i]);
    }
    int[] rows = places(only, value.rows(), value);
    int[] columns = places(indices.get(1), value.columns(), value);
    if (value.sparse() != null) {
      graph.reserve(
          Math.min(
              (double) rows.length * columns.length,
              Graph.LONGEST
                  / 100.0
                  * rows.length
                  / value.rows()
                  * columns.length
                  / value.columns()));
      return constant(
          value.sparse().selectRows(rows).transposed().selectRows(columns).transposed());
    }
    return gather(
        value, rows.length, columns.length, (i, j) -> columns[j] * value.rows() + rows[i]);
  }

  private int[] places(@Nullable Value index, int end, Value of) {
    if (index == null) {
      return IntStream.range(0, end).toArray();
    }
    double[] entries = entries(index, "an index");
    for (double entry : entries) {
      if (entry < 1 || entry > end || entry != Math.rint(entry)) {
        throw new BadInputException(
            "has the index "
                + Text.number(entry)
                + ", but indices are whole numbers from 1 to "
                + end
                + ", for a size of "
                + of.shape()
                + (of.over().isEmpty()
                    ? ""
                    : "; choose a label by its set, as in v(" + of.over().get(0) + " = ...)"));
      }
    }
    return Arrays.stream(entries).mapToInt(entry -> (int) entry - 1).toArray();
  }
}
