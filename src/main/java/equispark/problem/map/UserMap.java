package equispark.problem.map;

import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Cut;
import equispark.problem.Mapping;
import equispark.problem.UserCode;
import equispark.spi.FixedPointMap;
import java.util.List;
import java.util.Optional;

/** A user's demicontractive map. It is judged by its own pace, so a slow one cannot hide. */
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

  /** Its formula, if it is one. */
  public Optional<Compiled> formula() {
    return map instanceof FormulaMap own ? Optional.of(own.formula()) : Optional.empty();
  }

  /** Whether it is a formula whose demicontractivity the user has not given. */
  public boolean isUndeclared() {
    return map instanceof FormulaMap own && !own.declared();
  }

  private double[] move(double[] x) {
    return Vectors.minus(x, apply(x));
  }

  /** How fast x − Sx grows further out, between {@link Tolerances#SLOWEST} and 1. */
  private double pace(double[] x, double[] move) {
    double length = Vectors.norm(move);
    if (length == 0) {
      return 1;
    }
    double reach = Tolerances.PROBE * Vectors.size(x);
    double growth = Vectors.distance(move(Vectors.plus(x, reach / length, move)), move) / reach;
    return Math.min(1, Math.max(Tolerances.SLOWEST, Math.max(growth, length / Vectors.size(x))));
  }

  @Override
  public double residual(double[] x) {
    double[] move = move(x);
    return Vectors.norm(move) / pace(x, move);
  }

  /** The cut at x or, for a slow map, the cut from about half way to its fixed points. */
  @Override
  public List<Cut> cuts(double[] x) {
    double[] move = move(x);

    for (double ahead = 0.5 / pace(x, move); ahead >= 1; ahead /= 2) {
      Optional<Cut> deeper = cutAt(Vectors.plus(x, -ahead, move));
      if (deeper.isPresent() && deeper.get().violation(x) > ahead * Vectors.norm(move) / 4) {
        return List.of(deeper.get());
      }
    }
    return cutAt(x).stream().toList();
  }

  /** Every fixed point p has ⟨y − Sy, y − p⟩ ≥ ½(1 − β)‖y − Sy‖². */
  private Optional<Cut> cutAt(double[] y) {
    double[] move = move(y);
    return Cut.through(
        Vectors.plus(y, -(1 - demicontractivity) / 2, move),
        move,
        4 * Math.ulp(1.0) * Vectors.norm(y));
  }

  @Override
  public void digest(Digest digest) {
    UserCode.digest(map, digest.add(demicontractivity));
  }

  @Override
  public long bytes() {
    return UserCode.bytes(map);
  }
}
