package equispark.method;

import equispark.interior.Curved;
import equispark.interior.CurvedVi;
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
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The y that solves, over C, the inequality for force + D(y − x) and some members with kinks. It is
 * x exactly if x solves them with that force, and its multipliers are then their prices.
 */
public record Resolvent(double[] point, Multipliers multipliers) {
  /**
   * For a positive diagonal D.
   *
   * @param weights those of the members
   * @throws NumericalException if it is not found
   */
  public static Resolvent of(
      FeasibleSet whole,
      double[] x,
      double[] force,
      double[] diagonal,
      List<Member<Equilibrium>> kinked,
      double[] weights) {
    Polyhedron given = whole.polyhedron();
    int m = x.length;
    if (given.rowCount() == 0 && whole.curved().isEmpty() && kinked.isEmpty()) {
      double[] free = Vectors.minus(x, Vectors.times(Vectors.inverse(diagonal), force));
      double[] y = given.clamp(free);
      double[] resisted =
          IntStream.range(0, m)
              .mapToDouble(j -> y[j] == free[j] ? 0 : diagonal[j] * (x[j] - y[j]) - force[j])
              .toArray();
      return new Resolvent(y, new Multipliers(resisted, List.of()));
    }
    Epigraphs kinks = new Epigraphs(kinked, m);
    Polyhedron set = kinks.within(given);
    List<Curved> curved = kinks.beside(whole.smooth());
    Linearisation hold =
        new Linearisation(
                Vectors.minus(force, Vectors.times(diagonal, x)), SparseMatrix.ofDiagonal(diagonal))
            .padded(kinks.dimension());
    double[] start = kinks.lift(x);
    CurvedVi solver = new CurvedVi(start);
    Subproblem.Affine affine = solver.over(set, curved);
    if (kinks.isEmpty()) {
      if (affine.solve(hold).isEmpty()) {
        throw new NumericalException("a projection has no end");
      }
    } else {
      Function<double[], Linearisation> operator =
          Newton.withFiniteSlopes(
              z ->
                  Objects.requireNonNull(kinks.at(z, weights).total())
                      .plus(1, hold.withValue(Vectors.plus(hold.value(), 1, hold.along(z)))),
              set.inside());
      new Newton(operator, affine, set, start).finish(there -> {});
    }
    CurvedVi.Answer answer = solver.answer().orElseThrow();
    return new Resolvent(
        Arrays.copyOf(answer.x(), m),
        Multipliers.within(
            given,
            answer.linearised().set(),
            answer.solution().multipliers(),
            Multipliers.of(solver, whole.curved())));
  }
}
