package equispark.method.cuttingplane;

import equispark.guard.OutOfTimeException;
import equispark.interior.AffineVi;
import equispark.interior.Curved;
import equispark.interior.CurvedVi;
import equispark.interior.Solution;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Epigraphs;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Multipliers;
import equispark.method.NoAnswerException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A solution of the equilibria's sum, which is affine or has been linearised there, in natural
 * units.
 *
 * @param set C in those units, with its curved constraints as tangents, and any hidden variables
 *     and wide sums after x
 * @param sum null if no member takes part, and then so is the solution
 * @param curved the multipliers of C's curved constraints
 * @param bends in place of the sum's own curvature, if it was linearised
 */
record AffineLocation(
    Units units,
    Polyhedron set,
    @Nullable AffineSum sum,
    @Nullable Solution solution,
    List<double[]> curved,
    MemberCount members,
    @Nullable Bends bends) {
  /**
   * A matrix whose symmetric part vanishes between solutions, its scales, and the scaled curvature
   * that counts as none.
   *
   * @param kinks the members whose hidden variables follow x
   */
  record Bends(SparseMatrix matrix, double[] scales, double flat, @Nullable Epigraphs kinks) {}

  /**
   * Of the monotone affine members: one round if there are any, and a second if the sum shows
   * uneven units.
   */
  static AffineLocation of(Method.Context context) {
    return unsolved(context).from(context.problem(), null);
  }

  static AffineLocation unsolved(Method.Context context) {
    MemberSurvey survey = context.survey();
    // A part of a mean says nothing of its solutions.
    MemberCount affine =
        context.problem().isMean() && survey.has(Trait.GENERAL)
            ? MemberCount.NONE
            : survey.tally(Trait.MONOTONE_AFFINE);
    // The members' weights in the sum depend on the units, so C and F have the first word.
    Units first = Units.GIVEN.improved(context, context.problem().set(), List.of());
    AffineSum sum = affine.any() ? AffineSum.of(context, first) : null;
    Units units =
        sum == null ? first : first.improved(context, context.problem().set(), List.of(sum));
    return new AffineLocation(
        units,
        units.natural(context.problem().set()),
        units.equals(first) ? sum : AffineSum.of(context, units),
        null,
        List.of(),
        affine,
        null);
  }

  /** Solves, near a point in the user's units if one is given. */
  AffineLocation from(Problem problem, double @Nullable [] x) {
    if (sum == null) {
      return this;
    }
    AffineVi whole = new AffineVi(sum.matrix().sparse(), sum.offset(), set);
    Supplier<NoAnswerException> unbounded = new InfeasibilityMessages(members, problem)::unbounded;
    try {
      if (solution == null && !problem.curved().isEmpty()) {
        CurvedVi solver = new CurvedVi(units.toNatural(Objects.requireNonNull(problem.start())));
        CurvedVi.Answer found =
            solver
                .solve(
                    new Linearisation(whole.offset(), whole.matrix()),
                    set,
                    natural(problem.feasibleSet().smooth()),
                    0)
                .orElseThrow(unbounded);
        return new AffineLocation(
            units.over(found.solution().x().length),
            found.linearised().set(),
            AffineSum.of(found.linearised().matrix(), found.linearised().offset()),
            found.solution(),
            Multipliers.of(solver, problem.curved()),
            members,
            null);
      }
      Optional<Solution> found =
          x == null || solution == null || x.length < set.dimension()
              ? whole.solve()
              : whole.solveFrom(
                  new Solution(
                      units.toNatural(x),
                      solution.multipliers(),
                      solution.pressed(),
                      solution.error()));
      return new AffineLocation(
          units, set, sum, found.orElseThrow(unbounded), curved, members, bends);
    } catch (OutOfTimeException late) {
      throw late.reached().length == 0
          ? late
          : new OutOfTimeException(units.over(late.reached().length).times(late.reached()));
    } catch (EmptySetException empty) {
      throw empty;
    } catch (NumericalException illConditioned) {
      throw NoAnswerException.undecided(
          members.names() + " could not be solved: " + illConditioned.getMessage());
    }
  }

  private List<Curved> natural(List<Curved> given) {
    SparseMatrix scales = SparseMatrix.ofDiagonal(units.times(Vectors.filled(set.dimension(), 1)));
    return units.areGiven()
        ? given
        : given.stream().map(each -> each.through(scales, new double[set.dimension()])).toList();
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
  double[] given(double[] natural) {
    int k = set.rowCount();
    double[] ofRows =
        IntStream.range(0, k)
            .mapToDouble(
                r -> units.areGiven() || natural[r] == 0 ? natural[r] : natural[r] / set.length(r))
            .toArray();
    return Vectors.joined(ofRows, units.toNatural(Arrays.copyOfRange(natural, k, natural.length)));
  }

  /** From the user's units, in which Newton's method works. */
  static Solution natural(Solution given, Units units, Polyhedron set) {
    if (units.areGiven()) {
      return given;
    }
    int k = set.rowCount();
    double[] multipliers = given.multipliers();
    return new Solution(
        units.toNatural(given.x()),
        Vectors.joined(
            IntStream.range(0, k).mapToDouble(r -> multipliers[r] * set.length(r)).toArray(),
            units.times(Arrays.copyOfRange(multipliers, k, multipliers.length))),
        given.pressed(),
        given.error());
  }

  /** About the heap that locating takes. Selecting takes no more. */
  double bytes() {
    return (sum == null
            ? AffineVi.projection(set, new double[set.dimension()])
            : new AffineVi(sum.matrix().sparse(), sum.offset(), set))
        .bytes();
  }
}
