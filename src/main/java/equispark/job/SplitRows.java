package equispark.job;

import equispark.engine.Rows;
import equispark.formula.Catalog;
import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import equispark.label.Label;
import equispark.label.Layout;
import equispark.linalg.Vectors;
import equispark.problem.Member;
import equispark.problem.Members;
import equispark.problem.Scenario;
import equispark.table.TableMembers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a split set. It hands out places in a row's data as formulas ask for columns, and
 * then makes the rows. A table stays with the executors, unless data from elsewhere is matched to
 * its labels.
 */
final class SplitRows {
  /** While the formulas are read, a row may have so many numbers. */
  private static final int WIDEST = 1_000_000;

  /** Fills some places of a row's data. */
  @FunctionalInterface
  private interface Field extends Serializable {
    double[] of(long position, String label, Map<String, Object> cells);
  }

  private final IndexSet set;
  private final boolean averaged;
  private final boolean weighted;

  /** One of the two: the table, or the labels that the driver holds. */
  private final @Nullable SetSource table;

  private final @Nullable IndexSet held;
  private final List<Field> fields = new ArrayList<>();
  private final Map<String, Catalog.Datum> allotted = new HashMap<>();
  private int used;
  private int width = WIDEST;

  /** The first number of a row is its weight. */
  private SplitRows(
      String name,
      @Nullable SetSource table,
      @Nullable IndexSet held,
      boolean averaged,
      @Nullable Field weight) {
    weighted = weight != null;
    set = IndexSet.ofRow(name, held != null ? held.type() : Objects.requireNonNull(table).type());
    this.table = table;
    this.held = held;
    this.averaged = averaged;
    allot(
        "",
        new Layout(1, List.of(set)),
        weight != null ? weight : (position, label, cells) -> new double[] {1});
  }

  static SplitRows of(String name, SetSource table, boolean averaged) {
    String column = table.weight();
    return new SplitRows(
        name,
        table,
        null,
        averaged,
        column == null
            ? null
            : (position, label, cells) -> new double[] {Cells.weight(cells, column)});
  }

  static SplitRows of(IndexSet held, double @Nullable [] weights) {
    return new SplitRows(
        held.name(),
        null,
        held,
        false,
        weights == null
            ? null
            : (position, label, cells) -> new double[] {weights[(int) position]});
  }

  Catalog.Split split() {
    return new Catalog.Split(
        set, held != null ? held.size() : table().table().count(), width, averaged);
  }

  /** The set with all its labels, if the driver holds it. */
  Optional<IndexSet> held() {
    return Optional.ofNullable(held);
  }

  /** Its table, if the executors read it. */
  Optional<SetSource> source() {
    return Optional.ofNullable(table);
  }

  private JobTable table() {
    return Objects.requireNonNull(table).table();
  }

  private Catalog.Datum allot(String key, Layout layout, Field field) {
    return allotted.computeIfAbsent(
        key,
        none -> {
          BadInputException.require(
              used + layout.length() <= width,
              set.name(),
              "a row has more numbers than the limit of " + WIDEST);
          fields.add(field);
          used += layout.length();
          return new Catalog.Datum(layout, new double[0], used - layout.length());
        });
  }

  /** Of a table that has them. */
  Optional<Catalog.Datum> weights() {
    return Optional.ofNullable(allotted.get("")).filter(weights -> weighted);
  }

  /** A column of the table, or the labels as numbers. */
  Catalog.Datum numbers(String name) {
    if (name.equals(set.name())) {
      requireLabels();
      return allot(
          "label",
          new Layout(1, List.of(set)),
          (position, label, cells) -> new double[] {Cells.number(label)});
    }
    String column = table().required(name);
    int length = Cells.length(table().naming(() -> table().table().first().cells()).get(column));
    return allot(
        "column " + column,
        new Layout(length, List.of(set)),
        (position, label, cells) -> Cells.bounds(cells, column, length));
  }

  private void requireLabels() {
    String doubt = table == null ? "" : table.doubt(set.name());
    if (!doubt.isEmpty()) {
      throw new BadInputException(doubt);
    } else if (held != null) {
      held.requireLabels();
    }
  }

  Catalog.Datum choice(String name, IndexSet target) {
    String column = name.equals(set.name()) ? null : table().required(name);
    if (column == null) {
      requireLabels();
    }
    return allot(
        target + " = " + name,
        new Layout(1, List.of(target, set)),
        (position, label, cells) ->
            Vectors.unit(
                target.size(),
                target.place(column == null ? label : Cells.label(cells, column).text())));
  }

  Catalog.Datum choice(String name, IndexSet target, int[] places) {
    return allot(
        target + " = " + name,
        new Layout(1, List.of(target, set)),
        (position, label, cells) -> Vectors.unit(target.size(), places[(int) position]));
  }

  /** One row's part of data that the driver holds. */
  Catalog.Datum part(String key, Catalog.Datum whole) {
    List<IndexSet> over =
        whole.layout().over().stream().map(each -> each.equals(held) ? set : each).toList();
    return part(key, new Layout(whole.layout().size(), over), whole.values());
  }

  /** The same by the layout of one row. */
  Catalog.Datum part(String key, Layout layout, double[] values) {
    BadInputException.require(
        table == null || table.labels() == null || table.table().table().isOrdered(),
        key,
        "goes by position, but a folder or a DataFrame has no order of rows; make it a column of "
            + set);
    int inner =
        new Layout(layout.size(), layout.over().subList(0, layout.over().indexOf(set))).length();
    int rows = (int) split().rows();
    int length = layout.length();
    return allot(
        "data " + key,
        layout,
        (position, label, cells) ->
            Vectors.of(
                length, e -> values[e % inner + inner * ((int) position + rows * (e / inner))]));
  }

  /** Makes a row's member. It holds nothing of the reader. */
  private record Maker(List<Field> fields, int width, String source, @Nullable String labels)
      implements TableMembers.Parser<Scenario> {
    Member<Scenario> make(long position, Label label, Map<String, Object> cells) {
      double[] data = new double[width];
      int at = 0;
      for (Field field : fields) {
        double[] own = field.of(position, label.text(), cells);
        System.arraycopy(own, 0, data, at, own.length);
        at += own.length;
      }
      return new Member<>(0, new Scenario(label, data));
    }

    @Override
    public Member<Scenario> parse(long position, Rows.Row row) {
      try {
        Map<String, Object> cells = row.cells();
        return make(
            position, labels == null ? Label.of(position + 1) : Cells.label(cells, labels), cells);
      } catch (BadInputException e) {
        throw e.in(
            row.fault().isEmpty() ? source + ": " + row.place("row " + (position + 1)) : source);
      }
    }

    @Override
    public void check(long position, Rows.Row row) {
      // Making a row costs no more than checking it, and the first round does so.
    }
  }

  private record Held(IndexSet set, Maker maker) implements Members.Indexed<Scenario> {
    @Override
    public long count() {
      return set.size();
    }

    @Override
    public Member<Scenario> get(long index) {
      return maker.make(index, set.at((int) index), Map.of());
    }
  }

  /** The rows, with just the numbers that have been asked for. No more may be after this. */
  Members<Scenario> scenarios() {
    width = used;
    if (held != null) {
      return new Held(held, new Maker(List.copyOf(fields), width, "", null));
    }
    String labels = Objects.requireNonNull(table).labels();
    if (labels != null) {
      table().requireDistinct(labels);
    }
    return table().members(new Maker(List.copyOf(fields), width, table().name(), labels), false);
  }
}
