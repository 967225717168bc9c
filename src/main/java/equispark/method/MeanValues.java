package equispark.method;

import equispark.engine.Block;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Evaluator;
import equispark.linalg.DomainException;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.equilibrium.OperatorEquilibrium;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Σ weight · V over all equilibria, at several points in one round. A sum is not finite where a
 * formula is not defined.
 *
 * @param lenient whether the same holds where a class fails
 */
public record MeanValues(List<double[]> points, boolean lenient) implements Round<double[][]> {
  /** With the weights scaled to sum to 1. */
  public List<double[]> run(Method.Context context) {
    double share = 1 / context.survey().equilibriumWeight();
    return Arrays.stream(context.run(this)).map(sum -> Vectors.times(share, sum)).toList();
  }

  /**
   * The mean as one member, for a short while. It takes one round for the points that are known
   * beforehand, and another for each new one.
   */
  public static OperatorEquilibrium member(Method.Context context, List<double[]> known) {
    Map<DoubleBuffer, double[]> values = new HashMap<>();
    List<double[]> first = known.isEmpty() ? known : new MeanValues(known, false).run(context);
    for (int p = 0; p < known.size(); p++) {
      values.put(DoubleBuffer.wrap(known.get(p)), first.get(p));
    }
    Function<DoubleBuffer, double[]> round =
        x -> new MeanValues(List.of(x.array()), false).run(context).get(0);
    return new OperatorEquilibrium(
        x -> {
          double[] value = values.computeIfAbsent(DoubleBuffer.wrap(x), round);
          if (!Vectors.isFinite(value)) {
            throw new DomainException("the mean of the equilibria is not defined at x");
          }
          return value;
        });
  }

  @Override
  public double[][] visit(Block block, Workspace workspace) {
    double[][] sums = new double[points.size()][workspace.set().dimension()];
    for (ScenarioBatch batch : ScenarioBatch.of(block)) {
      workspace.openAt(block.equilibria(), batch.first());
      for (int p = 0; p < sums.length; p++) {
        double[] x = points.get(p);
        Evaluator evaluator = batch.evaluator(x);
        if (evaluator != null) {
          double[] value = evaluator.value(x);
          Vectors.addTo(sums[p], evaluator.isDefined() ? 1 : Double.NaN, value);
        } else {
          Member<Equilibrium> member = block.equilibria().get(batch.first());
          UnaryOperator<double[]> own = member.model()::value;
          Vectors.addTo(sums[p], member.weight(), lenient ? valueOrNone(own, x) : own.apply(x));
        }
      }
    }
    return sums;
  }

  /** For a point that no solve needs, at which a member may fail. */
  public static double[] valueOrNone(UnaryOperator<double[]> function, double[] point) {
    try {
      return function.apply(point);
    } catch (RuntimeException failure) {
      return Vectors.filled(point.length, Double.NaN);
    }
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    return Vectors.sums(left, right);
  }
}
