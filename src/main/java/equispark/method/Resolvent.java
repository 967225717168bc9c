package equispark.method;

import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Member;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * The y that solves, over C, the inequality for force + D(y − x) and some members with kinks. It is
 * x exactly if x solves them with that force, and its multipliers are then their prices.
 */
public record Resolvent(double[] point, Multipliers multipliers) {
  /** With all the members whose kinks count whole, as they weigh in the mean. */
  public static Resolvent ofMean(
      Method.Context context, double[] x, double[] force, double[] diagonal) {
    MemberSurvey survey = context.survey();
    double[] weights =
        Vectors.of(survey.kinked(), member -> member.weight() / survey.equilibriumWeight());
    return of(context.problem().feasibleSet(), x, force, diagonal, survey.kinked(), weights);
  }

  /**
   * For a positive diagonal D.
   *
   * @param weights those of the members
   * @throws NumericalException if it is not found
   */
  static Resolvent of(
      FeasibleSet whole,
      double[] x,
      double[] force,
      double[] diagonal,
      List<Member<Equilibrium>> kinked,
      double... weights) {
    Polyhedron given = whole.polyhedron();
    int m = x.length;
    if (given.rowCount() == 0 && whole.curved().isEmpty() && kinked.isEmpty()) {
      double[] free = Vectors.minus(x, Vectors.times(Vectors.inverse(diagonal), force));
      double[] y = given.clamp(free);
      double[] resisted =
          Vectors.of(m, j -> y[j] == free[j] ? 0 : diagonal[j] * (x[j] - y[j]) - force[j]);
      return new Resolvent(y, new Multipliers(resisted, List.of()));
    }
    Epigraphs kinks = new Epigraphs(kinked, m);
    Polyhedron set = kinks.within(given);
    double[] offset = Vectors.minus(force, Vectors.times(diagonal, x));
    Linearisation hold =
        new Linearisation(offset, SparseMatrix.ofDiagonal(diagonal)).padded(kinks.dimension());
    double[] start = kinks.lift(x);
    InequalitySolver solver = new InequalitySolver(start);
    Subproblem.Affine affine = solver.over(set, kinks.beside(whole.smooth()));
    if (!kinked.isEmpty()) {
      Function<double[], Linearisation> sum =
          z -> kinks.at(z, weights).total().plus(1, hold.moved(z));
      new Newton(Newton.withFiniteSlopes(sum, set.inside()), affine, set, start)
          .finish(there -> {});
    } else if (affine.solve(hold).isEmpty()) {
      throw new NumericalException("a projection has no end");
    }
    InequalitySolver.Answer answer = solver.answer().orElseThrow();
    double[] linear =
        Multipliers.within(given, answer.linearised().set(), answer.solution().multipliers());
    Multipliers prices = new Multipliers(linear, Multipliers.of(solver, whole.curved()));
    return new Resolvent(Arrays.copyOf(answer.x(), m), prices);
  }
}
