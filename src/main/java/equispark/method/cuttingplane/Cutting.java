package equispark.method.cuttingplane;

import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.MeanResidual;
import equispark.method.MemberCut;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import equispark.run.Run;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** F selects a point from the relaxation, and the members cut it off, until none does. */
final class Cutting implements Phase {
  private final Run run;
  private final Method.Context context;
  private final Standing standing;
  private final MasterProblem master;
  private final Settling settling;
  private final NonlinearLocation byValues;

  /** Whether the sum has turned out to curve away from its slice. */
  private boolean curved;

  /** The way to the half-space of the map that last objected. */
  private double[] objection = {};

  private double[] x;

  private Cutting(Run run, Standing standing, AffineLocation located, List<MemberCut> cuts) {
    this.run = run;
    this.standing = standing;
    context = run.context();
    settling = new Settling(context);
    byValues = new NonlinearLocation(context);
    master = MasterProblem.reducedTo(located, context);
    master.add(cuts.stream().filter(cut -> cut.ofMap() || standing.counts()).toList());
    if (standing.use() == Standing.Use.CUTS) {
      standing.solution().ifPresent(solution -> master.add(byValues.bracket(solution)));
    }
    x = master.select();
  }

  /** Lays the slice, keeps the cuts that still count, and selects. */
  static Phase begin(Run run, Standing standing, List<MemberCut> cuts) {
    Problem problem = run.problem();
    Optional<AffineLocation> solved = Optional.empty();
    try {
      AffineLocation located =
          standing.use() == Standing.Use.SLICE
              ? Objects.requireNonNull(standing.newton()).located()
              : run.noting(() -> AffineLocation.of(run.context()));
      solved = located.solution() == null ? solved : Optional.of(located);
      solved.ifPresent(sum -> run.note(sum.point(problem)));
      boolean whole =
          located.members().count() == problem.equilibria().count()
              && (located.members().count() == 1 || problem.isMean());
      return problem.selection().optional() && whole && problem.maps().count() == 0
          ? unselected(located, problem, "")
          : new Cutting(run, standing, located, cuts);
    } catch (NoAnswerException end) {
      if (end.isOfSelection() && standing.counts() && solved.isPresent()) {
        return unselected(solved.get(), problem, String.valueOf(end.getMessage()));
      }
      return withoutEquilibria(run, standing, cuts, end, standing.start(), new double[0]);
    }
  }

  @Override
  public Phase next() {
    try {
      return byValues.isUnderWay() ? bracket() : cut();
    } catch (NoAnswerException end) {
      if (end.isOfSelection() && standing.counts() && master.located().solution() != null) {
        return unselected(master.located(), run.problem(), String.valueOf(end.getMessage()));
      }
      return withoutEquilibria(
          run,
          curved ? new Standing(Standing.Use.CUTS, standing.newton(), x) : standing,
          cuts(),
          end,
          x,
          objection);
    }
  }

  /** The sum's own solution and multipliers, for the final check to judge. */
  private static Phase unselected(AffineLocation located, Problem problem, String why) {
    return new Settled(
        located.point(problem), new Evidence(why, located.multipliers(problem), List.of()), null);
  }

  private Phase cut() {
    if (standing.use() == Standing.Use.SLICE && !curved) {
      NewtonLocation.Verdict verdict = Objects.requireNonNull(standing.newton()).judge(x);
      curved = verdict == NewtonLocation.Verdict.DOUBTFUL;
      if (!run.sum().refutation().isEmpty()) {
        return withdraw(run.sum().refutation());
      } else if (curved && (run.problem().isMean() || x.length > Tolerances.MOST_BRACKETED)) {
        return withdraw("the equilibria are flat in some places only");
      } else if (verdict == NewtonLocation.Verdict.NARROWED) {
        return begin(run, standing, cuts());
      }
    }
    DeepestCuts cuts = separate(x, settling.lastMove());
    if (standing.counts() && !master.isFitting()) {
      run.selected().offer(x, cuts.worst / Vectors.size(x));
    }
    cuts.ofMaps().stream().findFirst().ifPresent(cut -> objection = cut.normal().toArray());
    boolean excluded = master.add(cuts);
    if (cuts.unsolvedGeneral && standing.counts() && byValues.beginIfDue(x)) {
      return this;
    } else if (!settling.settles(x, excluded, cuts.worst, master.relaxation())) {
      double[] before = x;
      x = master.select();
      settling.moved(before, x);
      return this;
    } else if (master.isFitting() && standing.counts()) {
      master.endFitting(x);
      settling.reset();
      x = master.select();
      return this;
    }
    return standing.counts() ? conclude(cuts) : searchUnlessSolved(cuts);
  }

