package equispark.engine.spark;

import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import java.io.Serializable;
import java.util.List;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Members that live in an RDD and never pass through the driver.
 *
 * @param rows each member's position, from 0, and its bytes
 * @param ranges the same without a shuffle, if a task can read any run of them itself
 */
public record RddMembers<T extends MemberModel>(
    Supplier<JavaPairRDD<Long, byte[]>> rows,
    long count,
    Decoder<T> decoder,
    @Nullable Ranges<T> ranges)
    implements Members<T> {
  /** Opens a reader, which is then asked for one position after another. */
  @FunctionalInterface
  public interface Ranges<T extends MemberModel> extends Serializable {
    LongFunction<Supplier<Member<T>>> from(long first);
  }

  /** Makes a member on the executor that will hold it, so that bad data is reported from there. */
  @FunctionalInterface
  public interface Decoder<T extends MemberModel> extends Serializable {
    Member<T> decode(long position, byte[] bytes);
  }

  /** A member that is yet to learn its position. */
  @FunctionalInterface
  public interface Recipe<T extends MemberModel> extends Serializable {
    Member<T> make(long position);
  }

  /** Members in the order of an RDD, which must be the same each time that it is computed. */
  public static <S, T extends MemberModel> RddMembers<T> of(
      JavaRDD<S> items, org.apache.spark.api.java.function.Function<S, Recipe<T>> recipe) {
    return inOrder(
        items.map(item -> Envelope.seal(recipe.call(item))),
        items.count(),
        (position, bytes) -> Envelope.<Recipe<T>>open(bytes).make(position));
  }

  /** The members of several parts in turn. They stay off the driver if those of any part do. */
  public static <T extends MemberModel> Members<T> joined(List<Members<T>> parts) {
    List<Members.Indexed<T>> indexed =
        parts.stream()
            .filter(part -> part instanceof Members.Indexed)
            .map(part -> (Members.Indexed<T>) part)
            .toList();
    if (indexed.size() == parts.size() || parts.size() == 1) {
      return indexed.size() == parts.size() ? Members.joined(indexed) : parts.get(0);
    }
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(
            parts.stream()
                .filter(part -> part instanceof RddMembers)
                .map(part -> ((RddMembers<T>) part).rows.get().context())
                .findFirst()
                .orElseThrow());
    JavaPairRDD<Long, byte[]> all =
        JavaPairRDD.fromJavaRDD(context.<scala.Tuple2<Long, byte[]>>emptyRDD());
    TreeMap<Long, Decoder<T>> decoders = new TreeMap<>();
    long count = 0;
    for (Members<T> part : parts) {
      long first = count;
      count += part.count();
      if (part instanceof RddMembers<T> rdd) {
        all =
            all.union(
                rdd.rows.get().mapToPair(row -> new scala.Tuple2<>(first + row._1(), row._2())));
        decoders.put(first, rdd.decoder);
      } else {
        Members.Indexed<T> listed = (Members.Indexed<T>) part;
        long end = count;
        all =
            all.union(
                context
                    .parallelize(List.of(first), 1)
                    .flatMapToPair(
                        from ->
                            LongStream.range(from, end)
                                .mapToObj(position -> new scala.Tuple2<>(position, new byte[0]))
                                .iterator()));
        decoders.put(first, (position, bytes) -> listed.get(position));
      }
    }
    JavaPairRDD<Long, byte[]> union = all;
    return new RddMembers<>(
        () -> union,
        count,
        (position, bytes) ->
            decoders
                .floorEntry(position)
                .getValue()
                .decode(position - decoders.floorKey(position), bytes),
        null);
  }

  static <T extends MemberModel> RddMembers<T> inOrder(
      JavaRDD<byte[]> rows, long count, Decoder<T> decoder) {
    JavaPairRDD<Long, byte[]> numbered = numbered(rows);
    return new RddMembers<>(() -> numbered, count, decoder, null);
  }

  static JavaPairRDD<Long, byte[]> numbered(JavaRDD<byte[]> rows) {
    return rows.zipWithIndex().mapToPair(scala.Tuple2::swap);
  }
}
