package equispark.interior;

/**
 * How far a point of the path is from a solution.
 *
 * @param primal the largest error of a constraint, relative to its terms
 * @param dual the same of a force
 * @param products sᵀz
 * @param degree the weights of those products, added up
 * @param work what they are relative to; not finite outside the domain of the equations
 * @param squares of the residuals beyond rounding, in the usual sizes, as a work
 * @param pairing their product with the point, those of the constraints counting negative
 */
public record Errors(
    double primal,
    double dual,
    double products,
    double degree,
    double work,
    double squares,
    double pairing)
    implements Kkt.Total<Errors> {
  @Override
  public Errors and(Errors other) {
    return new Errors(
        Math.max(primal, other.primal),
        Math.max(dual, other.dual),
        products + other.products,
        degree + other.degree,
        work + other.work,
        squares + other.squares,
        pairing + other.pairing);
  }

  double gap() {
    return products / work;
  }

  /** Of the gap and the two errors; NaN outside the domain. */
  public double largest() {
    return Double.isFinite(work + squares) ? Math.max(gap(), Math.max(primal, dual)) : Double.NaN;
  }

  /** The sum of their logarithms, in which progress of any one shows. */
  double logarithms() {
    return Math.log(gap() + Tolerances.ROUNDING)
        + Math.log(primal + Tolerances.ROUNDING)
        + Math.log(dual + Tolerances.ROUNDING);
  }

  /** What a residual is beyond the rounding of its terms, squared. A NaN comes through. */
  static double square(double residual, double terms) {
    double beyond = Math.abs(residual) - Tolerances.ROUNDING * terms;
    return beyond < 0 ? 0 : beyond * beyond;
  }
}
