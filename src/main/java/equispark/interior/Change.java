package equispark.interior;

/**
 * What a direction does to the products of s and z.
 *
 * @param ofSlacks dsᵀz
 * @param ofMultipliers sᵀdz
 * @param ofBoth dsᵀdz
 * @param pairing its product with the residuals, those of the constraints counting negative
 * @param primalRate the inverse of the longest step that s allows
 * @param dualRate the same for z
 */
record Change(
    double ofSlacks,
    double ofMultipliers,
    double ofBoth,
    double pairing,
    double primalRate,
    double dualRate)
    implements Kkt.Total<Change> {
  @Override
  public Change and(Change other) {
    return new Change(
        ofSlacks + other.ofSlacks,
        ofMultipliers + other.ofMultipliers,
        ofBoth + other.ofBoth,
        pairing + other.pairing,
        Math.max(primalRate, other.primalRate),
        Math.max(dualRate, other.dualRate));
  }

  /** That of sᵀz after a primal and a dual step. */
  double after(double primal, double dual) {
    return primal * ofSlacks + dual * ofMultipliers + primal * dual * ofBoth;
  }
}
