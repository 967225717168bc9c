package equispark.job;

import equispark.engine.Engine;
import equispark.engine.Footprint;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.engine.spark.SparkEngine;
import equispark.engine.spark.SparkRuntime;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Text;
import equispark.method.Parameters;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.problem.Problem;
import equispark.problem.RowLevel;
import equispark.problem.generated.RandomFamily;
import equispark.run.Checkpoint;
import equispark.run.MethodSolver;
import equispark.run.Observer;
import equispark.run.Outcome;
import equispark.run.Run;
import equispark.run.StoppingRule;
import equispark.split.SplitRun;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job that has been read and checked.
 *
 * @param family what it generates, if it brings no data
 * @param partitions Spark's partitions or the local threads; 0 to choose
 * @param notes what the reader chose and the user should know
 * @param skips what was read of each table, and of each matrix file of which a part was skipped
 * @param resolved its keys with defaults and full paths: a job that can be run from anywhere
 */
public record Job(
    String label,
    Model model,
    OutputKeys output,
    @Nullable RandomFamily family,
    Parameters parameters,
    StoppingRule stop,
    double checkpointSeconds,
    boolean onSpark,
    int partitions,
    List<String> notes,
    List<String> skips,
    Map<String, Object> resolved) {

  private static final long LARGEST_WHOLE = 1L << 53;

  private static final List<String> KEYS =
      List.of(
          "problem",
          "method",
          "stop",
          "checkpoint",
          "engine",
          "partitions",
          "label",
          "study",
          "output");

  private static final List<String> PROBLEM_KEYS =
      List.of(
          "feasible-set",
          "equilibria",
          "maps",
          "selection",
          "solution",
          "dimension",
          "generate",
          "variables",
          "data",
          "define",
          "constraints",
          "combine",
          "sets",
          "report",
          "split");

  /**
   * Reads a job. Spark starts only if the executors are to read a table.
   *
   * @throws BadInputException naming the file, the key and the cause
   */
  public static Job read(JobFile file, SparkRuntime spark) {
    try {
      return read(file, new DataFiles(file, spark), spark);
    } catch (BadInputException e) {
      throw e.in(file.name());
    }
  }

  private static Job read(JobFile file, DataFiles files, SparkRuntime spark) {
    Set<String> keys = file.config().root().keySet();
    new Section("", keys.stream().collect(Collectors.toMap(key -> key, key -> key)), null)
        .allow(KEYS);
    Section root = new Section("", file.config().withoutPath("study").root().unwrapped(), files);
    Section method = root.section("method").allow(MethodReader.KEYS);
    StoppingRule stop = stop(root.section("stop").allow("iterations", "tolerance", "time", "step"));
    double every = root.section("checkpoint").allow("every").seconds("every", 60);
    String engine = root.choice("engine", List.of("auto", "spark", "local"));
    int partitions = (int) root.count("partitions", 0, 1 << 20);
    BadInputException.require(root.has("problem"), "problem", "is missing");
    Section data = root.section("problem").allow(PROBLEM_KEYS);
    RandomFamily family = data.has("generate") ? family(data) : null;
    Model model;
    ExpectedSize size;
    if (family == null) {
      ProblemReader reader = new ProblemReader(data, method);
      model = reader.read(stop.aim());
      reader.warnings().forEach(files::note);
      size = reader.size();
    } else {
      Problem problem = family.problem().combined(ProblemReader.combine(data));
      model = Model.of(problem);
      size =
          new ExpectedSize(
              problem.dimension(), "problem.generate.dimension is " + problem.dimension());
      method.values().putIfAbsent("start", 1);
    }
    Parameters parameters = MethodReader.read(method, size);
    if (stop.step() > 0 && parameters.method().provesSelection()) {
      files.note(parameters.method().key() + " knows when it is done, and ignores stop.step");
      stop = new StoppingRule(stop.iterations(), stop.tolerance(), stop.seconds(), 0);
    }
    if (model.rows() == null) {
      parameters.start(model.problem());
    }
    files.resolve();
    boolean onSpark =
        engine.equals("spark") || (engine.equals("auto") && (spark.hasMaster() || isSpread(model)));
    return new Job(
        root.text("label", file.stem()),
        model,
        OutputKeys.read(root, files, model),
        family,
        parameters,
        stop,
        every,
        onSpark,
        partitions,
        files.notes(),
        files.skips(),
        root.values());
  }

  /** Whether the executors are to read a table. */
  private static boolean isSpread(Model model) {
    Stream<Members<?>> rows = Stream.ofNullable(model.rows()).map(RowLevel::scenarios);
    return !Stream.concat(Stream.of(model.problem().equilibria(), model.problem().maps()), rows)
        .allMatch(Members.Indexed.class::isInstance);
  }

  public Problem problem() {
    return model.problem();
  }

  private static StoppingRule stop(Section keys) {
    return new StoppingRule(
        keys.count("iterations", StoppingRule.DEFAULT.iterations(), LARGEST_WHOLE),
        keys.number("tolerance", StoppingRule.DEFAULT.tolerance()),
        keys.seconds("time", StoppingRule.DEFAULT.seconds()),
        keys.has("step") ? keys.number("step") : 0);
  }

  /** The defaults are the sizes of the paper's experiment. */
  private static RandomFamily family(Section problem) {
    for (String key : problem.values().keySet()) {
      BadInputException.require(
          key.equals("generate") || key.equals("combine"),
          problem.name(key),
          "cannot stand beside problem.generate, which makes the whole problem");
    }
    Section keys =
        problem
            .section("generate")
            .allow(
                "dimension",
                "constraints",
                "equilibria",
                "maps",
                "seed",
                "free-dimensions",
                "active-constraints");
    int m = (int) keys.count("dimension", 10, Limits.DIMENSION);
    int k = (int) keys.count("constraints", 2L * m, Limits.ROWS);
    long equilibria = keys.count("equilibria", 5, Limits.MEMBERS);
    long maps = keys.count("maps", 20, Limits.MEMBERS);
    long seed = keys.count("seed", 1, Long.MAX_VALUE);
    int free = (int) keys.count("free-dimensions", 0, Limits.DIMENSION);
    int active = (int) keys.count("active-constraints", 0, Limits.DIMENSION);
    return new RandomFamily(
        keys.build(() -> new RandomFamily.Spec(m, k, equilibria, maps, seed, free, active)));
  }

  /**
   * Runs it on its engine, within some limits.
   *
   * @param started a reading of {@link System#nanoTime}, from which set-up counts
   */
  public Outcome solve(
      Engine engine,
      StoppingRule limits,
      Observer observer,
      long started,
      @Nullable Checkpoint resumed) {
    Run run = new Run(model, engine, limits, observer, started, resumed);
    return run.solve(
        () ->
            model.rows() == null
                ? new MethodSolver(problem(), parameters, run)
                : new SplitRun(model, run),
        output.residuals());
  }

  /** Its size, in words. */
  public String size() {
    Problem problem = problem();
    RowLevel rows = model.rows();
    return "m = "
        + problem.dimension()
        + (rows == null
            ? ", "
                + Text.count(problem.equilibria().count(), "equilibrium", "equilibria")
                + ", "
                + Text.count(problem.maps().count(), "map", "maps")
            : " shared, and "
                + (rows.variables().dimension() - problem.dimension())
                + " in each of "
                + Text.count(rows.split().rows(), "row", "rows")
                + " of "
                + rows.split().set());
  }

  /** Starts the engine that the job asks for. */
  public Engine open(SparkRuntime spark) {
    Problem problem = problem();
    Load load = Load.of(model);
    if (model.rows() != null && onSpark) {
      spark.requireRoom(load.layout().bytes(), "problem.split");
    } else if (model.rows() != null) {
      Limits.requireHeap(load.layout().bytes(), "problem.split: solving its rows in this process");
    }
    Footprint footprint = parameters.method().footprint();
    double m = problem.dimension();
    double bytes =
        family == null
            ? 0
            : problem.equilibria().count()
                    * (12 * m * (m + 1) + footprint.ofDense(problem.dimension()))
                + problem.maps().count() * (8 * m + 100);
    if (onSpark) {
      spark.requireRoom(bytes, "problem.generate");
      return new SparkEngine(spark.context(), load, partitions, footprint);
    }
    BadInputException.require(
        bytes < Runtime.getRuntime().maxMemory(),
        "problem.generate",
        "its members need about "
            + Text.bytes(bytes)
            + ", more than the heap of "
            + Text.bytes((double) Runtime.getRuntime().maxMemory())
            + "; raise --driver-memory, or run on a cluster");
    return new LocalEngine(load, partitions);
  }
}
