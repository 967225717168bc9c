package equispark.split;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.SplitCompiler;
import equispark.formula.SplitModel;
import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.linalg.Digest;
import equispark.linalg.Vectors;
import equispark.method.MemberCount;
import equispark.method.NoAnswerException;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.run.Residuals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a split model. It follows the central path to a solution, lets F select among the
 * solutions, and checks the result. If the path fails, it looks for a proof that the constraints
 * conflict.
 */
public final class SplitSolver {
  /** Where the first solution is kept while F selects. */
  private static final int FIRST_SOLUTION = 1;

  /** The passes that are tried before F's own path. */
  private static final int QUICK_PASSES = 5;

  /** A model that is not proved monotone is tested after every so many steps. */
  private static final int TEST_EVERY = 3;

  /**
   * The point that the rows hold.
   *
   * @param outputs the shared variables, definitions and constraints, each with its columns in turn
   * @param force on each shared variable, which its bounds take up
   */
  record Point(Map<SplitSystem.Output, double[]> outputs, double[] force, Residuals residuals) {}

  /** The ranges, the weight and the fingerprint of some rows' data. */
  private record Survey(double[] low, double[] high, double weight, long digest)
      implements Serializable {}

  private record Surveying() implements Round<Survey> {
    @Override
    public Survey visit(Block block, Workspace workspace) {
      double[] low = ((RowProgram) block.equilibria().get(0).model()).data().clone();
      double[] high = low.clone();
      double weight = 0;
      Digest digest = new Digest();
      for (Member<Equilibrium> member : block.equilibria()) {
        double[] data = ((RowProgram) member.model()).data();
        for (int c = 0; c < data.length; c++) {
          low[c] = Math.min(low[c], data[c]);
          high[c] = Math.max(high[c], data[c]);
        }
        weight += data[0];
        member.model().digest(digest);
      }
      return new Survey(low, high, weight, digest.value());
    }

    @Override
    public Survey merge(Survey left, Survey right) {
      Arrays.setAll(left.low, c -> Math.min(left.low[c], right.low[c]));
      Arrays.setAll(left.high, c -> Math.max(left.high[c], right.high[c]));
      return new Survey(
          left.low,
          left.high,
          left.weight + right.weight,
          new Digest().add(left.digest).add(right.digest).value());
    }
  }

  private final SplitModel model;
  private final Engine engine;
  private final RowBlock.Plan plan;
  private final SplitSystem system;
  private final Arrow arrow;
  private final long fingerprint;
  private @Nullable Monotonicity test;
  private boolean monotone = true;
  private boolean placed;
  private int steps;

  /** Reads the rows in one round, and compiles the model for their data. */
  public SplitSolver(SplitModel model, Engine engine) {
    this.model = model;
    this.engine = engine;
    Survey survey = engine.run(new Surveying());
    BadInputException.require(
        survey.weight > 0, "problem.split", "the weights of its rows are all 0");
    try {
      system = SplitCompiler.compile(model, survey.low, survey.high);
    } catch (BadInputException e) {
      throw e.in("problem.split");
    }
    plan = RowBlock.Plan.of(system, survey.weight, model.split().rows());
    arrow = new Arrow(engine, plan);
    Digest digest = new Digest().add(survey.digest);
    model.digest(digest);
    fingerprint = digest.value();
  }

  public long fingerprint() {
    return fingerprint;
  }

  public SplitSystem system() {
    return system;
  }

  /** About the heap of one row, with its iterate and its factors. */
  public long rowBytes() {
    return 200
        + 8L
            * (2L * model.split().width() + Iterate.numbers(system.row()) + plan.shape().entries());
  }

  /**
   * About the heap that the driver needs: the border's matrix, as it comes in and is factorised.
   */
  public double driverBytes() {
    return 200.0 * system.border().size() * system.border().size()
        + 1000.0 * system.row().rows().length;
  }

  /** The shared variables. */
  public double[] x() {
    return IntStream.range(0, arrow.border.n)
        .filter(i -> arrow.border.roles[i] == SplitSystem.Role.VARIABLE)
        .mapToDouble(i -> arrow.border.u[i][0])
        .toArray();
  }

  /** What could be tested only at some points. */
  public MemberCount sampled() {
    MemberCount count =
        system.operator() == SplitSystem.Curving.UNKNOWN
            ? new MemberCount(1, "equilibria[0]")
            : MemberCount.NONE;
    return system.unproved().stream()
        .map(name -> new MemberCount(1, name))
        .reduce(count, MemberCount::plus);
  }

