package equispark.engine;

import java.io.Serializable;
import java.util.List;

/**
 * Runs rounds over one problem's members. Engines differ in where the blocks live and in nothing
 * else: blocks and the order of merging depend on the problem alone, so the bits do too.
 */
public interface Engine extends AutoCloseable {
  /**
   * Visits every block and merges the answers.
   *
   * @throws MemberException if a member fails; the first in order, if several do
   */
  <R extends Serializable> R run(Round<R> round);

  /** {@code spark} or {@code local}. */
  String name();

  /** The work done so far. */
  Usage usage();

  /** What the user should know about how the members are held, given the heap that they need. */
  default List<String> advice(long bytes) {
    return List.of();
  }

  /** Lets go of the members. */
  @Override
  void close();
}
