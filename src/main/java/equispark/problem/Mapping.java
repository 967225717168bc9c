package equispark.problem;

import equispark.interior.Curved;
import equispark.linalg.Vectors;
import java.util.List;

/** A map S whose fixed points hold the solution. A set T stands for the map P_C P_T. */
public interface Mapping extends MemberModel {
  /** S(x), or P_T(x) for a set. Callers do not write to it. */
  double[] apply(double[] x);

  /** How far x is from being fixed: for a set, its distance to T. */
  default double residual(double[] x) {
    return Vectors.distance(x, apply(x));
  }

  /** A radius about x in which every point is fixed; negative if x may not be. */
  default double clearance(double[] x) {
    return -1;
  }

  default double demicontractivity() {
    return 0;
  }

  /** Whether the driver can take its set whole. */
  default boolean isCurved() {
    return false;
  }

  /** That set. */
  default Curved curved() {
    throw new IllegalStateException("it is known only by its cuts");
  }

  /** Half-spaces that hold every fixed point and may exclude x. */
  List<Cut> cuts(double[] x);
}
