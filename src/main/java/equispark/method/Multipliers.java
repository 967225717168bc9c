package equispark.method;

import equispark.interior.InequalitySolver;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.problem.Constraint;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Those of C.
 *
 * @param linear of its polyhedron's unit rows and then its bounds: positive at an upper side
 * @param curved of the rows of each curved constraint
 */
public record Multipliers(double[] linear, List<double[]> curved) {
  /** Of a solver whose first constraints are these. */
  public static List<double[]> of(InequalitySolver solver, List<Constraint> curved) {
    return IntStream.range(0, curved.size())
        .mapToObj(i -> solver.multipliers(i, curved.get(i).rows()))
        .toList();
  }

  /**
   * The linear ones, from those of a polyhedron that has further rows and variables after C's own.
   */
  public static double[] within(Polyhedron own, Polyhedron wider, double[] all) {
    double[] ofBounds = Arrays.copyOf(Vectors.from(all, wider.rowCount()), own.dimension());
    return Vectors.joined(Arrays.copyOf(all, own.rowCount()), ofBounds);
  }

  /** Σ multiplier · gradient at x, over the sides that x lies within some distance of. */
  public double[] normal(double[] x, Problem problem, double near) {
    Polyhedron set = problem.set();
    IntPredicate active = c -> Math.abs(set.value(c, x) - set.level(c, linear[c])) <= near;
    double[] sum = set.combine(Vectors.of(linear.length, c -> active.test(c) ? linear[c] : 0));
    for (int i = 0; i < curved.size(); i++) {
      double[] own = curved.get(i);
      Linearisation g = problem.curved().get(i).excess().evaluator(x).at(x);
      double[] slopes = g.jacobian().rowNorms();
      IntPredicate tight = r -> own[r] > 0 && Math.abs(g.value()[r]) <= near * slopes[r];
      double[] held = Vectors.of(own.length, r -> tight.test(r) ? own[r] : 0);
      Vectors.addTo(sum, 1, g.jacobian().transposedTimes(held));
    }
    return sum;
  }

  public Multipliers times(double factor) {
    return new Multipliers(
        Vectors.times(factor, linear),
        curved.stream().map(own -> Vectors.times(factor, own)).toList());
  }
}
