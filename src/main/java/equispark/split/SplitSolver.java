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
import equispark.problem.Model;
import equispark.run.Prices;
import equispark.run.Residuals;
import equispark.run.RowAnswers;
import equispark.run.Run;
import equispark.run.Solver;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a split model. It follows the central path to a solution, lets F select among the
 * solutions, and checks the result. If the path fails, it looks for a proof that the constraints
 * conflict.
 */
public final class SplitSolver implements Solver {
  /** Where the first solution is kept while F selects. */
  private static final int FIRST_SOLUTION = 1;

  /** The passes that are tried before F's own path. */
  private static final int QUICK_PASSES = 5;

  /** A model that is not proved monotone is tested after every so many steps. */
  private static final int TEST_EVERY = 3;

  /**
   * The point that the rows hold.
   *
   * @param force on each shared variable, which its bounds take up
   */
  record Point(double[] force, Residuals residuals) {}

  private final Model model;
  private final Run run;
  private final SplitSystem system;
  private final Arrow arrow;
  private Convexity known;
  private @Nullable Monotonicity test;
  private @Nullable Point point;
  private boolean monotone = true;
  private boolean placed;
  private int steps;

  /**
   * The rows' state is made by the steps alone, and to make it again costs as much as they did. So
   * a checkpoint holds none of it, and a resumed run repeats the same steps.
   */
  public SplitSolver(Model model, Run run) {
    this.model = model;
    this.run = run;
    RowSurvey survey = RowSurvey.of(model, run.engine);
    system = survey.system();
    arrow = new Arrow(run.engine, survey.plan());
    known = survey.convexity();
    run.identify(survey.fingerprint(), format -> survey.fingerprint(), 0);
    run.engine.advice(survey.rowBytes()).forEach(run::warn);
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
    return known.refuting(Convexity.Part.EQUILIBRIA, monotone ? "" : "the model is not monotone");
  }

  private void stepped(double error) {
    if (++steps % TEST_EVERY == 0 && Double.isFinite(error)) {
      sample();
    }
    run.observer.working("error " + Text.number(error));
    run.advance(x(), Iteration.Memory.NONE, Map.of());
    requireRoom();
  }

  private void requireRoom() {
    run.limit()
        .ifPresent(
            limit -> {
              throw new NoAnswerException(limit);
            });
  }

  @Override
  public Ending solve() {
    run.beginLoop(Map.of());
    requireRoom();
    double tolerance = run.stop.tolerance() == 0 ? run.stop.aim() : run.stop.tolerance();
    SplitPath path = new SplitPath(arrow, this::stepped);
    start();
    if (system.operator() == SplitSystem.Curving.AFFINE) {
      monotone = isMonotone(arrow.border.units.work());
    }
    path.follow();
    Totals.Worst worst = check().worst(SplitCheck.FORCE, SplitCheck.VIOLATION, SplitCheck.PRICE);
    if (worst.value() > tolerance) {
      throw explained(worst, tolerance, path);
    }
    sample();
    return new Ending.Point(
        monotone && !model.problem().selection().optional() ? select(path, tolerance) : "", false);
  }

  private boolean isMonotone(double work) {
    test = test == null ? new Monotonicity(system) : test;
    return test.holds(arrow, work);
  }

  private void sample() {
    if (monotone && known.sampled().any() && arrow.regime().stiffness() == 0) {
      monotone = isMonotone(arrow.border.units.work());
    }
  }

  /** A point that no polish has made exact is checked as it stands. */
  private SplitCheck check() {
    arrow.edit((own, shared) -> own.roundOff());
    return SplitCheck.at(arrow, 1);
  }

  /** Places the variables where all formulas have values, and finds the model's units there. */
  private void start() {
    arrow.addUp();
    boolean affine = system.affine();
    double off = 0;
    for (int attempt = 0; ; attempt++, off = off == 0 ? 0.5 : -off) {
      Totals.Worst undefined = place(affine ? 0 : 1, off);
      if (undefined == null) {
        break;
      } else if (attempt == 2) {
        throw new BadInputException(
            "problem",
            "the formulas have no finite value or slope for "
                + undefined.name()
                + " where the solve starts; give a start inside their domain, or a bound that keeps it there");
      }
    }
    Units plain = arrow.border.units;
    measure();
    if (!affine) {
      // The first start knew no units, and one of the usual size is the better guide.
      if (place(1, off) != null) {
        arrow.edit((own, shared) -> own.units = plain);
        place(1, off);
      }
      measure();
    }
  }

