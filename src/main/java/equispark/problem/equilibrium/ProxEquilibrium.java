package equispark.problem.equilibrium;

import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.UserCode;
import equispark.spi.Bifunction;
import equispark.spi.ProxBifunction;
import java.util.List;
import java.util.function.UnaryOperator;

/** A bifunction that brings its own prox. */
public record ProxEquilibrium(ProxBifunction function) implements NonlinearEquilibrium {
  @Override
  public double[] prox(double[] w, double[] x, double rho, UnaryOperator<double[]> projection) {
    return UserCode.checked(function.prox(w.clone(), x.clone(), rho, projection), x.length);
  }

  @Override
  public double[] value(double[] x) {
    return Vectors.filled(x.length, Double.NaN);
  }

  @Override
  public Bifunction bifunction() {
    return new CheckedBifunction(function::value, (x, y) -> value(x));
  }

  @Override
  public double defect(double[] x, double[] y, double[] z) {
    return defect(bifunction(), x, y, z);
  }

  /** d is of second order in the distances, so values stop resolving it long before they vanish. */
  static double defect(Bifunction f, double[] x, double[] y, double[] z) {
    return Vectors.distance(x, y) <= Tolerances.VALUE_RESOLUTION * Vectors.size(x)
        ? 0
        : f.value(x, z) - f.value(x, y) - f.value(y, z);
  }

  @Override
  public double scale(double[] x, List<double[]> probes, UnaryOperator<double[]> projection) {
    double scale = 0;
    for (double[] y : probes) {
      double reach = Vectors.distance(x, y);
      scale = Math.max(scale, Math.abs(bifunction().value(x, y)) / (reach * Vectors.size(x)));
      for (double[] z : probes) {
        double apart = Math.max(reach, Vectors.distance(y, z));
        scale = Math.max(scale, Math.abs(defect(x, y, z)) / (reach * apart));
      }
    }
    // Random probes miss the stiffest direction; a step from one of them leans towards it.
    for (double[] start : scale > 0 ? probes : List.<double[]>of()) {
      double[] y = prox(start, start, 1 / scale, projection);
      scale = 1 / adapt(1 / scale, start, y, prox(y, start, 1 / scale, projection));
    }
    return scale;
  }

  /** An extragradient step with a safe ρ ends nearer to every solution than it began. */
  @Override
  public Separation separate(double[] x, double rho, UnaryOperator<double[]> projection) {
    double error = 8 * Math.ulp(1.0) * Vectors.norm(x);
    for (double step = rho; ; step /= 2) {
      double[] y = prox(x, x, step, projection);
      double[] z = prox(y, x, step, projection);
      boolean safe =
          Vectors.distance(y, z) <= Tolerances.CONTRACTION * Vectors.distance(x, y) + error
              && adapt(step, x, y, z) >= step;
      if (safe || step < Tolerances.SHORTEST_STEP * rho) {
        return new Separation(
            Vectors.times(0.5, Vectors.plus(x, 1, z)),
            Vectors.minus(x, z),
            safe ? error : Double.MAX_VALUE);
      }
    }
  }

  @Override
  public void digest(Digest digest) {
    UserCode.digest(function, digest);
  }
}
