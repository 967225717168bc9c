package equispark.engine.spark;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.StorageStatus;

/** What a running Spark application has to work with. */
final class Cluster {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

  /** The heap that Spark keeps for itself before it shares out the rest. */
  private static final double RESERVED_BYTES = 300 << 20;

  private static final int MOST_OVERFLOW = 20;

  /** The application that has had its wait. */
  private static volatile String awaited = "";

  private Cluster() {}

  /**
   * The cores, once executors have stopped arriving. A standalone cluster starts jobs before any
   * has registered, and members that are cached on the first would stay there.
   */
  static int awaitCores(SparkContext spark) {
    long start = System.nanoTime();
    boolean young =
        System.currentTimeMillis() - spark.startTime() < 30_000
            && !spark.applicationId().equals(awaited);
    long changed = start;
    int seen = 0;
    while (!spark.isLocal()
        && young
        && System.nanoTime() - start < PATIENCE_NANOS
        && (seen == 0 || System.nanoTime() - changed < QUIET_NANOS)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      if (executors(spark) != seen) {
        seen = executors(spark);
        changed = System.nanoTime();
      }
    }
    awaited = spark.applicationId();
    return spark.defaultParallelism();
  }

  static int executors(SparkContext spark) {
    return stores(spark).size();
  }

  /** A warning if the members take more than the executors can cache. */
  static Optional<String> memoryAdvice(SparkContext spark, long bytes) {
    List<StorageStatus> stores = stores(spark);
    double room = stores.stream().mapToDouble(StorageStatus::maxMem).sum();
    // Partitions do not pack perfectly, and tasks borrow from the cache.
    double wanted = 1.3 * bytes;
    if (wanted <= room || stores.isEmpty()) {
      return Optional.empty();
    }
    double share = spark.getConf().getDouble("spark.memory.fraction", 0.6);
    long megabytes =
        (long) Math.ceil((wanted / stores.size() / share + RESERVED_BYTES) / (1 << 20));
    return Optional.of(
        "the members take about "
            + Text.bytes((double) bytes)
            + " of memory and Spark's cache holds "
            + Text.bytes(room)
            + ", so some are made again in every round, which is slow; "
            + (spark.isLocal() ? "--driver-memory " : "--executor-memory ")
            + megabytes
            + "m would fit them");
  }

  /**
   * Refuses members that are so far beyond the cache that every round would make nearly all of them
   * again.
   */
  static void requireRoom(SparkContext spark, double bytes, String where) {
    List<StorageStatus> stores = stores(spark);
    double room =
        stores.stream().mapToDouble(StorageStatus::maxMem).average().orElse(0)
            * Math.max(
                stores.size(),
                spark.isLocal() ? 0 : spark.getConf().getInt("spark.executor.instances", 0));
    boolean growing =
        room == 0 || spark.getConf().getBoolean("spark.dynamicAllocation.enabled", false);
    BadInputException.requireRoom(
        growing || bytes <= MOST_OVERFLOW * room,
        where,
        "its members need about "
            + Text.bytes(bytes)
            + ", over the limit of "
            + MOST_OVERFLOW
            + " times Spark's cache of "
            + Text.bytes(room)
            + "; the executors together need about "
            + Text.bytes(2.2 * bytes)
            + " of memory");
  }

  private static List<StorageStatus> stores(SparkContext spark) {
    return Arrays.stream(SparkEnv.get().blockManager().master().getStorageStatus())
        .filter(store -> spark.isLocal() || !store.blockManagerId().isDriver())
        .toList();
  }
}
