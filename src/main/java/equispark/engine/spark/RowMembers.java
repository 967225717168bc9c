package equispark.engine.spark;

import equispark.engine.Rows;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.TaskCompletionListener;
import scala.Tuple2;

/** Members that the executors make of a table's rows. */
public final class RowMembers {
  /** Makes the member at a position. */
  @FunctionalInterface
  public interface Parser<T extends MemberModel> extends Serializable {
    Member<T> parse(long position, Rows.Row row);
  }

  /** Gives a row's id, or the like. */
  @FunctionalInterface
  public interface Key extends Serializable {
    long of(long position, Rows.Row row);
  }

  /** Does something with a row and its position. */
  @FunctionalInterface
  private interface Visit<V> extends Serializable {
    V at(long position, Rows.Row row);
  }

  private final JavaSparkContext context;
  private final long[] starts;

  /**
   * For one table.
   *
   * @param starts the positions that part it into tasks when it is read once, and its end
   */
  public RowMembers(SparkRuntime spark, long[] starts) {
    context = JavaSparkContext.fromSparkContext(spark.context());
    this.starts = starts;
  }

  /** A cursor that the end of the task closes. */
  static Rows.Cursor open(Rows rows, long first) {
    Rows.Cursor cursor = rows.from(first);
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> cursor.close());
    return cursor;
  }

  private <V> JavaRDD<V> read(Rows rows, Visit<V> visit) {
    long[] ends = starts;
    return context
        .parallelize(IntStream.range(1, ends.length).boxed().toList(), ends.length - 1)
        .flatMap(
            i -> {
              Rows.Cursor cursor = open(rows, ends[i - 1]);
              return LongStream.range(ends[i - 1], ends[i])
                  .mapToObj(position -> visit.at(position, cursor.next()))
                  .iterator();
            });
  }

  /**
   * In the order of the rows.
   *
   * @param ranged whether each task may read its own rows, so that nothing is shuffled
   */
  public <T extends MemberModel> Members<T> inOrder(Rows rows, boolean ranged, Parser<T> parser) {
    RddMembers.Ranges<T> ranges =
        first -> {
          Rows.Cursor cursor = open(rows, first);
          return position -> {
            Rows.Row row = cursor.next();
            return () -> parser.parse(position, row);
          };
        };
    return new RddMembers<>(
        () ->
            read(rows, (position, row) -> new Tuple2<>(position, PackedRow.pack(row)))
                .mapToPair(pair -> pair),
        rows.count(),
        decoder(parser),
        ranged ? ranges : null);
  }

  private static <T extends MemberModel> RddMembers.Decoder<T> decoder(Parser<T> parser) {
    return (position, bytes) -> parser.parse(position, PackedRow.unpack(bytes));
  }

  /** The least id that stands in more than one row. */
  public Optional<Long> repeated(Rows ids, Key key) {
    int groups = Math.max(context.defaultParallelism(), (int) (ids.count() >> 22));
    // Each task sends one array to each group, since a record for each row would cost more than the
    // row.
    return read(ids, key::of)
        .mapPartitionsToPair(
            keys -> {
              List<LongStream.Builder> parts =
                  Stream.generate(LongStream::builder).limit(groups).toList();
              keys.forEachRemaining(id -> parts.get(Math.floorMod(id, groups)).add(id));
              return IntStream.range(0, groups)
                  .mapToObj(g -> new Tuple2<>(g, parts.get(g).build().toArray()))
                  .iterator();
            })
        .partitionBy(new HashPartitioner(groups))
        .values()
        .mapPartitions(
            parts -> {
              LongStream.Builder all = LongStream.builder();
              parts.forEachRemaining(part -> Arrays.stream(part).forEach(all));
              long[] keys = all.build().sorted().toArray();
              return IntStream.range(1, keys.length)
                  .filter(i -> keys[i - 1] == keys[i])
                  .limit(1)
                  .mapToObj(i -> keys[i])
                  .iterator();
            })
        .collect()
        .stream()
        .min(Comparator.naturalOrder());
  }

  /** The first fault of any row. */
  public Optional<String> fault(Rows rows) {
    return read(rows, (position, row) -> row.fault())
        .filter(fault -> !fault.isEmpty())
        .take(1)
        .stream()
        .findFirst();
  }

  /** In the order of their ids, which differ and lie between two. */
  public <T extends MemberModel> Members<T> sorted(
      Rows rows, Key key, long least, long most, Parser<T> parser) {
    JavaPairRDD<Long, byte[]> packed =
        read(rows, (position, row) -> new Tuple2<>(key.of(position, row), PackedRow.pack(row)))
            .mapToPair(pair -> pair);
    // Ids without gaps are positions already, which saves sorting the data.
    return most - least == rows.count() - 1
        ? new RddMembers<>(
            () -> packed.mapToPair(row -> new Tuple2<>(row._1() - least, row._2())),
            rows.count(),
            decoder(parser),
            null)
        : RddMembers.inOrder(packed.sortByKey().values(), rows.count(), decoder(parser));
  }
}
