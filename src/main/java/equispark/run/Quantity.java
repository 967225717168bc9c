package equispark.run;

import equispark.formula.Output;

/**
 * An output that the driver holds, at the end of a run.
 *
 * @param columns its values; or a constraint's prices, NaN if they are not known, and its slacks if
 *     it has a table
 */
public record Quantity(Output output, double[]... columns) {
  /** Its first column. */
  public double[] values() {
    return columns[0];
  }
}
