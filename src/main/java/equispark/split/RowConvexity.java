package equispark.split;

import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.method.Convexity;
import equispark.method.Convexity.Part;
import equispark.method.MemberCount;
import equispark.method.Sampler;
import equispark.problem.Constraint;
import equispark.problem.Problem;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the rules and the tests have shown of a split model's convexity so far. */
final class RowConvexity {
  private final RowKkt kkt;
  private final SplitSystem system;
  private final Problem problem;
  private final Sampler.Plan plan;
  final String equilibria;
  private final boolean declared;
  private @Nullable Inertia inertia;
  private Convexity known = Convexity.PROVED;

  RowConvexity(RowSurvey survey, RowKkt kkt) {
    this.kkt = kkt;
    system = kkt.system;
    problem = survey.model().problem();
    plan = Sampler.withinBounds(Sampler.points(survey.rowBytes() + survey.driverBytes()));
    equilibria =
        survey.equilibria().size() == 1
            ? survey.equilibria().get(0).name()
            : "the mean of the equilibria";
    for (String name : system.unproved()) {
      known = known.assuming(Part.CONSTRAINTS, new MemberCount(1, name), false);
    }
    declared =
        !survey.equilibria().isEmpty()
            && survey.equilibria().stream().allMatch(member -> member.model().isDeclared());
  }

  Convexity known() {
    return known;
  }

  /** The test of V's Jacobian at the present point. */
  DoublePredicate ofOperator() {
    return pivots(RowSubject.ofForces(kkt, Regime.SOLVING), true);
  }

  private DoublePredicate pivots(RowSubject subject, boolean curved) {
    inertia = inertia == null ? new Inertia(system) : inertia;
    return subject.pivots(inertia, curved);
  }

  /** Whether the rules prove an operator monotone, with one test of a matrix if they need that. */
  private boolean isProved(SplitSystem.Curving curving, Regime weights) {
    return curving.isProved()
        || (curving != SplitSystem.Curving.UNKNOWN
            && pivots(RowSubject.ofForces(kkt, weights), false).test(0));
  }

  /**
   * Makes the proofs that need the rows, and the first tests.
   *
   * @throws BadInputException if a constraint curves the wrong way here
   */
  void atStart() {
    curvedWrongly()
        .ifPresent(
            words -> {
              throw new BadInputException("problem.constraints." + words);
            });
    if (!isProved(system.operator(), Regime.SOLVING)) {
      known = known.assuming(Part.EQUILIBRIA, new MemberCount(1, equilibria), declared);
      onTheWay();
    }
  }

  /** The words for the first constraint whose Hessian is not semidefinite at the present point. */
  Optional<String> curvedWrongly() {
    return IntStream.range(0, system.unproved().size())
        .filter(c -> !pivots(RowSubject.ofConstraint(kkt, c), true).test(0))
        .mapToObj(c -> Constraint.notConvex(system.unproved().get(c)))
        .findFirst();
  }

  private boolean isOpen(Part part) {
    return known.isSampled(part) && known.refutation(part).isEmpty();
  }

  private void refute(Part part, boolean fails, String why) {
    known = known.refuting(part, fails ? why : "");
  }

  /** Tests V's Jacobian at the present point. */
  void onTheWay() {
    refute(
        Part.EQUILIBRIA,
        isOpen(Part.EQUILIBRIA) && !ofOperator().test(0),
        equilibria + " is not monotone");
  }

  /** Tests V there, and samples it around. */
  void sampleEquilibria() {
    onTheWay();
    boolean falls =
        isOpen(Part.EQUILIBRIA)
            && Sampler.falls(RowSubject.ofForces(kkt, Regime.SOLVING), plan, true);
    refute(Part.EQUILIBRIA, falls, equilibria + " is not monotone");
  }

  void sampleConstraints(boolean solved) {
    for (int c = 0; c < system.unproved().size() && isOpen(Part.CONSTRAINTS); c++) {
      refute(
          Part.CONSTRAINTS,
          Sampler.bulges(RowSubject.ofConstraint(kkt, c), plan, solved),
          system.unproved().get(c) + " is not convex");
    }
  }

  /** With a weight that gives F the usual size. */
  void sampleSelection(double weight) {
    Regime alone = Regime.ofSelection(weight);
    if (!isProved(system.selection(), alone)) {
      known = known.assumingSelection(false);
      RowSubject f = RowSubject.ofForces(kkt, alone);
      refute(
          Part.SELECTION,
          !pivots(f, true).test(0) || Sampler.falls(f, plan, true),
          "the selection F is not monotone");
    }
  }

  /** Whether F, if it is affine, is definite. */
  boolean selectsOnePoint(double weight) {
    return system.selection().isProved()
        || !system.affineSelection()
        || pivots(RowSubject.ofForces(kkt, Regime.ofSelection(weight)), true).test(0);
  }

  /** Whether a stationary point is no answer, since an objective or a game has been refuted. */
  boolean needsOptimum() {
    return !problem.players().isEmpty() && !known.refutation(Part.EQUILIBRIA).isEmpty();
  }

  /** At a stationary point. */
  Sampler.Reply reply() {
    return problem.optimises()
        ? Sampler.Reply.DOUBTFUL
        : Sampler.ofPlayers(RowSubject.ofForces(kkt, Regime.SOLVING));
  }
}
