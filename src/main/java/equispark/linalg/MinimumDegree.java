package equispark.linalg;

import equispark.guard.Pulse;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * An order of elimination that keeps the factors sparse: the approximate minimum degree method of
 * Amestoy, Davis and Duff.
 *
 * <p>An eliminated node lives on as an element, which stands for the clique that it leaves among
 * its neighbours. Nodes with the same neighbours merge, and go together. Nodes of very high degree
 * are set aside and come last, so that a dense row or column fills nothing else.
 */
final class MinimumDegree {
  private static final int[] GONE = {};

  /** A degree is far above the mean at this many times it. */
  private static final int HUB = 10;

  private final int n;

  /** Of a node, its elements and then its neighbours; of an element, its nodes. */
  private final int[][] lists;

  private final int[] elements;
  private final int[] lengths;

  /** How many nodes one stands for; 0 once it is merged, eliminated or set aside. */
  private final int[] weight;

  private final int[] degree;

  /** Nodes by degree, in doubly linked lists. */
  private final int[] head;

  private final int[] next;
  private final int[] previous;
  private int lowest;

  /** The nodes that go with one, as a chain. */
  private final int[] follower;

  private final int[] lastFollower;

  private final long[] mark;
  private long stamp;

  /** The weight of an element outside the newest one. */
  private final int[] outside;

  private final int[] clique;
  private final long[] hashes;

  /**
   * No node is chosen before those of an earlier stage. Only those that are due are in the lists.
   */
  private final int[] stages;

  private int stage;
  private int listed;
  private int left;
  private double entries;
  private double work;

  /** For a symmetric graph without loops. */
  MinimumDegree(int[][] neighbours, int[] stages) {
    n = neighbours.length;
    this.stages = stages;
    lists = Arrays.stream(neighbours).map(int[]::clone).toArray(int[][]::new);
    elements = new int[n];
    lengths = new int[n];
    weight = new int[n];
    degree = new int[n];
    head = new int[n + 1];
    next = new int[n];
    previous = new int[n];
    follower = new int[n];
    lastFollower = new int[n];
    mark = new long[n];
    outside = new int[n];
    clique = new int[n];
    hashes = new long[n];
    Arrays.fill(head, -1);
    Arrays.fill(follower, -1);
    Arrays.setAll(lastFollower, v -> v);
    Arrays.setAll(lengths, v -> lists[v].length);
  }

  /** About how many entries lie below the diagonal of the factor, the dense nodes aside. */
  double entries() {
    return entries;
  }

  /** About the operations that they take. */
  double work() {
    return work;
  }

  static boolean isDense(int degree, int n) {
    return degree > Math.max(16, 10 * Math.sqrt(n));
  }

  /**
   * Every step reads the whole list of each neighbour. So nodes far above the mean degree are set
   * aside too, if a full block of them has fewer entries than they have already.
   */
  private IntPredicate aside() {
    double high = HUB * Math.max(HUB, Arrays.stream(lengths).average().orElse(0));
    IntSummaryStatistics hubs =
        Arrays.stream(lengths).filter(length -> length > high).summaryStatistics();
    boolean few = hubs.getCount() * hubs.getCount() <= hubs.getSum();
    return v -> isDense(lengths[v], n) || (few && lengths[v] > high);
  }

  /** The nodes, in the order in which to eliminate them, with some that must come first. */
  int[] order(int[] early) {
    IntPredicate aside = aside();
    int[] last =
        IntStream.of(Vectors.where(n, aside))
            .boxed()
            .sorted(Comparator.comparingInt(v -> lengths[v]))
            .mapToInt(v -> v)
            .toArray();
    Arrays.setAll(weight, v -> aside.test(v) ? 0 : 1);
    for (int v = n - 1; v >= 0; v--) {
      if (weight[v] > 0) {
        for (int u : lists[v]) {
          degree[v] += weight[u];
        }
        link(v);
      }
    }
    int[] order = new int[n];
    int placed = 0;
    left = n - last.length;
    int taken = 0;
    for (int pivots = 1; left > 0; pivots++) {
      while (listed == 0) {
        stage++;
        Arrays.stream(Vectors.where(n, v -> stages[v] == stage && weight[v] > 0))
            .forEach(this::link);
      }
      while (head[lowest] < 0) {
        lowest++;
      }
      while (taken < early.length && weight[early[taken]] == 0) {
        taken++;
      }
      int pivot = taken < early.length ? early[taken] : head[lowest];
      eliminate(pivot);
      for (int v = pivot; v >= 0; v = follower[v]) {
        order[placed++] = v;
      }
      if (pivots % 1024 == 0) {
        Pulse.beat();
      }
    }
    System.arraycopy(last, 0, order, placed, last.length);
    return order;
  }

