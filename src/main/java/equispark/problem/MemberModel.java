package equispark.problem;

import equispark.linalg.Digest;
import java.io.Serializable;

/** What a member is: an equilibrium problem or a map. */
public interface MemberModel extends Serializable {
  /** Adds everything that defines the model. */
  void digest(Digest digest);

  /** About how much heap it takes. */
  long bytes();

  /** The dimension that its data has, or 0 if it fits any. */
  default int dimension() {
    return 0;
  }
}
