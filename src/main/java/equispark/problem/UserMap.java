package equispark.problem;

import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.spi.FixedPointMap;
import java.util.List;

/** A user's demicontractive map. */
public record UserMap(FixedPointMap map, double demicontractivity) implements Mapping {
  public UserMap {
    requireDemicontractivity(demicontractivity);
  }

  static void requireDemicontractivity(double beta) {
    BadInputException.require(
        beta >= 0 && beta < 1, "demicontractivity", "must be at least 0 and below 1");
  }

  @Override
  public double[] apply(double[] x) {
    return UserCode.checked(map.apply(x.clone()), x.length);
  }

  /** Every fixed point p has ⟨x − Sx, x − p⟩ ≥ ½(1 − β)‖x − Sx‖². */
  @Override
  public List<Cut> cuts(double[] x) {
    double[] v = Vectors.minus(x, apply(x));
    double[] point = Vectors.plus(x, -(1 - demicontractivity) / 2, v);
    return Cut.through(point, v, 4 * Math.ulp(1.0) * Vectors.norm(x)).stream().toList();
  }

  @Override
  public void digest(Digest digest) {
    UserCode.digest(map, digest.add(demicontractivity));
  }

  @Override
  public long bytes() {
    return UserCode.BYTES;
  }
}