  /** Gives an unknown whose equation has no value there, if there is one. */
  private Totals.@Nullable Worst place(double depth, double off) {
    for (Totals.Worst crossed :
        arrow.change((own, shared) -> Starts.place(own, shared, depth, off)).worst()) {
      BadInputException.require(
          crossed.kind() == Starts.CROSSED,
          "problem.variables",
          crossed.name() + " is not a real number for these data");
      throw new NoAnswerException(
          new Ending.Conflict("the bounds of " + crossed.name() + " cannot hold"));
    }
    placed = true;
    Totals.Worst worst = SplitCheck.at(arrow, 1).worst(SplitCheck.FORCE, SplitCheck.VIOLATION);
    return worst.value() == Double.MAX_VALUE ? worst : null;
  }

  private void measure() {
    List<Totals> exponents = arrow.ask(Units::exponents);
    Units units = Units.of(system, exponents.get(0), exponents.get(1));
    arrow.edit((own, shared) -> own.units = units);
  }

  /**
   * The least violation of the constraints has multipliers that prove a conflict, if there is one.
   */
  private NoAnswerException explained(Totals.Worst worst, double tolerance, SplitPath path) {
    boolean convex = system.unproved().isEmpty();
    if (convex) {
      arrow.edit((own, shared) -> own.save(FIRST_SOLUTION));
      arrow.use(Regime.LEAST_VIOLATION);
      place(system.affine() ? 0 : 1, 0);
      path.follow();
      SplitCheck least = check();
      double size = least.worst(SplitCheck.VIOLATION).value();
      if (size > Math.max(tolerance, Tolerances.CONFLICT)
          && size <= 1
          && SplitCheck.at(arrow, size).worst(SplitCheck.FORCE, SplitCheck.PRICE).value()
              <= Tolerances.PROOF) {
        return new NoAnswerException(
            new Ending.Conflict(
                "at the nearest point, the most violated constraints are "
                    + least.found().ofKind(SplitCheck.VIOLATION).stream()
                        .filter(each -> each.value() > Tolerances.PROOF * size)
                        .map(Totals.Worst::name)
                        .collect(Collectors.joining(", "))));
      }
      arrow.edit((own, shared) -> own.restore(FIRST_SOLUTION));
      arrow.use(Regime.SOLVING);
    }
    return NoAnswerException.undecided(
        "the residual of "
            + worst.name()
            + (worst.value() <= 1 ? " stays at " + Text.number(worst.value()) : " is not finite")
            + (monotone ? "; the model may be unbounded" : "; the model is not monotone"));
  }

  /**
   * The sides that hold at the end of the path hold for every solution. With those fixed, a small
   * share of F joins the forces. Then it is taken out again, but stays in the Jacobian, so that the
   * steps back to a solution leave what F has chosen.
   */
  private String select(SplitPath path, double tolerance) {
    arrow.edit(
        (point, shared) -> {
          point.fixHeld();
          point.save(FIRST_SOLUTION);
        });
    boolean linear = system.affine() && system.operator() == SplitSystem.Curving.CONSTANT;
    double share = linear ? 1 : Tolerances.SELECTING;
    double weight = share * arrow.border.units.work() / selectionWork();
    if (!(weight > 0 && Double.isFinite(weight))) {
      return "the selection F is not strongly monotone, so it selects no one point";
    }
    Regime selecting = new Regime(1, weight, weight, share, false, false);
    arrow.use(selecting);
    arrow.addUp();
    boolean found = path.polish(QUICK_PASSES);
    if (!found) {
      arrow.edit((own, shared) -> own.restore(FIRST_SOLUTION));
      found = path.follow();
    }
    if (found) {
      arrow.edit(
          (point, shared) -> {
            point.fixHeld();
            point.restoreMultipliers(FIRST_SOLUTION);
          });
      arrow.use(selecting.withoutSelection());
      // Constant forces balance the first solution's multipliers everywhere.
      found = linear || path.polish(Tolerances.POLISH_PASSES);
    }
    arrow.use(Regime.SOLVING);

    if (found
        && check().worst(SplitCheck.FORCE, SplitCheck.VIOLATION, SplitCheck.PRICE).value()
            <= tolerance) {
      return "";
    }
    arrow.edit((own, shared) -> own.restore(FIRST_SOLUTION));
    return "the point that F selects could not be found";
  }

