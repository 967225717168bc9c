package equispark.split;

import equispark.engine.Load;
import equispark.formula.Output;
import equispark.formula.Tape;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.interior.Errors;
import equispark.interior.InteriorPoint;
import equispark.interior.Iterate;
import equispark.interior.Largest;
import equispark.interior.Polish;
import equispark.linalg.Vectors;
import equispark.method.Convexity;
import equispark.method.Ending;
import equispark.method.Iteration;
import equispark.method.NoAnswerException;
import equispark.method.Sampler;
import equispark.problem.Member;
import equispark.problem.Model;
import equispark.problem.Selection;
import equispark.run.Entries;
import equispark.run.MemberResiduals;
import equispark.run.Prices;
import equispark.run.Residuals;
import equispark.run.RowAnswers;
import equispark.run.Run;
import equispark.run.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Solves a split model. It follows the central path to a solution, and lets F select among the
 * solutions. If the path fails, it looks for multipliers that show a conflict among the
 * constraints.
 *
 * <p>The rows' state is made by the steps alone, and to make it again costs as much as they did. So
 * a checkpoint holds none of it, and a resumed run repeats the same steps.
 */
public final class SplitRun implements Solver {
  /** A model that is not proved monotone is tested after every so many steps. */
  private static final int TEST_EVERY = 5;

  private static final int RESTARTS = 3;

  private final Model model;
  private final Run run;
  private final RowSurvey survey;
  private final RowKkt kkt;
  private final RowConvexity convexity;
  private final double tolerance;
  private InteriorPoint.Outcome outcome = new InteriorPoint.Point(Double.POSITIVE_INFINITY, false);

  /** Whether a point has been seen to meet the constraints. */
  private boolean feasible;

  private boolean placed;
  private int steps;

  /** That of the present point, unless a step has been taken since. */
  private @Nullable Balance last;

  /** Reads the rows in one round, and compiles the model for their data. */
  public SplitRun(Model model, Run run) {
    this.model = model;
    this.run = run;
    survey = RowSurvey.of(model, run.engine);
    kkt = new RowKkt(run.engine, survey.plan());
    convexity = new RowConvexity(survey, kkt);
    tolerance = run.stop.tolerance() == 0 ? run.stop.aim() : run.stop.tolerance();
    run.identify(survey.fingerprint(), format -> survey.fingerprint(), 0);
    run.engine.advice(survey.rowBytes()).forEach(run::warn);
  }

  private void stepped(double error) {
    last = null;
    if (++steps % TEST_EVERY == 0
        && Double.isFinite(error)
        && kkt.regime().equals(Regime.SOLVING)) {
      convexity.onTheWay();
    }
    run.observer.working("error " + Text.number(error));
    run.advance(x(), Iteration.Memory.NONE, Map.of());
    requireRoom();
  }

  private void requireRoom() {
    Optional<Ending.Limit> limit = run.limit();
    if (limit.isPresent()) {
      throw new NoAnswerException(limit.get());
    }
  }

  @Override
  public Ending solve() {
    Starts.measure(kkt);
    placed = true;
    convexity.atStart();
    requireSelection();
    run.beginLoop(Map.of());
    requireRoom();
    boolean downhill = model.problem().optimises();
    kkt.edit(point -> point.save(Iterate.Slot.START));
    boolean solved = !(downhill && convexity.needsOptimum()) && follow(false);
    if (!solved && steps > 0 && convexity.known().isSampled(Convexity.Part.EQUILIBRIA)) {
      // A path that has failed may have ended where nothing has a value.
      kkt.edit(
          point -> {
            point.save(Iterate.Slot.SOLUTION);
            point.restore(Iterate.Slot.START);
          });
      convexity.sampleEquilibria();
      kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
    }
    convexity.sampleEquilibria();
    boolean local = false;
    if (!convexity.known().refutation(Convexity.Part.EQUILIBRIA).isEmpty()) {
      local = descend(solved && !downhill);
      solved = solves();
    }
    Optional<Ending> failure =
        solved || outcome.error() > Tolerances.ACCEPTED ? Optional.empty() : runaway();
    failure = solved || failure.isPresent() ? failure : conflict();
    if (!solved
        && failure.isEmpty()
        && convexity.known().refutation(Convexity.Part.EQUILIBRIA).isEmpty()) {
      solved = retry();
      failure = solved ? failure : unbounded();
    }
    failure = solved ? runaway() : failure;
    if (failure.isPresent()) {
      return failure.get();
    }
    String doubt = solved ? select() : "";
    Optional<String> curved = convexity.curvedWrongly();
    convexity.sampleConstraints(solved);
    return curved.isPresent() ? new Ending.Stall(curved.get()) : new Ending.Point(doubt, local);
  }

