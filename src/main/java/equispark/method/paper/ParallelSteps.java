package equispark.method.paper;

import equispark.interior.Projector;
import equispark.linalg.Vectors;
import equispark.method.Iteration;
import equispark.method.MeanValues;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.method.paper.PointReduction.Rule;
import equispark.method.paper.StepRound.Skipping;
import equispark.problem.Member;
import equispark.problem.Problem;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One run of a published method, and the two parallel steps that each is made of. */
final class ParallelSteps implements Iteration {
  private final PublishedMethod method;
  private final Method.Context context;
  private final Problem problem;
  private final Parameters parameters;
  private final Projector projector;
  private final Clearing clearing = new Clearing();
  private final double @Nullable [] defined;
  private final @Nullable Champions champions;
  private double rho;
  private @Nullable Double beta;
  private double adaptiveRho;
  private long proxes;

  ParallelSteps(PublishedMethod method, Method.Context context, Memory memory) {
    this.method = method;
    this.context = context;
    problem = context.problem();
    parameters = context.parameters();
    projector = problem.feasibleSet().projector();
    rho = context.survey().rho(parameters);
    double[] start = problem.start();
    defined = start == null ? null : problem.feasibleSet().projector().apply(start);
    boolean constant = parameters.formulas().rho() == null;
    adaptiveRho =
        Objects.requireNonNullElse(memory.adaptiveRho(), constant ? rho : Double.POSITIVE_INFINITY);
    boolean bounded =
        constant && parameters.step() == Step.EXTRAGRADIENT && problem.curved().isEmpty();
    boolean many = problem.equilibria().count() >= Champions.FEWEST_MEMBERS;
    champions = parameters.skip() && bounded && many ? new Champions(problem, rho) : null;
  }

  @Override
  public double[] step(long n, double[] x) {
    rho = parameters.rho(n, rho);
    beta = parameters.beta(n);
    return method.step(n, x, this, context);
  }

  /** The ρ of the members that adapt it, if there are any. */
  @Override
  public Map<String, Double> numbers() {
    boolean unknown = problem.isMean() || context.has(Trait.UNKNOWN_CONSTANT);
    return unknown && parameters.step() == Step.EXTRAGRADIENT ? Map.of("rho", adapted()) : Map.of();
  }

  private double adapted() {
    return parameters.formulas().rho() == null ? adaptiveRho : Math.min(rho, adaptiveRho);
  }

  @Override
  public long proxes() {
    return proxes;
  }

  @Override
  public Memory memory() {
    return new Memory(adaptiveRho, List.of(), Map.of());
  }

  /** The z_i of {@code method.step}, reduced; P_C(x) if there is no equilibrium. */
  double[] equilibria(Rule rule, double[] x) {
    double[] inside = projector.nearLast(x);
    if (problem.equilibria().count() == 0) {
      return inside;
    }
    double[] safe = defined == null ? inside : defined;
    MemberStep step = new MemberStep(parameters.step(), x, inside, safe, rho, adapted());
    if (problem.isMean()) {
      PointReduction alone = new PointReduction(rule, x.length);
      double[] z = step.of(MeanValues.member(context, List.of()), projector, alone);
      adaptiveRho = Math.min(adaptiveRho, alone.least);
      return z;
    }
    double k = 2 * rho * Tolerances.CONSTANT_SLACK * context.survey().constant();
    Skipping skipping =
        champions != null && rule == Rule.FURTHEST ? champions.skipping(x, inside, k) : null;
    PointReduction gathered = context.run(new StepRound(step, rule, skipping));
    adaptiveRho = Math.min(adaptiveRho, gathered.least);
    proxes += gathered.proxes;
    if (champions != null && gathered.winner != null) {
      champions.add(gathered.winner);
    }
    return gathered.point(x, context.survey().equilibriumWeight());
  }

  /** The u_j = (1 − β_j) t + β_j S_j t, reduced. */
  double[] mann(Rule rule, double[] t) {
    if (!problem.isFitted()) {
      return maps(rule, t, t, null);
    }
    double[] gradient = context.run(new Misfit(t, null)).gradient();
    double[] image = projector.apply(Vectors.plus(t, -1 / context.survey().mapWeight(), gradient));
    return Vectors.towards(t, beta == null ? Member.BETA : beta, image);
  }

  /** The (1 − share) centre + share S_j t, reduced; with no share, each map's β_j. */
  double[] maps(Rule rule, double[] t, double[] centre, @Nullable Double share) {
    boolean none = problem.maps().count() == 0;
    double[] inside = none ? t : projector.nearLast(t);
    if (none || clearing.holds(t, inside)) {
      // The round would give these same bits.
      return Vectors.towards(centre, share == null ? 1 : share, t);
    }
    PointReduction gathered = context.run(new MapRound(rule, t, inside, centre, share, beta));
    clearing.measured(t, gathered.least);
    return gathered.point(centre, context.survey().mapWeight());
  }
}
