package equispark.run;

import equispark.guard.OutOfTimeException;
import equispark.guard.Text;
import equispark.linalg.Vectors;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Evidence;
import equispark.method.Iteration;
import equispark.method.Method;
import equispark.problem.Problem;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds out when a method has reached its point, and checks that point in a pass of its own.
 *
 * <p>Cutting-plane knows when x is the point that F selects. The paper's methods cannot, since a
 * point inside Ω may be far from the selected one and barely move. Their x is compared with the
 * answer of cutting-plane, which is run once, when first needed, and also tells when Ω is empty.
 */
final class ConvergenceCheck {
  private final Method.Context context;
  private final Method method;
  private final Iteration iteration;
  private final boolean selects;
  private final StoppingRule stop;
  private final BooleanSupplier outOfTime;
  private double[] checked = {};
  private @Nullable Residuals residuals;
  private Evidence evidence = Evidence.NONE;
  private @Nullable Reference reference;
  private boolean confirmed;
  private long nextCheck;
  private long pause = 1;

  ConvergenceCheck(
      Method.Context context, Iteration iteration, StoppingRule stop, BooleanSupplier outOfTime) {
    this.context = context;
    this.iteration = iteration;
    this.stop = stop;
    this.outOfTime = outOfTime;
    method = context.parameters().method();
    selects = method.selects(context.parameters());
  }

  Convexity convexity() {
    return (reference == null ? iteration : reference.method())
        .convexity()
        .orElseGet(() -> Convexity.of(context.problem(), context.survey()));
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
   * Of a point and the method's earlier ones, that whose worst residual is least. Each costs a
   * round.
   */
  double[] best(double[] last) {
    double[] best = last;
    Residuals ofBest = residuals(last);
    for (double[] other : iteration.candidates()) {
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
    return residuals(x).holdWithin(stop.tolerance());
  }

  private double allowed(double[] x) {
    return stop.tolerance() * Vectors.size(x);
  }

  /** The ending after an iteration, if there is one yet. */
  Optional<Ending> after(long n, double[] x, double step) {
    if (stop.tolerance() > 0 && method.provesSelection()) {
      evidence = iteration.settled().orElse(Evidence.NONE);
      iteration.settled().ifPresent(known -> residuals(x));
      return iteration.settled().map(Evidence::point);
    } else if (stop.tolerance() == 0 || step > allowed(x) || n < nextCheck) {
      return Optional.empty();
    }
    boolean selected = isSelected(x);
    if (selected || isBesideSelection(x)) {
      if (solves(x)) {
        String other = "the script does not step along F, which selects another solution";
        return Optional.of(point(x, selected ? evidence.doubt() : other));
      }
      // Each check costs a round, so they thin out.
      nextCheck = n + pause;
      pause = Math.min(2 * pause, 1 + n / 10);
    }
    return certificate();
  }

  /** The ending of a method that has stopped short. */
  Ending atEnd(double[] x, Ending.Limit limit) {
    boolean counted = stop.tolerance() == 0 && stop.step() == 0;
    if (method.provesSelection() || limit.rule() != Ending.Limit.Rule.ITERATIONS || counted) {
      return limit;
    }
    try {
      if (stop.tolerance() > 0 && isSelected(x) && solves(x)) {
        return point(x, evidence.doubt());
      }
      Reference other = consulted();
      String distance = Text.number(Vectors.distance(x, other.x()));
      String remark =
          confirmed
              ? "; x is " + distance + " from the point that cutting-plane finds"
              : other
                  .failure()
                  .map(why -> "; convergence cannot be confirmed, since " + why)
                  .orElse("");
      return certificate().orElse(new Ending.Limit(limit.rule(), selects ? remark : ""));
    } catch (OutOfTimeException late) {
      return limit;
    }
  }

  private Optional<Ending> certificate() {
    return Optional.ofNullable(reference).flatMap(Reference::certificate);
  }

  /**
   * These methods test no convexity and stop at any stationary point, so cutting-plane goes on from
   * x if a claim could depend on either.
   */
  private Ending point(double[] x, String doubt) {
    Problem problem = context.problem();
    boolean refuted = convexity().refutation().isPresent();
    boolean untested = reference == null && convexity().sampled().any();
    if (!untested && !(refuted && !problem.players().isEmpty())) {
      return new Ending.Point(doubt, false);
    }
    Reference onward = Reference.from(x, problem, context, outOfTime);
    reference = untested ? onward : reference;
    double near = Math.sqrt(stop.tolerance()) * Vectors.size(x);
    boolean local = onward.evidence().filter(Evidence::local).isPresent();
    return new Ending.Point(doubt, local && Vectors.distance(x, onward.x()) <= near);
  }

  private boolean isSelected(double[] x) {
    if (!selects || context.problem().selection().optional()) {
      return true;
    }
    double distance = Vectors.distance(x, consulted().x());
    // Where no point can be shown to be the selected one, any solution is as good as the reference.
    boolean any = !evidence.doubt().isEmpty() || convexity().refutation().isPresent();
    return confirmed && (any || distance <= allowed(x));
  }

  /**
   * Whether a method that does not seek the selected point is too far from it to be on its way
   * there.
   */
  private boolean isBesideSelection(double[] x) {
    return method.ignoresSelection(context.parameters())
        && confirmed
        && Vectors.distance(x, consulted().x()) > Math.sqrt(stop.tolerance()) * Vectors.size(x);
  }

  private Reference consulted() {
    Reference found = reference;
    if (found == null) {
      found = Reference.from(null, context.problem(), context, outOfTime);
      reference = found;
      evidence = found.evidence().orElse(Evidence.NONE);
      confirmed =
          found.evidence().isPresent() && residuals(found.x()).holdWithin(context.tolerance());
    }
    return found;
  }
}
