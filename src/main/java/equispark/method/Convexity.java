package equispark.method;

import equispark.method.MemberSurvey.Trait;
import equispark.problem.Compiled;
import equispark.problem.Constraint;
import equispark.problem.Problem;
import equispark.problem.Selection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What is known of whether a model is convex and monotone. A part that is not listed is proved.
 *
 * @param refuted why a part is not, as a test has shown
 */
public record Convexity(List<Unproved> unproved, Map<Part, String> refuted) {
  public static final Convexity PROVED = new Convexity(List.of(), Map.of());

  /** The parts of a model, from C outwards. */
  public enum Part {
    CONSTRAINTS,
    EQUILIBRIA,
    MAPS,
    SELECTION
  }

  /** Some formulas or classes, for which the user may vouch. */
  public record Unproved(Part part, MemberCount who, boolean declared) {}

  /** Of members that have been surveyed, before any test. */
  public static Convexity of(Problem problem, MemberSurvey survey) {
    Convexity known = PROVED;
    if (!survey.isAffineMean(problem)) {
      known =
          known
              .assuming(Part.EQUILIBRIA, survey.tally(Trait.UNPROVED), true)
              .assuming(Part.EQUILIBRIA, survey.tally(Trait.SAMPLED), false);
    }
    for (Constraint constraint : problem.unproved()) {
      known = known.assuming(Part.CONSTRAINTS, new MemberCount(1, constraint.name()), false);
    }
    known =
        known
            .assuming(Part.MAPS, survey.tally(Trait.UNPROVED_MAP), true)
            .assuming(Part.MAPS, survey.tally(Trait.SAMPLED_MAP), false);
    Optional<Compiled> f = problem.selection().formula();
    boolean proved =
        !(problem.selection() instanceof Selection.General)
            || f.filter(own -> own.formula().isProved()).isPresent();
    return proved ? known : known.assumingSelection(f.isEmpty());
  }

  public Convexity assuming(Part part, MemberCount who, boolean declared) {
    Stream<Unproved> more = Stream.of(new Unproved(part, who, declared)).filter(own -> who.any());
    return new Convexity(Stream.concat(unproved.stream(), more).toList(), refuted);
  }

  public Convexity assumingSelection(boolean declared) {
    return assuming(Part.SELECTION, new MemberCount(1, "the selection F"), declared);
  }

  /** With what a test has shown, unless that is empty. The first refutation of a part stands. */
  public Convexity refuting(Part part, String why) {
    if (why.isEmpty() || refuted.containsKey(part)) {
      return this;
    }
    Map<Part, String> all = new EnumMap<>(Map.of(part, why));
    all.putAll(refuted);
    return new Convexity(unproved, all);
  }

  /** What is known of the parts up to one. */
  public Convexity upTo(Part last) {
    Map<Part, String> kept = new TreeMap<>(refuted);
    kept.keySet().removeIf(part -> part.compareTo(last) > 0);
    return new Convexity(
        unproved.stream().filter(each -> each.part.compareTo(last) <= 0).toList(), kept);
  }

  /** Empty unless that part has been refuted. */
  public String refutation(Part part) {
    return refuted.getOrDefault(part, "");
  }

  /** That of the first part that has one. */
  public Optional<String> refutation() {
    return refuted.values().stream().findFirst();
  }

  /** Whether a part rests on tests alone. */
  public boolean isSampled(Part part) {
    return unproved.stream().anyMatch(each -> each.part == part && !each.declared);
  }

  /** The formulas that are neither proved nor declared. */
  public MemberCount sampled() {
    return unproved.stream()
        .filter(each -> !each.declared)
        .map(Unproved::who)
        .reduce(MemberCount.NONE, MemberCount::plus);
  }
}
