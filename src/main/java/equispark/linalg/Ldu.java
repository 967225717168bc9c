package equispark.linalg;

import equispark.guard.Pulse;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;

/**
 * A + diag(shift) = L D U with unit triangles, in a fixed order and without pivoting. That order is
 * safe for a definite or quasi-definite matrix, symmetric or not, so one analysis serves every
 * shift.
 *
 * <p>It is left-looking: each supernode takes the updates of the earlier ones that reach it.
 * ojAlgo's sparse factorisations work entry by entry; the benchmark {@code factors} shows the gap.
 */
public final class Ldu {
  /** Decides on each pivot, which rounding may have ruined. Several threads may ask at once. */
  @FunctionalInterface
  public interface PivotRule {
    /**
     * The pivot to use, or 0 to leave the row and column out.
     *
     * @param terms the size of what was added up to it
     */
    double pivot(int index, double value, double terms);
  }

  /** Supernodes between two beats of the pulse. */
  private static final int BEAT = 256;

  /** A supernode of fewer columns is not worth a block product. */
  private static final int NARROW = 4;

  private final Elimination shape;
  private final Schedule schedule;
  private final int n;

  /** The entries of A from the diagonal down, and right of it, as a row for each step. */
  private SparseMatrix below;

  private SparseMatrix right;

  /**
   * For each supernode, its columns of L and its rows of U, end to end and each along all its rows.
   */
  private final double[][] lower;

  private final double[][] upper;
  private final double[] pivots;
  private final double[] terms;

  /** The buffers that no thread is using. */
  private final Queue<Worker> idle = new ConcurrentLinkedQueue<>();

  private final DoubleAccumulator discarded = new DoubleAccumulator(Math::max, 0);

  public Ldu(SparseMatrix matrix, Elimination shape) {
    this.shape = shape;
    schedule = new Schedule(shape);
    n = matrix.rows();
    below = triangle(matrix, true);
    right = shape.isSymmetric() ? below : triangle(matrix, false);
    lower = columns();
    upper = shape.isSymmetric() ? lower : columns();
    pivots = new double[n];
    terms = new double[n];
  }

  /** Takes another matrix that its analysis serves, for the next factorisation. */
  public Ldu of(SparseMatrix matrix) {
    below = triangle(matrix, true);
    right = shape.isSymmetric() ? below : triangle(matrix, false);
    return this;
  }

  private double[][] columns() {
    double[][] blocks = new double[shape.rows.length][];
    Arrays.setAll(
        blocks,
        s ->
            new double
                [shape.width(s) * shape.rows[s].length
                    + (shape.width(s) < NARROW ? 0 : BlockProduct.OVERHANG)]);
    return blocks;
  }

  /** Its rows are not sorted. */
  private SparseMatrix triangle(SparseMatrix matrix, boolean down) {
    int[] starts = new int[n + 1];
    for (int r = 0; r < n; r++) {
      int i = shape.position[r];
      for (int at = matrix.starts()[r]; at < matrix.starts()[r + 1]; at++) {
        int j = shape.position[matrix.indices()[at]];
        starts[Math.min(i, j) + 1] += (i >= j) == down ? 1 : 0;
      }
    }
    int[] next = SparseMatrix.cumulate(starts);
    int[] indices = new int[starts[n]];
    double[] values = new double[starts[n]];
    for (int r = 0; r < n; r++) {
      int i = shape.position[r];
      for (int at = matrix.starts()[r]; at < matrix.starts()[r + 1]; at++) {
        int j = shape.position[matrix.indices()[at]];
        if ((i >= j) == down) {
          int to = next[Math.min(i, j)]++;
          indices[to] = Math.max(i, j);
          values[to] = matrix.data()[at];
        }
      }
    }
    return new SparseMatrix(n, n, starts, indices, values);
  }

  public void factorise(double[] shift, PivotRule rule) {
    BlockProduct.expect(shape.work());
    discarded.reset();
    AtomicIntegerArray done = new AtomicIntegerArray(shape.rows.length);
    Cores.each(
        schedule.tasks.size(),
        t -> {
          int[] task = schedule.tasks.get(t);
          int s = task[0];
          try {
            Worker worker = Objects.requireNonNullElseGet(idle.poll(), Worker::new);
            for (; s < task[1]; s++) {
              if ((s - task[0]) % BEAT == 0) {
                Pulse.beat();
              }
              worker.factorise(s, shift, rule, done);
              done.setRelease(s, 1);
            }
            idle.add(worker);
          } finally {
            // After a failure, no other thread may be left waiting.
            IntStream.range(s, task[1]).forEach(left -> done.set(left, 1));
          }
        });
  }

  /** One thread's buffers. */
  private final class Worker {
    /** The place of each row in the supernode in hand. */
    private final int[] place = new int[n];

    private final int widest = Math.min(n + BlockProduct.GROUP, Elimination.WIDEST);
    private final int[] places = new int[BlockProduct.STRIP];
    private final double[] weights = new double[widest * widest];
    private final double[] product = new double[widest * BlockProduct.STRIP];

