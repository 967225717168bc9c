package equispark.split;

import equispark.engine.Block;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.SplitCompiler;
import equispark.formula.SplitModel;
import equispark.formula.SplitSystem;
import equispark.guard.BadInputException;
import equispark.linalg.Digest;
import equispark.method.Convexity;
import equispark.method.MemberCount;
import equispark.problem.Equilibrium;
import equispark.problem.Member;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The first round over the rows of a split model, and its equations as compiled for their data.
 *
 * @param fingerprint of the model with its rows
 */
public record RowSurvey(SplitModel model, RowBlock.Plan plan, long fingerprint) {
  /** The ranges, the weight and the fingerprint of some rows' data. */
  private record Ranges(double[] low, double[] high, double weight, long digest)
      implements Serializable {}

  private record Pass() implements Round<Ranges> {
    @Override
    public Ranges visit(Block block, Workspace workspace) {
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

  public static RowSurvey of(SplitModel model, Engine engine) {
    Ranges ranges = engine.run(new Pass());
    BadInputException.require(
        ranges.weight > 0, "problem.split", "the weights of its rows are all 0");
    SplitSystem system;
    try {
      system = SplitCompiler.compile(model, ranges.low, ranges.high);
    } catch (BadInputException e) {
      throw e.in("problem.split");
    }
    Digest digest = new Digest().add(ranges.digest);
    model.digest(digest);
    return new RowSurvey(
        model, RowBlock.Plan.of(system, ranges.weight, model.split().rows()), digest.value());
  }

  public SplitSystem system() {
    return plan.system();
  }

  /** About the heap of all rows, with their iterates and their factors. */
  public long rowBytes() {
    long numbers =
        2L * model.split().width() + Iterate.numbers(system().row()) + plan.shape().entries();
    return plan.rows() * (200 + 8 * numbers);
  }

  /**
   * About the heap that the driver needs: the border's matrix, as it comes in and is factorised.
   */
  public double driverBytes() {
    return 200.0 * system().border().size() * system().border().size()
        + 1000.0 * system().row().rows().length;
  }

  /** As far as the rules know it. */
  public Convexity convexity() {
    Convexity known = Convexity.PROVED;
    if (system().operator() == SplitSystem.Curving.UNKNOWN) {
      known = known.assuming(Convexity.Part.EQUILIBRIA, new MemberCount(1, "equilibria[0]"), false);
    }
    for (String name : system().unproved()) {
      known = known.assuming(Convexity.Part.CONSTRAINTS, new MemberCount(1, name), false);
    }
    return known;
  }
}
