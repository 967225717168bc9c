package equispark.run;

import equispark.guard.Text;
import equispark.method.Convexity;
import equispark.method.Convexity.Part;
import equispark.method.Ending;
import equispark.method.MemberCount;
import equispark.problem.Problem;
import org.jspecify.annotations.Nullable;

/**
 * Makes every status, basis and cause. It believes a solver only as far as the final check and the
 * model's convexity bear it out.
 */
public record Judge(Problem problem, StoppingRule stop) {
  /** With the residuals of the final check, unless there was no point or no time for one. */
  public Verdict judge(Ending ending, Convexity known, @Nullable Residuals residuals) {
    if (ending instanceof Ending.Point point) {
      return residuals == null
          ? ofLimit(new Ending.Limit(Ending.Limit.Rule.TIME))
          : ofPoint(point, known, residuals);
    } else if (ending instanceof Ending.Conflict) {
      return ofCertificate(ending, known.upTo(Part.CONSTRAINTS), Cause.CONSTRAINTS);
    } else if (ending instanceof Ending.Discord) {
      return ofCertificate(ending, known.upTo(Part.MAPS), Cause.MEMBERS);
    } else if (ending instanceof Ending.Ray) {
      return ofCertificate(ending, known.upTo(Part.EQUILIBRIA), Cause.UNBOUNDED);
    } else if (ending instanceof Ending.Stall stall) {
      return stalled(stall.reason());
    }
    return ending instanceof Ending.Limit limit
        ? ofLimit(limit)
        : plain(Status.FAILED, ((Ending.Fault) ending).cause());
  }

  private Verdict ofPoint(Ending.Point point, Convexity known, Residuals residuals) {
    String doubt = known.refutation().orElse(point.doubt());
    String ofEquilibria = known.refutation(Part.EQUILIBRIA);
    Residuals.Worst worst = residuals.worst();
    double allowed = worst.allowed(stop.tolerance() == 0 ? stop.aim() : stop.tolerance());
    if (!(worst.value() <= allowed)) {
      String stays = " stays at %s, above the tolerance of %s";
      String size =
          worst.isFinite()
              ? stays.formatted(Text.number(worst.value()), Text.number(allowed))
              : " is not finite";
      return stalled(
          "the residual of " + worst.name() + size + (doubt.isEmpty() ? "" : "; " + doubt));
    } else if (!ofEquilibria.isEmpty() && !problem.players().isEmpty() && !point.local()) {
      return stalled("x is stationary, but may be a saddle or a maximum: " + ofEquilibria);
    } else if (problem.selection().optional()) {
      return plain(Status.SOLVED, "");
    }
    return doubt.isEmpty()
        ? resting(Status.CONVERGED, "", known, null)
        : plain(
            Status.SOLVED, "x solves every member, but F may prefer another solution: " + doubt);
  }

  /** It holds only for a model whose parts are as convex as it has taken them to be. */
  private static Verdict ofCertificate(Ending ending, Convexity known, Cause cause) {
    return known
        .refutation()
        .map(why -> stalled(Ending.Stall.notFound(why, ending).reason()))
        .orElseGet(
            () -> resting(Status.INFEASIBLE, ending.certificate().orElseThrow(), known, cause));
  }

  private Verdict ofLimit(Ending.Limit limit) {
    boolean counted = stop.tolerance() == 0 && stop.step() == 0;
    String reached = "stop.iterations = " + stop.iterations() + " was reached" + limit.remark();
    return switch (limit.rule()) {
      case ITERATIONS ->
          counted ? plain(Status.COMPLETED, "") : plain(Status.ITERATION_LIMIT, reached);
      case STEP -> plain(Status.COMPLETED, "");
      case TIME -> plain(Status.TIME_LIMIT, "stop.time has passed");
      case TIME_IN_SET_UP -> plain(Status.TIME_LIMIT, "stop.time has passed in set-up");
    };
  }

  private static Verdict stalled(String reason) {
    return plain(Status.ITERATION_LIMIT, "no more progress is possible: " + reason);
  }

  private static Verdict plain(Status status, String message) {
    return new Verdict(status, message, null, MemberCount.NONE, null);
  }

  private static Verdict resting(
      Status status, String message, Convexity known, @Nullable Cause cause) {
    Basis unsampled = known.unproved().isEmpty() ? Basis.PROVED : Basis.DECLARED;
    MemberCount sampled = known.sampled();
    return new Verdict(status, message, sampled.any() ? Basis.SAMPLED : unsampled, sampled, cause);
  }
}
