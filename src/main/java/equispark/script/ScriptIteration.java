package equispark.script;

import equispark.engine.BlockLayout;
import equispark.engine.Workspace;
import equispark.formula.Program;
import equispark.formula.Program.Call;
import equispark.formula.Program.Primitive;
import equispark.formula.Program.Side;
import equispark.formula.Script;
import equispark.guard.Text;
import equispark.interior.Projector;
import equispark.linalg.NumericalException;
import equispark.method.Iteration;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.paper.Clearing;
import equispark.problem.Member;
import equispark.problem.Problem;
import equispark.problem.Selection;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One run of a script. The driver computes what it can, and starts a round for each stage of
 * reductions.
 */
final class ScriptIteration implements Iteration {
  private final Method.Context context;
  private final Problem problem;
  private final Script script;
  private final Workspace workspace;
  private final Projector projector;
  private final BlockLayout layout;
  private final Clearing clearing = new Clearing();
  private Map<String, double[]> lasting;

  /** The x that the initial lines have left, if they have run in this attempt. */
  private double @Nullable [] first;

  private long proxes;

  ScriptIteration(Method.Context context, Script script, Memory memory) {
    this.context = context;
    this.script = script;
    problem = context.problem();
    workspace = new Workspace(problem.feasibleSet());
    projector = problem.feasibleSet().projector();
    layout = BlockLayout.of(problem);
    lasting = memory.lasting();
    if (lasting.isEmpty()) {
      first = run(script.initial(), 0, context.parameters().start(problem));
    }
  }

  @Override
  public double[] step(long n, double[] x) {
    if (n == 0 && first == null) {
      lasting = Map.of();
      first = run(script.initial(), 0, x);
    }
    return run(script.iterate(), n, n == 0 ? Objects.requireNonNull(first) : x);
  }

  /** Keeps the names that last, and gives x. */
  private double[] run(Program program, long n, double[] x) {
    Parameters parameters = context.parameters();
    Map<String, double[]> given = new HashMap<>(Map.of("x", x, "n", new double[] {(double) n}));
    given.put("rho", new double[] {parameters.rho(n, context.survey().rho(parameters))});
    given.put("alpha", new double[] {parameters.alpha(n)});
    given.put("beta", new double[] {Objects.requireNonNullElse(parameters.beta(n), Member.BETA)});
    given.putAll(lasting);
    Program.Frame frame = program.frame(given);
    ScriptPrimitives primitives = new ScriptPrimitives(workspace, problem.selection(), program);
    // A warm start would tie the last bits to earlier iterations, which a resumed run lacks.
    Program.Primitives cold =
        (call, values) -> {
          workspace.reset();
          primitives.compute(call, values);
        };
    frame.compute(program.onDriver(0), cold);
    List<List<Call>> rounds = program.rounds();
    for (int stage = 0; stage < rounds.size(); stage++) {
      reduce(program, rounds.get(stage), frame, primitives, x);
      frame.compute(program.onDriver(stage + 1), cold);
    }
    lasting = frame.outputs();
    return Objects.requireNonNull(lasting.remove("x"));
  }

  /** Reductions over no member, or over maps that all leave their point alone, need no round. */
  private void reduce(
      Program program, List<Call> all, Program.Frame frame, ScriptPrimitives own, double[] x) {
    double[][] values = frame.values;
    for (Call call : all) {
      double k = call.primitive() == Primitive.MEMBER ? values[call.arguments()[1]][0] : 0;
      if (k != Math.rint(k) || Math.abs(k) > 1e18) {
        String fault = "%s: the k of member(v, k) is %s, and no whole number";
        throw new NumericalException(fault.formatted(call.place(), Text.number(k)));
      }
    }
    double[] t = mapped(program, all, values);
    boolean clear = (t != null && clearing.holds(t, projector.nearLast(t))) || layout.maps() == 0;
    Predicate<Call> idle = call -> call.side() == Side.MAPS ? clear : layout.equilibria() == 0;
    List<Call> here = all.stream().filter(idle).toList();
    List<Call> there = all.stream().filter(idle.negate()).toList();
    workspace.reset();
    frame.compute(program.beneath(here, true), own);
    here.forEach(call -> values[call.node()] = values[call.arguments()[0]].clone());
    if (there.isEmpty()) {
      return;
    }
    double[][] given = new double[values.length][];
    Arrays.stream(program.beneath(there, false)).forEach(node -> given[node] = values[node]);
    List<Call> calls = program.among(program.beneath(there, true));
    double[] centre =
        calls.stream()
            .filter(call -> call.primitive() == Primitive.PROX || call.primitive() == Primitive.MAP)
            .mapToInt(call -> call.arguments()[call.primitive() == Primitive.PROX ? 1 : 0])
            .filter(program::isOnDriver)
            .mapToObj(node -> values[node])
            .findFirst()
            .orElse(x);
    boolean selects = calls.stream().anyMatch(call -> call.primitive() == Primitive.SELECTION);
    Selection f = selects ? problem.selection() : null;
    ScriptRound.Gathered gathered =
        context.run(new ScriptRound(program, there, given, projector.nearLast(centre), f, layout));
    proxes += gathered.proxes();
    for (int r = 0; r < there.size(); r++) {
      values[there.get(r).node()] = gathered.reductions()[r].value(there.get(r));
    }
    if (t != null && !clear) {
      clearing.measured(t, gathered.clearance());
    }
  }

  /**
   * The one point of the driver to which some reductions apply all maps, if there is such a point.
   */
  private static double @Nullable [] mapped(Program program, List<Call> all, double[][] values) {
    int[] points =
        program.among(program.beneath(all, true)).stream()
            .filter(call -> call.primitive() == Primitive.MAP)
            .mapToInt(call -> call.arguments()[0])
            .distinct()
            .toArray();
    boolean every = all.stream().noneMatch(call -> call.primitive() == Primitive.MEMBER);
    return every && points.length == 1 && program.isOnDriver(points[0]) ? values[points[0]] : null;
  }

  @Override
  public long proxes() {
    return proxes;
  }

  @Override
  public Map<String, Double> numbers() {
    Map<String, Double> numbers = new LinkedHashMap<>();
    lasting.forEach(
        (name, value) -> numbers.compute(name, (key, none) -> value.length == 1 ? value[0] : null));
    return numbers;
  }

  @Override
  public Memory memory() {
    return new Memory(null, List.of(), lasting);
  }
}
