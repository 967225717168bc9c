package equispark.method.cuttingplane;

import equispark.method.MemberCut;
import equispark.method.MemberSurvey.Trait;
import equispark.run.Run;
import java.util.List;

/** Newton's method on the sum of the equilibria, a step in each iteration. */
final class Locating implements Phase {
  private final Run run;
  private final NewtonLocation newton;
  private final double[] start;
  private final List<MemberCut> cuts;

  /** Whether a search may give it a better start, if it fails from this one. */
  private final boolean restartable;

  Locating(Run run, double[] hint, List<MemberCut> cuts, boolean restartable) {
    this.run = run;
    this.cuts = cuts;
    this.restartable = restartable;
    newton = run.noting(() -> new NewtonLocation(run.context(), run.sum(), hint));
    start = newton.x();
  }

  @Override
  public Phase next() {
    return run.noting(newton::step) ? Cutting.begin(run, standing(), cuts) : this;
  }

  private Standing standing() {
    if (newton.canReduce()) {
      return new Standing(Standing.Use.SLICE, newton, newton.x());
    }
    Standing byCuts =
        new Standing(Standing.Use.CUTS, restartable || newton.isSolved() ? newton : null, start);
    if (!run.sum().refutation().isEmpty()) {
      return byCuts.withdrawn(run.sum().refutation(), newton.x(), null);
    }
    boolean cuttable =
        !run.problem().isMean()
            && start.length <= Tolerances.MOST_BRACKETED
            && (newton.isSolved() || run.has(Trait.CLASS) || run.sum().isDoubted());
    return cuttable
        ? byCuts
        : byCuts.withdrawn(
            newton.isSolved()
                ? "the Jacobian at x does not tell of other solutions"
                : newton.failure(),
            start,
            null);
  }

  @Override
  public double[] point() {
    return newton.x();
  }

  @Override
  public List<MemberCut> cuts() {
    return cuts;
  }
}
