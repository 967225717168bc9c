package equispark.run;

import equispark.guard.Text;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.Method;
import equispark.method.NoAnswerException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a point has converged: it must solve every member, in a pass of its own, and be
 * the point that F selects.
 *
 * <p>Cutting-plane proves the second part itself. The paper's methods cannot, since a point inside
 * Ω may be far from the selected one and barely move. Their x is compared with the answer of
 * cutting-plane, which is run once, when first needed, and also tells when Ω is empty.
 */
final class ConvergenceCheck {
  private final Method.Context context;
  private final Method method;
  private final boolean selects;
  private final StoppingRule stop;
  private final BooleanSupplier outOfTime;
  private double[] checked = {};
  private @Nullable Residuals residuals;
  private Evidence evidence = Evidence.NONE;
  private boolean consulted;
  private double @Nullable [] reference;
  private @Nullable Verdict infeasible;
  private String doubt = "";
  private long nextCheck;
  private long pause = 1;

  ConvergenceCheck(Method.Context context, StoppingRule stop, BooleanSupplier outOfTime) {
    this.context = context;
    this.stop = stop;
    this.outOfTime = outOfTime;
    method = context.parameters().method();
    selects = method.selects(context.parameters());
  }

  Residuals residuals(double[] x) {
    if (residuals == null || !Arrays.equals(x, checked)) {
      residuals = ResidualRound.at(x, context, evidence, false);
      checked = x;
    }
    return residuals;
  }

  /** With that of each member, in a further round. */
  Residuals listed(double[] x) {
    return ResidualRound.at(x, context, evidence, true);
  }

  /**
   * Of some points, the one whose worst residual is least; the first in a tie. Each costs a round.
   */
  double[] best(double[] last, List<double[]> others) {
    double[] best = last;
    Residuals ofBest = residuals(last);
    for (double[] other : others) {
      if (residuals(other).worst().value() < ofBest.worst().value()) {
        best = other;
        ofBest = residuals(other);
      }
    }
    checked = best;
    residuals = ofBest;
    return best;
  }

  Prices prices(double[] x) {
    return Prices.at(x, context, residuals(x), evidence);
  }

  private boolean solves(double[] x) {
    return residuals(x).worst().value() <= allowed(x);
  }

  private double allowed(double[] x) {
    return stop.tolerance() * Vectors.size(x);
  }

  /** The verdict after an iteration, if there is one yet. */
  Optional<Verdict> after(long n, double[] x, double step, Iteration run) {
    if (stop.tolerance() > 0 && method.provesSelection()) {
      evidence = run.settled().orElse(Evidence.NONE);
      return run.settled().map(known -> solves(x) ? solved() : stalled(x));
    } else if (stop.tolerance() == 0 || step > allowed(x) || n < nextCheck) {
      return Optional.empty();
    }
    boolean selected = isSelected(x);
    if (selected || isBesideSelection(x)) {
      if (solves(x)) {
        String other = "the script does not step along F, which selects another solution";
        return Optional.of(selected ? solved() : new Verdict(Status.SOLVED, other));
      }
      // Each check costs a round, so they thin out.
      nextCheck = n + pause;
      pause = Math.min(2 * pause, 1 + n / 10);
    }
    return Optional.ofNullable(infeasible);
  }

  /** The verdict when the method has stopped short, for the given reason. */
  Verdict atEnd(double[] x, Verdict limit) {
    if (method.provesSelection() || limit.status() != Status.ITERATION_LIMIT) {
      return limit;
    } else if (stop.tolerance() > 0 && isSelected(x) && solves(x)) {
      return solved();
    }
    consult();
    String place = doubt;
    if (reference != null) {
      String distance = Text.number(Vectors.distance(x, reference));
      place = "; x is " + distance + " from the point that cutting-plane finds";
    }
    Verdict placed = selects ? new Verdict(limit.status(), limit.message() + place) : limit;
    return Objects.requireNonNullElse(infeasible, placed);
  }

  private Verdict solved() {
    boolean any = context.problem().selection().optional();
    return any ? Verdict.SOLVED : Verdict.solved(evidence.doubt());
  }

  private Verdict stalled(double[] x) {
    Residuals.Worst worst = residuals(x).worst();
    String stays = "the residual of " + worst.name() + " stays at " + Text.number(worst.value());
    String above = ", above the tolerance of " + Text.number(allowed(x));
    String why = evidence.doubt().isEmpty() ? "" : "; " + evidence.doubt();
    return Verdict.of(NoAnswerException.undecided(stays + above + why));
  }

  private boolean isSelected(double[] x) {
    if (!selects || context.problem().selection().optional()) {
      return true;
    }
    consult();
    // Where no point can be shown to be the selected one, any solution is as good as the reference.
    return reference != null
        && (!evidence.doubt().isEmpty() || Vectors.distance(x, reference) <= allowed(x));
  }

  /**
   * Whether a method that does not seek the selected point is too far from it to be on its way
   * there.
   */
  private boolean isBesideSelection(double[] x) {
    return method.ignoresSelection(context.parameters())
        && reference != null
        && Vectors.distance(x, reference) > Math.sqrt(stop.tolerance()) * Vectors.size(x);
  }

  private void consult() {
    if (consulted) {
      return;
    }
    consulted = true;
    try {
      Reference found = Reference.of(context.problem(), context, outOfTime).orElse(null);
      if (found != null) {
        evidence = found.evidence();
        boolean solves = residuals(found.x()).worst().value() <= context.allowed(found.x());
        reference = solves ? found.x() : null;
      }
    } catch (NoAnswerException end) {
      infeasible = end.proved ? Verdict.of(end) : null;
      doubt =
          "; convergence cannot be confirmed, since cutting-plane ends with: " + end.getMessage();
    } catch (NumericalException e) {
      doubt = "; convergence cannot be confirmed, since in cutting-plane " + e.getMessage();
    }
  }
}
