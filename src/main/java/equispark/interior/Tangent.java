package equispark.interior;

import equispark.linalg.SparseVector;

/**
 * ⟨normal, p⟩ ≤ offset, with a unit normal, which holds wherever one row of a curved constraint
 * does.
 *
 * @param owner that constraint's place among all
 * @param slope the length of the row's gradient
 * @param force with which it resisted in the last solve
 */
public record Tangent(
    int owner, int row, SparseVector normal, double offset, double slope, double force) {
  /** Of a row whose linearisation is ⟨gradient, p⟩ + constant, with a multiplier. */
  static Tangent of(int owner, int row, SparseVector gradient, double constant, double multiplier) {
    double slope = gradient.norm() == 0 ? 1 : gradient.norm();
    return new Tangent(
        owner, row, gradient.times(1 / slope), -constant / slope, slope, multiplier * slope);
  }

  Tangent with(double other) {
    return new Tangent(owner, row, normal, offset, slope, other);
  }
}
