package equispark.problem;

import equispark.label.Label;
import equispark.linalg.Digest;

/** The numbers of one row of a split set: its weight, and then those that the formulas use. */
public record Scenario(Label label, double[] numbers) implements MemberModel {
  @Override
  public void digest(Digest digest) {
    digest.add(label.stored()).add(numbers);
  }

  @Override
  public long bytes() {
    return 200 + 8L * numbers.length;
  }
}
