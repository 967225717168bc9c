package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.Kkt;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import java.util.Arrays;

/** Some sums over rows: each one's value, and that of the sizes of its terms. */
record Added(double[] values, double[] sizes, boolean peaks) implements Kkt.Total<Added> {
  /** Of one block, given its inputs. */
  static Added of(SplitSystem.Sums sums, double[] shared, double[][] inputs, int lanes) {
    Added own =
        new Added(new double[sums.places().length], new double[sums.places().length], sums.peaks());
    sums.terms()
        .run(
            shared,
            inputs,
            lanes,
            (k, terms) -> {
              own.values[k] =
                  own.peaks ? Arrays.stream(terms).max().orElseThrow() : Lanewise.sum(terms);
              for (double term : terms) {
                own.sizes[k] += Math.abs(term);
              }
            });
    return own;
  }

  @Override
  public Added and(Added other) {
    return new Added(
        Vectors.of(
            values.length,
            k -> peaks ? Math.max(values[k], other.values[k]) : values[k] + other.values[k]),
        Vectors.plus(sizes, 1, other.sizes),
        peaks);
  }
}