  /** The most work that F does over a variable's usual size; NaN unless it holds every variable. */
  private double selectionWork() {
    arrow.use(Regime.OF_SELECTION);
    List<Totals> exponents = arrow.ask(Units::exponents);
    int n = system.row().size();
    SplitSystem.Role[] roles = Iterate.roles(system);
    double[] works = new double[roles.length];
    for (int part = 0; part < 2; part++) {
      SplitSystem.Level level = part == 0 ? system.row() : system.border();
      for (int e = 0; e < level.rows().length; e++) {
        int i = part * n + level.rows()[e];
        double log = Units.logarithm(exponents.get(part), e) - Units.weight(exponents.get(part));
        if (level.rows()[e] == level.columns()[e]
            && roles[i] == SplitSystem.Role.VARIABLE
            && !Double.isNaN(log)) {
          works[i] +=
              Math.scalb(arrow.border.units.sizes()[i] * arrow.border.units.sizes()[i], (int) log);
        }
      }
    }
    double most = Vectors.maxAbs(works);
    boolean holds =
        IntStream.range(0, works.length)
                .allMatch(i -> works[i] > 0 || roles[i] != SplitSystem.Role.VARIABLE)
            && (system.selection() == SplitSystem.Curving.CONVEX || isMonotone(most));
    arrow.use(Regime.SOLVING);
    return holds ? most : Double.NaN;
  }

  @Override
  public Optional<Residuals> residuals(boolean listed) {
    point = point == null ? point().orElse(null) : point;
    return Optional.ofNullable(point).map(Point::residuals);
  }

  @Override
  public Prices prices() {
    Map<String, double[]> named = new LinkedHashMap<>();
    for (Output output : model.outputs()) {
      if (output.kind() == Output.Kind.CONSTRAINT && !output.layout().isOfRow()) {
        named.put(output.name(), Arrays.copyOf(columns(output), output.layout().length()));
      }
    }
    return Prices.of(named, Vectors.times(-1, Objects.requireNonNull(point).force()), List.of());
  }

  private double[] columns(Output output) {
    Tape tape =
        system.border().outputs().stream()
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
    return Optional.ofNullable(point)
        .map(known -> columns(output))
        .map(all -> slack ? Vectors.times(-1, Vectors.from(all, output.layout().length())) : all);
  }

  private Optional<Point> point() {
    if (!placed) {
      return Optional.empty();
    }
    arrow.use(Regime.SOLVING);
    SplitCheck check = SplitCheck.at(arrow, 1);

    Totals.Worst forces = check.worst(SplitCheck.FORCE, SplitCheck.PRICE);
    Totals.Worst constraints = check.worst(SplitCheck.VIOLATION);
    double[] force = new double[x().length];
    for (int t = 0; t < arrow.border.owner.length; t++) {
      int i = arrow.border.owner[t];
      byte kind = arrow.border.state[t][0];
      if (i < force.length && (kind == Iterate.HELD || kind == Iterate.FIXED)) {
        force[i] = check.force()[i];
      }
    }
    Residuals residuals =
        new Residuals(
            new Residuals.Worst(forces.value(), 1, forces.name()),
            new Residuals.Worst(constraints.value(), 1, constraints.name()));
    return Optional.of(new Point(force, residuals));
  }

  @Override
  public Optional<RowAnswers> rows() {
    return Optional.ofNullable(point)
        .map(known -> new RowOutputs(run.engine, Load.of(model).layout(), arrow));
  }
}
