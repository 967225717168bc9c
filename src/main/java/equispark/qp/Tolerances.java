package equispark.qp;

import java.util.List;

/** Every threshold of the QP solver. Rows have unit length, so a violation is a distance. */
final class Tolerances {
  /** A row violated by less than this times ‖y‖ holds. */
  static final double FEASIBLE = 2e-14;

  /** Violations allowed on each attempt, times ‖y₀‖; on the later ones, times 1 + ‖y₀‖. */
  static final List<Double> FLOORS = List.of(1e-22, 1e-18, 1e-15, 1e-12);

  /** A row this close to the span of the working set depends on it. */
  static final double DEPENDENT = 1e-12;

  /** The rounding in the violation of a dependent row, per unit of its coefficients. */
  static final double ROUNDING = 1e-13;

  /** A row this close to the span, and violated by at most {@link #TYPED}, is a rounded repeat. */
  static final double REPEATED = 1e-8;

  /** Data is trusted to this relative precision: rows that conflict by less are consistent. */
  static final double TYPED = 1e-11;

  /** A zero row holds when its bound is above minus this. */
  static final double ZERO_ROW = 1e-13;

  /** The largest relative KKT residual of an answer. */
  static final double STATIONARY = 1e-9;

  /** The same for an answer of ojAlgo. */
  static final double FALLBACK = 1e-8;

  /** A factor is rebuilt after this many updates, before their rounding adds up. */
  static final int UPDATES = 5000;

  private Tolerances() {}
}
