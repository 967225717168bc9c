package equispark.formula;

/**
 * Those of a variable, as formulas of data that may differ between the rows of a split set.
 *
 * @param start its own; NaN where it has none
 * @param first where a solve starts: that of {@code method.start} if there is one, and else its own
 */
public record Bounds(Formula lower, Formula upper, Formula start, Formula first) {}
