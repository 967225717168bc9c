package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.formula.Catalog;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.label.IndexSet;
import equispark.label.Label;
import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A set that is a table, with the columns that the formulas name. It is held by the driver. */
final class SetTable {
  private final SetSource origin;
  private final JobTable source;
  private final IndexSet set;
  private List<Rows.Row> rows;

  /** The rows of a table that has no order are put in that of their numbers or times. */
  SetTable(SetSource origin, String name) {
    this.origin = origin;
    source = origin.table();
    BadInputException.requireRoom(
        source.table().count() <= Limits.DIMENSION,
        source.name(),
        "has more rows than the limit of " + Limits.DIMENSION);
    rows = source.naming(source.table()::rows);
    rows.stream().skip(Math.max(0, rows.size() - 1)).forEach(last -> source.naming(last::cells));
    String column = origin.labels();
    if (column == null) {
      set =
          new IndexSet(
              name, rows.size(), new IndexSet.Doubts(origin.doubt(name), origin.disorder()));
      return;
    }
    Optional<int[]> order =
        source.table().isOrdered() ? Optional.empty() : Label.order(labels(column));
    order.ifPresent(places -> rows = Arrays.stream(places).mapToObj(rows::get).toList());
    set =
        new IndexSet(
            name,
            labels(column),
            new IndexSet.Doubts("", order.isPresent() ? "" : origin.disorder()));
    for (int i = 0; i < rows.size(); i++) {
      if (set.find(set.label(i)) != i) {
        throw new BadInputException(
            source.name() + ": " + place(i),
            "has the label "
                + Numbers.quote(set.label(i))
                + " again, after "
                + place(set.find(set.label(i))));
      }
    }
  }

  SetSource origin() {
    return origin;
  }

  /**
   * If its rows are numbered, the labels in the column without a name: the index of pandas or R.
   */
  Optional<IndexSet> index() {
    if (!set.isCount() || !source.table().names().contains("")) {
      return Optional.empty();
    }
    List<Rows.Row> index = source.naming(source.table().select(List.of(""))::rows);
    return Optional.of(
        new IndexSet(
            set.name(), index.stream().map(row -> row.given().getOrDefault("", "")).toList()));
  }

  IndexSet set() {
    return set;
  }

  private String place(int row) {
    return rows.get(row).place("row " + (row + 1));
  }

  private <V> V at(int row, Supplier<V> action) {
    try {
      return action.get();
    } catch (BadInputException e) {
      throw e.in(source.name() + ": " + place(row));
    }
  }

  private List<Label> labels(String column) {
    return IntStream.range(0, rows.size())
        .mapToObj(i -> at(i, () -> Cells.label(rows.get(i).cells(), column)))
        .toList();
  }

  Catalog.Datum numbers(String name) {
    String column = source.required(name);
    int length = rows.isEmpty() ? 1 : Cells.length(rows.get(0).cells().get(column));
    Limits.requireMatrix(length, rows.size());
    double[] values = new double[Math.multiplyExact(length, rows.size())];
    for (int i = 0; i < rows.size(); i++) {
      int row = i;
      System.arraycopy(
          at(i, () -> Cells.bounds(rows.get(row).cells(), column, length)),
          0,
          values,
          i * length,
          length);
    }
    return new Catalog.Datum(new Layout(length, List.of(set)), values);
  }

  int[] places(String name, IndexSet target) {
    List<Label> labels = labels(source.required(name));
    return IntStream.range(0, rows.size())
        .map(i -> at(i, () -> target.place(labels.get(i).text())))
        .toArray();
  }

  Optional<Catalog.Datum> weights() {
    return Optional.ofNullable(origin.weight())
        .map(
            column -> {
              double[] weights = new double[rows.size()];
              Arrays.setAll(weights, i -> at(i, () -> Cells.weight(rows.get(i).cells(), column)));
              BadInputException.require(
                  rows.isEmpty() || Vectors.maxAbs(weights) > 0,
                  source.name(),
                  "its weights are all 0");
              return new Catalog.Datum(new Layout(1, List.of(set)), weights);
            });
  }

  void digest(Digest digest) {
    for (String column : new TreeSet<>(source.table().columns())) {
      digest.add(column);
      for (Rows.Row row : rows) {
        Cells.digest(row.cells().get(column), digest);
      }
    }
  }
}
