package equispark.method.paper;

import equispark.linalg.Vectors;
import java.util.Arrays;

/**
 * A ball that lies in every map's set. Inside it and C every map is the identity, so no round is
 * needed.
 */
public final class Clearing {
  private double[] centre = {};
  private double radius = -1;

  /** For a point and its projection on C. */
  public boolean holds(double[] t, double[] inside) {
    return radius > 0 && Vectors.distance(t, centre) < radius && Arrays.equals(inside, t);
  }

  /** After a round, with the least clearance of any set about t. */
  public void measured(double[] t, double least) {
    centre = t;
    radius = Tolerances.CLEAR_SHARE * least - Tolerances.CLEAR_MARGIN * Vectors.size(t);
  }
}
