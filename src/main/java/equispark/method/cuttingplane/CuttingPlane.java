package equispark.method.cuttingplane;

import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.MemberSurvey.Trait;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.problem.NotConvexException;
import equispark.problem.Problem;
import equispark.qp.EmptySetException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The accurate method. It keeps a polyhedron that holds Ω, lets F select a point x from it, and
 * asks the members for half-spaces that exclude x. When none has one, x is the answer. The driver's
 * work in a round depends on m and C alone, not on the number of members.
 *
 * <p>{@link Locating} solves the sum of the equilibria. {@link Cutting} reduces C to that sum's
 * solutions, and selects and cuts until no member objects. If the members prove not to be monotone,
 * {@link Searching} looks for any solution.
 */
public final class CuttingPlane implements Method {
  @Override
  public String key() {
    return "cutting-plane";
  }

  @Override
  public Iteration begin(Context context, Iteration.Memory memory) {
    return new Steps(new Shared(context, memory.cuts()));
  }

  @Override
  public boolean provesSelection() {
    return true;
  }

  @Override
  public double driverBytes(Context context) {
    return AffineLocation.unsolved(context).inequality().bytes();
  }

  @Override
  public List<String> warnings(Problem problem, Parameters parameters) {
    boolean alpha = parameters.alphaScale() != 1 || parameters.alphaPower() != 1;
    boolean given = parameters.rho() != null || parameters.beta() != null;
    boolean other =
        parameters.formulas().alpha() != null || parameters.step() != Step.EXTRAGRADIENT;
    String ignored =
        "cutting-plane has no step, rho, beta or alpha and ignores them; set method.name to use them";
    return alpha || given || other ? List.of(ignored) : List.of();
  }

  /** One run, in which each iteration is a step of its present phase. */
  private static final class Steps implements Iteration {
    private final Shared run;
    private @Nullable Phase phase;

    Steps(Shared run) {
      this.run = run;
    }

    @Override
    public double[] step(long n, double[] x) {
      try {
        phase = phase == null ? begin(n, x) : phase.next();
        return phase.point();
      } catch (NotConvexException e) {
        throw NoAnswerException.undecided(String.valueOf(e.getMessage()));
      } catch (EmptySetException empty) {
        throw tested(
            new NoAnswerException(new Ending.Conflict(String.valueOf(empty.getMessage()))), x);
      } catch (NoAnswerException end) {
        throw tested(end, x);
      }
    }

    private Phase begin(long n, double[] x) {
      Problem problem = run.problem;
      boolean given = problem.start() != null || run.context.parameters().start().isPresent();
      double[] hint = n > 0 || given ? x : problem.set().inside();
      run.start = hint;
      return run.context.has(Trait.DIFFERENTIABLE)
              || (problem.isMean() && run.context.has(Trait.GENERAL))
          ? new Locating(run, hint, true).next()
          : Cutting.begin(run, Standing.byCuts(null, false, hint));
    }

    /** A conflict proves nothing if it may come from the cuts of a set that is not convex. */
    private NoAnswerException tested(NoAnswerException end, double[] x) {
      if (end.isCertificate()) {
        run.sampleSets(x, false, true);
      }
      return end;
    }

    @Override
    public Optional<Convexity> convexity() {
      return Optional.of(run.convexity());
    }

    @Override
    public Optional<Evidence> settled() {
      return phase instanceof Phase.Settled settled
          ? Optional.of(settled.evidence())
          : Optional.empty();
    }

    /** Cuts of moved sets hold only with the point that moved them, which is not stored. */
    @Override
    public Memory memory() {
      return new Memory(null, run.problem.isFitted() ? List.of() : run.cuts.get(), Map.of());
    }

    @Override
    public List<double[]> candidates() {
      return run.points();
    }

    @Override
    public List<String> warnings() {
      return List.copyOf(run.warnings);
    }
  }
}
