package equispark.problem.map;

import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.problem.Cut;
import equispark.problem.Region;
import equispark.problem.UserCode;
import equispark.spi.ConvexSet;
import java.util.List;

/** A user's set, known by its projection. */
public record UserRegion(ConvexSet set) implements Region {
  @Override
  public double[] apply(double[] x) {
    return UserCode.checked(set.project(x.clone()), x.length);
  }

  /** Just outside the set x − P_T(x) is mostly rounding, so the normal is taken further out. */
  @Override
  public List<Cut> cuts(double[] x) {
    double[] nearest = apply(x);
    double distance = Vectors.distance(x, nearest);
    if (distance == 0) {
      return List.of();
    }
    double reach = Math.max(distance, Tolerances.PROBE * Vectors.size(x));
    double[] outside = Vectors.plus(nearest, reach / distance, Vectors.minus(x, nearest));
    double[] foot = apply(outside);
    return Cut.through(
            foot, Vectors.minus(outside, foot), 4 * Math.ulp(1.0) * Vectors.norm(outside))
        .stream()
        .toList();
  }

  @Override
  public void digest(Digest digest) {
    UserCode.digest(set, digest);
  }

  @Override
  public long bytes() {
    return UserCode.BYTES;
  }
}