    /** A wait is shorter than parking takes, and yielding lets a thread without a core finish. */
    @SuppressWarnings("ThreadPriorityCheck")
    void factorise(int s, double[] shift, PivotRule rule, AtomicIntegerArray done) {
      load(s, shift);
      for (int u = schedule.starts[s]; u < schedule.starts[s + 1]; u++) {
        int k = schedule.sources[u];
        while (done.getAcquire(k) == 0) {
          Thread.yield();
        }
        update(s, k, shape.width(k), schedule.rows[u], schedule.ends[u]);
      }
      for (int group = 0; group < shape.width(s); group += BlockProduct.GROUP) {
        int end = Math.min(shape.width(s), group + BlockProduct.GROUP);
        if (group > 0) {
          update(s, s, group, group, end);
        }
        for (int c = group; c < end; c++) {
          finish(s, group, c, rule);
        }
      }
    }

    private void load(int s, double[] shift) {
      int[] rows = shape.rows[s];
      for (int i = 0; i < rows.length; i++) {
        place[rows[i]] = i;
      }
      scatter(s, below, lower[s]);
      if (!shape.isSymmetric()) {
        scatter(s, right, upper[s]);
      }
      for (int c = 0; c < shape.width(s); c++) {
        lower[s][c * rows.length + c] += shift[shape.order[rows[c]]];
        terms[rows[c]] = 0;
      }
    }

    private void scatter(int s, SparseMatrix triangle, double[] block) {
      Arrays.fill(block, 0);
      for (int j = shape.first[s], top = 0;
          j < shape.first[s + 1];
          j++, top += shape.rows[s].length) {
        for (int at = triangle.starts()[j]; at < triangle.starts()[j + 1]; at++) {
          block[top + place[triangle.indices()[at]]] = triangle.data()[at];
        }
      }
    }

    /** Subtracts the first columns of supernode k from those of s that a run of its rows names. */
    private void update(int s, int k, int depth, int from, int end) {
      for (int side = 0; side < (shape.isSymmetric() ? 1 : 2); side++) {
        double[][] own = side == 0 ? lower : upper;
        double[] other = (side == 0 ? upper : lower)[k];
        if (depth < NARROW) {
          subtractColumns(s, k, from, end, own, other);
        } else {
          pack(k, depth, from, end, own[k], other);
          subtractBlock(s, k, depth, from, end, own);
        }
      }
    }

    private void subtractColumns(int s, int k, int from, int end, double[][] own, double[] other) {
      int[] rows = shape.rows[k];
      double[] source = own[k];
      double[] target = own[s];
      for (int j = shape.first[k], top = 0; j < shape.first[k + 1]; j++, top += rows.length) {
        for (int at = from; at < end; at++) {
          double weight = pivots[j] * other[top + at];
          int column = place[rows[at]] * shape.rows[s].length;
          terms[rows[at]] += Math.abs(weight * source[top + at]);
          for (int i = at; i < rows.length; i++) {
            target[column + place[rows[i]]] -= weight * source[top + i];
          }
        }
      }
    }

    /** Lays out the pivots times the run's rows as {@link BlockProduct} takes them. */
    private void pack(int k, int depth, int from, int end, double[] own, double[] other) {
      int[] rows = shape.rows[k];
      int first = shape.first[k];
      for (int at = from; at < end; at++) {
        int lane = (at - from) % BlockProduct.GROUP;
        int to = (at - from - lane) * depth + lane;
        double size = 0;
        for (int c = 0, p = at; c < depth; c++, p += rows.length) {
          double weight = pivots[first + c] * other[p];
          weights[to + BlockProduct.GROUP * c] = weight;
          size += Math.abs(weight * own[p]);
        }
        terms[rows[at]] += size;
      }
    }

    private void subtractBlock(int s, int k, int depth, int from, int end, double[][] own) {
      int[] rows = shape.rows[k];
      int groups = (end - from + BlockProduct.GROUP - 1) / BlockProduct.GROUP;
      for (int top = from; top < rows.length; top += BlockProduct.STRIP) {
        int height = Math.min(BlockProduct.STRIP, rows.length - top);
        BlockProduct.multiply(own[k], top, rows.length, height, depth, weights, groups, product);
        for (int i = 0; i < height; i++) {
          places[i] = place[rows[top + i]];
        }
        for (int at = from; at < end; at++) {
          subtract(
              own[s],
              place[rows[at]] * shape.rows[s].length,
              (at - from) * BlockProduct.STRIP,
              Math.max(0, at - top),
              height);
        }
      }
    }

    private void subtract(double[] target, int column, int at, int from, int to) {
      for (int i = from; i < to; i++) {
        target[column + places[i]] -= product[at + i];
      }
    }