  /** Tells whether a path from the present variables ends at a solution. */
  private boolean follow(boolean embedded) {
    outcome = InteriorPoint.solve(kkt, embedded, this::heard);
    return solves();
  }

  private boolean heard(Errors errors) {
    stepped(errors.largest());
    return false;
  }

  /**
   * For a model that is feasible. An affine one now takes the embedding. Another starts anew from a
   * feasible point, and then from where it stalls, each time in the units of that place.
   */
  private boolean retry() {
    if (kkt.system.affine()) {
      kkt.edit(point -> point.restore(Iterate.Slot.START));
      return follow(true);
    }
    kkt.edit(point -> point.restore(Iterate.Slot.FEASIBLE));
    for (int attempt = 0; attempt < RESTARTS; attempt++) {
      Starts.measureHere(kkt);
      if (follow(true) || outcome instanceof InteriorPoint.Divergence) {
        break;
      }
    }
    return isSolved(Objects.requireNonNull(last));
  }

  /** Only for an affine model is a ray a proof. */
  private Optional<Ending> unbounded() {
    if (!(outcome instanceof InteriorPoint.Divergence) || !feasible) {
      return Optional.empty();
    }
    List<Residuals.Worst> far =
        kkt.askParts(
                (part, shared) ->
                    part.largest(at -> Math.abs(part.point.u[at]) / part.point.size[at]))
            .mostViolated();
    String names =
        far.stream()
            .filter(each -> each.value() >= Tolerances.FAR)
            .map(Residuals.Worst::name)
            .collect(Collectors.joining(", "));
    return Optional.of(names)
        .filter(any -> !names.isEmpty())
        .map(
            any ->
                kkt.system.affine()
                    ? Ending.Ray.of(convexity.equilibria + " has no solution: it pushes ", names)
                    : Ending.Stall.fading(names));
  }

  /**
   * For a model that is not monotone: from its start, unless the present point solves it. Tells
   * whether that has ended at a local optimum.
   */
  private boolean descend(boolean solved) {
    RowDescent descent = new RowDescent(kkt, this::stepped, convexity);
    if (!solved && steps > 0) {
      kkt.edit(point -> point.restore(Iterate.Slot.START));
      kkt.addUp(false);
    }
    if (!(solved || descent.fromStart()) || !convexity.needsOptimum()) {
      return false;
    }
    return convexity.reply() == Sampler.Reply.BEST
        || (descent.toOptimum() && convexity.reply() != Sampler.Reply.WORST);
  }

  /** A point that no polish has made exact is checked as it stands. */
  private Balance check() {
    kkt.edit(Balance::roundOff);
    last = Balance.of(kkt, 1);
    return last;
  }

  private boolean solves() {
    return isSolved(check());
  }

  private boolean isSolved(Balance balance) {
    return balance.entries().worst().value() <= tolerance;
  }

  /** An exact point of an affine model needs no such test. */
  private Optional<Ending> runaway() {
    boolean kinked =
        survey.equilibria().stream()
            .anyMatch(each -> each.model().formula().orElseThrow().formula().kink().isPresent());
    return outcome.error() <= Tolerances.EXACT && kkt.system.affine()
        ? Optional.empty()
        : new Runaway(kkt, tolerance).variable(!kinked).map(Ending.Stall::fading);
  }

  /**
   * The least violation of the constraints has multipliers that show a conflict, if there is one.
   */
  private Optional<Ending> conflict() {
    kkt.edit(point -> point.save(Iterate.Slot.SOLUTION));
    kkt.use(Regime.LEAST_VIOLATION);
    Starts.place(kkt, 0);
    InteriorPoint.solve(kkt, false, this::heard);
    Entries least = check().entries();
    double size = least.violation().value();
    feasible = size <= tolerance;
    // Where the set is open the point may have drifted far, so its terms say little of the data.
    double usual = kkt.ask(SplitRun::violation).get().value();
    if (usual > Math.max(tolerance, Tolerances.CONFLICT)
        && size > Tolerances.TYPED
        && size <= 1
        && Balance.of(kkt, Math.min(1, usual)).entries().imbalance().value() <= Tolerances.PROOF) {
      convexity.sampleConstraints(false);
      String names =
          least.mostViolated().stream()
              .filter(each -> each.value() > Tolerances.INVOLVED * size)
              .map(Residuals.Worst::name)
              .collect(Collectors.joining(", "));
      return Optional.of(
          new Ending.Conflict("at the nearest point, the most violated constraints are " + names));
    }
    kkt.edit(point -> point.save(Iterate.Slot.FEASIBLE));
    kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
    kkt.use(Regime.SOLVING);
    check();
    return Optional.empty();
  }

