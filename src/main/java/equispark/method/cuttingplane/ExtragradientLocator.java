package equispark.method.cuttingplane;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.linalg.DomainException;
import equispark.linalg.OverflowException;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.ScaleProbes;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import java.io.Serializable;

/**
 * Finds a common solution of the equilibria that are not monotone and affine: their averaged
 * extragradient step, under safeguarded Anderson acceleration. The point only tells {@link
 * Bracketing} where to cut, so a poor one costs rounds and never the answer.
 */
final class ExtragradientLocator implements Phase {
  private final Method.Context context;
  private final Cutting cutting;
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

  ExtragradientLocator(Cutting cutting) {
    context = cutting.context;
    this.cutting = cutting;
    reference = ScaleProbes.at(cutting.point(), context);
    x = reference.centre();
    best = x;
    bestImage = x;
  }

  /** One round. It ends when the point is exact, or more rounds are unlikely to improve it. */
  @Override
  public Phase next() {
    rounds++;
    idle++;
    step(context.run(new Pass(x, reference, shrink)));
    boolean exact = bestMove <= Tolerances.LOCATED * Vectors.size(best);
    boolean late = rounds > Tolerances.LOCATING_ROUNDS + 2 * x.length;
    return exact || late || idle > Tolerances.IDLE_ROUNDS ? cutting.around(best) : this;
  }

  private void step(Moves moves) {
    if (moves.safe < 1) {
      shrink *= Math.min(0.5, moves.safe);
      restart(best);
      return;
    }
    double[] image =
        Vectors.plus(x, 1.0 / context.survey().tally(Trait.GENERAL).count(), moves.sum);
    double move = Vectors.distance(image, x);
    if (move > Tolerances.SETBACK * bestMove) {
      // The extrapolation failed. A plain step from the best point never moves away from Ω.
      restart(bestImage);
      return;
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
  }

  private void restart(double[] from) {
    anderson = new AndersonAcceleration();
    bestMove = Double.POSITIVE_INFINITY;
    x = from;
  }

  @Override
  public double[] point() {
    return best;
  }

  /** The members' moves added up, and the factor by which their steps must shrink to be safe. */
  private record Moves(double[] sum, double safe) implements Serializable {}

  private record Pass(double[] x, ScaleProbes reference, double shrink) implements Round<Moves> {
    @Override
    public Moves visit(Block block, Workspace workspace) {
      double[] sum = new double[x.length];
      double safe = 1;
      for (Member<Equilibrium> member : block.equilibria()) {
        if (!workspace.open(member).isMonotoneAffine()) {
          NonlinearEquilibrium model = member.model().simplest();
          try {
            double rho = shrink * reference.rho(model, workspace);
            double[] y = model.prox(x, x, rho, workspace::project);
            double[] z = model.prox(y, x, rho, workspace::project);
            if (!Vectors.isFinite(z)) {
              throw new OverflowException("its step overflowed or is NaN");
            }
            safe = Math.min(safe, model.adapt(rho, x, y, z) / rho);
            Vectors.addTo(sum, 1, Vectors.minus(z, x));
          } catch (DomainException outside) {
            safe = Math.min(safe, 0.5);
          }
        }
      }
      return new Moves(sum, safe);
    }

    @Override
    public Moves merge(Moves left, Moves right) {
      return new Moves(Vectors.plus(left.sum, 1, right.sum), Math.min(left.safe, right.safe));
    }
  }
}
