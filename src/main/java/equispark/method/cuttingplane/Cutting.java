package equispark.method.cuttingplane;

import equispark.linalg.Vectors;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.NaturalResidual;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** F selects a point from the relaxation, and the members cut it off, until none does. */
final class Cutting implements Phase {
  final Relaxation relaxation;

  /** The exact cuts of several affine members. One alone is its own sum, and has no objection. */
  final @Nullable TangentConeCuts anchor;

  /** Whether they must cut as any other does, since C has hidden variables. */
  final boolean lacksAnchor;

  private final Shared run;
  final Method.Context context;
  final Standing standing;

  /** Newton's solution, as long as the sum has not turned out to curve away from its slice. */
  private @Nullable NewtonLocation straight;

  /** The moves within the tolerance that x has made in a row. */
  private int calm;

  /** The rounds since the last bracket, and the brackets so far. */
  private int waited = Tolerances.PATIENCE;

  private int brackets;
  private double lastMove;
  private double[] x;

  private Cutting(Shared run, Standing standing, AffineLocation located) {
    this.run = run;
    this.standing = standing;
    context = run.context;
    straight = standing.slice();
    relaxation = Relaxation.through(located, context);
    boolean several = located.members().count() > 1 && !run.problem.isMean();
    lacksAnchor = several && relaxation.located.set().dimension() > run.problem.dimension();
    anchor =
        several && !lacksAnchor ? TangentConeCuts.of(relaxation.located, relaxation.slice) : null;
    relaxation.add(
        run.cuts.get().stream().filter(cut -> cut.ofMap() || standing.counts()).toList());
    if (standing.counts() && straight == null && standing.solution() != null) {
      bracket(standing.solution());
    }
    x = selected();
    run.cuts = relaxation::cuts;
    if (located.linearised() == null) {
      relaxation.slice.warning().ifPresent(run.warnings::add);
    }
  }

  /** Lays the slice, keeps the cuts that still count, and selects. */
  static Phase begin(Shared run, Standing standing) {
    Problem problem = run.problem;
    AffineLocation located = null;
    try {
      NewtonLocation newton = standing.slice();
      located =
          newton != null ? newton.located() : run.noting(() -> AffineLocation.of(run.context));
      if (located.solution() != null) {
        run.note(located.point(problem));
      }
      long members = located.members().count();
      boolean whole = members == problem.equilibria().count() && (members == 1 || problem.isMean());
      return problem.selection().optional() && whole && problem.maps().count() == 0
          ? unselected(run, standing, located, "")
          : new Cutting(run, standing, located);
    } catch (NoAnswerException end) {
      return after(end, run, standing, located, standing.start());
    }
  }

  @Override
  public Phase next() {
    return attempt(this::cut);
  }

  /** Goes on from a solution of the members that have no Jacobian, with cuts around it. */
  Phase around(double[] solution) {
    x = solution;
    return attempt(
        () -> {
          bracket(solution);
          return select();
        });
  }

  private Phase attempt(Supplier<Phase> step) {
    try {
      return step.get();
    } catch (NoAnswerException end) {
      boolean curved = standing.slice() != null && straight == null;
      Standing now = curved ? Standing.byCuts(standing.solution(), false, x) : standing;
      return after(end, run, now, relaxation.located, x);
    }
  }

  private Phase cut() {
    if (straight != null) {
      NewtonLocation.Verdict verdict = straight.judge(x, relaxation.located.units());
      straight = verdict == NewtonLocation.Verdict.DOUBTFUL ? null : straight;
      boolean cuttable = !run.problem.isMean() && x.length <= Tolerances.MOST_BRACKETED;
      if (!run.sum.refutation().isEmpty()) {
        return withdraw(run.sum.refutation());
      } else if (straight == null && !cuttable) {
        return withdraw("the equilibria are flat in some places only");
      } else if (verdict == NewtonLocation.Verdict.NARROWED) {
        return begin(
            run, run.unlessFaded(new Fading(run).between(x, standing.solutionOr(x)), standing));
      }
    }
    DeepestCuts cuts = separate(x, lastMove);
    if (standing.counts() && !relaxation.misfit.isSought()) {
      run.offer(Shared.Kind.SELECTED, x, cuts.worst / Vectors.size(x));
    }
    cuts.ofMaps().stream().findFirst().ifPresent(cut -> run.sum.objection = cut.normal().toArray());
    boolean excluded = relaxation.add(cuts);
    // A point that has long stopped moving is left to the final check.
    int patience =
        cuts.worst <= context.allowed(x) / 2 ? Tolerances.CALM_ROUNDS : Tolerances.STALLED_ROUNDS;
    boolean due = cuts.unsolvedGeneral && standing.counts() && waited++ >= Tolerances.PATIENCE;
    if (due && x.length <= Tolerances.MOST_BRACKETED) {
      return new ExtragradientLocator(this);
    } else if (excluded && calm < patience) {
      double[] before = x;
      x = selected();
      lastMove = Vectors.distance(x, before);
      calm = lastMove <= context.allowed(before) ? calm + 1 : 0;
      return this;
    }
    relaxation.requireSteady();
    if (relaxation.misfit.isSought() && standing.counts()) {
      relaxation.endFitting(x);
      calm = 0;
      return select();
    }
    return standing.counts() ? conclude(cuts) : searchUnlessSolved(cuts);
  }

