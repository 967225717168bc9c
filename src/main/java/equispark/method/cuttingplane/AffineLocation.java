package equispark.method.cuttingplane;

import equispark.guard.OutOfTimeException;
import equispark.interior.Curved;
import equispark.interior.Inequality;
import equispark.interior.InequalitySolver;
import equispark.interior.Solution;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Epigraphs;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Multipliers;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A solution of the equilibria's sum, which is affine or has been linearised there, in natural
 * units.
 *
 * @param set C in those units, with its curved constraints as tangents, and any hidden variables
 *     and wide sums after x
 * @param sum null if no member takes part, and then so is the solution
 * @param curved the multipliers of C's curved constraints
 */
record AffineLocation(
    Units units,
    Polyhedron set,
    @Nullable AffineSum sum,
    @Nullable Solution solution,
    List<double[]> curved,
    MemberCount members,
    @Nullable Linearised linearised) {
  /**
   * What stands for the curvature of a sum that is not affine: a matrix whose symmetric part
   * vanishes between solutions, its scales, and the scaled curvature that counts as none.
   *
   * @param kinks the members whose hidden variables follow x
   */
  record Linearised(SparseMatrix matrix, double[] scales, double flat, Epigraphs kinks) {}

  /**
   * Of the monotone affine members: one round if there are any, and a second if the sum shows
   * uneven units.
   */
  static AffineLocation of(Method.Context context) {
    return unsolved(context).from(context.problem(), null);
  }

  static AffineLocation unsolved(Method.Context context) {
    Polyhedron set = context.problem().set();
    // A part of a mean says nothing of its solutions.
    boolean part = context.problem().isMean() && context.has(Trait.GENERAL);
    MemberCount affine = part ? MemberCount.NONE : context.survey().tally(Trait.MONOTONE_AFFINE);
    // The members' weights in the sum depend on the units, so C and F have the first word.
    Units first = Units.GIVEN.improved(context, set, List.of());
    AffineSum sum = affine.any() ? AffineSum.of(context, first) : null;
    Units units = sum == null ? first : first.improved(context, set, List.of(sum));
    sum = units.equals(first) ? sum : AffineSum.of(context, units);
    return new AffineLocation(units, units.natural(set), sum, null, List.of(), affine, null);
  }

  /** Solves, near a point in the user's units if one is given. */
  AffineLocation from(Problem problem, double @Nullable [] x) {
    if (sum == null) {
      return this;
    }
    Inequality whole = inequality();
    try {
      if (solution == null && !problem.curved().isEmpty()) {
        return overCurved(whole, problem);
      }
      Solution near =
          x == null || solution == null || x.length < set.dimension()
              ? null
              : solution.at(units.toNatural(x));
      Solution found =
          InequalitySolver.solve(
                  whole,
                  near,
                  growing -> {
                    throw Conflicts.unbounded(members, problem, growing);
                  })
              .orElseThrow();
      return new AffineLocation(units, set, sum, found, curved, members, null);
    } catch (OutOfTimeException late) {
      double[] reached = late.reached();
      throw new OutOfTimeException(units.over(reached.length).times(reached));
    } catch (EmptySetException empty) {
      throw empty;
    } catch (NumericalException illConditioned) {
      throw NoAnswerException.undecided(
          members.names() + " could not be solved: " + illConditioned.getMessage());
    }
  }

  private AffineLocation overCurved(Inequality whole, Problem problem) {
    int m = set.dimension();
    List<Curved> constraints =
        problem.feasibleSet().smooth().stream()
            .map(each -> units.areGiven() ? each : each.through(units.matrix(m), new double[m]))
            .toList();
    InequalitySolver solver =
        new InequalitySolver(units.toNatural(Objects.requireNonNull(problem.start())));
    Optional<InequalitySolver.Answer> answer =
        solver.solve(new Linearisation(whole.offset(), whole.matrix()), set, constraints, 0);
    InequalitySolver.Answer found =
        answer.orElseThrow(() -> Conflicts.unbounded(members, problem, solver.growing()));
    Inequality last = found.linearised();
    AffineSum held = AffineSum.of(last.matrix(), last.offset());
    List<double[]> prices = Multipliers.of(solver, problem.curved());
    Units wider = units.over(last.offset().length);
    return new AffineLocation(wider, last.set(), held, found.solution(), prices, members, null);
  }

  /** The solution's x. */
  double[] point(Problem problem) {
    return problem.set().clamp(units.times(Objects.requireNonNull(solution).x()));
  }

  /** The solution's, if there is one. */
  @Nullable Multipliers multipliers(Problem problem) {
    return solution == null
        ? null
        : new Multipliers(
            Multipliers.within(problem.set(), set, given(solution.multipliers())), curved);
  }

  /** Multipliers of the polyhedron in natural units, for it in the user's. */
  double[] given(double[] y) {
    int k = set.rowCount();
    double[] ofRows =
        Vectors.of(k, r -> units.areGiven() || y[r] == 0 ? y[r] : y[r] / set.length(r));
    return Vectors.joined(ofRows, units.toNatural(Vectors.from(y, k)));
  }

  /**
   * What is solved to locate. Without a sum it is a projection, which takes as much as selecting.
   */
  Inequality inequality() {
    return sum == null
        ? Inequality.projection(set, new double[set.dimension()])
        : new Inequality(sum.matrix().sparse(), sum.offset(), set);
  }
}
