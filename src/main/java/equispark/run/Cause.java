package equispark.run;

import java.util.Locale;

/** Why a problem has no solution. */
public enum Cause {
  /** C is empty. */
  CONSTRAINTS,

  /** The members share no solution in C. */
  MEMBERS,

  /** The equilibria push x without end. */
  UNBOUNDED;

  /** As results write it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