  /** One round. A single member that is its own slice has been asked already. */
  DeepestCuts separate(double[] point, double lastMove) {
    boolean alone =
        standing.use() == Standing.Use.SLICE && !curved && run.problem().equilibria().count() == 1;
    boolean mean = run.problem().isMean();
    SeparationRound.Asked asked =
        new SeparationRound.Asked(
            (run.has(Trait.GENERAL) || master.lacksAnchor()) && !mean && !alone,
            standing.counts(),
            !master.isFitting() && run.problem().maps().count() > 0);
    DeepestCuts cuts = context.run(SeparationRound.at(point, asked, master, lastMove, context));
    cuts.unsolvedGeneral |=
        mean
            && !standing.counts()
            && !(MeanResidual.at(point, context, null).step().length()
                <= context.tolerance() * Vectors.size(point) / 4);
    return cuts;
  }

  /**
   * Members without a Jacobian take a round for each step to their solution, and then cut around
   * it.
   */
  private Phase bracket() {
    x = byValues.step();
    if (byValues.hasArrived()) {
      master.add(byValues.bracket(x));
      settling.forgetMove();
      x = master.select();
    }
    return this;
  }

  /** x is the selected point, unless sampling refutes what that rests on. */
  private Phase conclude(DeepestCuts cuts) {
    if (cuts.unsolvedGeneral
        && cuts.worst > context.tolerance() * Vectors.size(x)
        && standing.solution().isPresent()
        && canSearch(run)) {
      return withdraw("its cuts settle on a point that does not solve it");
    }
    run.sum().refute(Sampler.ofEquilibria(context, x, !cuts.unsolvedGeneral, objection));
    return run.sum().refutation().isEmpty() ? settled() : withdraw(run.sum().refutation());
  }

  /** With x as the point that F selects. */
  Phase settled() {
    Evidence evidence = master.evidence();
    return new Settled(
        x, evidence.doubted(Sampler.ofSets(context, x, true, !evidence.binding().isEmpty())), this);
  }

  /** F has selected x without the equilibria, so it is the answer if it happens to solve them. */
  private Phase searchUnlessSolved(DeepestCuts cuts) {
    if (run.problem().isFitted()) {
      throw NoAnswerException.undecided(
          standing.reason() + ", so the least misfit among its solutions cannot be found");
    }
    return cuts.unsolvedGeneral || (run.problem().optimises() && run.sum().isDoubted())
        ? new Searching(run, standing, this, !cuts.unsolvedGeneral)
        : settled();
  }

  private Phase withdraw(String why) {
    return begin(run, standing.withdrawn(why, x, null), cuts());
  }

  private static boolean canSearch(Run run) {
    return !run.problem().isMean() && !run.has(Trait.BY_PROX) && !run.problem().isFitted();
  }

  /**
   * After an end that the equilibria's cuts may be to blame for: goes on without them if they are
   * refuted, or if they are unproved and no slice vouches for them.
   */
  private static Phase withoutEquilibria(
      Run run,
      Standing standing,
      List<MemberCut> cuts,
      NoAnswerException end,
      double[] x,
      double[] objection) {
    if (!standing.counts() || !run.has(Trait.UNDECLARED)) {
      throw end;
    }
    run.sum()
        .refute(
            Sampler.ofEquilibria(run.context(), standing.solution().orElse(x), false, objection));
    boolean searchable =
        run.has(Trait.BY_VALUES)
            ? x.length <= Tolerances.MOST_DIFFERENCED
            : end.isProved() && standing.use() == Standing.Use.CUTS;
    if (run.sum().refutation().isEmpty() && !(searchable && canSearch(run))) {
      throw end;
    }
    String suspects =
        "the cuts of "
            + run.context().survey().tally(Trait.UNDECLARED).names()
            + " excluded it, so they cannot be trusted";
    return begin(
        run,
        standing.withdrawn(
            run.sum().refutation().isEmpty() ? suspects : run.sum().refutation(), x, end),
        cuts);
  }

  @Override
  public double[] point() {
    return x;
  }

  @Override
  public List<MemberCut> cuts() {
    return master.relaxation().cuts();
  }

  @Override
  public List<String> warnings() {
    return master.warnings();
  }
}
