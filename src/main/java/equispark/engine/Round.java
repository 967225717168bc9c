package equispark.engine;

import java.io.Serializable;

/**
 * One pass over the members. It carries the point that the driver sends; on Spark it is broadcast.
 * A visit may be repeated, and may find a block without the warm starts of earlier visits.
 */
public interface Round<R extends Serializable> extends Serializable {
  R visit(Block block, Workspace workspace);

  /** Joins the answers of two neighbouring runs of blocks. It may reuse either. */
  R merge(R left, R right);

  /** Tells that a task has visited its last block, or has given up. */
  default void leave(Workspace workspace) {}

  /** Whether an answer is a matrix and not a vector, so that the driver must not take in many. */
  default boolean isBulky() {
    return false;
  }

  /** A round whose answers are always bulky. */
  interface Bulky<R extends Serializable> extends Round<R> {
    @Override
    default boolean isBulky() {
      return true;
    }
  }
}
