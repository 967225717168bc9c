package equispark.job;

import equispark.data.Numbers;
import equispark.data.ParsedMatrix;
import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Puts a matrix whose file has labels in the order of the sets that it is over. */
final class Sides {
  private Sides() {}

  /** Whether its labels say more than the positions do. */
  static boolean isLabelled(ParsedMatrix read, List<IndexSet> over) {
    return !read.labels().isEmpty()
        && (hasRowLabels(read.labels().get(0), over)
            || over.stream().anyMatch(set -> fits(read.labels().get(1), set)));
  }

  private static boolean hasRowLabels(List<String> labels, List<IndexSet> over) {
    boolean counts =
        IntStream.of(0, 1)
            .anyMatch(
                first ->
                    IntStream.range(0, labels.size())
                        .allMatch(i -> labels.get(i).equals(Integer.toString(first + i))));
    return !counts || over.stream().anyMatch(set -> fits(labels, set));
  }

  private static boolean fits(List<String> labels, IndexSet set) {
    return labels.size() == set.size()
        && !labels.isEmpty()
        && labels.stream().allMatch(label -> set.find(label) >= 0);
  }

  /** With a row for each label of the first set. One of the wrong shape stays as it is. */
  static Matrix aligned(Matrix matrix, List<List<String>> labels, List<IndexSet> over) {
    List<String> side =
        labels.isEmpty() || !hasRowLabels(labels.get(0), over) ? List.of() : labels.get(0);
    List<String> top = labels.isEmpty() ? List.of() : labels.get(1);
    IndexSet first = over.get(0);
    IndexSet last = over.get(over.size() - 1);
    boolean turned =
        over.size() == 1
            ? matrix.rows() == 1 && first.size() > 1
            : !fits(side, first) && !fits(top, last) && (fits(side, last) || fits(top, first));
    Matrix upright = turned ? matrix.transposed() : matrix;
    if (over.size() > 2
        || upright.rows() != first.size()
        || upright.columns() != (over.size() == 1 ? 1 : last.size())) {
      return matrix;
    }
    int[] rows = places(turned ? named(top, first) : side, first);
    int[] columns = over.size() == 1 ? new int[1] : places(turned ? side : named(top, last), last);
    return labels.isEmpty()
        ? upright
        : DenseMatrix.of(rows.length, columns.length, (i, j) -> upright.get(rows[i], columns[j]));
  }

  /** A header that has none of a set's labels, or pandas' count from 0, only names the columns. */
  private static List<String> named(List<String> top, IndexSet set) {
    return top.stream().anyMatch(label -> set.find(label) >= 0) && hasRowLabels(top, List.of(set))
        ? top
        : List.of();
  }

  /** Where each label of a set stands. */
  private static int[] places(List<String> labels, IndexSet set) {
    if (labels.size() != set.size()) {
      set.requireOrder();
      return IntStream.range(0, set.size()).toArray();
    }
    int[] places = new int[set.size()];
    Arrays.fill(places, -1);
    for (int i = 0; i < places.length; i++) {
      int place = set.place(labels.get(i));
      if (places[place] >= 0) {
        throw new BadInputException("has the label " + Numbers.quote(labels.get(i)) + " twice");
      }
      places[place] = i;
    }
    return places;
  }
}