  private void eliminate(int pivot) {
    unlink(pivot);
    int before = left;
    left -= weight[pivot];
    weight[pivot] = 0;
    int size = gather(pivot);
    measureElements(size);
    int kept = 0;
    int total = 0;
    for (int k = 0; k < size; k++) {
      int v = clique[k];
      if (prune(v, pivot)) {
        hashes[kept++] = hash(v) << 32 | v;
        total += weight[v];
      } else {
        // It has no neighbour outside the clique, so eliminating it now fills nothing.
        left -= weight[v];
        merge(pivot, v);
        weight[pivot] = 0;
      }
    }
    mergeTwins(kept);
    int alive = 0;
    for (int k = 0; k < size; k++) {
      int v = clique[k];
      if (weight[v] > 0) {
        degree[v] = Math.min(degree[v] + total, left) - weight[v];
        link(v);
        clique[alive++] = v;
      }
    }
    lists[pivot] = Arrays.copyOf(clique, alive);
    degree[pivot] = total;
    double height = total + (before - left - 1) / 2.0;
    entries += (before - left) * height;
    work += (before - left) * height * height;
  }

  /** Collects and marks the pivot's clique, which absorbs its elements. Returns its size. */
  private int gather(int pivot) {
    stamp++;
    int size = 0;
    for (int k = 0; k < lengths[pivot]; k++) {
      int item = lists[pivot][k];
      if (k < elements[pivot]) {
        for (int v : lists[item]) {
          size = take(v, size);
        }
        lists[item] = GONE;
      } else {
        size = take(item, size);
      }
    }
    return size;
  }

  private int take(int v, int size) {
    if (weight[v] == 0 || mark[v] == stamp) {
      return size;
    }
    mark[v] = stamp;
    unlink(v);
    clique[size] = v;
    return size + 1;
  }

  private void measureElements(int size) {
    for (int k = 0; k < size; k++) {
      int v = clique[k];
      for (int at = 0; at < elements[v]; at++) {
        int e = lists[v][at];
        if (mark[e] != stamp) {
          mark[e] = stamp;
          outside[e] = degree[e];
        }
        outside[e] -= weight[v];
      }
    }
  }

  /** Replaces all that the new element covers by it. Tells whether anything else is left. */
  private boolean prune(int v, int pivot) {
    int[] list = lists[v];
    int length = 0;
    long reach = 0;
    for (int at = 0; at < elements[v]; at++) {
      int e = list[at];
      if (lists[e].length > 0 && outside[e] > 0) {
        reach += outside[e];
        list[length++] = e;
      } else {
        lists[e] = GONE;
      }
    }
    int own = length;
    for (int at = elements[v]; at < lengths[v]; at++) {
      int u = list[at];
      if (weight[u] > 0 && mark[u] != stamp) {
        reach += weight[u];
        list[length++] = u;
      }
    }
    // The pivot, or one of its elements, has just left the list, so there is room.
    list[length] = list[own];
    list[own] = pivot;
    elements[v] = own + 1;
    lengths[v] = length + 1;
    degree[v] = (int) Math.min(degree[v], reach);
    return reach > 0;
  }

  private long hash(int v) {
    int sum = 0;
    for (int at = 0; at < lengths[v]; at++) {
      sum += lists[v][at];
    }
    return sum;
  }

  /** Nodes with equal lists have equal hashes, so sorting brings them together. */
  private void mergeTwins(int count) {
    Arrays.sort(hashes, 0, count);
    for (int a = 0; a + 1 < count; a++) {
      int v = (int) hashes[a];
      if (weight[v] > 0 && hashes[a] >> 32 == hashes[a + 1] >> 32) {
        stamp++;
        for (int at = 0; at < lengths[v]; at++) {
          mark[lists[v][at]] = stamp;
        }
        for (int b = a + 1; b < count && hashes[b] >> 32 == hashes[a] >> 32; b++) {
          int u = (int) hashes[b];
          if (weight[u] > 0 && lengths[u] == lengths[v] && isMarked(u)) {
            merge(v, u);
          }
        }
      }
    }
  }

  private boolean isMarked(int v) {
    for (int at = 0; at < lengths[v]; at++) {
      if (mark[lists[v][at]] != stamp) {
        return false;
      }
    }
    return true;
  }

  private void merge(int into, int v) {
    weight[into] += weight[v];
    weight[v] = 0;
    lists[v] = GONE;
    follower[lastFollower[into]] = v;
    lastFollower[into] = lastFollower[v];
  }

  private void link(int v) {
    if (stages[v] > stage) {
      return;
    }
    listed++;
    next[v] = head[degree[v]];
    previous[v] = -1;
    if (next[v] >= 0) {
      previous[next[v]] = v;
    }
    head[degree[v]] = v;
    lowest = Math.min(lowest, degree[v]);
  }

  private void unlink(int v) {
    if (stages[v] > stage) {
      return;
    }
    listed--;
    if (previous[v] >= 0) {
      next[previous[v]] = next[v];
    } else {
      head[degree[v]] = next[v];
    }
    if (next[v] >= 0) {
      previous[next[v]] = previous[v];
    }
  }
}
