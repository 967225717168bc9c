package equispark.problem.equilibrium;

import equispark.linalg.Digest;
import equispark.linalg.DomainException;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Differentiable;
import equispark.problem.Equilibrium;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.UserCode;
import equispark.spi.Bifunction;
import equispark.spi.Operator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;

/** f(x, y) = ⟨V(x), y − x⟩: a variational inequality. */
public record OperatorEquilibrium(Operator operator, boolean isDeclared)
    implements NonlinearEquilibrium {
  /** The built-in market counts as pseudomonotone. */
  public OperatorEquilibrium(Operator operator) {
    this(operator, operator instanceof Cournot);
  }

  @Override
  public Optional<Differentiable> differentiable() {
    return UserCode.differentiable(operator);
  }

  @Override
  public long bytes() {
    return UserCode.bytes(operator);
  }

  @Override
  public Optional<Compiled> formula() {
    return operator instanceof Compiled compiled ? Optional.of(compiled) : Optional.empty();
  }

  /** The same member as a matrix, if it is an affine formula with no scenario. */
  public Equilibrium multipliedOut() {
    if (operator instanceof Compiled own
        && own.formula().isAffine()
        && own.scenario().length == 0) {
      int m = own.formula().length();
      Linearisation terms = own.evaluator(new double[m]).at(new double[m]);
      return AffineEquilibrium.of(
          terms.jacobian(), SparseMatrix.zero(m, m), terms.value(), isDeclared);
    }
    return this;
  }

  /** V(x), if x lies in its domain. */
  public Optional<double[]> ifDefined(double[] x) {
    try {
      return Optional.of(at(x));
    } catch (DomainException outside) {
      return Optional.empty();
    }
  }

  @Override
  public double[] value(double[] x) {
    return ifDefined(x).orElseGet(() -> Vectors.filled(x.length, Double.NaN));
  }

  @Override
  public Bifunction bifunction() {
    return new QuadraticBifunction(this, null);
  }

  /** V(x). */
  public double[] at(double[] x) {
    return UserCode.checked(operator.apply(x.clone()), x.length);
  }

  @Override
  public double[] prox(double[] w, double[] x, double rho, UnaryOperator<double[]> projection) {
    return projection.apply(Vectors.plus(x, -rho, at(w)));
  }

  @Override
  public double defect(double[] x, double[] y, double[] z) {
    return Vectors.distance(x, y) <= Tolerances.OPERATOR_RESOLUTION * Vectors.size(x)
        ? 0
        : Vectors.dot(Vectors.minus(at(x), at(y)), Vectors.minus(z, y));
  }

  @Override
  public double scale(double[] x, List<double[]> probes, UnaryOperator<double[]> projection) {
    double[] value = at(x);
    double scale = Vectors.norm(value) / Vectors.size(x);
    for (double[] probe : probes) {
      scale =
          Math.max(
              scale,
              Vectors.distance(ifDefined(probe).orElse(value), value) / Vectors.distance(probe, x));
    }
    return scale;
  }

  /** With y = P_C(x − ρV(x)), the normal is ρV(y) plus what C pushed back with. */
  @Override
  public Separation separate(double[] x, double rho, UnaryOperator<double[]> projection) {
    double[] value = at(x);
    double error = 4 * Math.ulp(1.0) * (Vectors.norm(x) + rho * Vectors.norm(value));
    for (double step = rho; ; step /= 2) {
      double[] free = Vectors.plus(x, -step, value);
      double[] y = projection.apply(free);
      double[] there = step < Tolerances.SHORTEST_STEP * rho ? at(y) : ifDefined(y).orElse(null);
      if (there == null) {
        continue;
      }
      if (step * Vectors.distance(there, value)
              <= Tolerances.CONTRACTION * Vectors.distance(x, y) + error
          || step < Tolerances.SHORTEST_STEP * rho) {
        return new Separation(y, Vectors.plus(Vectors.minus(free, y), step, there), error);
      }
    }
  }

  @Override
  public OptionalDouble lipschitzType(double atLeast) {
    double constant = operator.lipschitz();
    return constant >= 0 && Double.isFinite(constant)
        ? OptionalDouble.of(Math.max(atLeast, constant / 2))
        : OptionalDouble.empty();
  }

  @Override
  public int dimension() {
    return operator instanceof Cournot model ? model.cost().length : 0;
  }

  @Override
  public void digest(Digest digest) {
    if (operator instanceof Cournot model) {
      model.digest(digest);
    } else {
      UserCode.digest(operator, digest);
    }
  }
}
