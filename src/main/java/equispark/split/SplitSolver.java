package equispark.split;

import equispark.engine.Load;
import equispark.formula.Output;
import equispark.formula.SplitSystem;
import equispark.formula.Tape;
import equispark.guard.BadInputException;
import equispark.guard.Text;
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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a split model. It follows the central path to a solution, and lets F select among the
 * solutions. If the path fails, it looks for multipliers that show a conflict among the
 * constraints.
 *
 * <p>The rows' state is made by the steps alone, and to make it again costs as much as they did. So
 * a checkpoint holds none of it, and a resumed run repeats the same steps.
 */
public final class SplitSolver implements Solver {
  /** A model that is not proved monotone is tested after every so many steps. */
  private static final int TEST_EVERY = 5;

  /**
   * A Newton step below the first share of the variables heads nowhere. Another is followed as far
   * as the second.
   */
  private static final double HEADING = 1e-9;

  private static final double AHEAD = 0.1;

  private final Model model;
  private final Run run;
  private final RowSurvey survey;
  private final Arrow arrow;
  private final SplitPath path;
  private final RowConvexity convexity;
  private final double tolerance;
  private boolean placed;
  private int steps;

  /** That of the present point, unless a step has been taken since. */
  private Arrow.@Nullable Balance last;

  /** Reads the rows in one round, and compiles the model for their data. */
  public SplitSolver(Model model, Run run) {
    this.model = model;
    this.run = run;
    survey = RowSurvey.of(model, run.engine);
    arrow = new Arrow(run.engine, survey.plan());
    path = new SplitPath(arrow, this::stepped);
    convexity = new RowConvexity(survey, arrow);
    tolerance = run.stop.tolerance() == 0 ? run.stop.aim() : run.stop.tolerance();
    run.identify(survey.fingerprint(), format -> survey.fingerprint(), 0);
    run.engine.advice(survey.rowBytes()).forEach(run::warn);
  }

