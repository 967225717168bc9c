package equispark.problem.equilibrium;

import equispark.linalg.Digest;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Differentiable;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.UserCode;
import equispark.spi.Bifunction;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A smooth bifunction, whose prox is found by accelerated projected gradient steps. */
public record GradientEquilibrium(Bifunction function, boolean isDeclared)
    implements NonlinearEquilibrium {
  public GradientEquilibrium(Bifunction function) {
    this(function, false);
  }

  @Override
  public Bifunction bifunction() {
    return new CheckedBifunction(function::value, function::gradient);
  }

  @Override
  public double[] prox(double[] w, double[] x, double rho, UnaryOperator<double[]> projection) {
    Bifunction f = bifunction();
    UnaryOperator<double[]> slope = y -> Vectors.plus(Vectors.minus(y, x), rho, f.gradient(w, y));
    double[] y = w;
    double[] ahead = w;
    double curvature = 1;
    for (int step = 0; step < Tolerances.PROX_STEPS; step++) {
      double[] here = slope.apply(ahead);
      double[] next = projection.apply(Vectors.plus(ahead, -1 / curvature, here));
      double moved = Vectors.distance(next, ahead);
      if (moved <= Tolerances.PROX_SOLVED * (Vectors.size(x) + Vectors.norm(here) / curvature)) {
        return next;
      }
      if (Vectors.distance(slope.apply(next), here)
          > Tolerances.CURVATURE_SLACK * curvature * moved) {
        curvature *= Tolerances.CURVATURE_GROWTH;
        if (curvature > Tolerances.MOST_CURVATURE) {
          break;
        }
        continue;
      }
      // The objective is 1-strongly convex, which fixes Nesterov's momentum.
      double momentum = (Math.sqrt(curvature) - 1) / (Math.sqrt(curvature) + 1);
      ahead = projection.apply(Vectors.plus(next, momentum, Vectors.minus(next, y)));
      y = next;
    }
    throw new NumericalException(
        "its prox did not converge; lower method.rho, or give a bifunction that is not smooth by its prox");
  }

  @Override
  public double defect(double[] x, double[] y, double[] z) {
    return ProxEquilibrium.defect(bifunction(), x, y, z);
  }

  @Override
  public double scale(double[] x, List<double[]> probes, UnaryOperator<double[]> projection) {
    return simplest().scale(x, probes, projection);
  }

  @Override
  public Separation separate(double[] x, double rho, UnaryOperator<double[]> projection) {
    return simplest().separate(x, rho, projection);
  }

  /** By convexity, x solves f exactly when it solves the inequality for V(x) = ∇₂f(x, x). */
  @Override
  public NonlinearEquilibrium simplest() {
    return new OperatorEquilibrium(
        function instanceof FormulaBifunction formula
            ? formula.gradient()
            : x -> bifunction().gradient(x, x),
        isDeclared);
  }

  @Override
  public Optional<Differentiable> differentiable() {
    return simplest().differentiable();
  }

  @Override
  public Optional<Compiled> formula() {
    return simplest().formula();
  }

  @Override
  public long bytes() {
    return UserCode.bytes(function);
  }

  @Override
  public void digest(Digest digest) {
    UserCode.digest(function, digest);
  }
}
