package equispark.spi;

import java.io.Serializable;

/** A closed convex set that holds the solution. It is solved more accurately than a bare map. */
@FunctionalInterface
public interface ConvexSet extends Serializable {
  /** The point of the set nearest to x. */
  double[] project(double[] x);
}
