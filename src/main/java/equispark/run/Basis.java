package equispark.run;

import java.util.Locale;

/** The weakest ground on which a problem counts as monotone and convex. */
public enum Basis {
  /** By the rules for formulas, or by the test of a matrix. */
  PROVED,

  /** By the user's word. */
  DECLARED,

  /** Wherever it was tried. */
  SAMPLED;

  /** As results write it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