  /** After a change of the relaxation that is no step towards the answer. */
  private Phase select() {
    lastMove = 0;
    x = selected();
    return this;
  }

  /** One round. A single member that is its own slice has been asked already. */
  DeepestCuts separate(double[] point, double move) {
    Problem problem = run.problem;
    boolean alone = straight != null && problem.equilibria().count() == 1;
    boolean general =
        (run.context.has(Trait.GENERAL) || lacksAnchor) && !problem.isMean() && !alone;
    DeepestCuts cuts = context.run(new SeparationRound(point, general, this, move));
    if (problem.isMean() && !standing.counts()) {
      double residual = NaturalResidual.at(point, context, null, true).ofMean(context).length();
      cuts.unsolvedGeneral |= !(residual <= context.allowed(point) / 4);
    }
    return cuts;
  }

  private void bracket(double[] solution) {
    waited = 0;
    relaxation.add(Bracketing.around(solution, brackets++, context));
  }

  /** The relaxation has a little slack, but a user expects a bound to hold to the bit. */
  private double[] selected() {
    return run.problem.set().clamp(relaxation.solve());
  }

  /** x is the selected point, unless sampling refutes what that rests on. */
  private Phase conclude(DeepestCuts cuts) {
    boolean unsolved = cuts.unsolvedGeneral && cuts.worst > context.allowed(x);
    if (unsolved && standing.solution() != null && canSearch(run)) {
      return withdraw("its cuts settle on a point that does not solve it");
    }
    run.sum.sample(x, !cuts.unsolvedGeneral);
    return run.sum.refutation().isEmpty() ? settled() : withdraw(run.sum.refutation());
  }

  /** With x as the point that F selects. */
  Phase settled() {
    Evidence evidence = relaxation.selector.evidence();
    run.sampleSets(x, true, !evidence.binding().isEmpty());
    run.sampleSelection(x);
    return new Settled(x, evidence);
  }

  /** The sum's own solution and multipliers, for the final check to judge. */
  private static Phase unselected(
      Shared run, Standing standing, AffineLocation located, String why) {
    Problem problem = run.problem;
    if (standing.counts() && run.needsOptimum(located.point(problem))) {
      return begin(run, standing.withdrawn(run.sum.refutation(), located.point(problem), null));
    }
    Evidence evidence =
        new Evidence(new Ending.Point(why, false), located.multipliers(problem), List.of());
    return new Settled(located.point(problem), evidence);
  }

  /** F has selected x without the equilibria, so it is the answer if it happens to solve them. */
  private Phase searchUnlessSolved(DeepestCuts cuts) {
    if (run.problem.isFitted()) {
      throw NoAnswerException.undecided(
          standing.reason() + ", so the least misfit among its solutions cannot be found");
    }
    if (cuts.unsolvedGeneral) {
      return new Searching(run, this, standing.start());
    }
    run.sum.sample(x, true);
    return run.sum.refutation().isEmpty() || run.problem.players().isEmpty()
        ? settled()
        : new Searching(run, this, x);
  }

  private Phase withdraw(String why) {
    return begin(run, standing.withdrawn(why, x, null));
  }

  private static boolean canSearch(Shared run) {
    return !run.problem.isMean() && !run.context.has(Trait.BY_PROX) && !run.problem.isFitted();
  }

  /**
   * What follows an end at x. If only selection has failed, the sum's solution stands. If the
   * equilibria's cuts may be to blame, the run goes on without them: if they are refuted, or if
   * they are unproved and no slice vouches for them.
   */
  private static Phase after(
      NoAnswerException end,
      Shared run,
      Standing standing,
      @Nullable AffineLocation located,
      double[] x) {
    if (standing.counts() && end.ofSelection && located != null && located.solution() != null) {
      return unselected(run, standing, located, String.valueOf(end.getMessage()));
    } else if (!standing.counts() || !run.context.has(Trait.UNDECLARED)) {
      throw end;
    }
    run.sum.sample(standing.solutionOr(x), false);
    String why = run.sum.refutation();
    boolean small = x.length <= Tolerances.MOST_DIFFERENCED;
    boolean unvouched = end.isCertificate() && standing.slice() == null;
    boolean searchable = run.context.has(Trait.BY_VALUES) ? small : unvouched;
    if (why.isEmpty() && !(searchable && canSearch(run))) {
      throw end;
    }
    String suspects = "the cuts of %s excluded it, so they cannot be trusted";
    why = why.isEmpty() ? run.context.survey().say(Trait.UNDECLARED, suspects) : why;
    return begin(run, standing.withdrawn(why, x, end));
  }

  @Override
  public double[] point() {
    return x;
  }
}
