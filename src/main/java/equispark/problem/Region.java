package equispark.problem;

/** A closed convex set T among the maps. */
public sealed interface Region extends Mapping
    permits HalfSpace, Ball, PolyhedralRegion, UserRegion {
  /** A radius about x that lies in T; negative if x may lie outside. */
  double clearance(double[] x);
}
