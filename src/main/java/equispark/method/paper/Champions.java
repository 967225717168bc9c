package equispark.method.paper;

import equispark.engine.Workspace;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Problem;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * The members that were furthest in recent iterations. The driver takes their steps itself, and
 * sends the longest with the round: no member that must fall short of it need be solved. What a
 * block skips thus depends on no other block, and so neither do the bits.
 */
final class Champions {
  private static final int KEPT = 12;

  /** With fewer members, their steps cost the driver more than they save. */
  static final int FEWEST_MEMBERS = 20 * KEPT;

  private final Deque<AffineSteps> recent = new ArrayDeque<>();
  private final Workspace workspace;
  private final double rho;

  Champions(Problem problem, double rho) {
    workspace = new Workspace(problem.feasibleSet());
    this.rho = rho;
  }

  /** With a floor that the furthest step from x certainly exceeds. */
  StepRound.Skipping skipping(double[] x, double[] inside, double k) {
    double[] z = new double[x.length];
    double longest = 0;
    AffineSteps best = null;
    for (AffineSteps each : recent) {
      workspace.solver().anchor(inside);
      each.step(0, x, workspace.solver(), z);
      best = Vectors.distance(z, x) > longest ? each : best;
      longest = Math.max(longest, Vectors.distance(z, x));
    }
    if (best != null) {
      recent.removeFirstOccurrence(best);
      recent.addFirst(best);
    }
    return new StepRound.Skipping(below(longest, x), k);
  }

  static double below(double length, double[] x) {
    return length - Tolerances.SKIP_MARGIN * (length + Vectors.size(x));
  }

  void add(Member<Equilibrium> winner) {
    recent.addFirst(AffineSteps.of(List.of(winner), rho, workspace));
    if (recent.size() > KEPT) {
      recent.removeLast();
    }
  }
}
