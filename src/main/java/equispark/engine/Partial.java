package equispark.engine;

import equispark.problem.BadInputException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answers of a run of blocks, merged as far as a fixed binary tree over block numbers allows.
 * Floating-point sums therefore do not depend on how blocks are dealt to tasks, and a task returns
 * at most two answers for each level of the tree.
 */
public final class Partial<R extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  private record Node<R extends Serializable>(int first, int count, R answer)
      implements Serializable {}

  private final ArrayDeque<Node<R>> nodes = new ArrayDeque<>(4);
  private @Nullable RuntimeException fault;
  private long nanos;

  /** Visits consecutive blocks, up to the first whose member fails. */
  public static <R extends Serializable> Partial<R> visit(
      Round<R> round, Iterator<Block> blocks, Workspace workspace) {
    long start = System.nanoTime();
    Partial<R> partial = new Partial<>();
    while (partial.fault == null && blocks.hasNext()) {
      Block block = blocks.next();
      try {
        partial.push(new Node<>(block.index(), 1, block.visit(round, workspace)), round);
      } catch (MemberException | BadInputException e) {
        // Returned, not thrown: Spark would retry it and log a stack trace each time.
        partial.fault = e;
      }
    }
    partial.nanos = System.nanoTime() - start;
    return partial;
  }

  /** The answer of all blocks, from partials in the order of their blocks. */
  public static <R extends Serializable> R merge(Round<R> round, List<Partial<R>> partials) {
    Partial<R> whole = new Partial<>();
    for (Partial<R> partial : partials) {
      if (partial.fault != null) {
        throw partial.fault;
      }
      partial.nodes.forEach(node -> whole.push(node, round));
    }
    R answer = whole.nodes.removeFirst().answer();
    for (Node<R> node : whole.nodes) {
      answer = round.merge(answer, node.answer());
    }
    return answer;
  }

  private void push(Node<R> next, Round<R> round) {
    Node<R> node = next;
    while (!nodes.isEmpty()
        && nodes.getLast().count() == node.count()
        && nodes.getLast().first() % (2 * node.count()) == 0) {
      Node<R> left = nodes.removeLast();
      node = new Node<>(left.first(), 2 * node.count(), round.merge(left.answer(), node.answer()));
    }
    nodes.addLast(node);
  }

  static long totalNanos(List<? extends Partial<?>> partials) {
    long total = 0;
    for (Partial<?> partial : partials) {
      total += partial.nanos;
    }
    return total;
  }

  long nanos() {
    return nanos;
  }
}
