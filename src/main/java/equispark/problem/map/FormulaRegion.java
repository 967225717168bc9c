package equispark.problem.map;

import equispark.interior.Curved;
import equispark.interior.Projector;
import equispark.linalg.Digest;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.Constraint;
import equispark.problem.Cut;
import equispark.problem.Region;
import equispark.problem.Violation;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The set where a curved constraint holds.
 *
 * @param start a point at which the constraint is defined
 */
public record FormulaRegion(Constraint constraint, double[] start) implements Region {
  /** Nearer than this, relative to 1 + ‖x‖, the first-order distance is the distance. */
  private static final double NEAR = 1e-6;

  @Override
  public double[] apply(double[] x) {
    return constraint.violation(x) == 0
        ? x
        : new Projector(
                Polyhedron.wholeSpace(x.length),
                List.of(constraint.smooth()),
                start,
                point -> Optional.empty())
            .apply(x);
  }

  @Override
  public double residual(double[] x) {
    double estimate = constraint.violation(x);
    try {
      return estimate <= NEAR * Vectors.size(x) ? estimate : Vectors.distance(x, apply(x));
    } catch (NumericalException empty) {
      return Math.min(estimate, Vectors.size(x));
    }
  }

  /** The tangents of the violated rows; outside the domain, the half-space at the projection. */
  @Override
  public List<Cut> cuts(double[] x) {
    if (constraint.violation(x) == 0) {
      return List.of();
    }
    Violation touched = Violation.of(constraint::at, x);
    Linearisation there = touched.there();
    if (!there.isFinite()) {
      double[] nearest = apply(x);
      return Cut.through(nearest, Vectors.minus(x, nearest), 0).stream().toList();
    }
    return Arrays.stream(Vectors.where(constraint.rows(), row -> there.value()[row] > 0))
        .mapToObj(
            row -> {
              SparseVector gradient = there.jacobian().row(row);
              double level = gradient.dot(touched.point()) - there.value()[row];
              return HalfSpace.ofRow(gradient, level, false).cuts(x).get(0);
            })
        .toList();
  }

  @Override
  public boolean isCurved() {
    return true;
  }

  @Override
  public Curved curved() {
    return constraint.smooth();
  }

  @Override
  public void digest(Digest digest) {
    constraint.excess().digest(digest.add("constraint"));
  }

  @Override
  public long bytes() {
    return constraint.bytes();
  }
}
