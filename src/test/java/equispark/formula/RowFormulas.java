package equispark.formula;

import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.testing.Draw;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A shared x, and y and z over a set s that has the column a. Formulas in them compile for one row
 * of a split set, or for all rows.
 */
final class RowFormulas {
  final double[] column;

  /** Of x, y and z. */
  private final double[] lower = new double[3];

  private final double[] upper = new double[3];

  RowFormulas(Draw draw) {
    double least = draw.chance(0.7) ? 0.1 : -1;
    column = Vectors.of(draw.whole(2, 5), i -> draw.uniform(least, 2));
    for (int j = 0; j < 3; j++) {
      lower[j] = List.of(Double.NEGATIVE_INFINITY, -2.0, 0.0, 0.0, 0.0, 1.0).get(draw.whole(0, 5));
      upper[j] = draw.chance(0.5) ? Double.POSITIVE_INFINITY : Math.max(-1, lower[j]) + 2;
    }
  }

  double[] low() {
    return new double[] {Vectors.min(column)};
  }

  double[] high() {
    return new double[] {column[Vectors.argmax(column)]};
  }

  /** The set, with the bounds and a compiler. */
  record Form(IndexSet set, Box box, FormulaCompiler compiler) {}

  Form form(boolean split) {
    IndexSet set =
        split ? new IndexSet("s", List.of(IndexSet.ROW)) : new IndexSet("s", column.length);
    Layout over = new Layout(1, List.of(set));
    Variables variables =
        new Variables(List.of("x", "y", "z"), List.of(Layout.of(1), over, over), true);
    int n = set.size();
    Box box =
        new Box(
            variables,
            Vectors.of(1 + 2 * n, j -> lower[(j + n - 1) / n]),
            Vectors.of(1 + 2 * n, j -> upper[(j + n - 1) / n]));
    Scope scope =
        new Scope(variables, Map.of(), Map.of(), Map.of(), catalog(over, split), text -> {});
    return new Form(set, box, new FormulaCompiler(scope, box));
  }

  private Catalog catalog(Layout over, boolean split) {
    IndexSet own = over.over().get(0);
    return new Catalog() {
      @Override
      public Optional<Split> split() {
        return Optional.of(new Split(own, column.length, 1, false)).filter(rows -> split);
      }

      @Override
      public Map<String, IndexSet> sets() {
        return Map.of("s", own);
      }

      @Override
      public Map<String, Datum> data() {
        return Map.of();
      }

      @Override
      public Datum numbers(IndexSet set, String name) {
        return split ? new Datum(over, new double[0], 0) : new Datum(over, column);
      }

      @Override
      public Datum choice(String name, IndexSet target) {
        return NONE.choice(name, target);
      }

      @Override
      public int[] places(IndexSet set, String name, IndexSet target) {
        return NONE.places(set, name, target);
      }

      @Override
      public Optional<Datum> weights(IndexSet set) {
        return Optional.empty();
      }

      @Override
      public void digest(Digest digest) {
        digest.add(column);
      }
    };
  }
}
