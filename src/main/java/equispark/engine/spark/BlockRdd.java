package equispark.engine.spark;

import equispark.engine.Block;
import equispark.engine.BlockLayout;
import equispark.engine.Footprint;
import equispark.engine.Load;
import equispark.guard.Pulse;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Scenario;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FlatMapFunction2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.KnownSizeEstimation;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Builds the RDD of blocks: each partition holds a run of consecutive blocks. */
final class BlockRdd {
  /**
   * How executors get one kind of members: by number, from their own range of a table, or from rows
   * that come through a shuffle.
   */
  sealed interface Source<T extends MemberModel> extends Serializable {
    static <T extends MemberModel> Source<T> of(Members<T> members) {
      return members instanceof RddMembers<T> rdd
          ? rdd.ranges() == null
              ? new Shuffled<>(rdd.count(), rdd.decoder())
              : new Ranged<>(rdd.count(), rdd.ranges())
          : new Numbered<>((Members.Indexed<T>) members);
    }

    /** Takes the block's rows at once, so that a bad member cannot leave some behind. */
    Supplier<List<Member<T>>> members(
        BlockLayout layout, int block, Iterator<Tuple2<Long, byte[]>> sorted);
  }

  private record Numbered<T extends MemberModel>(Members.Indexed<T> indexed) implements Source<T> {
    @Override
    public Supplier<List<Member<T>>> members(
        BlockLayout layout, int block, Iterator<Tuple2<Long, byte[]>> sorted) {
      return () -> layout.members(block, indexed);
    }
  }

  /** Each task opens its own copy, and asks for consecutive blocks. */
  private static final class Ranged<T extends MemberModel> implements Source<T> {
    private static final long serialVersionUID = 1L;
    private final long count;
    private final RddMembers.Ranges<T> ranges;
    private transient @Nullable LongFunction<Supplier<Member<T>>> reader;

    Ranged(long count, RddMembers.Ranges<T> ranges) {
      this.count = count;
      this.ranges = ranges;
    }

    @Override
    public Supplier<List<Member<T>>> members(
        BlockLayout layout, int block, Iterator<Tuple2<Long, byte[]>> sorted) {
      long first = BlockLayout.first(block, count, layout.blocks());
      reader = reader == null ? ranges.from(first) : reader;
      List<Supplier<Member<T>>> rows =
          LongStream.range(first, BlockLayout.first(block + 1, count, layout.blocks()))
              .mapToObj(reader)
              .toList();
      return () -> rows.stream().map(Supplier::get).toList();
    }
  }

  private record Shuffled<T extends MemberModel>(long count, RddMembers.Decoder<T> decoder)
      implements Source<T> {
    @Override
    public Supplier<List<Member<T>>> members(
        BlockLayout layout, int block, Iterator<Tuple2<Long, byte[]>> sorted) {
      long first = BlockLayout.first(block, count, layout.blocks());
      long end = BlockLayout.first(block + 1, count, layout.blocks());
      List<byte[]> rows = new ArrayList<>();
      for (long position = first; position < end; position++) {
        Tuple2<Long, byte[]> row = sorted.hasNext() ? sorted.next() : null;
        if (row == null || (row._1() & 0xFFFFFFFFL) != position) {
          throw new IllegalStateException("the members changed while they were being read");
        }
        rows.add(row._2());
      }
      return () ->
          IntStream.range(0, rows.size())
              .mapToObj(i -> decoder.decode(first + i, rows.get(i)))
              .toList();
    }
  }

  /** What executors need to make blocks. */
  record Sources(
      FeasibleSet set,
      BlockLayout layout,
      int partitions,
      Footprint footprint,
      Source<Equilibrium> equilibria,
      Source<Mapping> maps,
      Source<Scenario> rows,
      long rowBytes)
      implements Serializable {}

  /** A block as Spark caches it. Its size counts the factors that it will grow. */
  record Cached(Block block, FeasibleSet set, long estimatedSize) implements KnownSizeEstimation {}

  private BlockRdd() {}

  static Sources sources(Load load, int partitions, Footprint footprint) {
    return new Sources(
        load.set(),
        load.layout(),
        partitions,
        footprint,
        Source.of(load.equilibria()),
        Source.of(load.maps()),
        Source.of(load.rows()),
        load.rowBytes());
  }

  static JavaRDD<Cached> of(
      JavaSparkContext context, Load load, Sources sources, Broadcast<byte[]> sealed) {
    int partitions = sources.partitions();
    JavaRDD<Integer> numbers =
        context.parallelize(IntStream.range(0, partitions).boxed().toList(), partitions);
    if (Stream.of(sources.equilibria(), sources.maps(), sources.rows())
        .noneMatch(Shuffled.class::isInstance)) {
      return numbers.mapPartitions(
          number -> blocks(sealed, number.next(), Collections.emptyIterator()));
    }
    JavaPairRDD<Long, byte[]> rows =
        JavaPairRDD.fromJavaRDD(context.<Tuple2<Long, byte[]>>emptyRDD());
    int blocks = sources.layout().blocks();
    for (Members<?> kind : List.of(load.equilibria(), load.maps(), load.rows())) {
      if (kind instanceof RddMembers<?> members && members.ranges() == null) {
        rows = rows.union(keyed(members, blocks, kind.equals(load.maps()) ? 1 : 0));
      }
    }
    FlatMapFunction2<Iterator<Integer>, Iterator<Tuple2<Long, byte[]>>, Cached> assemble =
        (number, sorted) -> blocks(sealed, number.next(), sorted);
    return numbers.zipPartitions(
        rows.repartitionAndSortWithinPartitions(new ByBlock(blocks, partitions)), assemble);
  }

  /** Keys sort by block, then kind, then position; the position takes the lower 32 bits. */
  private static JavaPairRDD<Long, byte[]> keyed(RddMembers<?> members, int blocks, int kind) {
    long count = members.count();
    return members
        .rows()
        .get()
        .mapToPair(
            row ->
                new Tuple2<>(
                    (2L * BlockLayout.partOf(row._1(), count, blocks) + kind) << 32 | row._1(),
                    row._2()));
  }

  private static Iterator<Cached> blocks(
      Broadcast<byte[]> sealed, int partition, Iterator<Tuple2<Long, byte[]>> sorted) {
    Sources sources = Envelope.open(sealed.value());
    BlockLayout layout = sources.layout();
    String left = TaskContext.get().getLocalProperty(Deadline.SECONDS);
    double end =
        System.nanoTime() / 1e9
            + (left == null ? Double.POSITIVE_INFINITY : Double.parseDouble(left));
    return IntStream.range(
            (int) BlockLayout.first(partition, layout.blocks(), sources.partitions()),
            (int) BlockLayout.first(partition + 1, layout.blocks(), sources.partitions()))
        .mapToObj(
            index -> {
              Block block =
                  Pulse.within(
                      end - System.nanoTime() / 1e9,
                      activity -> {},
                      () ->
                          Block.load(
                              index,
                              sources.equilibria().members(layout, index, sorted),
                              sources.maps().members(layout, index, sorted),
                              sources.rows().members(layout, index, sorted)));
              long bytes =
                  block.bytes(sources.footprint()) + block.rows().size() * sources.rowBytes();
              return new Cached(block, sources.set(), bytes);
            })
        .iterator();
  }

  private static final class ByBlock extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final int blocks;
    private final int partitions;

    ByBlock(int blocks, int partitions) {
      this.blocks = blocks;
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return BlockLayout.partOf((Long) key >>> 33, blocks, partitions);
    }
  }
}
