package equispark.linalg;

import equispark.guard.Limits;
import equispark.guard.Pulse;
import equispark.guard.Text;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Where the factors of a square sparse matrix have entries. Rows and columns are eliminated in one
 * order, on the pattern of A + Aᵀ.
 *
 * <p>Neighbouring columns with nearly the same pattern form a supernode, and share one list of
 * rows. That turns most of a factorisation into loops over whole arrays.
 */
public final class Elimination {
  /** The most columns of a supernode, which must stay in the cache while it updates others. */
  static final int WIDEST = 64;

  /** Zeros may fill this share of a supernode, since its loops are so much quicker. */
  private static final double PADDING = 0.15;

  /** Up to this order, a full matrix costs less than the search for a better one. */
  private static final int TINY = 24;

  /** About what nested dissection costs for each entry of the matrix, in operations. */
  private static final double DISSECTING = 1.5e4;

  /** The arrays and counters of one column, besides its entries. */
  private static final int COLUMN_BYTES = 120;

  /** The original index of each step. */
  final int[] order;

  /** The step of each original index. */
  final int[] position;

  /** The first column of each supernode, and the end of the last. */
  final int[] first;

  /** The supernode of each column. */
  final int[] owner;

  /** The rows of each supernode, rising, from its own columns on. */
  final int[][] rows;

  private final boolean symmetric;
  private double entries;
  private double work;

  /**
   * Analyses a matrix.
   *
   * @param symmetric whether its values are, so that one factor serves as both
   * @param uses about how often it will be factorised, which is what a better order can repay
   * @param early indices to eliminate before the others
   * @throws BadInputException if the factors cannot fit the heap
   */
  public Elimination(SparseMatrix matrix, boolean symmetric, int uses, int... early) {
    int n = matrix.rows();
    this.symmetric = symmetric;
    position = new int[n];
    owner = new int[n];
    if (n <= TINY || matrix.data().length > 0.6 * n * n) {
      order = IntStream.range(0, n).toArray();
      Arrays.setAll(position, j -> j);
      Arrays.setAll(owner, j -> j / WIDEST);
      first =
          IntStream.rangeClosed(0, (n + WIDEST - 1) / WIDEST)
              .map(s -> Math.min(n, s * WIDEST))
              .toArray();
      rows = new int[first.length - 1][];
      Arrays.setAll(rows, s -> Arrays.copyOfRange(order, first[s], n));
    } else {
      int[][] graph = graph(matrix);
      int[] sparsest = sparsest(graph, early, symmetric ? uses : 2 * uses);
      order = postordered(graph, sparsest);
      int[] parent = tree(graph, order, position);
      int[] heights = new int[n];
      traverse(graph, IntStream.range(0, n).toArray(), parent, (j, i) -> heights[j]++);
      first = supernodes(parent, heights);
      rows = rows(graph, parent);
    }
    for (int s = 0; s < rows.length; s++) {
      double width = first[s + 1] - first[s];
      entries += width * rows[s].length;
      work += width * Math.pow(rows[s].length - width / 2, 2);
    }
    requireHeap(entries);
  }

  /**
   * The cheaper of the two orders. Nested dissection is tried only where it could repay its search.
   */
  private int[] sparsest(int[][] graph, int[] early, int uses) {
    MinimumDegree search = new MinimumDegree(graph, new int[graph.length]);
    int[] steps = search.order(early);
    if (uses * search.work()
        > DISSECTING * Arrays.stream(graph).mapToDouble(list -> list.length).sum()) {
      MinimumDegree staged = new MinimumDegree(graph, NestedDissection.stages(graph, early));
      int[] dissected = staged.order(early);
      if (staged.work() < search.work()) {
        search = staged;
        steps = dissected;
      }
    }
    requireHeap(search.entries());
    return steps;
  }

  private void requireHeap(double count) {
    Limits.requireHeap(
        bytes(count),
        "factorising a system in " + Text.count(position.length, "unknown", "unknowns"));
  }

  private double bytes(double count) {
    return (symmetric ? 8 : 16) * count + (double) COLUMN_BYTES * position.length;
  }

  /** The heap that the factors take. */
  public double bytes() {
    return bytes(entries);
  }

  /** The entries of one factor. */
  public double entries() {
    return entries;
  }

  /** The operations of a factorisation. */
  public double work() {
    return symmetric ? work : 2 * work;
  }

  /** Whether the factors have a place for every entry of a matrix. */
  public boolean serves(SparseMatrix matrix, boolean isSymmetric) {
    if (matrix.rows() != order.length || isSymmetric != symmetric) {
      return false;
    }
    for (int r = 0; r < order.length; r++) {
      for (int at = matrix.starts()[r]; at < matrix.starts()[r + 1]; at++) {
        int i = position[r];
        int j = position[matrix.indices()[at]];
        if (Arrays.binarySearch(rows[owner[Math.min(i, j)]], Math.max(i, j)) < 0) {
          return false;
        }
      }
    }
    return true;
  }

  int width(int s) {
    return first[s + 1] - first[s];
  }