  /** That of elastic constraints, in their usual sizes. */
  private static Largest violation(Iterate point) {
    return new Largest(
        Vectors.max(
            point.n,
            at -> point.kind[at].isMultiplier() ? Math.abs(point.u[at]) / point.force[at] : 0));
  }

  /** An affine F that is not definite is refused, as it is in a whole model. */
  private void requireSelection() {
    if (model.problem().selection().formula().isPresent() && kkt.system.affineSelection()) {
      OptionalDouble weight = new RowSelection(kkt, survey.plan(), this::heard).weight();
      BadInputException.require(
          weight.isPresent() && convexity.selectsOnePoint(weight.getAsDouble()),
          "problem.selection",
          Selection.flat("monotone, convex or concave"));
    }
  }

  /**
   * Moves to the solution that F selects, and tells why F may prefer another; empty if it does not.
   */
  private String select() {
    if (model.problem().selection().optional() || convexity.known().refutation().isPresent()) {
      return "";
    }
    RowSelection selection = new RowSelection(kkt, survey.plan(), this::heard);
    OptionalDouble weight = selection.weight();
    if (weight.isEmpty()) {
      return "the selection F is not strongly monotone, so it selects no one point";
    }
    kkt.edit(point -> point.save(Iterate.Slot.SOLUTION));
    boolean program = kkt.system.operator().isProved() || model.problem().optimises();
    // The multipliers of cones stay as they are, which only a program allows.
    boolean found =
        new Polish(kkt).isIsolated()
            ? restored()
            : (program || !kkt.form().conic())
                && selection.select(weight.getAsDouble(), program)
                && solves();
    if (!found) {
      kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
      check();
    }
    convexity.sampleSelection(weight.getAsDouble());
    return found ? "" : "the point that F selects could not be found";
  }

  /** Goes back to the solution that was checked last. */
  private boolean restored() {
    kkt.edit(point -> point.restore(Iterate.Slot.SOLUTION));
    return true;
  }

  @Override
  public double[] x() {
    return Vectors.select(kkt.border.point.u, Vectors.where(kkt.border.n, kkt.border::isNamed));
  }

  @Override
  public Convexity convexity() {
    return convexity.known();
  }

  @Override
  public Optional<Residuals> residuals(boolean listed) {
    if (last == null && placed) {
      kkt.use(Regime.SOLVING);
      last = Balance.of(kkt, 1);
    }
    return Optional.ofNullable(last).map(balance -> residuals(balance.entries(), listed));
  }

  /** All equilibria of a split model count as one. */
  private Residuals residuals(Entries entries, boolean listed) {
    Residuals residuals = new Residuals(entries.imbalance(), entries.violation());
    long[] ids = survey.equilibria().stream().mapToLong(Member::id).toArray();
    if (listed && ids.length > 0) {
      residuals.each.add(
          new MemberResiduals(
              "equilibria", ids, Vectors.filled(ids.length, entries.imbalance().value())));
    }
    return residuals;
  }

  @Override
  public Prices prices() {
    Map<String, double[]> named = new HashMap<>();
    for (Output output : model.outputs()) {
      if (output.kind() == Output.Kind.CONSTRAINT && !output.layout().isOfRow()) {
        named.put(output.name(), Arrays.copyOf(columns(output), output.layout().length()));
      }
    }
    Iterate point = kkt.border.point;
    double[] forces = Objects.requireNonNull(last).force();
    double[] ofBounds =
        Vectors.of(
            x().length,
            i -> point.side[i] != 0 || point.kind[i] == Iterate.Kind.FIXED ? -forces[i] : 0);
    return Prices.of(named, ofBounds, List.of());
  }

  private double[] columns(Output output) {
    Tape tape =
        kkt.system.border().outputs().stream()
            .filter(each -> each.heading().equals(output.heading()))
            .findFirst()
            .orElseThrow()
            .tape();
    double[] values = new double[tape.length()];
    tape.run(kkt.shared(), new double[0][], 1, (at, lane) -> values[at] = lane[0]);
    return values;
  }

  @Override
  public Optional<double[]> evaluate(Output output) {
    boolean slack = output.kind() == Output.Kind.CONSTRAINT;
    return Optional.ofNullable(last)
        .map(known -> columns(output))
        .map(all -> slack ? Vectors.times(-1, Vectors.from(all, output.layout().length())) : all);
  }

  @Override
  public Optional<RowAnswers> rows() {
    return Optional.ofNullable(last)
        .map(known -> new RowOutputs(run.engine, Load.of(model).layout(), kkt));
  }
}
