package equispark.method;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Evaluator;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.problem.Differentiable;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.equilibrium.ProxEquilibrium;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The equilibria's values and Jacobians at x, added up: one round of Newton's method.
 *
 * @param reference where each member is scaled to unit size; null for the weights of the mean
 * @param byDifferences whether members without a Jacobian take part too
 * @param smoothOnly whether those with kinks are left to the driver
 */
public record JacobianSum(
    double[] x, double @Nullable [] reference, boolean byDifferences, boolean smoothOnly)
    implements Round.Bulky<JacobianSum.Sum> {
  /**
   * What a round finds.
   *
   * @param total not finite outside a member's domain; of no variables if no member took part
   * @param fault the first member that has no value, and why
   */
  public record Sum(Linearisation total, String fault, boolean atKink) implements Serializable {
    public static final Sum NONE = new Sum(Linearisation.zero(0), "", false);

    /** On further variables too, in which it is zero. */
    public Sum padded(int n) {
      return total.value().length == n ? this : new Sum(total.padded(n), fault, atKink);
    }

    public Sum plus(Sum later) {
      if (total.value().length == 0 || later.total.value().length == 0) {
        return total.value().length == 0 ? later : this;
      }
      String first = fault.isEmpty() ? later.fault : fault;
      return new Sum(total.plus(1, later.total), first, atKink || later.atKink);
    }
  }

  /** The scales that a block keeps. */
  private record Scales(double[] reference, double[] weights) {}

  /** The round, unless the driver holds every member. */
  public static Sum at(
      double[] x, double @Nullable [] reference, boolean byDifferences, Method.Context context) {
    int kinked = context.survey().kinked().size();
    JacobianSum round = new JacobianSum(x, reference, byDifferences, kinked > 0);
    return kinked == context.problem().equilibria().count() ? Sum.NONE : context.run(round);
  }

  /** The weight that gives a member unit size at x. */
  public static double weight(Linearisation there, double[] x) {
    double slope = Vectors.maxAbs(there.sparse().data());
    double size = slope + Vectors.maxAbs(there.value()) / Vectors.size(x);
    return there.isFinite() && size > Double.MIN_NORMAL ? 1 / size : 1;
  }

  @Override
  public Sum visit(Block block, Workspace workspace) {
    Sum sum = Sum.NONE;
    List<Member<Equilibrium>> members = block.equilibria();
    if (reference != null) {
      double[] weights = weights(block, reference, workspace);
      for (int i = 0; i < weights.length; i++) {
        sum = sum.plus(term(members.get(i), weights[i], workspace));
      }
      return sum;
    }
    for (ScenarioBatch batch : ScenarioBatch.of(block)) {
      boolean left = smoothOnly && members.get(batch.first()).model().isKinked();
      Evaluator evaluator = left ? null : batch.evaluator(x);
      Linearisation whole = evaluator == null ? null : evaluator.at(x);
      if (evaluator != null && whole != null && Vectors.isFinite(whole.value())) {
        sum = sum.plus(new Sum(whole, "", evaluator.isAtKink()));
      } else {
        for (Member<Equilibrium> member : members.subList(batch.first(), batch.end())) {
          sum = sum.plus(term(member, member.weight(), workspace));
        }
      }
    }
    return sum;
  }

  private double[] weights(Block block, double[] at, Workspace workspace) {
    if (block.cache() instanceof Scales kept && Arrays.equals(kept.reference, at)) {
      return kept.weights;
    }
    double[] weights = new double[block.equilibria().size()];
    for (int i = 0; i < weights.length; i++) {
      Linearisation there = linearised(workspace.open(block.equilibria().get(i)), at, workspace);
      weights[i] = there == null ? 1 : weight(there, at);
    }
    block.cache(new Scales(at, weights));
    return weights;
  }

  /**
   * Null for a member that takes no part. A user's class is asked only at points of C, and is
   * continued beyond it along its tangent.
   */
  private @Nullable Linearisation linearised(Equilibrium model, double[] at, Workspace workspace) {
    Differentiable own = model.differentiable().orElse(null);
    boolean unknown = own == null && (!byDifferences || model instanceof ProxEquilibrium);
    if (unknown || (smoothOnly && model.isKinked())) {
      return null;
    } else if (own != null && own.isFormula()) {
      return own.at(at);
    }
    double[] inside = workspace.project(at);
    Linearisation there =
        own != null ? own.at(inside) : Differences.within(workspace::project, model::value, inside);
    return there.isFinite() ? there.moved(Vectors.minus(at, inside)) : there;
  }

  private Sum term(Member<Equilibrium> member, double weight, Workspace workspace) {
    Optional<Differentiable> own = workspace.open(member).differentiable();
    Linearisation there = linearised(member.model(), x, workspace);
    if (there == null) {
      return Sum.NONE;
    } else if (Vectors.isFinite(there.value())) {
      return new Sum(there.times(weight), "", own.isPresent() && own.get().isAtKink(x));
    }
    String fault = own.map(each -> each.fault(x)).orElse("it has no value");
    return new Sum(there, member.name() + ": " + fault, false);
  }

  @Override
  public Sum merge(Sum left, Sum right) {
    return left.plus(right);
  }
}
