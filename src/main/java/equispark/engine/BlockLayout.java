package equispark.engine;

import equispark.guard.Pulse;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Problem;
import equispark.problem.RowLevel;
import java.io.Serializable;
import java.util.List;
import java.util.stream.LongStream;

/**
 * How members are dealt into blocks: by their numbers alone, never by the engine or the cluster.
 *
 * @param equilibria or the rows of a split set
 * @param bytes about the heap of all blocks
 */
public record BlockLayout(long equilibria, long maps, int blocks, double bytes)
    implements Serializable {
  /** Enough blocks to share among cores, even when members are few. */
  private static final int LEAST_BLOCKS = 64;

  /** A block is about this many matrix entries, so that a visit outweighs its merge. */
  private static final int BLOCK_ENTRIES = 1 << 17;

  /** Members with more variables than this are taken to be sparse, with rows no longer. */
  private static final int DENSE_ROW = 1000;

  /** A block of a split set has at most so many rows, and about so many unknowns. */
  private static final int MOST_LANES = 256;

  private static final int BLOCK_UNKNOWNS = 1 << 17;

  /** Fewer lanes do not pay for a loop, so a small model has few blocks. */
  private static final int LEAST_LANES = 96;

  private static final int WANTED_BLOCKS = 16;

  public static BlockLayout of(RowLevel rows) {
    long count = rows.split().rows();
    long room = Math.min(MOST_LANES, BLOCK_UNKNOWNS / (1 + rows.unknowns()));
    long lanes = Math.max(1, Math.min(room, Math.max(LEAST_LANES, count / WANTED_BLOCKS)));
    long blocks = Math.min(count, (count + 2 * lanes - 1) / (2 * lanes) * 2);
    return new BlockLayout(count, 0, (int) blocks, (double) rows.bytes() * count);
  }

  public static BlockLayout of(Problem problem) {
    long n = problem.equilibria().count();
    long most = Math.max(1, Math.max(n, problem.maps().count()));
    long m = problem.dimension();
    long size = Math.max(1, Math.min(256, BLOCK_ENTRIES / (m * m)));
    long wanted = Math.max((n + size - 1) / size, (most + 255) / 256);
    long least = Math.min(LEAST_BLOCKS, Math.max(n, (most + 15) / 16));
    return new BlockLayout(
        n,
        problem.maps().count(),
        (int) Math.min(1 << 22, Math.max(wanted, least)),
        20.0 * n * Math.min(m, DENSE_ROW) * (m + 2));
  }

  /** The first of {@code count} items in a part, when they are cut evenly into {@code parts}. */
  public static long first(long part, long count, long parts) {
    return (part * count + parts - 1) / parts;
  }

  /** The part that holds an item: the inverse of {@link #first}. */
  public static int partOf(long item, long count, long parts) {
    return (int) (item * parts / count);
  }

  /** The members of one block. */
  public <T extends MemberModel> List<Member<T>> members(int block, Members.Indexed<T> source) {
    long count = source.count();
    return LongStream.range(first(block, count, blocks), first(block + 1, count, blocks))
        .mapToObj(
            index -> {
              Pulse.beat();
              return source.get(index);
            })
        .toList();
  }
}