  private void stepped(double error) {
    last = null;
    if (++steps % TEST_EVERY == 0 && Double.isFinite(error) && arrow.regime().stiffness() == 0) {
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
    Starts.measure(arrow);
    placed = true;
    convexity.atStart();
    requireSelection();
    run.beginLoop(Map.of());
    requireRoom();
    boolean downhill = model.problem().optimises();
    boolean exact = !(downhill && convexity.needsOptimum()) && follow();
    boolean solved = solves();
    if (!solved && steps > 0 && convexity.known().isSampled(Convexity.Part.EQUILIBRIA)) {
      // A path that has failed may have ended where nothing has a value.
      arrow.edit(
          (point, shared) -> {
            point.save(Iterate.Slot.SOLUTION);
            point.restore(Iterate.Slot.START);
          });
      convexity.sampleEquilibria();
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.SOLUTION));
    }
    convexity.sampleEquilibria();
    boolean local = false;
    if (!convexity.known().refutation(Convexity.Part.EQUILIBRIA).isEmpty()) {
      local = descend(solved && !downhill);
      solved = solves();
    }
    Optional<Ending> failure = solved ? runaway(exact) : conflict();
    if (failure.isPresent()) {
      return failure.get();
    }
    String doubt = solved ? select() : "";
    Optional<String> curved = convexity.curvedWrongly();
    convexity.sampleConstraints(solved);
    return curved.isPresent() ? new Ending.Stall(curved.get()) : new Ending.Point(doubt, local);
  }

  /** Keeps the start, for a descent that may follow. */
  private boolean follow() {
    if (convexity.known().isSampled(Convexity.Part.EQUILIBRIA)) {
      arrow.edit((point, shared) -> point.save(Iterate.Slot.START));
    }
    return path.follow();
  }

  /**
   * For a model that is not monotone: from its start, unless the present point solves it. Tells
   * whether that has ended at a local optimum.
   */
  private boolean descend(boolean solved) {
    RowDescent descent = new RowDescent(arrow, path, convexity);
    if (!solved && steps > 0) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.START));
      arrow.addUp();
    }
    if (!(solved || descent.fromStart()) || !convexity.needsOptimum()) {
      return false;
    }
    return convexity.reply() == Sampler.Reply.BEST
        || (descent.toOptimum() && convexity.reply() != Sampler.Reply.WORST);
  }

  /** A point that no polish has made exact is checked as it stands. */
  private Arrow.Balance check() {
    arrow.edit((point, shared) -> point.roundOff());
    last = arrow.balance(1);
    return last;
  }

  private boolean solves() {
    return check().entries().worst().value() <= tolerance;
  }

  /**
   * A force may be small beside its terms only because it fades, or because they have grown. Then
   * Newton's step still heads somewhere, and nothing turns the force on the way there.
   */
  private Optional<Ending> runaway(boolean exact) {
    if (exact && arrow.system.affine()) {
      return Optional.empty();
    }
    arrow.edit((point, shared) -> point.save(Iterate.Slot.SOLUTION));
    arrow.use(Regime.SOLVING.polished());
    arrow.linearise(false);
    arrow.predictor();
    arrow.use(Regime.SOLVING);
    Residuals.Worst heading = arrow.ask((point, shared) -> point.heading(), Residuals.Worst::or);
    if (!(heading.value() > HEADING)) {
      return Optional.empty();
    }
    double[] here = arrow.balance(1).push();
    double length = AHEAD / heading.value();
    arrow.edit((point, shared) -> point.moveVariables(length));
    Arrow.Balance ahead = arrow.balance(1);
    double moved =
        arrow.ask((point, shared) -> point.distance(point.saved(Iterate.Slot.SOLUTION)), Math::max);
    arrow.edit((point, shared) -> point.restore(Iterate.Slot.SOLUTION));
    arrow.addUp();
    boolean unresisted =
        here[0] < -Tolerances.ROUNDING * here[1]
            && ahead.push()[0] <= Tolerances.ROUNDING * ahead.push()[1];
    boolean free = moved > AHEAD / 2 && ahead.entries().violation().value() <= tolerance;
    return unresisted && free ? Optional.of(Ending.Stall.fading(heading.name())) : Optional.empty();
  }

  /**
   * The least violation of the constraints has multipliers that show a conflict, if there is one.
   */
  private Optional<Ending> conflict() {
    arrow.edit((point, shared) -> point.save(Iterate.Slot.SOLUTION));
    arrow.use(Regime.LEAST_VIOLATION);
    Starts.place(arrow, 0);
    path.follow();
    Entries least = check().entries();
    double size = least.violation().value();
    if (size > Math.max(tolerance, Tolerances.CONFLICT)
        && size <= 1
        && arrow.balance(size).entries().imbalance().value() <= Tolerances.PROOF) {
      convexity.sampleConstraints(false);
      String names =
          least.mostViolated().stream()
              .filter(each -> each.value() > Tolerances.INVOLVED * size)
              .map(Residuals.Worst::name)
              .collect(Collectors.joining(", "));
      return Optional.of(
          new Ending.Conflict("at the nearest point, the most violated constraints are " + names));
    }
    arrow.edit((point, shared) -> point.restore(Iterate.Slot.SOLUTION));
    arrow.use(Regime.SOLVING);
    check();
    return Optional.empty();
  }

  /** An affine F that is not definite is refused, as it is in a whole model. */
  private void requireSelection() {
    if (model.problem().selection().formula().isPresent() && arrow.system.affineSelection()) {
      OptionalDouble weight = new RowSelection(arrow, path).weight();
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
    RowSelection selection = new RowSelection(arrow, path);
    OptionalDouble weight = selection.weight();
    if (weight.isEmpty()) {
      return "the selection F is not strongly monotone, so it selects no one point";
    }
    boolean found = selection.select(weight.getAsDouble()) && solves();
    if (!found) {
      arrow.edit((point, shared) -> point.restore(Iterate.Slot.SOLUTION));
      check();
    }
    convexity.sampleSelection(weight.getAsDouble());
    return found ? "" : "the point that F selects could not be found";
  }

  @Override
  public double[] x() {
    return IntStream.range(0, arrow.border.n)
        .filter(i -> arrow.border.roles[i] == SplitSystem.Role.VARIABLE)
        .mapToDouble(i -> arrow.border.u[i][0])
        .toArray();
  }

  @Override
  public Convexity convexity() {
    return convexity.known();
  }

  @Override
  public Optional<Residuals> residuals(boolean listed) {
    if (last == null && placed) {
      arrow.use(Regime.SOLVING);
      last = arrow.balance(1);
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
    double[] ofBounds = new double[x().length];
    for (int t = 0; t < arrow.border.owner.length; t++) {
      int i = arrow.border.owner[t];
      byte kind = arrow.border.state[t][0];
      if (i < ofBounds.length && (kind == Iterate.HELD || kind == Iterate.FIXED)) {
        ofBounds[i] = -Objects.requireNonNull(last).force()[i];
      }
    }
    return Prices.of(named, ofBounds, List.of());
  }

  private double[] columns(Output output) {
    Tape tape =
        arrow.system.border().outputs().stream()
            .filter(each -> each.heading().equals(output.heading()))
            .findFirst()
            .orElseThrow()
            .tape();
    double[] values = new double[tape.length()];
    tape.run(arrow.shared(), new double[0][], 1, (at, lane) -> values[at] = lane[0]);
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
        .map(known -> new RowOutputs(run.engine, Load.of(model).layout(), arrow));
  }
}
