package equispark.formula;

import equispark.label.Layout;

/** g ≤ 0 or g = 0, with the formula for g. */
public record NamedConstraint(String name, Formula excess, Layout layout, boolean equality) {}
