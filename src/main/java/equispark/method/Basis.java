package equispark.method;

import equispark.method.MemberSurvey.Trait;
import equispark.problem.Problem;
import java.util.Locale;

/** The weakest ground on which a problem counts as monotone and convex. */
public enum Basis {
  /** By the rules for formulas, or by the test of a matrix. */
  PROVED,
  /** By the user's word. */
  DECLARED,
  /** Wherever it was tried. */
  SAMPLED;

  /** As results write it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Basis of(Problem problem, MemberSurvey survey) {
    boolean unproved = survey.has(Trait.UNPROVED) && !isAffineMean(problem, survey);
    Basis unsampled = unproved || survey.has(Trait.UNPROVED_MAP) ? DECLARED : PROVED;
    return sampled(problem, survey).any() ? SAMPLED : unsampled;
  }

  /** The formulas that are neither proved nor declared. */
  public static MemberCount sampled(Problem problem, MemberSurvey survey) {
    MemberCount own =
        isAffineMean(problem, survey) ? MemberCount.NONE : survey.tally(Trait.SAMPLED);
    return problem.unproved().stream()
        .map(constraint -> new MemberCount(1, constraint.name()))
        .reduce(own, MemberCount::plus)
        .plus(survey.tally(Trait.SAMPLED_MAP));
  }

  /** The Jacobian of such a mean is one matrix, and Newton's method tests it. */
  public static boolean isAffineMean(Problem problem, MemberSurvey survey) {
    return problem.isMean() && !survey.has(Trait.NOT_AFFINE);
  }
}
