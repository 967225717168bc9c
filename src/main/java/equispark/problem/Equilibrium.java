package equispark.problem;

import equispark.spi.Bifunction;
import java.util.Optional;
import java.util.OptionalDouble;

/** A bifunction f: the problem is to find x in C with f(x, y) ≥ 0 for all y in C. */
public interface Equilibrium extends MemberModel {
  /** max(atLeast, c) for the Lipschitz-type constant c, if c is known. */
  OptionalDouble lipschitzType(double atLeast);

  /** A member with the same solutions whose steps are as cheap as they can be. */
  NonlinearEquilibrium simplest();

  /** The operator V with the same solutions, if it has a Jacobian. */
  default Optional<Differentiable> differentiable() {
    return Optional.empty();
  }

  /** That operator, if it is a formula that has not become a matrix. */
  default Optional<Compiled> formula() {
    return Optional.empty();
  }

  /** Whether the user vouches that it is pseudomonotone, whatever its Jacobian shows. */
  default boolean isDeclared() {
    return false;
  }

  /** V(x), which is not finite outside a formula's domain, nor if there is only a prox. */
  default double[] value(double[] x) {
    return simplest().value(x);
  }

  /** Each variable's slope in its own equation; empty if they are not known. */
  default double[] slopes(double[] x) {
    return differentiable().map(own -> own.at(x).diagonal()).orElse(new double[0]);
  }

  /** As f and its gradient in y. One that has only a prox gives no gradient. */
  default Bifunction bifunction() {
    return simplest().bifunction();
  }

  default boolean isMonotoneAffine() {
    return false;
  }

  /** Whether it is a formula that may have convex kinks. */
  default boolean isKinked() {
    return formula().filter(own -> own.formula().mayHaveEpigraph()).isPresent();
  }
}
