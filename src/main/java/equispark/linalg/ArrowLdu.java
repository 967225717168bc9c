package equispark.linalg;

import java.util.Arrays;

/**
 * The factors of many blocks of an arrow matrix that have one pattern. Each entry has a lane for
 * each block, so every operation is a loop over the blocks. A vector holds its unknowns in turn,
 * each with all its lanes.
 */
public final class ArrowLdu {
  /** A column with so many entries in the border updates it by a matrix product. */
  private static final int WIDE = 16;

  private final ArrowShape shape;
  private final int lanes;

  /**
   * The columns of L D and the rows of D U, where the diagonal ends as the inverse of D. Then come
   * the slots below.
   */
  private final Lanes slots;

  /** The first of a vector while it is solved for, in the order of the steps. */
  private final int vector;

  private final int scaled;
  private final int share;
  private final int terms;

  public ArrowLdu(ArrowShape shape, int lanes) {
    this.shape = shape;
    this.lanes = lanes;
    vector = shape.entries();
    scaled = vector + shape.size;
    share = scaled + 1;
    terms = share + 1;
    slots = Lanes.of(terms + 1, lanes);
  }

  public void clear() {
    slots.clear(vector);
  }

  /** Adds to the lanes of a {@link ArrowShape#slot}, before {@link #factorise}. */
  public void add(int slot, double factor, double[] values) {
    slots.add(slot, factor, values);
  }

  /** Sets them, from some place in a vector. */
  public void load(int slot, double[] values, int from) {
    System.arraycopy(values, from, slots.array(slot), slots.at(slot), lanes);
  }

  public double get(int slot, int lane) {
    return slots.array(slot)[slots.at(slot) + lane];
  }

  public void set(int slot, int lane, double value) {
    slots.array(slot)[slots.at(slot) + lane] = value;
  }

  /**
   * Factorises in place.
   *
   * @param rule is given a pivot's place in a vector
   * @param schur the border's matrix by rows, from which all lanes' shares are taken
   */
  public void factorise(Ldu.PivotRule rule, double[] schur) {
    int[] places = new int[shape.size + shape.border];
    for (int j = 0; j < shape.size; j++) {
      for (int a = 0; a < shape.below[j].length; a++) {
        places[shape.below[j][a]] = shape.first[j] + a;
      }
      Arrays.fill(slots.array(terms), slots.at(terms), slots.at(terms) + lanes, 0);
      slots.addSize(terms, j);
      for (int s = 0; s < shape.sources[j].length; s++) {
        update(j, shape.sources[j][s], shape.places[j][s], places);
      }
      invert(j, rule);
    }
    updateBorder(schur);
  }

  private void invert(int j, Ldu.PivotRule rule) {
    for (int l = 0; l < lanes; l++) {
      set(j, l, 1 / rule.pivot(shape.order[j] * lanes + l, get(j, l), get(terms, l)));
    }
  }

  /** Takes step k's share from column and row j, which is the a-th below it. */
  private void update(int j, int k, int a, int[] places) {
    int[] rows = shape.below[k];
    int first = shape.first[k];
    int mirror = shape.mirror();
    slots.multiply(scaled, first + a + mirror, k);
    slots.multiply(share, first + a, scaled);
    slots.add(j, -1, share);
    slots.addSize(terms, share);
    for (int c = a + 1; c < rows.length; c++) {
      slots.subtract(places[rows[c]], first + c, scaled);
    }
    if (!shape.symmetric) {
      slots.multiply(scaled, first + a, k);
      for (int c = a + 1; c < rows.length; c++) {
        slots.subtract(places[rows[c]] + mirror, first + c + mirror, scaled);
      }
    }
  }

  private void updateBorder(double[] schur) {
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
          updateBorder(rows[a] - shape.size, k, a, schur);
        }
      }
    }
  }

  private void updateBorder(int j, int k, int a, double[] schur) {
    int[] rows = shape.below[k];
    int first = shape.first[k];
    slots.multiply(scaled, first + a + shape.mirror(), k);
    if (!shape.symmetric) {
      slots.multiply(share, first + a, k);
    }
    for (int c = a; c < rows.length; c++) {
      int i = rows[c] - shape.size;
      double below = slots.dot(first + c, scaled);
      schur[i * shape.border + j] -= below;
      if (c > a) {
        schur[j * shape.border + i] -=
            shape.symmetric ? below : slots.dot(first + c + shape.mirror(), share);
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
            double taken = product[a - top + BlockProduct.STRIP * c];
            schur[i * shape.border + j] -= taken;
            schur[j * shape.border + i] -= shape.symmetric && a > c ? taken : 0;
          }
        }
      }
    }

    private void pack(int k, int slot, int a, int count) {
      int first = (a - a % BlockProduct.GROUP) * lanes + a % BlockProduct.GROUP;
      slots.multiply(scaled, slot + shape.mirror(), k);
      for (int l = 0; l < lanes; l++) {
        lower[a + count * l] = get(slot, l);
        upper[first + BlockProduct.GROUP * l] = get(scaled, l);
      }
    }
  }

  /**
   * The first half of a solve, in place. It takes all lanes' shares from the border's right side.
   */
  public void forward(double[] x, double[] border) {
    for (int k = 0; k < shape.size; k++) {
      load(vector + k, x, shape.order[k] * lanes);
    }
    for (int k = 0; k < shape.size; k++) {
      store(k, x);
      slots.multiply(scaled, vector + k, k);
      int[] rows = shape.below[k];
      for (int a = 0; a < rows.length; a++) {
        if (rows[a] < shape.size) {
          slots.subtract(vector + rows[a], shape.first[k] + a, scaled);
        } else {
          border[rows[a] - shape.size] -= slots.dot(shape.first[k] + a, scaled);
        }
      }
    }
  }

  /** The second half, once the border has been solved. */
  public void backward(double[] x, double[] border) {
    for (int k = shape.size - 1; k >= 0; k--) {
      load(vector + k, x, shape.order[k] * lanes);
      int[] rows = shape.below[k];
      int first = shape.first[k] + shape.mirror();
      for (int a = 0; a < rows.length; a++) {
        if (rows[a] < shape.size) {
          slots.subtract(vector + k, first + a, vector + rows[a]);
        } else {
          slots.add(vector + k, -border[rows[a] - shape.size], first + a);
        }
      }
      slots.multiply(vector + k, vector + k, k);
      store(k, x);
    }
  }

  private void store(int k, double[] x) {
    System.arraycopy(
        slots.array(vector + k), slots.at(vector + k), x, shape.order[k] * lanes, lanes);
  }
}
