package equispark.linalg;

import java.util.Arrays;

/**
 * The factors of many blocks of an arrow matrix that have one pattern. Each entry is an array with
 * a lane for each block, so every operation is a loop over the blocks.
 */
public final class ArrowLdu {
  /** Mends the pivots of one unknown, in all lanes. */
  @FunctionalInterface
  public interface PivotRule {
    /** With the sizes of the terms that each pivot was made of. */
    void mend(int unknown, double[] pivots, double[] terms);
  }

  /** A column with so many entries in the border updates it by a matrix product. */
  private static final int WIDE = 16;

  private final ArrowShape shape;

  /** The columns of L D and the rows of D U. The diagonal ends as the inverse of D. */
  private final double[][] entries;

  private final int lanes;

  public ArrowLdu(ArrowShape shape, int lanes) {
    this.shape = shape;
    this.lanes = lanes;
    entries = new double[shape.entries()][lanes];
  }

  public void clear() {
    for (double[] entry : entries) {
      Arrays.fill(entry, 0);
    }
  }

  /** The lanes of a {@link ArrowShape#slot}, to be filled before {@link #factorise}. */
  public double[] entry(int slot) {
    return entries[slot];
  }

  /**
   * Factorises in place.
   *
   * @param schur the border's matrix by rows, from which all lanes' shares are taken
   */
  public void factorise(PivotRule rule, double[] schur) {
    int[] slots = new int[shape.size + shape.border];
    double[][] scaled = new double[3][lanes];
    for (int j = 0; j < shape.size; j++) {
      for (int a = 0; a < shape.below[j].length; a++) {
        slots[shape.below[j][a]] = shape.first[j] + a;
      }
      double[] pivot = entries[j];
      Arrays.fill(scaled[2], 0);
      Lanewise.addSize(scaled[2], 1, pivot);
      for (int s = 0; s < shape.sources[j].length; s++) {
        update(j, shape.sources[j][s], shape.places[j][s], slots, scaled);
      }
      rule.mend(shape.order[j], pivot, scaled[2]);
      invert(pivot);
    }
    updateBorder(schur, scaled);
  }

  private void updateBorder(double[] schur, double[][] scaled) {
    BlockProduct.expect(2 * shape.work() * lanes);
    Panel panel = null;
    for (int k = 0; k < shape.size; k++) {
      int[] rows = shape.below[k];
      int from = rows.length;
      while (from > 0 && rows[from - 1] >= shape.size) {
        from--;
      }
      if (rows.length - from >= WIDE) {
        panel = panel == null ? new Panel() : panel;
        panel.update(k, from, schur);
      } else {
        for (int a = from; a < rows.length; a++) {
          updateBorder(rows[a] - shape.size, k, a, schur, scaled);
        }
      }
    }
  }

  /** A column's entries in the border, packed for a {@link BlockProduct} over the lanes. */
  private final class Panel {
    private final int room = shape.border + BlockProduct.GROUP;
    private final double[] lower = new double[room * lanes + BlockProduct.OVERHANG];
    private final double[] upper = new double[room * lanes];
    private final double[] product = new double[room * BlockProduct.STRIP];

    void update(int k, int from, double[] schur) {
      int[] rows = shape.below[k];
      int count = rows.length - from;
      for (int a = 0; a < count; a++) {
        pack(k, shape.first[k] + from + a, a, count);
      }
      for (int top = 0; top < count; top += WIDE) {
        int height = Math.min(WIDE, count - top);
        int columns = shape.symmetric ? top + height : count;
        int groups = (columns + BlockProduct.GROUP - 1) / BlockProduct.GROUP;
        BlockProduct.multiply(lower, top, count, height, lanes, upper, groups, product);
        for (int c = 0; c < columns; c++) {
          int j = rows[from + c] - shape.size;
          for (int a = shape.symmetric ? Math.max(top, c) : top; a < top + height; a++) {
            int i = rows[from + a] - shape.size;
            double share = product[a - top + BlockProduct.STRIP * c];
            schur[i * shape.border + j] -= share;
            schur[j * shape.border + i] -= shape.symmetric && a > c ? share : 0;
          }
        }
      }
    }

