package equispark.api;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.spark.RddMembers;
import equispark.engine.spark.SparkEngine;
import equispark.guard.BadInputException;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.run.MethodSolver;
import equispark.run.Methods;
import equispark.run.Observer;
import equispark.run.Run;
import equispark.run.StoppingRule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * A method and its settings, with the defaults and meanings of the job keys of the same names. Each
 * setter changes the solver and returns it.
 */
public final class Solver {
  /** Watches a run, on the thread that called {@code solve}. */
  @FunctionalInterface
  public interface Listener {
    /** Receives x_n, as a copy, for n = 0, 1, …. */
    void iteration(long n, double[] x);
  }

  private Method method = Methods.DEFAULT;
  private double @Nullable [] start;
  private @Nullable Double rho;
  private @Nullable Double beta;
  private double alphaScale = 1;
  private double alphaPower = 1;
  private StoppingRule stop = StoppingRule.DEFAULT;
  private Step step = Step.EXTRAGRADIENT;
  private boolean skip = true;
  private int partitions;
  private final List<Listener> listeners = new ArrayList<>();

  /** The cutting-plane method, to a tolerance of 1e-8. */
  public Solver() {}

  /**
   * {@code cutting-plane}, {@code argmax}, {@code average}, {@code phem} or {@code phem-halpern}.
   */
  public Solver method(String name) {
    method = Methods.named(name);
    return this;
  }

  /** {@code extragradient}, {@code proximal} or {@code line-search}, for the paper's methods. */
  public Solver step(String name) {
    step = Step.named(name);
    return this;
  }

  /** Whether members that cannot be the furthest are left out, as they are by default. */
  public Solver skip(boolean skip) {
    this.skip = skip;
    return this;
  }

  /** x₀. The default is the zero of F. */
  public Solver start(double[] x) {
    start = Inputs.vector("start", x, x.length);
    return this;
  }

  /** ρ of the paper's methods. */
  public Solver rho(double rho) {
    this.rho = Inputs.number("rho", rho);
    return this;
  }

  /** β_j of every map that has none of its own. */
  public Solver beta(double beta) {
    this.beta = Inputs.number("beta", beta);
    return this;
  }

  /** α_n = scale / (n + 1)^power. */
  public Solver alpha(double scale, double power) {
    alphaScale = scale;
    alphaPower = power;
    return this;
  }

  /** The iteration limit. */
  public Solver iterations(long limit) {
    stop = new StoppingRule(limit, stop.tolerance(), stop.seconds(), stop.step());
    return this;
  }

  /** The tolerance, relative to 1 + ‖x‖; with 0, exactly the iteration limit is run. */
  public Solver tolerance(double tolerance) {
    stop = new StoppingRule(stop.iterations(), tolerance, stop.seconds(), stop.step());
    return this;
  }

  /** The time limit. */
  public Solver time(Duration limit) {
    double seconds = limit.toSeconds() + limit.toNanosPart() / 1e9;
    stop = new StoppingRule(stop.iterations(), stop.tolerance(), seconds, stop.step());
    return this;
  }

  /** Spark's partitions, or the threads in process. It changes the time, never the answer. */
  public Solver partitions(int count) {
    BadInputException.require(count > 0, "partitions", "must be positive");
    partitions = count;
    return this;
  }

  /** Adds a listener. */
  public Solver observe(Listener listener) {
    listeners.add(listener);
    return this;
  }

  /** Solves on threads of this process. */
  public Result solve(Problem problem) {
    long started = System.nanoTime();
    equispark.problem.Problem built = problem.build();
    return solve(built, new LocalEngine(Load.of(built), partitions), started);
  }

  /** Solves on the caller's Spark context, which stays open. */
  public Result solveOn(SparkContext spark, Problem problem) {
    long started = System.nanoTime();
    equispark.problem.Problem built = problem.build();
    return solve(
        built, new SparkEngine(spark, Load.of(built), partitions, method.footprint()), started);
  }

  /**
   * Solves with an RDD of further members, after the problem's own, on the RDD's context. They
   * never pass through the driver. The RDD is computed several times and must give the same members
   * in the same order each time; persist it if that is costly.
   */
  public Result solveOn(JavaRDD<Member> members, Problem problem) {
    long started = System.nanoTime();
    JavaRDD<Member> all =
        problem.members().isEmpty()
            ? members
            : JavaSparkContext.fromSparkContext(members.context())
                .parallelize(problem.members(), 1)
                .union(members);
    equispark.problem.Problem built =
        problem.build(ofKind(all, Equilibrium.class), ofKind(all, Mapping.class));
    return solve(
        built,
        new SparkEngine(members.context(), Load.of(built), partitions, method.footprint()),
        started);
  }

  private static <T extends MemberModel> Members<T> ofKind(JavaRDD<Member> all, Class<T> kind) {
    return RddMembers.of(
        all.filter(member -> member.is(kind)), member -> position -> member.as(kind, position));
  }

  private Result solve(equispark.problem.Problem problem, Engine engine, long started) {
    try (engine) {
      Parameters parameters =
          new Parameters(
              method,
              Optional.ofNullable(start),
              rho,
              beta,
              alphaScale,
              alphaPower,
              step,
              skip,
              Parameters.Formulas.NONE);
      List<Listener> told = List.copyOf(listeners);
      Observer observer =
          (progress, state) ->
              told.forEach(each -> each.iteration(progress.iteration(), state.x().clone()));
      Run run = new Run(Model.of(problem), engine, stop, observer, started, null);
      return new Result(run.solve(() -> new MethodSolver(problem, parameters, run), false));
    }
  }
}
