package equispark.split;

import equispark.linalg.Vectors;
import java.io.Serializable;

/**
 * What blocks answer: numbers to add up, and numbers of which the largest counts. Merging makes a
 * new one, since a block keeps its last answer.
 */
record Totals(double[] sums, double[] maxima) implements Serializable {
  static final Totals NONE = new Totals(new double[0], new double[0]);

  Totals and(Totals later) {
    return new Totals(
        Vectors.plus(sums, 1, later.sums),
        Vectors.of(maxima.length, i -> Math.max(maxima[i], later.maxima[i])));
  }
}