    private void pack(int k, int slot, int a, int count) {
      double[] own = entries[slot];
      double[] other = entries[slot + shape.mirror()];
      int first = (a - a % BlockProduct.GROUP) * lanes + a % BlockProduct.GROUP;
      for (int l = 0; l < lanes; l++) {
        lower[a + count * l] = own[l];
        upper[first + BlockProduct.GROUP * l] = other[l] * entries[k][l];
      }
    }
  }

  private static void invert(double[] pivot) {
    for (int l = 0; l < pivot.length; l++) {
      pivot[l] = 1 / pivot[l];
    }
  }

  /** Takes step k's share from column and row j, which is the a-th below it. */
  private void update(int j, int k, int a, int[] slots, double[][] scaled) {
    int[] rows = shape.below[k];
    int first = shape.first[k];
    int mirror = shape.mirror();
    Lanewise.multiply(scaled[0], entries[first + a + mirror], entries[k]);
    Lanewise.multiply(scaled[1], entries[first + a], scaled[0]);
    Lanewise.add(entries[j], -1, scaled[1]);
    Lanewise.addSize(scaled[2], 1, scaled[1]);
    for (int c = a + 1; c < rows.length; c++) {
      Lanewise.subtract(entries[slots[rows[c]]], entries[first + c], scaled[0]);
    }
    if (!shape.symmetric) {
      Lanewise.multiply(scaled[0], entries[first + a], entries[k]);
      for (int c = a + 1; c < rows.length; c++) {
        Lanewise.subtract(entries[slots[rows[c]] + mirror], entries[first + c + mirror], scaled[0]);
      }
    }
  }

  private void updateBorder(int j, int k, int a, double[] schur, double[][] scaled) {
    int[] rows = shape.below[k];
    int first = shape.first[k];
    Lanewise.multiply(scaled[0], entries[first + a + shape.mirror()], entries[k]);
    if (!shape.symmetric) {
      Lanewise.multiply(scaled[1], entries[first + a], entries[k]);
    }
    for (int c = a; c < rows.length; c++) {
      int i = rows[c] - shape.size;
      double share = Lanewise.dot(entries[first + c], scaled[0]);
      schur[i * shape.border + j] -= share;
      if (c > a) {
        schur[j * shape.border + i] -=
            shape.symmetric ? share : Lanewise.dot(entries[first + c + shape.mirror()], scaled[1]);
      }
    }
  }

  /**
   * The first half of a solve, in place. It takes all lanes' shares from the border's right side.
   */
  public void forward(double[][] x, double[] border) {
    double[] scaled = new double[lanes];
    for (int k = 0; k < shape.size; k++) {
      Lanewise.multiply(scaled, x[shape.order[k]], entries[k]);
      int[] rows = shape.below[k];
      for (int a = 0; a < rows.length; a++) {
        if (rows[a] < shape.size) {
          Lanewise.subtract(x[shape.order[rows[a]]], entries[shape.first[k] + a], scaled);
        } else {
          border[rows[a] - shape.size] -= Lanewise.dot(entries[shape.first[k] + a], scaled);
        }
      }
    }
  }

  /** The second half, once the border has been solved. */
  public void backward(double[][] x, double[] border) {
    for (int k = shape.size - 1; k >= 0; k--) {
      double[] own = x[shape.order[k]];
      int[] rows = shape.below[k];
      for (int a = 0; a < rows.length; a++) {
        double[] entry = entries[shape.first[k] + a + shape.mirror()];
        if (rows[a] < shape.size) {
          Lanewise.subtract(own, entry, x[shape.order[rows[a]]]);
        } else {
          Lanewise.add(own, -border[rows[a] - shape.size], entry);
        }
      }
      Lanewise.multiply(own, own, entries[k]);
    }
  }
}
