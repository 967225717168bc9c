package equispark.split;

import equispark.interior.Kkt;
import equispark.linalg.Vectors;

/** Numbers that blocks add up. */
record Totals(double[] sums) implements Kkt.Total<Totals> {
  @Override
  public Totals and(Totals other) {
    return new Totals(Vectors.plus(sums, 1, other.sums));
  }
}
