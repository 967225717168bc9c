package equispark.method;

import equispark.engine.Engine;
import equispark.engine.Footprint;
import equispark.engine.Round;
import equispark.guard.BadInputException;
import equispark.interior.Inequality;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.Problem;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * An algorithm, and all that the rest of the program needs to know about it. It has no state: a run
 * of it is an {@link Iteration}. The defaults suit one that has no parameters.
 */
public interface Method {
  /**
   * What a run of a method works with.
   *
   * @param tolerance what it aims for, if it decides by itself when it is done
   */
  record Context(
      Problem problem,
      Engine engine,
      MemberSurvey survey,
      Parameters parameters,
      double tolerance) {
    public <R extends Serializable> R run(Round<R> round) {
      return engine.run(round);
    }

    /** Whether some member has a trait. */
    public boolean has(Trait trait) {
      return survey.has(trait);
    }

    /** The tolerance as a distance near x. */
    public double allowed(double[] x) {
      return tolerance * Vectors.size(x);
    }
  }

  /** Its {@code method.name}. */
  String key();

  /** Starts a run, or continues one from what it remembered. */
  Iteration begin(Context context, Iteration.Memory memory);

  /**
   * x₀.
   *
   * @throws BadInputException if it cannot take the problem
   */
  default double[] start(Problem problem, Parameters parameters) {
    int m = problem.dimension();
    double[] own = parameters.start().orElse(provesSelection() ? problem.start() : null);
    BadInputException.require(
        own == null || own.length == m, "method.start", "must have " + m + " entries");
    return own == null ? problem.selection().zero() : own.clone();
  }

  /**
   * Whether {@link Iteration#settled} tells when x is the selected point. If not, it takes steps of
   * length ρ, and x is compared with the answer of a method that can tell.
   */
  boolean provesSelection();

  /** Whether F matters: if not, any point of Ω will do. */
  default boolean selects(Parameters parameters) {
    return true;
  }

  /** Whether a solution that F would not select is {@code solved}, and no cause to go on. */
  default boolean ignoresSelection(Parameters parameters) {
    return false;
  }

  default Footprint footprint() {
    return Footprint.NONE;
  }

  /** About the heap that the driver needs for its solves. */
  default double driverBytes(Context context) {
    Polyhedron set = context.problem().set();
    return Inequality.projection(set, new double[set.dimension()]).bytes();
  }

  /** The paper's conditions on which its proof of convergence rests. */
  default Set<Condition> conditions(Parameters parameters) {
    return Set.of();
  }

  /** What α_n lacks for that proof; empty if nothing. */
  default String faultOfAlpha(double scale, double power) {
    return scale > 0 && power > 0 && power <= 1
        ? ""
        : "needs a positive scale and a power in (0, 1]";
  }

  /** What {@code check} should say of the start, if anything. */
  default Optional<String> remark(Problem problem, Parameters parameters) {
    return Optional.empty();
  }

  /** A warning for each parameter that is given and has no effect, or an unexpected one. */
  List<String> warnings(Problem problem, Parameters parameters);

  /** Adds the parameters that its iterates depend on. */
  default void digest(Parameters parameters, Digest digest) {}
}
