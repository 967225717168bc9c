package equispark.linalg;

import java.util.Arrays;
import java.util.Objects;

/** Makes a {@link SparseMatrix} from entries in any order. Repeated ones add up, in their order. */
public final class Triplets {
  private final int rows;
  private final int columns;
  private int[] is = new int[16];
  private int[] js = new int[16];
  private double[] values = new double[16];
  private int size;

  public Triplets(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
  }

  public void add(int i, int j, double value) {
    if (size == is.length) {
      int capacity = Math.addExact(size, size / 2);
      is = Arrays.copyOf(is, capacity);
      js = Arrays.copyOf(js, capacity);
      values = Arrays.copyOf(values, capacity);
    }
    is[size] = Objects.checkIndex(i, rows);
    js[size] = Objects.checkIndex(j, columns);
    values[size++] = value;
  }

  /** Adds a matrix whose rows and columns go to these places. */
  void add(SparseMatrix part, int[] toRows, int[] toColumns) {
    for (int i = 0; i < part.rows(); i++) {
      for (int at = part.starts()[i]; at < part.starts()[i + 1]; at++) {
        add(toRows[i], toColumns[part.indices()[at]], part.data()[at]);
      }
    }
  }

  public SparseMatrix build() {
    int[] starts = new int[columns + 1];
    for (int at = 0; at < size; at++) {
      starts[js[at] + 1]++;
    }
    int[] next = SparseMatrix.cumulate(starts);
    int[] indices = new int[size];
    double[] data = new double[size];
    for (int at = 0; at < size; at++) {
      indices[next[js[at]]] = is[at];
      data[next[js[at]]++] = values[at];
    }
    // Transposing sorts each row, and leaves repeated entries side by side.
    SparseMatrix sorted =
        new SparseMatrix(/* rows= */ columns, /* columns= */ rows, starts, indices, data)
            .transposed();
    RowBuilder merged = new RowBuilder(columns, size);
    for (int i = 0; i < rows; i++) {
      int end = sorted.starts()[i + 1];
      double sum = 0;
      for (int at = sorted.starts()[i]; at < end; at++) {
        sum += sorted.data()[at];
        if (at + 1 == end || sorted.indices()[at + 1] != sorted.indices()[at]) {
          merged.add(sorted.indices()[at], sum);
          sum = 0;
        }
      }
      merged.endRow();
    }
    return merged.build();
  }
}
