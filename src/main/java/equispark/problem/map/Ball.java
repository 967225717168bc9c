package equispark.problem.map;

import equispark.guard.BadInputException;
import equispark.interior.Curved;
import equispark.linalg.Conic;
import equispark.linalg.Digest;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.problem.Cut;
import equispark.problem.Region;
import java.util.List;
import java.util.Optional;

/** {x: ‖x − centre‖ ≤ radius}. */
public record Ball(double[] centre, double radius) implements Region, Curved {
  public Ball {
    BadInputException.require(radius >= 0, "radius", "must not be negative");
  }

  @Override
  public double[] apply(double[] x) {
    double distance = Vectors.distance(x, centre);
    return distance <= radius
        ? x
        : Vectors.plus(centre, radius / distance, Vectors.minus(x, centre));
  }

  @Override
  public double residual(double[] x) {
    return Math.max(0, -clearance(x));
  }

  @Override
  public double clearance(double[] x) {
    return radius - Vectors.distance(x, centre);
  }

  @Override
  public List<Cut> cuts(double[] x) {
    if (clearance(x) >= 0) {
      return List.of();
    }
    SparseVector normal = at(x).jacobian().row(0).compact();
    return List.of(new Cut(normal, normal.dot(centre) + radius, false));
  }

  @Override
  public Linearisation at(double[] x) {
    double distance = Vectors.distance(x, centre);
    double[] normal =
        distance < Double.MIN_NORMAL
            ? new double[x.length]
            : Vectors.times(1 / distance, Vectors.minus(x, centre));
    return new Linearisation(new double[] {distance - radius}, SparseMatrix.ofRow(normal));
  }

  /** A multiple of the identity, which is exact across the gradient and keeps the matrix sparse. */
  @Override
  public Linearisation curvature(double[] x, double[] weights) {
    double distance = Math.max(Math.max(radius, Vectors.distance(x, centre)), Double.MIN_NORMAL);
    return Linearisation.zero(x.length).plusDiagonal(weights[0] / distance);
  }

  @Override
  public Optional<Conic> conic() {
    int n = centre.length;
    Linearisation entries =
        new Linearisation(
            Vectors.times(-1, Vectors.joined(new double[] {radius}, centre)),
            SparseMatrix.zero(1, n).above(SparseMatrix.identity(n)));
    return Optional.of(new Conic(new int[1], new int[] {0, n + 1}, entries, new int[0]));
  }

  @Override
  public boolean isCurved() {
    return true;
  }

  @Override
  public Curved curved() {
    return this;
  }

  @Override
  public int dimension() {
    return centre.length;
  }

  @Override
  public void digest(Digest digest) {
    digest.add("ball").add(centre).add(radius);
  }

  @Override
  public long bytes() {
    return 8L * centre.length + 100;
  }
}
