package equispark.job;

import equispark.data.Numbers;
import equispark.engine.Rows;
import equispark.formula.Scope;
import equispark.guard.BadInputException;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.table.Table;
import equispark.table.TableMembers;
import equispark.table.Wanted;
import java.io.Serializable;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a member of one formula from each row of a table.
 *
 * @param source the key and the file, for messages
 * @param columns those that the formula uses, in the order of its scenario
 * @param like gives all members their entry, name and weight
 * @param weight the column of the rows' own weights, if there is one
 */
record Scenarios<T extends MemberModel>(
    String source,
    List<Column> columns,
    FormulaReader.Maker<T> maker,
    Member<T> like,
    @Nullable String weight)
    implements TableMembers.Parser<T> {
  /** A column's name in the table, and the entries in each of its cells. */
  record Column(String name, int length) implements Serializable {}

  /**
   * An entry's table, with the column that each name of its formula stands for.
   *
   * @param weight the column of the rows' own weights, if there is one
   */
  record Binding(
      JobTable opened, Map<String, Column> columns, @Nullable String weight, Rows.Row first) {
    Scope scope(Formulas formulas) {
      Map<String, Integer> lengths = new LinkedHashMap<>();
      columns.forEach((name, column) -> lengths.put(name, column.length));
      return formulas.scope(lengths);
    }

    /** With only those columns. */
    JobTable table() {
      return opened.using(
          Stream.concat(columns.values().stream().map(Column::name), Stream.ofNullable(weight))
              .toList());
    }
  }

  static Binding bind(Section keys, Formulas formulas) {
    Set<String> used =
        new TreeSet<>(
            Scope.namesIn(
                texts(
                    keys.values().entrySet().stream()
                        .filter(key -> !List.of("scenarios", "name").contains(key.getKey()))
                        .map(Map.Entry::getValue)
                        .toList()),
                formulas.definitions()));
    JobTable opened =
        JobTable.open(
            keys,
            "scenarios",
            new Wanted(
                Stream.concat(used.stream(), Stream.of("id", "weight")).collect(Collectors.toSet()),
                Set.of("id"),
                false,
                true));
    Table whole = opened.table();
    BadInputException.require(whole.count() > 0, opened.name(), "has no rows");
    Rows.Row first = opened.naming(whole::first);
    Map<String, Column> columns = new LinkedHashMap<>();
    for (String name : used) {
      column(name, used, opened, formulas)
          .ifPresent(
              found ->
                  columns.put(name, new Column(found, Cells.length(first.given().get(found)))));
    }
    String weight =
        whole.names().stream().filter("weight"::equalsIgnoreCase).findFirst().orElse(null);
    return new Binding(opened, columns, weight, first);
  }

  /** The members of an entry with the key {@code scenarios}, of which a mean may be taken. */
  static <T extends MemberModel> Members<T> read(
      int id,
      Section keys,
      Formulas formulas,
      boolean averaged,
      Function<FormulaReader, FormulaReader.Maker<T>> compile) {
    Binding binding = formulas.binding(keys);
    JobTable opened = binding.opened;
    List<Column> columns = List.copyOf(binding.columns.values());
    return naming(
        keys,
        binding,
        () -> {
          double[] sample = opened.naming(() -> values(columns, binding.first, "its first row"));
          FormulaReader.Maker<T> maker =
              compile.apply(new FormulaReader(formulas, binding.scope(formulas), sample));
          BadInputException.require(
              !columns.isEmpty(),
              opened.name(),
              "the formula uses none of its columns, which are " + opened.columns());
          Member<T> like = MemberReader.member(id, keys, keys.build(() -> maker.make(sample)));
          JobTable table = binding.table();
          if (averaged) {
            table.requireClearWeights();
          }
          Members<T> members =
              table.members(
                  new Scenarios<>(opened.name(), columns, maker, like, binding.weight), true);
          table
              .files()
              .noteIds(
                  new Member<>(id, 0, like.given(), 1, null, like.model()).entry(), table.table());
          return members;
        });
  }

  /** A name that is not known may be meant as a column. */
  static <V> V naming(Section keys, Binding binding, Supplier<V> reading) {
    try {
      return reading.get();
    } catch (BadInputException e) {
      String columns =
          "; " + keys.text("scenarios") + " has the columns " + binding.opened.columns();
      throw e.kind() == BadInputException.Kind.UNKNOWN_NAME
          ? e.reworded(cause -> cause + columns)
          : e;
    }
  }

  static List<String> texts(@Nullable Object value) {
    Collection<?> parts =
        value instanceof Map<?, ?> map ? map.values() : value instanceof List<?> list ? list : null;
    return parts == null
        ? List.of(String.valueOf(value))
        : parts.stream().flatMap(part -> texts(part).stream()).toList();
  }

  /** The column of a name. One in other letter case serves if nothing else has the name. */
  private static Optional<String> column(
      String name, Set<String> used, JobTable table, Formulas formulas) {
    List<String> others =
        table.table().names().stream().filter(each -> !used.contains(each)).toList();
    List<String> similar = others.stream().filter(name::equalsIgnoreCase).toList();
    if (table.table().names().contains(name)) {
      BadInputException.require(
          !formulas.isOwn(name),
          table.name(),
          "its column " + name + " has the name of a variable or a definition");
      return Optional.of(name);
    } else if (similar.isEmpty() || formulas.isOwn(name) || Scope.isBuiltIn(name)) {
      Cells.nearly(name, others)
          .filter(near -> formulas.isDatum(name))
          .ifPresent(
              near -> {
                throw new BadInputException(
                    table.name(),
                    "its column "
                        + Numbers.quote(near)
                        + " seems meant for "
                        + name
                        + ", which comes from data, alike for every row; name the column "
                        + name
                        + ", or give the datum another name");
              });
      return Optional.empty();
    }
    BadInputException.require(
        similar.size() == 1 && !formulas.isDatum(name),
        table.name(),
        "its column "
            + similar.get(0)
            + " differs only in letter case from "
            + name
            + "; give them one name, or two that differ more");
    return Optional.of(similar.get(0));
  }

  private static double[] values(List<Column> columns, Rows.Row row, String name) {
    Map<String, Object> cells = row.cells();
    double[] values = new double[columns.stream().mapToInt(Column::length).sum()];
    int at = 0;
    try {
      for (Column column : columns) {
        System.arraycopy(
            Cells.finite(cells, column.name, column.length), 0, values, at, column.length);
        at += column.length;
      }
    } catch (BadInputException e) {
      throw e.in(row.place(name));
    }
    return values;
  }

  /** A row's weight, and then its scenario. */
  private double[][] numbers(long id, Rows.Row row) {
    try {
      return new double[][] {
        weight == null
            ? new double[] {1}
            : values(List.of(new Column(weight, 1)), row, "row " + id),
        values(columns, row, "row " + id)
      };
    } catch (BadInputException e) {
      throw e.in(source);
    }
  }

  @Override
  public void check(long id, Rows.Row row) {
    numbers(id, row);
  }

  @Override
  public Member<T> parse(long id, Rows.Row row) {
    double[][] numbers = numbers(id, row);
    try {
      return new Member<>(
          like.id(),
          id,
          like.given(),
          like.weight() * numbers[0][0],
          like.beta(),
          maker.make(numbers[1]));
    } catch (BadInputException e) {
      throw e.in(source + ": row " + id);
    }
  }
}