    /** A column that lacks only the updates of those before it in its group. */
    private void finish(int s, int group, int c, PivotRule rule) {
      int height = shape.rows[s].length;
      int j = shape.first[s] + c;
      eliminate(s, group, c, lower[s], upper[s]);
      if (!shape.isSymmetric()) {
        eliminate(s, group, c, upper[s], lower[s]);
      }
      pivots[j] = rule.pivot(shape.order[j], lower[s][c * height + c], terms[j]);
      divide(lower[s], c * height + c, (c + 1) * height, pivots[j]);
      if (!shape.isSymmetric()) {
        divide(upper[s], c * height + c, (c + 1) * height, pivots[j]);
      }
    }

    private void eliminate(int s, int group, int c, double[] own, double[] other) {
      int height = shape.rows[s].length;
      for (int b = group; b < c; b++) {
        double weight = pivots[shape.first[s] + b] * other[b * height + c];
        terms[shape.first[s] + c] += Math.abs(weight * own[b * height + c]);
        for (int i = c, from = b * height, to = c * height; i < height; i++) {
          own[to + i] -= weight * own[from + i];
        }
      }
    }

    private void divide(double[] block, int diagonal, int end, double pivot) {
      block[diagonal] = 0;
      if (pivot == 0) {
        discarded.accumulate(Vectors.maxAbs(Arrays.copyOfRange(block, diagonal, end)));
      }
      double inverse = pivot == 0 ? 0 : 1 / pivot;
      for (int i = diagonal + 1; i < end; i++) {
        block[i] *= inverse;
      }
    }
  }

  /** The x with L D U x = b. It is zero where a pivot was left out. */
  public double[] solve(double[] b) {
    double[] x = forward(b);
    for (int s = shape.rows.length - 1; s >= 0; s--) {
      backward(s, x);
    }
    return Vectors.select(x, shape.position);
  }

  /** Four columns at a time share each entry of x that they read. */
  private void backward(int s, double[] x) {
    int[] rows = shape.rows[s];
    double[] block = upper[s];
    int height = rows.length;
    for (int c = 0; c < shape.width(s); c++) {
      x[rows[c]] = pivots[rows[c]] == 0 ? 0 : x[rows[c]] / pivots[rows[c]];
    }
    for (int end = shape.width(s), first; end > 0; end = first) {
      first = end >= 4 ? end - 4 : end - 1;
      if (end >= 4) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        for (int i = end, top = first * height; i < height; i++) {
          double known = x[rows[i]];
          a += block[top + i] * known;
          b += block[top + height + i] * known;
          c += block[top + 2 * height + i] * known;
          d += block[top + 3 * height + i] * known;
        }
        x[rows[first]] -= a;
        x[rows[first + 1]] -= b;
        x[rows[first + 2]] -= c;
        x[rows[first + 3]] -= d;
      }
      for (int c = end - 1, limit = end >= 4 ? end : height; c >= first; c--) {
        double sum = 0;
        for (int i = c + 1; i < limit; i++) {
          sum += block[c * height + i] * x[rows[i]];
        }
        x[rows[c]] -= sum;
      }
    }
  }

  /** L⁻¹ b, in the order of elimination. */
  double[] forward(double[] b) {
    double[] x = Vectors.select(b, shape.order);
    for (int s = 0; s < shape.rows.length; s++) {
      forward(s, x);
    }
    return x;
  }

  private void forward(int s, double[] x) {
    int[] rows = shape.rows[s];
    double[] block = lower[s];
    int height = rows.length;
    for (int first = 0, end; first < shape.width(s); first = end) {
      boolean four = first + 4 <= shape.width(s);
      end = first + (four ? 4 : 1);
      for (int c = first, limit = four ? end : height; c < end; c++) {
        double known = x[rows[c]];
        for (int i = c + 1; i < limit; i++) {
          x[rows[i]] -= block[c * height + i] * known;
        }
      }
      if (four) {
        double a = x[rows[first]];
        double b = x[rows[first + 1]];
        double c = x[rows[first + 2]];
        double d = x[rows[first + 3]];
        for (int i = end, top = first * height; i < height; i++) {
          x[rows[i]] -=
              block[top + i] * a
                  + block[top + height + i] * b
                  + block[top + 2 * height + i] * c
                  + block[top + 3 * height + i] * d;
        }
      }
    }
  }

  /** The pivot of an original index. */
  double pivot(int index) {
    return pivots[shape.position[index]];
  }

  /** The largest entry of a column that was left out. */
  double discarded() {
    return discarded.get();
  }

  /** The rows of U that were not left out, over the original indices. */
  SparseMatrix upperRows() {
    int[] kept = Vectors.where(n, j -> pivots[j] != 0);
    Triplets entries = new Triplets(kept.length, n);
    for (int r = 0; r < kept.length; r++) {
      int j = kept[r];
      int[] rows = shape.rows[shape.owner[j]];
      entries.add(r, shape.order[j], 1);
      for (int i = j - rows[0] + 1; i < rows.length; i++) {
        entries.add(
            r, shape.order[rows[i]], upper[shape.owner[j]][(j - rows[0]) * rows.length + i]);
      }
    }
    return entries.build();
  }
}