  /** The end of a supernode's rows that belong to the same later supernode as one of them. */
  int endOfRun(int s, int from) {
    int[] own = rows[s];
    int limit = first[owner[own[from]] + 1];
    int end = from + 1;
    while (end < own.length && own[end] < limit) {
      end++;
    }
    return end;
  }

  boolean isSymmetric() {
    return symmetric;
  }

  static int[][] graph(SparseMatrix matrix) {
    SparseMatrix ones = matrix.withData(Vectors.filled(matrix.data().length, 1));
    SparseMatrix both = ones.plus(1, ones.transposed());
    int[][] graph = new int[matrix.rows()][];
    int[] row = new int[matrix.rows()];
    for (int i = 0; i < graph.length; i++) {
      int count = 0;
      for (int at = both.starts()[i]; at < both.starts()[i + 1]; at++) {
        if (both.indices()[at] != i) {
          row[count++] = both.indices()[at];
        }
      }
      graph[i] = Arrays.copyOf(row, count);
    }
    return graph;
  }

  /**
   * Each column's parent in the elimination tree of an order, whose positions it records. A root
   * has n.
   */
  private static int[] tree(int[][] graph, int[] steps, int[] position) {
    int n = steps.length;
    for (int j = 0; j < n; j++) {
      position[steps[j]] = j;
    }
    int[] parent = new int[n];
    int[] ancestor = new int[n];
    for (int i = 0; i < n; i++) {
      parent[i] = n;
      ancestor[i] = n;
      for (int v : graph[steps[i]]) {
        for (int j = position[v]; j < i; ) {
          int up = ancestor[j];
          ancestor[j] = i;
          parent[j] = up == n ? i : parent[j];
          j = up;
        }
      }
    }
    return parent;
  }

  /** An order with the same fill in which every subtree is a run of columns. */
  static int[] postordered(int[][] graph, int[] steps) {
    int n = steps.length;
    int[] parent = tree(graph, steps, new int[n]);

    int[] size = new int[n + 1];
    for (int j = 0; j < n; j++) {
      size[parent[j]] += ++size[j];
    }
    // Each node takes the end of its parent's range that is still free.
    int[] end = new int[n + 1];
    end[n] = n;
    int[] sorted = new int[n];
    for (int j = n - 1; j >= 0; j--) {
      end[j] = end[parent[j]] - 1;
      end[parent[j]] -= size[j];
      sorted[end[j]] = steps[j];
    }
    return sorted;
  }

  /** Hears that a group of columns has an entry in a row. */
  @FunctionalInterface
  private interface Visitor {
    void entry(int group, int row);
  }

  /** Row i has its entries on the paths from its neighbours up the tree. Rows come in order. */
  private void traverse(int[][] graph, int[] group, int[] above, Visitor visitor) {
    int[] seen = new int[above.length];
    Arrays.fill(seen, -1);
    for (int i = 0; i < order.length; i++) {
      for (int v : graph[order[i]]) {
        for (int g = group[position[v]]; g < group[i] && seen[g] != i; g = above[g]) {
          seen[g] = i;
          visitor.entry(g, i);
        }
      }
      if (i % 1024 == 1023) {
        Pulse.beat();
      }
    }
  }

  /** A column joins those before it if it is their parent or their sibling, and pads little. */
  private int[] supernodes(int[] parent, int[] heights) {
    int n = parent.length;
    IntStream.Builder starts = IntStream.builder();
    int count = 0;
    int width = 0;
    double filled = 0;
    for (int j = 0; j < n; j++) {
      boolean chain = j > 0 && parent[j - 1] == j;
      boolean sibling = j > 0 && parent[j - 1] == parent[j] && parent[j] < n;
      double below = chain ? heights[j] : sibling ? heights[parent[j]] + 1 : 0;
      double padded = (width + 1) * (below + (chain ? width / 2.0 : 0));
      filled += heights[j];
      if (!(chain || sibling)
          || width == WIDEST
          || (1 - PADDING) * padded > filled + (chain ? 2 : 0)
          || (sibling && below < width)) {
        starts.add(j);
        count++;
        width = 0;
        filled = heights[j];
      }
      width++;
      owner[j] = count - 1;
    }
    return starts.add(n).build().toArray();
  }

  private int[][] rows(int[][] graph, int[] parent) {
    int count = first.length - 1;
    int[] above = new int[count];
    int[] lengths = new int[count];
    for (int s = 0; s < count; s++) {
      int up = parent[first[s + 1] - 1];
      above[s] = up == owner.length ? count : owner[up];
      lengths[s] = first[s + 1] - first[s];
    }
    traverse(graph, owner, above, (s, i) -> lengths[s]++);
    int[][] lists = new int[count][];
    for (int s = 0; s < count; s++) {
      lists[s] = new int[lengths[s]];
      lengths[s] = first[s + 1] - first[s];
      for (int c = 0; c < lengths[s]; c++) {
        lists[s][c] = first[s] + c;
      }
    }
    traverse(graph, owner, above, (s, i) -> lists[s][lengths[s]++] = i);
    return lists;
  }
}
