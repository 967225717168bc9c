package equispark.linalg;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows of some constraints g ≤ 0 that are second-order cones: g = e₀ + ‖(e₁, e₂, …)‖ for affine
 * entries e.
 *
 * @param rows the row of each cone
 * @param starts each cone's first entry, and the end of the last
 * @param entries their values at 0, and their matrix
 * @param smooth the rows that are neither cones nor affine
 */
public record Conic(int[] rows, int[] starts, Linearisation entries, int[] smooth)
    implements Serializable {
  /** In the w with z = origin + map · w. */
  public Conic through(SparseMatrix map, double[] origin) {
    return new Conic(
        rows,
        starts,
        new Linearisation(entries.moved(origin).value(), entries.jacobian().times(map)),
        smooth);
  }

  /** Without cones, for so many rows in n unknowns. */
  public static Conic none(int rows, int n, boolean affine) {
    return new Conic(
        new int[0],
        new int[1],
        new Linearisation(new double[0], SparseMatrix.zero(0, n)),
        IntStream.range(0, affine ? 0 : rows).toArray());
  }

  /** With its unknowns at some places among n. */
  public Conic spread(int[] places, int n) {
    return new Conic(
        rows,
        starts,
        new Linearisation(entries.value(), entries.jacobian().spread(places, n)),
        smooth);
  }

  /** Those of several constraints in the same unknowns, given the first row of each. */
  public static Conic stacked(List<Conic> parts, int[] firsts) {
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder smooth = IntStream.builder();
    IntStream.Builder starts = IntStream.builder().add(0);
    for (int p = 0, entry = 0; p < parts.size(); entry += parts.get(p++).entries.value().length) {
      Conic part = parts.get(p);
      for (int c = 0; c < part.rows.length; c++) {
        rows.add(firsts[p] + part.rows[c]);
        starts.add(entry + part.starts[c + 1]);
      }
      for (int row : part.smooth) {
        smooth.add(firsts[p] + row);
      }
    }
    Linearisation entries =
        new Linearisation(
            Vectors.joined(parts.stream().map(part -> part.entries.value())),
            SparseMatrix.stacked(parts.stream().map(part -> part.entries.jacobian()).toList()));
    return new Conic(
        rows.build().toArray(), starts.build().toArray(), entries, smooth.build().toArray());
  }
}
