package equispark.method.cuttingplane;

import equispark.guard.Text;
import equispark.method.MemberCount;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Words a proof that Ω is empty. */
record InfeasibilityMessages(MemberCount affine, Problem problem) {
  private static final int MOST_NAMES = 6;

  /** The affine members' sum has no solution. */
  NoAnswerException unbounded() {
    return NoAnswerException.infeasible(
        affine.names()
            + (affine.count() == 1
                ? " has no solution: it pushes"
                : problem.isMean()
                    ? " have a mean with no solution: it pushes"
                    : " have no common solution: together they push")
            + " x without end along a direction in which C is unbounded");
  }

  /**
   * These members and constraints have no common point on the slice.
   *
   * @param loosening the least distance by which each of the members must be loosened, if it is
   *     known
   */
  NoAnswerException between(
      List<String> members, List<String> constraints, OptionalDouble loosening) {
    if (members.isEmpty() && !affine.any()) {
      return NoAnswerException.infeasible(NoAnswerException.emptySet(listed(constraints)));
    }
    boolean many = members.stream().distinct().count() > 1;
    String hint =
        problem.isMean() || problem.equilibria().count() < 2
            ? ""
            : "problem.combine.equilibria = mean";
    String other =
        problem.isFitted() || problem.maps().count() == 0
            ? ""
            : "problem.combine.maps = least-squares";
    String hints =
        Stream.of(hint, other).filter(text -> !text.isEmpty()).collect(Collectors.joining(" or "));
    return NoAnswerException.infeasible(
        "the members have no common solution: "
            + listed(
                Stream.concat(members.stream(), constraints.stream().map(name -> name + " of C"))
                    .toList())
            + (affine.any() ? " at any point that could solve " + affine.names() : " in C")
            + (loosening.isEmpty()
                ? ""
                : "; "
                    + (many ? "each" : "it")
                    + " must be loosened by a distance of "
                    + Text.number(loosening.getAsDouble())
                    + (many ? " for them to meet" : ""))
            + (hints.isEmpty()
                ? ""
                : "; members that need not agree can be combined, with " + hints));
  }

  private static String listed(List<String> parties) {
    List<String> names = parties.stream().distinct().toList();
    return String.join(", ", names.subList(0, Math.min(MOST_NAMES, names.size())))
        + (names.size() > MOST_NAMES ? " and others" : "")
        + (names.size() == 1 ? " cannot hold" : " cannot hold together");
  }
}
