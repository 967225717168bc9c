package equispark.method.cuttingplane;

import equispark.interior.NotConvexException;
import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.MemberCut;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link CuttingPlane}. {@link Locating} solves the sum of the equilibria. {@link
 * Cutting} reduces C to that sum's solutions, and selects and cuts until no member objects. If the
 * members prove not to be monotone, {@link Searching} looks for any solution.
 */
final class CuttingSteps implements Iteration {
  private final Phase.Run run;
  private final List<MemberCut> remembered;
  private @Nullable Phase phase;

  CuttingSteps(Method.Context context, List<MemberCut> remembered) {
    run = new Phase.Run(context, new OperatorSum(context), new BestPoint(), new BestPoint());
    this.remembered = remembered;
  }

  @Override
  public double[] step(long n, double[] x) {
    try {
      phase = phase == null ? begin(n, x) : phase.next();
      return phase.point();
    } catch (NotConvexException e) {
      throw NoAnswerException.undecided(String.valueOf(e.getMessage()));
    } catch (EmptySetException empty) {
      throw unlessRefuted(
          NoAnswerException.infeasible(NoAnswerException.emptySet(empty.getMessage())), x);
    } catch (NoAnswerException end) {
      throw unlessRefuted(end, x);
    }
  }

  private Phase begin(long n, double[] x) {
    Problem problem = run.problem();
    double[] hint =
        n == 0 && problem.start() == null && run.context().parameters().start().isEmpty()
            ? problem.set().inside()
            : x;
    return run.has(Trait.DIFFERENTIABLE) || (problem.isMean() && run.has(Trait.GENERAL))
        ? new Locating(run, hint, remembered, true).next()
        : Cutting.begin(run, new Standing(Standing.Use.CUTS, null, hint), remembered);
  }

  /** A conflict proves nothing if it may come from the cuts of a set that is not convex. */
  private NoAnswerException unlessRefuted(NoAnswerException end, double[] x) {
    String refutation = end.isProved() ? Sampler.ofSets(run.context(), x, false, true) : "";
    return refutation.isEmpty()
        ? end
        : NoAnswerException.undecided(
            "no solution was found, and none is ruled out: "
                + refutation
                + "; as far as it was searched, "
                + end.getMessage());
  }

  @Override
  public boolean isSettled() {
    return phase instanceof Phase.Settled;
  }

  @Override
  public Evidence evidence() {
    return phase instanceof Phase.Settled settled ? settled.evidence() : Evidence.NONE;
  }

  /** Cuts of moved sets hold only with the point that moved them, which is not stored. */
  @Override
  public Memory memory() {
    return new Memory(
        null,
        run.problem().isFitted() ? List.of() : phase == null ? remembered : phase.cuts(),
        Map.of());
  }

  @Override
  public List<double[]> candidates() {
    return Stream.concat(run.selected().stream(), run.found().stream()).toList();
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(phase == null ? List.of() : phase.warnings());
    String refutation = run.sum().refutation();
    // A matrix that is not monotone has had its warning before the run.
    if (isSettled() && !refutation.isEmpty() && !run.has(Trait.NOT_MONOTONE)) {
      warnings.add(
          refutation
              + (run.problem().optimises()
                  ? ": x is a local optimum, and may not be the best"
                  : ": if it states an objective, x is a stationary point and may not be the optimum"));
    }
    return warnings;
  }
}
