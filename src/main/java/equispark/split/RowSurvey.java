package equispark.split;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.Formula;
import equispark.formula.NamedConstraint;
import equispark.formula.SplitCompiler;
import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.method.MemberCount;
import equispark.problem.Compiled;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.problem.Problem;
import equispark.problem.RowLevel;
import equispark.problem.Scenario;
import equispark.problem.Selection;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The first round over the rows of a split model, and its equations as compiled for their data.
 *
 * @param fingerprint of the model with its rows
 */
public record RowSurvey(Model model, RowBlock.Plan plan, long fingerprint) {
  /** About what an iterate holds for each unknown, with its sides and directions. */
  private static final long NUMBERS_OF_UNKNOWN = 40;

  /** The ranges, the weight and the fingerprint of some rows' data. */
  private record Ranges(double[] low, double[] high, double weight, long digest)
      implements Serializable {}

  private record Pass() implements Round<Ranges> {
    @Override
    public Ranges visit(Block block, Workspace workspace) {
      double[] low = block.rows().get(0).numbers().clone();
      double[] high = low.clone();
      double weight = 0;
      Digest digest = new Digest();
      for (Scenario row : block.rows()) {
        double[] data = row.numbers();
        for (int c = 0; c < data.length; c++) {
          low[c] = Math.min(low[c], data[c]);
          high[c] = Math.max(high[c], data[c]);
        }
        weight += data[0];
        row.digest(digest);
      }
      return new Ranges(low, high, weight, digest.value());
    }

    @Override
    public Ranges merge(Ranges left, Ranges right) {
      Arrays.setAll(left.low, c -> Math.min(left.low[c], right.low[c]));
      Arrays.setAll(left.high, c -> Math.max(left.high[c], right.high[c]));
      long digest = new Digest().add(left.digest).add(right.digest).value();
      return new Ranges(left.low, left.high, left.weight + right.weight, digest);
    }
  }

  public static RowSurvey of(Model model, Engine engine) {
    RowLevel rows = Objects.requireNonNull(model.rows());
    Ranges ranges = engine.run(new Pass());
    BadInputException.require(
        ranges.weight > 0, "problem.split", "the weights of its rows are all 0");
    try {
      SplitSystem system = compile(model, rows, ranges);
      RowBlock.Plan plan =
          new RowBlock.Plan(
              system,
              Arrow.of(Pattern.of(system.row()), Pattern.of(system.border())),
              ranges.weight,
              rows.split().rows());
      return new RowSurvey(model, plan, fingerprint(model.problem(), rows, ranges.digest));
    } catch (BadInputException e) {
      throw e.in("problem.split");
    }
  }

  private static List<Member<Equilibrium>> equilibria(Problem problem) {
    Members.Indexed<Equilibrium> all = (Members.Indexed<Equilibrium>) problem.equilibria();
    return LongStream.range(0, all.count()).mapToObj(all::get).toList();
  }

  private static Formula formula(Member<Equilibrium> member) {
    return member.model().formula().orElseThrow().formula();
  }

  /** The point that F prefers; empty if F is a formula, or if any solution will do. */
  private static double[] nearest(Selection f) {
    return f instanceof Selection.Nearest own && !f.optional() ? own.point() : new double[0];
  }

  private static SplitSystem compile(Model model, RowLevel rows, Ranges ranges) {
    SplitCompiler compiler =
        new SplitCompiler(rows.split(), rows.variables(), rows.bounds(), ranges.low, ranges.high);
    List<Member<Equilibrium>> members = equilibria(model.problem());
    double weights = members.stream().mapToDouble(Member::weight).sum();
    for (Member<Equilibrium> member : members) {
      BadInputException.require(
          members.size() == 1 || weights > 0,
          "weight",
          "the weights of the equilibria must not all be 0");
      compiler.addEquilibrium(formula(member), members.size() == 1 ? 1 : member.weight() / weights);
    }
    Selection f = model.problem().selection();
    f.formula().ifPresent(own -> compiler.select(own.formula()));
    compiler.selectNearest(nearest(f));
    rows.constraints().forEach(compiler::constrain);
    return compiler.compile(model.outputs());
  }

  /** The order belongs to the format of checkpoints. */
  private static long fingerprint(Problem problem, RowLevel rows, long data) {
    Digest digest = new Digest().add(data);
    List<Member<Equilibrium>> members = equilibria(problem);
    Stream.of(
            rows.bounds().stream().flatMap(own -> Stream.of(own.lower(), own.upper(), own.start())),
            members.stream().map(RowSurvey::formula),
            rows.constraints().stream().map(NamedConstraint::excess),
            problem.selection().formula().map(Compiled::formula).stream())
        .flatMap(formulas -> formulas)
        .forEach(formula -> digest.add(formula.fingerprint()));
    members.stream().filter(each -> members.size() > 1).forEach(each -> digest.add(each.weight()));
    return digest.add(nearest(problem.selection())).value();
  }

  public SplitSystem system() {
    return plan.system();
  }

  /** About the heap of all rows, with their iterates and their factors. */
  public long rowBytes() {
    long numbers =
        2L * Objects.requireNonNull(model.rows()).split().width()
            + NUMBERS_OF_UNKNOWN * system().row().size()
            + system().row().rows().length
            + plan.arrow().shape().entries();
    return plan.rows() * (200 + 8 * numbers);
  }

  /**
   * About the heap that the driver needs: the border's matrix, as it comes in and is factorised.
   */
  public double driverBytes() {
    return 200.0 * Math.pow(plan.arrow().touched().length, 2)
        + 1000.0 * system().border().rows().length
        + 1000.0 * system().row().rows().length;
  }

  List<Member<Equilibrium>> equilibria() {
    return equilibria(model.problem());
  }

  /** What the rules cannot prove, whatever the rows' matrices are. */
  public MemberCount sampled() {
    Stream<String> members =
        equilibria().stream()
            .filter(
                member ->
                    system().operator() == SplitSystem.Curving.UNKNOWN
                        && !member.model().isDeclared())
            .map(Member::name);
    return Stream.concat(members, system().unproved().stream())
        .map(name -> new MemberCount(1, name))
        .reduce(MemberCount.NONE, MemberCount::plus);
  }
}
