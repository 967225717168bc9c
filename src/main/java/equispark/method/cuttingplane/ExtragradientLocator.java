package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.DomainException;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.PointReduction;
import equispark.method.ScaleProbes;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;

/**
 * Finds a common solution of the equilibria that are not monotone and affine: their averaged
 * extragradient step, under safeguarded Anderson acceleration. The point only tells {@link
 * Bracketing} where to cut, so a poor one costs rounds and never the answer.
 */
final class ExtragradientLocator {

  private final Method.Context context;

  private AndersonAcceleration anderson = new AndersonAcceleration();

  /** Where members measure their steps. It stays put for a while: Anderson needs one fixed map. */
  private ScaleProbes reference;

  private double shrink = Tolerances.SAFE_SHARE;
  private double[] x;
  private double[] best;
  private double[] bestImage;
  private double bestMove = Double.POSITIVE_INFINITY;
  private double milestone = Double.POSITIVE_INFINITY;
  private int idle;
  private int rounds;

  ExtragradientLocator(Method.Context context, double[] start) {
    this.context = context;

    reference = ScaleProbes.at(start, context);
    x = reference.centre();
    best = x;
    bestImage = x;
  }

  /** One round. Returns the best point so far. */
  double[] step() {
    rounds++;
    idle++;
    PointReduction gathered = context.run(new Pass(x, reference, shrink));
    if (gathered.least() < 1) {
      shrink *= Math.min(0.5, gathered.least());
      restart(best);
      return best;
    }
    double[] image = gathered.point(x, (double) context.survey().tally(Trait.GENERAL).count());
    double move = Vectors.distance(image, x);
    if (move > Tolerances.SETBACK * bestMove) {
      // The extrapolation failed. A plain step from the best point never moves away from Ω.
      restart(bestImage);
      return best;
    }
    if (move < bestMove) {
      best = x;
      bestImage = image;
      bestMove = move;
    }
    if (move < milestone / 2) {
      milestone = move;
      idle = 0;
    }
    double[] centre = reference.centre();
    if (Vectors.distance(best, centre) > Tolerances.REMEASURE * Vectors.size(centre)) {
      reference = ScaleProbes.at(best, context);
      shrink = Math.min(Tolerances.SAFE_SHARE, 4 * shrink);
      milestone = Double.POSITIVE_INFINITY;
      restart(image);
    } else {
      // An extrapolation is brought within the size of x of the plain step, and into C.
      double[] guess = anderson.next(x, Vectors.minus(image, x));
      double share = Math.min(1, Vectors.size(image) / Vectors.distance(guess, image));
      x = context.problem().feasibleSet().projector().apply(Vectors.towards(image, share, guess));
    }
    return best;
  }

  private void restart(double[] from) {
    anderson = new AndersonAcceleration();
    bestMove = Double.POSITIVE_INFINITY;
    x = from;
  }

  /** Whether the point is exact, or more rounds are unlikely to improve it. */
  boolean isDone() {
    return bestMove <= Tolerances.LOCATED * Vectors.size(best)
        || idle > Tolerances.IDLE_ROUNDS
        || rounds > Tolerances.LOCATING_ROUNDS + 2 * x.length;
  }

  /** Also gathers the factor by which the steps must shrink to be safe. */
  private record Pass(double[] x, ScaleProbes reference, double shrink)
      implements Round<PointReduction> {
    @Override
    public PointReduction visit(Block block, Workspace workspace) {
      PointReduction gathered = new PointReduction(PointReduction.Rule.WEIGHTED, x.length);
      for (Member<Equilibrium> member : block.equilibria()) {
        if (!workspace.open(member).isMonotoneAffine()) {
          NonlinearEquilibrium model = member.model().simplest();
          try {
            double rho = shrink * reference.rho(model, workspace);
            double[] y = model.prox(x, x, rho, workspace::project);
            double[] z = model.prox(y, x, rho, workspace::project);
            gathered.lower(model.adapt(rho, x, y, z) / rho);
            gathered.add(z, x, 1);
          } catch (DomainException outside) {
            gathered.lower(0.5);
          }
        }
      }
      return gathered;
    }

    @Override
    public PointReduction merge(PointReduction left, PointReduction right) {
      return left.merge(right);
    }
  }
}
