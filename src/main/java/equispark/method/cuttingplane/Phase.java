package equispark.method.cuttingplane;

import equispark.method.Evidence;
import equispark.method.MemberCut;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.problem.Problem;
import java.util.List;
import java.util.Set;

/** Where a run of {@link CuttingPlane} stands. */
sealed interface Phase permits Phase.Settled, Locating, Cutting, ExtragradientLocator, Searching {
  /** What all phases of one run share. */
  record Run(Method.Context context, OperatorSum sum, Candidates candidates, Set<String> warnings) {
    boolean has(Trait trait) {
      return context.has(trait);
    }

    Problem problem() {
      return context.problem();
    }
  }

  /**
   * One iteration. It may change this phase and return it.
   *
   * @throws NoAnswerException if the run ends without a solution
   */
  Phase next();

  double[] point();

  /** The cuts that have been collected. */
  List<MemberCut> cuts();

  /** The point is as good as the method can make it. */
  record Settled(double[] point, Evidence evidence, List<MemberCut> cuts) implements Phase {
    @Override
    public Phase next() {
      return this;
    }
  }
}
