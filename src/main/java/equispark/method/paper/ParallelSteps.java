package equispark.method.paper;

import equispark.engine.Engine;
import equispark.interior.Projector;
import equispark.linalg.Vectors;
import equispark.method.Iteration;
import equispark.method.MeanValues;
import equispark.method.MemberSurvey;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.Misfit;
import equispark.method.PointReduction;
import equispark.method.PointReduction.Rule;
import equispark.method.Step;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The two parallel steps that the paper's methods are made of. */
final class ParallelSteps {
  private final Method.Context context;
  private final Problem problem;
  private final Engine engine;
  private final MemberSurvey survey;
  private final Projector projector;
  private double rho;
  private @Nullable Double beta;
  private final double @Nullable [] haven;
  private final @Nullable Champions champions;
  private double adaptiveRho;
  private long proxes;

  private final Clearing clearing = new Clearing();

  ParallelSteps(Method.Context context, @Nullable Double adaptiveRho) {
    this.context = context;
    problem = context.problem();
    engine = context.engine();
    survey = context.survey();
    projector = problem.feasibleSet().projector();
    rho = survey.rho(context.parameters());
    beta = context.parameters().beta();
    double[] start = problem.start();
    haven = start == null ? null : problem.feasibleSet().projector().apply(start);
    this.adaptiveRho =
        adaptiveRho != null
            ? adaptiveRho
            : context.parameters().formulas().rho() == null ? rho : Double.POSITIVE_INFINITY;

    champions =
        context.parameters().skip()
                && context.parameters().step() == Step.EXTRAGRADIENT
                && context.parameters().formulas().rho() == null
                && problem.curved().isEmpty()
                && Champions.pay(problem)
            ? new Champions(problem, rho)
            : null;
  }

  /** Takes the parameters of iteration n. */
  void begin(long n) {
    rho = context.parameters().rho(n, rho);
    beta = context.parameters().beta(n);
  }

  /** The ρ of the members that adapt it, if there are any. */
  Map<String, Double> numbers() {
    return context.parameters().step() == Step.EXTRAGRADIENT
            && (problem.isMean() || survey.has(Trait.UNKNOWN_CONSTANT))
        ? Map.of("rho", adapted())
        : Map.of();
  }

  private double adapted() {
    return context.parameters().formulas().rho() == null ? adaptiveRho : Math.min(rho, adaptiveRho);
  }

  /** The z_i of {@code method.step}, reduced; P_C(x) if there is no equilibrium. */
  double[] equilibria(Rule rule, double[] x) {
    double[] inside = projector.nearLast(x);
    if (problem.equilibria().count() == 0) {
      return inside;
    }
    StepRound.Skipping skipping =
        champions == null || rule != Rule.FURTHEST
            ? null
            : new StepRound.Skipping(
                champions.floor(x, inside),
                2 * rho * Tolerances.CONSTANT_SLACK * survey.constant());
    StepRound round =
        new StepRound(
            context.parameters().step(),
            rule,
            x,
            inside,
            haven == null ? inside : haven,
            rho,
            adapted(),
            skipping);
    if (problem.isMean()) {
      PointReduction alone = new PointReduction(rule, x.length);
      double[] z = round.step(MeanValues.member(context, List.of()), projector, alone);
      adaptiveRho = Math.min(adaptiveRho, alone.least());
      return z;
    }
    PointReduction gathered = engine.run(round);
    adaptiveRho = Math.min(adaptiveRho, gathered.least());
    proxes += gathered.proxes();
    Member<Equilibrium> winner = gathered.winner();
    if (champions != null && winner != null) {
      champions.add(winner);
    }
    return gathered.point(x, survey.equilibriumWeight());
  }

  long proxes() {
    return proxes;
  }

  /** The u_j = (1 − β_j) t + β_j S_j t, reduced. */
  double[] mann(Rule rule, double[] t) {
    if (!problem.isFitted()) {
      return maps(rule, t, t, null);
    }
    double[] image =
        projector.apply(
            Vectors.plus(t, -1 / survey.mapWeight(), engine.run(new Misfit(t, null)).gradient()));
    return Vectors.plus(t, beta == null ? Member.BETA : beta, Vectors.minus(image, t));
  }

  /** The α x + (1 − α) S_j z furthest from x. */
  double[] blended(double[] x, double alpha, double[] z) {
    return maps(Rule.FURTHEST, z, x, 1 - alpha);
  }

  /**
   * The α start + (1 − α) S_j z furthest from x. Its S_j z is furthest from the point that would
   * give x itself.
   */
  double[] halpern(double[] start, double alpha, double[] z, double[] x) {
    if (alpha == 1) {
      return start;
    }
    double[] image =
        maps(Rule.FURTHEST, z, Vectors.plus(x, alpha / (1 - alpha), Vectors.minus(x, start)), 1.0);
    return Vectors.plus(image, alpha, Vectors.minus(start, image));
  }

  private double[] maps(Rule rule, double[] t, double[] centre, @Nullable Double share) {
    boolean none = problem.maps().count() == 0;
    double[] inside = none ? t : projector.nearLast(t);
    if (none || clearing.holds(t, inside)) {
      // The round would give these same bits.
      double[] u = new double[t.length];
      MapRound.blend(centre, share == null ? 1 : share, t, u);
      return u;
    }
    PointReduction gathered = engine.run(new MapRound(rule, t, inside, centre, share, beta));
    clearing.measured(t, gathered.least());
    return gathered.point(centre, survey.mapWeight());
  }

  Iteration.Memory memory() {
    return new Iteration.Memory(adaptiveRho, List.of(), Map.of());
  }
}
