package equispark.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where the factors of one block of an arrow matrix have entries. The block's own unknowns come
 * first, and are eliminated. Those of the border follow, and get the Schur complement.
 */
public final class ArrowShape implements Serializable {
  private static final long serialVersionUID = 1L;

  final int size;
  final int border;
  final boolean symmetric;

  /** The unknown of each step. */
  final int[] order;

  private final int[] position;

  /** For each step, the later ones that it updates, rising. */
  final int[][] below;

  /** For each step, the steps that update it and its place among their {@link #below}. */
  final int[][] sources;

  final int[][] places;

  /** Where each step's column begins among the entries, which start with the diagonal. */
  final int[] first;

  /**
   * Analyses a pattern. Entries within the border are ignored.
   *
   * @param symmetric whether the values are
   * @param early unknowns to eliminate before the others
   */
  public ArrowShape(
      int size, int border, int[] rows, int[] columns, boolean symmetric, int[] early) {
    this.size = size;
    this.border = border;
    this.symmetric = symmetric;
    int n = size + border;
    Triplets pattern = new Triplets(n, n);
    for (int e = 0; e < rows.length; e++) {
      if (rows[e] != columns[e] && Math.min(rows[e], columns[e]) < size) {
        pattern.add(rows[e], columns[e], 1);
      }
    }
    int[][] graph = Elimination.graph(pattern.build());
    int[] stages = IntStream.range(0, n).map(i -> i < size ? 0 : 1).toArray();
    int[] all = new MinimumDegree(graph, stages).order(early);
    int[] steps =
        IntStream.concat(Arrays.stream(all).filter(i -> i < size), IntStream.range(size, n))
            .toArray();
    // A step then finds those that update it in the cache.
    order = Arrays.stream(Elimination.postordered(graph, steps)).filter(i -> i < size).toArray();
    position = IntStream.range(0, n).toArray();
    IntStream.range(0, size).forEach(k -> position[order[k]] = k);
    below = new int[size][];
    first = new int[size + 1];
    first[0] = size;
    BitSet[] fill = Stream.generate(BitSet::new).limit(size).toArray(BitSet[]::new);
    int[] counts = new int[size];
    for (int k = 0; k < size; k++) {
      BitSet own = fill[k];
      Arrays.stream(graph[order[k]]).forEach(i -> own.set(position[i]));
      own.clear(0, k + 1);
      below[k] = own.stream().toArray();
      if (below[k].length > 0 && below[k][0] < size) {
        fill[below[k][0]].or(own);
      }
      fill[k] = new BitSet(0);
      first[k + 1] = Math.addExact(first[k], below[k].length);
      Arrays.stream(below[k]).filter(i -> i < size).forEach(i -> counts[i]++);
    }
    sources = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    places = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int k = size - 1; k >= 0; k--) {
      for (int a = 0; a < below[k].length && below[k][a] < size; a++) {
        int at = --counts[below[k][a]];
        sources[below[k][a]][at] = k;
        places[below[k][a]][at] = a;
      }
    }
  }

  /** How far an entry of the upper factor lies behind its mirror image. */
  int mirror() {
    return symmetric ? 0 : first[size] - size;
  }

  /** The numbers that the factors of one block take. */
  public int entries() {
    return first[size] + mirror();
  }

  /** The multiplications of one block's factorisation. */
  public double work() {
    return Arrays.stream(below).mapToDouble(each -> (double) each.length * each.length).sum()
        / (symmetric ? 2 : 1);
  }

  /** Where an entry outside the border is kept; −1 if its mirror image stands for it. */
  public int slot(int row, int column) {
    int i = position[row];
    int j = position[column];
    if (i == j || (i < j && symmetric)) {
      return i == j ? i : -1;
    }
    int k = Math.min(i, j);
    return first[k] + Arrays.binarySearch(below[k], Math.max(i, j)) + (i < j ? mirror() : 0);
  }
}
