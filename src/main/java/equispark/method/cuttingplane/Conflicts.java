package equispark.method.cuttingplane;

import equispark.guard.Pulse;
import equispark.guard.Text;
import equispark.interior.Conflict;
import equispark.interior.Newton;
import equispark.interior.Tangent;
import equispark.linalg.NumericalException;
import equispark.method.Ending;
import equispark.method.MemberCount;
import equispark.method.NoAnswerException;
import equispark.method.cuttingplane.Selector.Bound;
import equispark.problem.Cut;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Proves that Ω is empty, and words the proof. */
record Conflicts(Problem problem, AffineLocation located, Selector selector) {
  private static final int MOST_NAMES = 6;

  /** Cuts, members and constraints of C that have no common point on the slice. */
  record Clash(
      double loosening, List<Bound> cuts, List<String> members, List<String> constraints) {}

  /** For members whose affine sum has no solution. */
  static NoAnswerException unbounded(MemberCount affine, Problem problem, int[] growing) {
    String many =
        problem.isMean()
            ? " have a mean with no solution: it pushes "
            : " have no common solution: together they push ";
    String pushes = affine.names() + (affine.count() == 1 ? " has no solution: it pushes " : many);
    return new NoAnswerException(Ending.Ray.of(pushes, problem.variables().names(growing)));
  }

  /**
   * The least further loosening that lets the cuts and the last tangents of the curved sets meet on
   * the slice; null unless it can be proved that they need any.
   *
   * @param sizes the violation of each cut that counts as a loosening of 1
   * @param size the same for the curved sets, as a distance in natural units
   */
  @Nullable Clash among(List<Bound> cuts, ToDoubleFunction<Cut> sizes, double size) {
    List<Tangent> tangents = selector.solver.tangents();
    Polyhedron set = selector.solver.within(selector.polyhedron(cuts), 0);
    int first = selector.chart.set().rowCount();
    int end = first + cuts.size();
    double[] shares = new double[set.rowCount()];
    for (int r = first; r < shares.length; r++) {
      double unit =
          r >= end ? size : sizes.applyAsDouble(cuts.get(r - first).offer().cut()) / set.length(r);
      shares[r] = set.length(r) == 0 ? 0 : unit;
    }
    Conflict found = Conflict.of(set, shares).orElse(null);
    if (found == null) {
      return null;
    }
    Clash clash =
        new Clash(found.loosening(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (int c : Arrays.stream(found.constraints()).sorted().toArray()) {
      int source = selector.chart.source(c, set);
      if (c >= first && c < end) {
        clash.cuts.add(cuts.get(c - first));
        clash.members.add(cuts.get(c - first).offer().member());
      } else if (c >= end && c < shares.length) {
        int owner = tangents.get(c - end).owner();
        if (owner < problem.curved().size()) {
          clash.constraints.add(selector.solver.name(tangents.get(c - end)));
        } else {
          clash.members.add(selector.known.get(owner).name());
        }
      } else if (isGiven(source)) {
        clash.constraints.add(located.set().name(source));
      }
    }
    return clash;
  }

  /** Whether a constraint of the located set is the user's, and no tangent or hidden bound. */
  private boolean isGiven(int c) {
    int bound = c - located.set().rowCount();
    return bound < 0 ? c >= 0 && c < problem.set().rowCount() : bound < problem.dimension();
  }

  /**
   * Drops cuts from a few that conflict while the rest still do by some distance, and measures what
   * is left.
   */
  NoAnswerException explained(Clash clash, double least) {
    List<Bound> needed = clash.cuts;
    if (needed.size() > Tolerances.MOST_EXPLAINED
        || problem.dimension() > Tolerances.MOST_BRACKETED) {
      return between(clash.members, clash.constraints, null);
    }
    for (int i = needed.size() - 1; i >= 0 && needed.size() > 2; i--) {
      List<Bound> fewer = new ArrayList<>(needed);
      fewer.remove(i);
      Clash still = among(fewer, cut -> 1, 1);
      needed = still != null && still.loosening > least ? fewer : needed;
    }
    // Other cuts only show a part of their members, whose distance they do not measure.
    boolean exact =
        needed.stream().allMatch(bound -> bound.offer().ofMap() && bound.offer().cut().tilt() == 0);
    Clash smallest = among(needed, cut -> 1, 1);
    if (smallest == null) {
      return between(clash.members, clash.constraints, null);
    }
    boolean curved = !selector.known.isEmpty() && problem.curved().isEmpty();
    Clash whole = exact && curved && located.units().areGiven() ? ofWholeSets(needed) : null;
    if (whole != null) {
      return between(whole.members, whole.constraints, whole.loosening);
    }
    exact &= smallest.cuts.size() == smallest.members.size();
    return between(smallest.members, smallest.constraints, exact ? smallest.loosening : null);
  }

  /**
   * The conflict of the curved sets themselves. Their tangents give a lower bound; a solve that is
   * loosened by it either succeeds, or leaves better tangents.
   */
  private @Nullable Clash ofWholeSets(List<Bound> cuts) {
    for (int pass = 0; pass < Newton.STEPS; pass++) {
      Clash clash = among(cuts, cut -> 1, 1);
      if (clash == null || !Double.isFinite(clash.loosening)) {
        break;
      }
      double enough = clash.loosening * (1 + Tolerances.FOUR_DIGITS);
      List<Bound> loose = cuts.stream().map(cut -> new Bound(cut.offer(), enough)).toList();
      try {
        selector.select(loose, enough);
        return clash;
      } catch (NumericalException stillApart) {
        Pulse.beat();
      }
    }
    return null;
  }

  /**
   * For members and constraints that have no common point on the slice.
   *
   * @param loosening the least distance by which each member must be loosened; null if it is not
   *     known
   */
  NoAnswerException between(
      List<String> members, List<String> constraints, @Nullable Double loosening) {
    MemberCount affine = located.members();
    if (members.isEmpty() && !affine.any()) {
      return new NoAnswerException(new Ending.Conflict(listed(constraints.stream())));
    }
    Stream<String> ofC = constraints.stream().map(name -> name + " of C");
    StringBuilder text = new StringBuilder("the members have no common solution: ");
    text.append(listed(Stream.concat(members.stream(), ofC)));
    text.append(affine.any() ? " at any point that could solve " + affine.names() : " in C");
    if (loosening != null && Double.isFinite(loosening)) {
      boolean many = members.stream().distinct().count() > 1;
      text.append(many ? "; each" : "; it").append(" must be loosened by a distance of ");
      text.append(Text.number(loosening)).append(many ? " for them to meet" : "");
    }
    StringJoiner hints =
        new StringJoiner(" or ", "; members that need not agree can be combined, with ", "");
    if (!problem.isMean() && problem.equilibria().count() > 1) {
      hints.add("problem.combine.equilibria = mean");
    }
    if (!problem.isFitted() && problem.maps().count() > 0) {
      hints.add("problem.combine.maps = least-squares");
    }
    return new NoAnswerException(
        new Ending.Discord(text.append(hints.setEmptyValue("")).toString()));
  }

  private static String listed(Stream<String> parties) {
    List<String> names = parties.distinct().toList();
    return String.join(", ", names.subList(0, Math.min(MOST_NAMES, names.size())))
        + (names.size() > MOST_NAMES ? " and others" : "")
        + (names.size() == 1 ? " cannot hold" : " cannot hold together");
  }
}
