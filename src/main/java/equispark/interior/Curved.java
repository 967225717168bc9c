package equispark.interior;

import equispark.linalg.Conic;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * Smooth convex constraints g(z) ≤ 0. z is the point, followed by any hidden variables of their
 * own: the point meets them if it does with some values of those.
 */
public interface Curved extends Serializable {
  /** g and its Jacobian, which are not finite outside its domain. */
  Linearisation at(double[] z);

  /**
   * As a Jacobian, the Hessian of Σ weight · g. Along the gradients it may be larger than it is.
   */
  Linearisation curvature(double[] z, double[] weights);

  /** One of its rows as the user knows it. */
  default String name(int row) {
    return "a curved constraint";
  }

  /** The bounds of its hidden variables. */
  default Polyhedron hidden() {
    return Polyhedron.wholeSpace(0);
  }

  /** The z of a point. */
  default double[] lift(double[] x) {
    return x;
  }

  default boolean isAffine() {
    return false;
  }

  /** What is known of each row; none if all are affine, or else merely smooth. */
  default Optional<Conic> conic() {
    return Optional.empty();
  }

  /** The same constraints on the w with x = origin + map · w. */
  default Curved through(SparseMatrix map, double[] origin) {
    int h = hidden().dimension();
    SparseMatrix passed = SparseMatrix.zero(h, map.columns()).beside(SparseMatrix.identity(h));
    return new Composed(this, map.above(passed), Arrays.copyOf(origin, map.rows() + h));
  }

  /** With a map that passes the hidden variables on. */
  record Composed(Curved given, SparseMatrix map, double[] origin) implements Curved {
    @Override
    public Linearisation at(double[] w) {
      Linearisation there = given.at(map.timesPlus(w, origin));
      return new Linearisation(there.value(), there.jacobian().times(map));
    }

    @Override
    public Linearisation curvature(double[] w, double[] weights) {
      return given.curvature(map.timesPlus(w, origin), weights).through(map);
    }

    @Override
    public String name(int row) {
      return given.name(row);
    }

    @Override
    public Polyhedron hidden() {
      return given.hidden();
    }

    @Override
    public double[] lift(double[] w) {
      int m = map.rows() - hidden().dimension();
      double[] x = Arrays.copyOf(map.timesPlus(Arrays.copyOf(w, map.columns()), origin), m);
      return Vectors.joined(w, Vectors.from(given.lift(x), m));
    }

    @Override
    public boolean isAffine() {
      return given.isAffine();
    }

    @Override
    public Optional<Conic> conic() {
      return given.conic().map(own -> own.through(map, origin));
    }
  }
}