  /**
   * Leaves the rows at a solution, and tells why F may prefer another; empty if it does not.
   *
   * @param stepped hears the error after each step, and may throw to end the run there
   * @throws NoAnswerException if there is none, or none was found
   */
  public String solve(double tolerance, DoubleConsumer stepped) {
    SplitPath path =
        new SplitPath(
            arrow,
            error -> {
              if (++steps % TEST_EVERY == 0 && Double.isFinite(error)) {
                sample();
              }
              stepped.accept(error);
            });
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
    return !monotone
        ? "the model is not monotone, so x may also be a mere stationary point"
        : !model.selects() ? "" : select(path, tolerance);
  }

  private boolean isMonotone(double work) {
    test = test == null ? new Monotonicity(system) : test;
    return test.holds(arrow, work);
  }

  private void sample() {
    if (monotone && sampled().any() && arrow.regime().stiffness() == 0) {
      monotone = isMonotone(arrow.border.units.work());
    }
  }

  /** A point that no polish has made exact is checked as it stands. */
  private SplitCheck check() {
    arrow.edit((point, shared) -> point.roundOff());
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
        arrow.edit((point, shared) -> point.units = plain);
        place(1, off);
      }
      measure();
    }
  }

  /** Gives an unknown whose equation has no value there, if there is one. */
  private Totals.@Nullable Worst place(double depth, double off) {
    for (Totals.Worst crossed :
        arrow.change((point, shared) -> Starts.place(point, shared, depth, off)).worst()) {
      throw NoAnswerException.infeasible("the bounds of " + crossed.name() + " leave it no value");
    }
    placed = true;
    Totals.Worst worst = SplitCheck.at(arrow, 1).worst(SplitCheck.FORCE, SplitCheck.VIOLATION);
    return worst.value() == Double.MAX_VALUE ? worst : null;
  }

  private void measure() {
    List<Totals> exponents = arrow.ask(Units::exponents);
    Units units = Units.of(system, exponents.get(0), exponents.get(1));
    arrow.edit((point, shared) -> point.units = units);
  }

  /**
   * The least violation of the constraints has multipliers that prove a conflict, if there is one.
   */
  private NoAnswerException explained(Totals.Worst worst, double tolerance, SplitPath path) {
    boolean convex = system.unproved().isEmpty();
    if (convex) {
      arrow.edit((point, shared) -> point.save(FIRST_SOLUTION));
      arrow.use(Regime.LEAST_VIOLATION);
      place(system.affine() ? 0 : 1, 0);
      path.follow();
      SplitCheck least = check();
      double size = least.worst(SplitCheck.VIOLATION).value();
      if (size > Math.max(tolerance, Tolerances.CONFLICT)
          && size <= 1
          && SplitCheck.at(arrow, size).worst(SplitCheck.FORCE, SplitCheck.PRICE).value()
              <= Tolerances.PROOF) {
        return NoAnswerException.infeasible(
            "the constraints have no common point; at the nearest, the most violated are "
                + least.found().ofKind(SplitCheck.VIOLATION).stream()
                    .filter(each -> each.value() > Tolerances.PROOF * size)
                    .map(Totals.Worst::name)
                    .collect(Collectors.joining(", ")));
      }
      arrow.edit((point, shared) -> point.restore(FIRST_SOLUTION));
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
      arrow.edit((point, shared) -> point.restore(FIRST_SOLUTION));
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
    arrow.edit((point, shared) -> point.restore(FIRST_SOLUTION));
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

  /** The present point with its residuals, unless the run has ended before there was one. */
  Optional<Point> point() {
    if (!placed) {
      return Optional.empty();
    }
    arrow.use(Regime.SOLVING);
    SplitCheck check = SplitCheck.at(arrow, 1);
    Map<SplitSystem.Output, double[]> outputs = new LinkedHashMap<>();
    double[] shared = arrow.shared();
    for (SplitSystem.Output output : system.border().outputs()) {
      double[] values = new double[output.layout().length() * output.columns().size()];
      output.tape().run(shared, new double[0][], 1, (at, lane) -> values[at] = lane[0]);
      outputs.put(output, values);
    }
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
            new Residuals.Worst(forces.value(), forces.name()),
            new Residuals.Worst(constraints.value(), constraints.name()));
    return Optional.of(new Point(outputs, force, residuals));
  }

  /** The rows at the present point, for writing their tables. */
  RowAnswers answers() {
    return new RowAnswers(engine, arrow.rows.tail(0), arrow.shared(), system.row().outputs());
  }
}
