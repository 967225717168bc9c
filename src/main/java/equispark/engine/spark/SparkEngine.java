package equispark.engine.spark;

import equispark.engine.BlockLayout;
import equispark.engine.Engine;
import equispark.engine.Footprint;
import equispark.engine.Load;
import equispark.engine.PartialAnswer;
import equispark.engine.Round;
import equispark.engine.Usage;
import equispark.guard.Pulse;
import equispark.guard.Text;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.RDDInfo;
import org.apache.spark.storage.StorageLevel;
import org.slf4j.LoggerFactory;

/**
 * Runs a round as one Spark job: broadcast the point, visit the cached partitions, and merge their
 * answers in order on the driver. Spark's own reductions merge as tasks finish, which would make
 * the bits depend on timing.
 *
 * <p>Blocks are cached as objects in memory only. A lost or evicted partition is made again from
 * its lineage, without its warm starts.
 */
public final class SparkEngine implements Engine {
  /** Spark caches a partition whole or not at all, so large problems get more of them. */
  private static final double PARTITION_BYTES = 512e6;

  /** Making the members again pays once the cores have grown by this factor. */
  private static final double GROWTH = 1.4;

  private final JavaSparkContext context;
  private final Load load;
  private final BlockLayout layout;
  private final int partitions;
  private final Footprint footprint;
  private final RoundJobs jobs;
  private Dealt dealt;
  private Usage usage;

  /** The blocks as they were dealt among some cores. */
  private record Dealt(int cores, Broadcast<byte[]> sources, JavaRDD<BlockRdd.Cached> blocks) {}

  /**
   * An engine on a context that stays the caller's.
   *
   * @param partitions how many, or 0 to choose by the cores and the size of the data
   * @param footprint what the method will keep beside the members
   */
  public SparkEngine(SparkContext spark, Load load, int partitions, Footprint footprint) {
    layout = load.layout();
    context = JavaSparkContext.fromSparkContext(spark);
    this.load = load;
    this.partitions = partitions;
    this.footprint = footprint;
    jobs = new RoundJobs(spark.getConf());
    dealt = deal(Cluster.awaitCores(spark));
    usage = counted(new Usage(0, 0, 0, 0, 0));
  }

  private Usage counted(Usage before) {
    return new Usage(
        Math.min(dealt.cores, dealt.blocks.getNumPartitions()),
        Cluster.executors(context.sc()),
        before.rounds(),
        before.seconds(),
        before.taskSeconds());
  }

  private Dealt deal(int cores) {
    int waves = (int) Math.max(1, Math.ceil(layout.bytes() / PARTITION_BYTES / cores));
    int count = (int) Math.min(layout.blocks(), partitions > 0 ? partitions : (long) waves * cores);
    BlockRdd.Sources described = BlockRdd.sources(load, count, footprint);
    Broadcast<byte[]> sources = context.broadcast(Envelope.seal(described));
    return new Dealt(
        cores,
        sources,
        BlockRdd.of(context, load, described, sources)
            .setName("Equispark members")
            .persist(StorageLevel.MEMORY_ONLY()));
  }

  /** Cached blocks stay where they are, so executors that come late get work only by a new deal. */
  private void followGrowth() {
    int cores = context.defaultParallelism();
    if (cores >= GROWTH * dealt.cores
        && dealt.cores < (partitions > 0 ? partitions : layout.blocks())) {
      close();
      dealt = deal(cores);
      usage = counted(usage);
    }
  }

  @Override
  public <R extends Serializable> R run(Round<R> round) {
    long start = System.nanoTime();
    followGrowth();
    Broadcast<byte[]> sent =
        context.broadcast(Envelope.seal(new RoundJobs.Order<>(round, Pulse.secondsLeft())));
    byte[][] answers;
    Deadline deadline = new Deadline(context.sc());
    try {
      answers = jobs.run(dealt.blocks, sent, round);
    } catch (Exception e) {
      Pulse.beat();
      // Scala throws the checked SparkException without declaring it.
      throw new IllegalStateException("Spark could not finish a round: " + Text.cause(e), e);
    } finally {
      deadline.close();
      release(sent::destroy);
    }
    PartialAnswer<R> whole = RoundJobs.join(round, Arrays.stream(answers));
    usage = usage.plus(start, whole);
    return whole.answer(round);
  }

  @Override
  public List<String> advice(long bytes) {
    int cached =
        Arrays.stream(context.sc().getRDDStorageInfo())
            .filter(info -> info.id() == dealt.blocks.id())
            .mapToInt(RDDInfo::numCachedPartitions)
            .sum();
    return cached >= dealt.blocks.getNumPartitions()
        ? List.of()
        : Cluster.memoryAdvice(context.sc(), bytes).stream().toList();
  }

  @Override
  public String name() {
    return "spark";
  }

  @Override
  public Usage usage() {
    return usage;
  }

  /** Waits only in this process: a straggling task on an executor can hold a block for minutes. */
  @Override
  public void close() {
    release(() -> dealt.blocks.unpersist(context.isLocal()));
    release(dealt.sources::destroy);
  }

  /** Memory that could not be freed goes with the application, and must not cost the answer. */
  private void release(Runnable action) {
    try {
      if (!context.sc().isStopped()) {
        action.run();
      }
    } catch (Exception e) {
      LoggerFactory.getLogger(SparkEngine.class).warn("Spark did not free some memory", e);
    }
  }
}
