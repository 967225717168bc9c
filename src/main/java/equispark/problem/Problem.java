package equispark.problem;

import equispark.formula.Variables;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Find the x in Ω = ∩ EP(f_i, C) ∩ ∩ Fix(S_j) with ⟨F(x), y − x⟩ ≥ 0 for all y in Ω.
 *
 * @param set C, apart from its curved constraints
 * @param solution the answer, where it is known; it is only ever compared with
 * @param start a point at which the formulas are defined; null if there are none
 * @param players for each equilibrium that is an objective or a game, by its id, the player that
 *     controls each variable, or −1; no entries for an objective
 * @param optimises whether every equilibrium is an objective, so that their sum has a downhill
 */
public record Problem(
    Polyhedron set,
    List<Constraint> curved,
    Members<Equilibrium> equilibria,
    Members<Mapping> maps,
    Selection selection,
    double @Nullable [] solution,
    Variables variables,
    double @Nullable [] start,
    Combine combine,
    Map<Long, int[]> players,
    boolean optimises) {
  /** Without formulas. */
  public Problem(
      Polyhedron set,
      Members<Equilibrium> equilibria,
      Members<Mapping> maps,
      Selection selection,
      double @Nullable [] solution) {
    this(
        set,
        List.of(),
        equilibria,
        maps,
        selection,
        solution,
        Variables.plain(set.dimension()),
        null,
        Combine.ALL,
        Map.of(),
        false);
  }

  /** The same with another way to combine its members. A kind that has none is not combined. */
  public Problem combined(Combine how) {
    return new Problem(
        set,
        curved,
        equilibria,
        maps,
        selection,
        solution,
        variables,
        start,
        new Combine(how.mean() && equilibria.count() > 0, how.leastSquares() && maps.count() > 0),
        players,
        optimises);
  }

  /** The point nearest another among the solutions of its equilibria alone. */
  public Problem projecting(double[] point) {
    return new Problem(
        set,
        curved,
        equilibria,
        Members.of(List.of()),
        new Selection.Nearest(point),
        null,
        variables,
        start,
        new Combine(combine.mean(), false),
        players,
        optimises);
  }

  /** The same from another start. */
  public Problem startingAt(double[] point) {
    return new Problem(
        set,
        curved,
        equilibria,
        maps,
        selection,
        solution,
        variables,
        point,
        combine,
        players,
        optimises);
  }

  public int dimension() {
    return set.dimension();
  }

  /** Whether the equilibria count as their mean. */
  public boolean isMean() {
    return combine.mean();
  }

  /** Whether the maps count as their least misfit. */
  public boolean isFitted() {
    return combine.leastSquares();
  }

  /** The curved constraints that are not proved convex. */
  public List<Constraint> unproved() {
    return curved.stream().filter(each -> !each.excess().formula().isProved()).toList();
  }

  public FeasibleSet feasibleSet() {
    return new FeasibleSet(set, curved, start);
  }

  /**
   * What a checkpoint knows it by, given the members' own fingerprint.
   *
   * @param everyZero whether the zeros of a sparse matrix count, as in format 1
   */
  public long fingerprint(long members, boolean everyZero) {
    Digest digest = new Digest(everyZero).add(equilibria.recipe().orElse(Long.toString(members)));
    set.digest(digest);
    curved.forEach(constraint -> constraint.excess().digest(digest));
    if (!combine.equals(Combine.ALL)) {
      digest.add(combine.mean() + " " + combine.leastSquares());
    }
    selection.digest(digest);
    return digest.value();
  }

  /** ‖x − solution‖, if the solution is known. */
  public OptionalDouble distance(double[] x) {
    return solution == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(Vectors.distance(x, solution));
  }
}
