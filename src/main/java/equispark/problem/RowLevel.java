package equispark.problem;

import equispark.formula.Bounds;
import equispark.formula.Catalog;
import equispark.formula.NamedConstraint;
import equispark.formula.Variables;
import equispark.label.Layout;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rows of a split set, and C as it is written for one of them.
 *
 * @param variables the shared ones and those of one row, in the order of x
 * @param bounds of each of those
 */
public record RowLevel(
    Catalog.Split split,
    Members<Scenario> scenarios,
    Variables variables,
    List<Bounds> bounds,
    List<NamedConstraint> constraints) {

  /** About the heap for each unknown of a row, before its factors are known. */
  private static final int UNKNOWN_BYTES = 300;

  /** The variables and constraints of one row, without those of kinks. */
  public int unknowns() {
    return Stream.concat(
            variables.layouts().stream(), constraints.stream().map(NamedConstraint::layout))
        .filter(Layout::isOfRow)
        .mapToInt(Layout::length)
        .sum();
  }

  /** About the heap that a row takes with its iterate and its factors. */
  public long bytes() {
    return 200 + 16L * split.width() + (long) UNKNOWN_BYTES * Math.max(2, unknowns());
  }
}
