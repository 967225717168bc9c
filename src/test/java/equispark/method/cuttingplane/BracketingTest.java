package equispark.method.cuttingplane;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.method.MemberCut;
import equispark.problem.Problem;
import equispark.testing.Solve;
import java.util.List;
import org.junit.jupiter.api.Test;

class BracketingTest {
  /**
   * The second entry of the solution lies nearer to the singular bound than the wider ring reaches.
   */
  @Test
  void theCutsHoldTheSolutionAndExcludeWhatIsBesideIt() {
    Problem problem =
        Solve.read(
            "variables = [{ name = x, size = 2, lb = 0, start = 1 }], equilibria = [{ operator = `log(x ./ [2; 1e-7])` }]");
    double[] solution = {2, 1e-7};
    List<MemberCut> cuts =
        Solve.within(problem, context -> Bracketing.around(solution, 0, context));
    assertThat(cuts)
        .allMatch(offer -> offer.cut().violation(solution) <= 1e-14)
        .anyMatch(offer -> offer.cut().violation(Solve.vector(2.001, 1e-7)) > 1e-4)
        .anyMatch(offer -> offer.cut().violation(Solve.vector(1.999, 1e-7)) > 1e-4);
  }
}
