package equispark.run;

import equispark.method.Iteration;

/**
 * All that a run needs to go on.
 *
 * @param format that of the file that it was read from, which tells how its fingerprints were
 *     taken; else 0
 * @param problem a fingerprint of C, the members and F
 * @param parameters a fingerprint of the method and its parameters
 */
public record Checkpoint(
    int format,
    long problem,
    long parameters,
    long iteration,
    long rounds,
    double seconds,
    double[] x,
    Iteration.Memory memory) {

  /** Before the first iteration. */
  public static Checkpoint at(double[] x) {
    return new Checkpoint(0, 0, 0, 0, 0, 0, x, Iteration.Memory.NONE);
  }
}
