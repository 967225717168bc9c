package equispark.method.cuttingplane;

import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.linalg.Curvature;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Epigraphs;
import equispark.method.JacobianSum;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.problem.Member;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The sum of the equilibria as a smooth function of z, which is x and the hidden variables of their
 * kinks, and what has been seen of its monotonicity. A refutation is never forgotten.
 */
final class OperatorSum {
  /** Negative curvature below this share of an exact Jacobian's rows is rounding. */
  private static final double ROUNDING = 1e-9;

  /** The same for one made of differences. */
  private static final double DIFFERENCED = 1e-5;

  final Epigraphs kinks;

  /** C's polyhedron, in z. */
  final Polyhedron set;

  /** The way to the half-space of the map that last objected, along which samples are taken too. */
  double[] objection = {};

  private final Method.Context context;
  private final MemberSurvey survey;
  private final Function<double[], Linearisation> operator;
  private boolean byDifferences;
  private double @Nullable [] reference;
  private double[] weights;
  private JacobianSum.Sum last = JacobianSum.Sum.NONE;
  private String refutation = "";
  private boolean doubted;

  OperatorSum(Method.Context context) {
    this.context = context;
    survey = context.survey();
    byDifferences = context.problem().isMean();
    kinks = new Epigraphs(survey.kinked(), context.problem().dimension());
    set = kinks.within(context.problem().set());
    weights = Vectors.of(survey.kinked(), Member::weight);
    operator = Newton.withFiniteSlopes(this::round, set.inside());
  }

  /** From now on members without a Jacobian take part, by differences. In a mean they always do. */
  void takeAll() {
    reference = byDifferences || !survey.has(Trait.BY_VALUES) ? reference : null;
    byDifferences = true;
  }

  /** Those that have a Jacobian. */
  MemberCount members() {
    return survey.tally(Trait.DIFFERENTIABLE).plus(survey.tally(Trait.MONOTONE_AFFINE));
  }

  /** The x of a z. */
  double[] point(double[] z) {
    return Arrays.copyOf(z, context.problem().dimension());
  }

  /** What solves the linearised sum over C, each time from its last answer. */
  Subproblem.Affine over(InequalitySolver solver) {
    return solver.over(set, kinks.beside(context.problem().feasibleSet().smooth()));
  }

  /** One round. It is not finite outside the domain. */
  Linearisation at(double[] z) {
    return operator.apply(z);
  }

  private Linearisation round(double[] z) {
    double[] x = point(z);
    boolean scaling = reference == null && !context.problem().isMean();
    if (scaling) {
      reference = x;
      weights =
          Vectors.of(
              survey.kinked(),
              each -> JacobianSum.weight(each.model().formula().orElseThrow().at(x), x));
    }
    JacobianSum.Sum smooth = JacobianSum.at(x, reference, byDifferences, context);
    last = smooth.padded(z.length).plus(kinks.at(z, weights));
    Linearisation total = last.total();
    // The members take their scales where they first have values.
    reference = scaling && !Vectors.isFinite(total.value()) ? null : reference;
    if (!doubted && survey.has(Trait.UNPROVED) && total.isFinite() && !isMonotone(total)) {
      doubted = true;
      String one = survey.tally(Trait.UNDECLARED).count() == 1 ? "%s" : "one of %s";
      String who = context.problem().isMean() ? "the mean of the equilibria" : one;
      refute(survey.say(Trait.UNDECLARED, who + " is not monotone"));
    }
    return total;
  }

  /** In the variables that C does not fix. */
  private boolean isMonotone(Linearisation total) {
    SparseMatrix jacobian = total.bordered();
    int n = jacobian.rows();
    int[] free = Vectors.where(n, j -> j >= set.dimension() || !set.isEquality(set.rowCount() + j));
    double noise = hasDifferences() ? DIFFERENCED : ROUNDING;
    return Curvature.isMonotone(free.length == n ? jacobian : jacobian.select(free, free), noise);
  }

  JacobianSum.Sum last() {
    return last;
  }

  /** Looks around a point for values that refute a member. */
  void sample(double[] x, boolean solved) {
    refute(refutation.isEmpty() ? new Subjects(context, x).ofEquilibria(solved, objection) : "");
  }

  /** Notes what has shown a member not to be monotone, unless that is empty. */
  private void refute(String why) {
    refutation = refutation.isEmpty() ? why : refutation;
    doubted |= !why.isEmpty();
  }

  /** Empty while no member has been refuted that the user does not vouch for. */
  String refutation() {
    return refutation;
  }

  /** Whether any has, with the user's word or not. */
  boolean isDoubted() {
    return doubted;
  }

  boolean hasDifferences() {
    return byDifferences && survey.has(Trait.BY_VALUES);
  }

  /** Whether it cannot be flat in one place only. */
  boolean isEntire() {
    return survey.tally(Trait.PIECEWISE).count() <= survey.kinked().size() && kinks.isEntire();
  }
}
