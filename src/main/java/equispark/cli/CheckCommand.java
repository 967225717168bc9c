package equispark.cli;

import equispark.engine.Engine;
import equispark.engine.spark.SparkRuntime;
import equispark.formula.SplitSystem;
import equispark.guard.Limits;
import equispark.guard.Text;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.method.Condition;
import equispark.method.Convexity;
import equispark.method.MemberCount;
import equispark.method.MemberSurvey;
import equispark.method.Method;
import equispark.problem.Problem;
import equispark.run.Judge;
import equispark.run.Verdict;
import equispark.split.RowSurvey;
import equispark.study.Grid;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(
    name = "check",
    description =
        "Validates a job without solving it. Prints its sizes, c, rho, the memory needed, and which of the paper's conditions hold.")
final class CheckCommand extends JobCommand {
  /** Taken so that one command line serves check and solve. */
  @picocli.CommandLine.Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Ignored: check writes nothing.")
  String out = "";

  @Override
  int run(JobFile file, SparkRuntime spark, Console console) {
    console.show("checking the job");
    Job job = Job.read(file, spark);
    int runs = file.config().hasPath("study") ? Grid.of(file).cells().size() : 0;
    job.notes().forEach(console::warning);
    job.skips().forEach(text -> console.say("file         " + text));
    if (job.model().rows() != null) {
      return split(job, spark, console);
    }
    Problem problem = job.problem();
    MemberSurvey survey;
    double driver;
    try (Engine engine = naming(() -> job.open(spark))) {
      survey = naming(() -> MemberSurvey.of(engine, job.parameters(), true));
      MemberSurvey seen = survey;
      naming(
          () -> {
            seen.requireCombinable(problem);
            return seen;
          });
      engine.advice(survey.bytes()).forEach(console::warning);
      Method.Context context =
          new Method.Context(problem, engine, survey, job.parameters(), job.stop().tolerance());
      driver = naming(() -> driverBytes(context));
    }
    Condition.warnings(problem, survey, job.parameters()).forEach(console::warning);
    MemberCount adaptive = survey.tally(MemberSurvey.Trait.UNKNOWN_CONSTANT);
    console.say("dimension    m = " + problem.dimension());
    console.say(
        "constraints  k = "
            + problem.set().rowCount()
            + ", and "
            + Arrays.stream(problem.set().constraints())
                .filter(c -> c >= problem.set().rowCount())
                .count()
            + " variables with bounds");
    console.say("equilibria   N = " + problem.equilibria().count());
    console.say("maps         M = " + problem.maps().count());
    console.say(
        "method       "
            + job.parameters().method().key()
            + " on "
            + (job.onSpark() ? "spark" : "local")
            + (runs > 0 ? "; its study has " + Text.count(runs, "job", "jobs") : ""));
    console.say(
        "constant     c = "
            + Text.number(survey.constant())
            + (adaptive.any() ? "; unknown for " + adaptive.names() + ", whose step adapts" : ""));
    console.say(
        "step         rho = "
            + Text.number(survey.rho(job.parameters()))
            + ", for the paper's methods");
    job.parameters()
        .method()
        .remark(problem, job.parameters())
        .ifPresent(text -> console.say("start        " + text));
    console.say(
        "memory       about "
            + Text.bytes((double) survey.bytes())
            + " for the members, and "
            + Text.bytes(driver)
            + " on the driver");
    for (Condition condition : Condition.values()) {
      String fault = condition.fault(survey, job.parameters());
      String detail = fault.isEmpty() ? condition.assumption(survey, job.parameters()) : fault;
      console.say(
          String.format(
              Locale.ROOT,
              "%-17s %-8s %s%s",
              condition.title,
              detail.isEmpty() ? "holds" : fault.isEmpty() ? "assumed" : "fails",
              condition.statement,
              detail.isEmpty() ? "" : " (" + detail + ")"));
    }
    return exitCode(job, survey, console);
  }

  /** A polyhedron that is empty shows without a solve. */
  private int exitCode(Job job, MemberSurvey survey, Console console) {
    Problem problem = job.problem();
    Judge judge = new Judge(problem, job.stop());
    Optional<Verdict> empty =
        survey.emptiness(problem, true).map(ending -> judge.judge(ending, Convexity.PROVED, null));
    empty.ifPresent(
        verdict ->
            console.complain(
                verdict.status().key() + ": " + options.name + ": " + verdict.message()));
    return empty.map(verdict -> verdict.status().exitCode()).orElse(0);
  }

  private int split(Job job, SparkRuntime spark, Console console) {
    try (Engine engine = naming(() -> job.open(spark))) {
      RowSurvey survey = naming(() -> RowSurvey.of(job.model(), engine));
      engine.advice(survey.rowBytes()).forEach(console::warning);
      console.say("dimension    " + job.size());
      console.say("a row        " + unknowns(survey.system().row()));
      console.say("the border   " + unknowns(survey.system().border()));
      console.say("method       " + job.parameters().method().key() + " on " + engine.name());
      console.say(
          "memory       about "
              + Text.bytes((double) survey.rowBytes())
              + " for the rows, and "
              + Text.bytes(survey.driverBytes())
              + " on the driver");
      if (survey.sampled().any()) {
        console.say(
            "basis        " + survey.sampled().names() + " can be tested only at some points");
      }
    }
    return 0;
  }

  private static String unknowns(SplitSystem.Level level) {
    long variables = Arrays.stream(level.roles()).filter(SplitSystem.Role::isVariable).count();
    long constraints = Arrays.stream(level.roles()).filter(SplitSystem.Role::isMultiplier).count();
    long sums = level.size() - variables - constraints;
    return Text.count(variables, "variable", "variables")
        + ", "
        + Text.count(constraints, "constraint", "constraints")
        + (sums > 0 ? ", " + Text.count(sums, "sum", "sums") : "");
  }

  private static double driverBytes(Method.Context context) {
    double bytes = context.parameters().method().driverBytes(context);
    Limits.requireHeap(bytes, "the driver");
    return bytes;
  }
}
