package equispark.interior;

import equispark.linalg.Vectors;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * The interior-point method. It finds x with V(x) + Jᵀz = 0 and g(x) + s = 0, where s and z are
 * complementary in a product of cones. V is monotone and g convex.
 *
 * <p>s and z stay inside the cones, while their products and all residuals fall to zero together,
 * by Mehrotra's predictor and corrector. The limit lies inside the set of solutions. Near it, a
 * {@link Polish} on the active set makes the point exact.
 *
 * <p>In Andersen and Ye's homogeneous embedding, the point is divided by a further unknown τ, whose
 * partner is κ. τ tends to 0 exactly if there is no solution. Here the point is divided after every
 * step, so the equations never see τ: it only adds a multiple of one more direction to each step.
 */
public final class InteriorPoint {
  /** How a path has ended. */
  public sealed interface Outcome {
    /** That of the point in the iterates, relative to its terms; infinite if there is none. */
    double error();
  }

  /** With a guess of the active set, and pressed sides. */
  public record Point(double error, boolean polished) implements Outcome {}

  /** No solution is within reach: the iterates have grown as along a ray, or a conflict. */
  public record Divergence() implements Outcome {
    @Override
    public double error() {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** Hears of every step. */
  @FunctionalInterface
  public interface Observer {
    /** Whether a point with these errors will do. */
    boolean accepts(Errors errors);
  }

  private static final int PREDICTOR = 0;
  private static final int CORRECTOR = 1;
  private static final int OTHER = 2;
  private static final Cone.Aim AT_ZERO = new Cone.Aim(1, 0, 1);

  /** A further corrector aims for a step this much longer, and must gain the next factor. */
  private static final double STRETCH = 0.3;

  private static final double GAIN = 1.02;

  /** The longest primal and dual steps, up to 1. */
  private record Reach(double primal, double dual) {}

  /** A direction of the embedding, as a change of the point after its division by τ. */
  private record Homogeneous(Change change, double tau, double kappa) {}

  private final Kkt kkt;
  private final Observer observer;
  private final NewtonSystem system;
  private final boolean embedded;
  private Errors errors;
  private double tau = 1;
  private double kappa;
  private final double firstGap;

  /** The last step's share of the longest that the cones allowed. */
  private double taken = 1;

  /** At slacks and multipliers inside the cones. */
  InteriorPoint(Kkt kkt, boolean embedded, Observer observer) {
    this.kkt = kkt;
    this.embedded = embedded;
    this.observer = observer;
    system = new NewtonSystem(kkt);
    kkt.evaluate(true);
    errors = linearise();
    kappa = errors.degree() > 0 ? errors.products() / errors.degree() : errors.work();
    firstGap = errors.products() + kappa;
  }

  /**
   * From the present variables. Nonlinear equations need the embedding. Affine ones take fewer
   * steps without it, and need it only to diverge or to go far.
   */
  public static Outcome solve(Kkt kkt, boolean embedded, Observer observer) {
    if (kkt.form().affine()) {
      Start.leastSquares(kkt);
    } else {
      Start.inside(kkt);
    }
    return new InteriorPoint(kkt, embedded || !kkt.form().affine(), observer).follow();
  }

  Errors errors() {
    return errors;
  }

  Outcome follow() {
    Candidates best = new Candidates(kkt);
    double due = Tolerances.FIRST_POLISH;
    double milestone = Double.POSITIVE_INFINITY;
    for (int step = 0, idle = 0; step < Tolerances.STEPS && idle < Tolerances.IDLE_STEPS; step++) {
      boolean moved =
          Double.isFinite(errors.largest() + firstGap * errors.squares())
              && (embedded ? embeddedStep() : step());
      double error = errors.largest();
      if (!moved || !Double.isFinite(error)) {
        break;
      } else if (observer.accepts(errors)) {
        return best.present(error);
      } else if (tau < Tolerances.DIVERGED && kappa > Tolerances.FAR_SIDE * firstGap) {
        return new Divergence();
      }
      best.offer(error);
      double progress = embedded ? 3 * Math.log(merit(errors, tau, kappa)) : errors.logarithms();
      idle = progress < milestone - 0.5 ? 0 : idle + (best.error() < Tolerances.ACCEPTED ? 4 : 1);
      milestone = idle == 0 ? progress : milestone;
      if (error <= due) {
        due = Tolerances.NEXT_POLISH * error;
        if (best.polish()) {
          break;
        }
        kkt.evaluate(!kkt.form().affine());
        errors = linearise();
      }
      if (error <= 10 * Tolerances.ROUNDING
          || (errors.gap() < Tolerances.LEAST_GAP && errors.degree() > 0)) {
        break;
      }
    }
    return best.finish(errors.largest());
  }

  /** Measures the point at which the equations were evaluated, and begins the next step. */
  private Errors linearise() {
    Supplier<Errors> measured = kkt.ask(Directions::errors);
    system.factorise();
    system.begin(PREDICTOR, AT_ZERO);
    return measured.get();
  }

  /** With τ held at 1. Gondzio's correctors follow Mehrotra's while they lengthen the step. */
  private boolean step() {
    system.allow(errors);
    // The corrector is linear in its target, so both its parts can be begun before that is known.
    Change affine =
        system.endFirst(
            PREDICTOR,
            () -> {
              system.begin(OTHER, new Cone.Aim(0, 1, 0));
              system.begin(CORRECTOR, new Cone.Aim(1, 0, 1, true, 0));
            });
    if (errors.degree() == 0) {
      return move(PREDICTOR, 1, 1);
    }
    Reach reach = reach(affine);
    double left = Math.max(0, 1 + affine.after(reach.primal, reach.dual) / errors.products());
    double target = errors.products() / errors.degree() * Math.min(1, left * left * left);
    kkt.edit(
        point -> {
          Directions.aim(point, CORRECTOR, new Cone.Aim(1, target, 1, true, 0));
          Vectors.addTo(point.vector(CORRECTOR), target, point.vector(OTHER));
        });
    int best = CORRECTOR;
    Change corrected = system.end(best, 1);
    reach = reach(corrected);
    boolean onlyGap = Math.min(1, errors.gap()) > 10 * Math.max(errors.primal(), errors.dual());
    if (onlyGap && corrected.after(reach.primal, reach.dual) > 0) {
      return cautiousStep();
    }

    for (int pass = 0;
        pass < kkt.correctors() && Math.min(reach.primal, reach.dual) < 1 - STRETCH;
        pass++) {
      int next = CORRECTOR + OTHER - best;
      Reach longer = centred(next, best, reach, target);
      if (!(longer.primal * longer.dual > GAIN * reach.primal * reach.dual)) {
        break;
      }
      best = next;
      reach = longer;
    }
    return move(best, toBoundary() * reach.primal, toBoundary() * reach.dual);
  }

  /**
   * Mehrotra's corrector can raise the products of a quadratic problem, and then cycle. Newton's
   * own step to the central path lowers them at first, and is taken as far as they fall.
   */
  private boolean cautiousStep() {
    double target = errors.products() / errors.degree() / 2;
    system.begin(CORRECTOR, new Cone.Aim(1, target, 1));
    Change change = system.end(CORRECTOR, 1);
    double longest = toBoundary() / Math.max(1, Math.max(change.primalRate(), change.dualRate()));
    double least = -(change.ofSlacks() + change.ofMultipliers()) / (2 * change.ofBoth());
    double length = least > 0 ? Math.min(longest, least) : longest;
    return move(CORRECTOR, length, length);
  }

  /** They may differ only if the forces do not depend on the variables. */
  private Reach reach(Change change) {
    double primal = 1 / Math.max(1, change.primalRate());
    double dual = 1 / Math.max(1, change.dualRate());
    double both = Math.min(primal, dual);
    return kkt.form().constant() ? new Reach(primal, dual) : new Reach(both, both);
  }

  private Reach centred(int direction, int from, Reach reach, double target) {
    double primal = Math.min(1, reach.primal + STRETCH);
    double dual = Math.min(1, reach.dual + STRETCH);
    kkt.edit(
        point -> point.cones.forEach(cone -> cone.centre(direction, from, primal, dual, target)));
    system.begin(direction, 1);
    return reach(system.end(direction, 1));
  }

  private double toBoundary() {
    boolean plain = kkt.form().affine() && !kkt.form().conic();
    return Math.max(
        Tolerances.TO_BOUNDARY,
        plain ? Math.min(Tolerances.NEAREST_BOUNDARY, 1 - errors.gap()) : 0);
  }

  private boolean move(int direction, double primal, double dual) {
    kkt.edit(
        point -> {
          point.cones.forEach(Cone::guess);
          Directions.move(point, direction, primal, dual);
        });
    kkt.evaluate(false);
    errors = linearise();
    return true;
  }

  /** The residuals and the products fall by the same share, so one merit measures both. */
  private boolean embeddedStep() {
    system.allow(errors);
    Change affine = system.endFirst(PREDICTOR, () -> system.begin(OTHER, new Cone.Aim(1, 0, 2)));
    Change ofTau = system.end(OTHER, 1);
    Homogeneous predictor = homogeneous(PREDICTOR, affine, 1, -kappa, ofTau);
    double cut =
        kkt.form().affine() ? 0 : Math.min(Tolerances.MOST_CENTRING, Math.pow(1 - taken, 2));
    double sigma = Math.max(cut, Math.pow(1 - reach(predictor), 3));
    double target = sigma * (errors.products() + kappa) / (errors.degree() + 1);
    system.begin(CORRECTOR, new Cone.Aim(1 - sigma, target, 1, true, predictor.tau));
    double ofKappa = target - kappa - predictor.tau * predictor.kappa;
    Homogeneous step =
        homogeneous(CORRECTOR, system.end(CORRECTOR, 1 - sigma), 1 - sigma, ofKappa, ofTau);
    double first = Tolerances.TO_BOUNDARY * reach(step);
    if (!kkt.form().affine()) {
      return search(
          step,
          step.tau < 0 ? Math.min(first, Tolerances.MOST_FALL / -step.tau) : first,
          1 - sigma);
    }
    double growth = 1 + first * step.tau;
    tau *= growth;
    kappa = (kappa + first * step.kappa) / growth;
    return move(CORRECTOR, first / growth, first / growth);
  }

  /**
   * Adds τ's direction, by the embedding's last equation: with r the residuals, dτ (sᵀz + κ) − rᵀd
   * = the change of all products + share · (sᵀz + κ).
   *
   * @param ofKappa the change of τκ that is aimed for
   */
  private Homogeneous homogeneous(
      int direction, Change own, double share, double ofKappa, Change ofTau) {
    double gap = errors.products() + kappa;
    double aimed = own.ofSlacks() + own.ofMultipliers() + ofKappa;
    // The second bound holds for any monotone problem, and the third despite rounding.
    double slope = Math.max(Math.max(gap - ofTau.pairing(), gap - ofTau.ofBoth()), kappa);
    double dTau = (aimed + share * gap + own.pairing()) / slope;
    Change both = kkt.ask(point -> Directions.add(point, direction, dTau, OTHER)).get();
    return new Homogeneous(both, dTau, ofKappa - kappa * dTau);
  }

  private double reach(Homogeneous step) {
    double ofCones = Math.max(step.change.primalRate(), step.change.dualRate()) - step.tau;
    return 1 / Math.max(1, Math.max(ofCones, -step.kappa / kappa));
  }

  /**
   * Halves a nonlinear step until the merit falls. The slacks and multipliers first absorb what
   * they can of its departure from the linearisation.
   */
  private boolean search(Homogeneous step, double first, double share) {
    double before = merit(errors, tau, kappa);
    kkt.edit(
        point -> {
          point.cones.forEach(Cone::guess);
          point.origin = Directions.Origin.of(point);
        });
    for (taken = 1; taken >= Tolerances.SHORTEST_STEP; taken /= 2) {
      double length = taken * first;
      double growth = 1 + length * step.tau;
      double left = (1 - length * share) / growth;
      kkt.edit(
          point -> Objects.requireNonNull(point.origin).move(point, CORRECTOR, length / growth));
      kkt.evaluate(true);
      kkt.edit(point -> Objects.requireNonNull(point.origin).absorb(point, left));
      Errors after = kkt.ask(Directions::errors).get();
      double moved = (kappa + length * step.kappa) / growth;
      double nextKappa =
          moved
              - Tolerances.absorbed(
                  lastResidual(after, moved) - left * lastResidual(errors, kappa), moved);
      if (Double.isFinite(after.largest())
          && merit(after, tau * growth, nextKappa)
              <= before * (1 - Tolerances.DESCENT * length * share)) {
        tau *= growth;
        kappa = nextKappa;
        errors = after;
        system.factorise();
        system.begin(PREDICTOR, AT_ZERO);
        return true;
      }
    }
    kkt.edit(point -> Objects.requireNonNull(point.origin).move(point, CORRECTOR, 0));
    return false;
  }

  /** The size of the residuals and of the products, before their division by τ. */
  private double merit(Errors at, double ofTau, double ofKappa) {
    double last = Errors.square(lastResidual(at, ofKappa), at.work() + ofKappa);
    return ofTau * Math.sqrt(at.squares() * firstGap + last)
        + ofTau * ofTau * (at.products() + ofKappa);
  }

  /** That of the embedding's last equation. Unless it falls too, a small τ proves nothing. */
  private static double lastResidual(Errors at, double ofKappa) {
    return ofKappa + at.products() + at.pairing();
  }
}
