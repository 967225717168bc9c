package equispark.table;

import equispark.engine.Rows;
import equispark.engine.spark.RowMembers;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a member of each row of a table, in the order of their ids if they have any. */
public final class TableMembers {
  /** Turns a row into a member. */
  @FunctionalInterface
  public interface Parser<T extends MemberModel> extends Serializable {
    /** With the row's id, or its position if ids do not order the table. */
    Member<T> parse(long id, Rows.Row row);

    /** Finds what {@link #parse} would refuse. */
    default void check(long id, Rows.Row row) {
      parse(id, row);
    }
  }

  private final Table table;
  private final Ids ids;
  private final boolean ordered;

  public TableMembers(Table given, boolean byId) {
    ordered = byId && given.names().contains(Ids.COLUMN) && ids(given).orders();
    table =
        !ordered
            ? given
            : new Table(
                given.parts().stream()
                    .sorted(Comparator.comparingLong(part -> part.ids().least()))
                    .toList(),
                Stream.concat(given.columns().stream(), Stream.of(Ids.COLUMN))
                    .collect(Collectors.toSet()),
                given.opener());
    ids = ids(table);
  }

  private static Ids ids(Table table) {
    return table.parts().stream().map(Table.Part::ids).reduce(Ids.NONE, Ids::and);
  }

  /** Its column of ids, if that holds words, which leave the rows numbered from 0. */
  public Optional<Table> words() {
    return Optional.of(table)
        .filter(all -> !ordered && all.names().contains(Ids.COLUMN))
        .map(all -> all.select(List.of(Ids.COLUMN)));
  }

  /** A row with a fault has none, and is told of before any member is made. */
  private static long idOf(Rows.Row row) {
    return Ids.of(row.given().get(Ids.COLUMN)).orElse(Long.MIN_VALUE);
  }

  private static BadInputException repeated(long id) {
    return new BadInputException(Ids.COLUMN, id + " stands in more than one row");
  }

  /** A row with the least key that several have, found by the executors if they are given. */
  public static Optional<Rows.Row> repeated(
      Table table, RowMembers.Key key, @Nullable SparkRuntime spark) {
    Optional<Long> found;
    if (spark != null) {
      found = new RowMembers(spark, table.starts()).repeated(table.sharedBy(spark), key);
    } else {
      try (Rows.Cursor cursor = table.from(0)) {
        long[] keys =
            LongStream.range(0, table.count())
                .map(position -> key.of(position, cursor.next()))
                .sorted()
                .toArray();
        found =
            IntStream.range(1, keys.length)
                .filter(i -> keys[i - 1] == keys[i])
                .mapToObj(i -> keys[i])
                .findFirst();
      }
    }
    try (Rows.Cursor cursor = table.from(0)) {
      for (long position = 0; found.isPresent() && position < table.count(); position++) {
        Rows.Row row = cursor.next();
        if (key.of(position, row) == found.get()) {
          return Optional.of(row);
        }
      }
    }
    return Optional.empty();
  }

  /** Reads the rows here. They become members where those are needed. */
  public <T extends MemberModel> Parsed<T> onDriver(Parser<T> parser) {
    List<Rows.Row> rows = new ArrayList<>(table.rows());
    if (ordered && !ids.rising()) {
      rows.forEach(Rows.Row::cells);
      rows.sort(Comparator.comparingLong(TableMembers::idOf));
      for (int i = 1; i < rows.size(); i++) {
        if (idOf(rows.get(i - 1)) == idOf(rows.get(i))) {
          throw repeated(idOf(rows.get(i)));
        }
      }
    }
    return new Parsed<>(
        IntStream.range(0, rows.size()).mapToLong(i -> ordered ? idOf(rows.get(i)) : i).toArray(),
        rows,
        parser);
  }

  /** Rows that become members where they are needed. */
  public record Parsed<T extends MemberModel>(long[] ids, List<Rows.Row> rows, Parser<T> parser)
      implements Members.Indexed<T> {
    /** Refuses the first bad row. */
    public void check() {
      for (int i = 0; i < ids.length; i++) {
        parser.check(ids[i], rows.get(i));
      }
    }

    @Override
    public long count() {
      return ids.length;
    }

    @Override
    public Member<T> get(long index) {
      return parser.parse(ids[(int) index], rows.get((int) index));
    }
  }

  /** Leaves the rows to the executors. The table must have some. */
  public <T extends MemberModel> Members<T> onExecutors(SparkRuntime spark, Parser<T> parser) {
    Table shared = table.sharedBy(spark);
    RowMembers members = new RowMembers(spark, shared.starts());
    boolean byId = ordered;
    RowMembers.Parser<T> numbered =
        (position, row) -> parser.parse(byId ? idOf(row) : position, row);
    if (!ordered || ids.rising()) {
      return members.inOrder(
          shared, shared.parts().stream().allMatch(part -> part.contents().shared), numbered);
    }
    members
        .fault(shared)
        .ifPresent(
            fault -> {
              throw new BadInputException(fault);
            });
    members
        .repeated(shared.select(List.of(Ids.COLUMN)), (position, row) -> idOf(row))
        .ifPresent(
            id -> {
              throw repeated(id);
            });
    return members.sorted(shared, (position, row) -> idOf(row), ids.least(), ids.most(), numbered);
  }
}
