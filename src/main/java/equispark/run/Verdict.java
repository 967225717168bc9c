package equispark.run;

import equispark.method.NoAnswerException;

/** A reason to end a run. */
public record Verdict(Status status, String message) {
  public static final Verdict COMPLETED = new Verdict(Status.COMPLETED, "");
  public static final Verdict SOLVED = new Verdict(Status.SOLVED, "");
  public static final Verdict OUT_OF_TIME = new Verdict(Status.TIME_LIMIT, "stop.time has passed");
  public static final Verdict LATE =
      new Verdict(Status.TIME_LIMIT, "stop.time has passed in set-up");

  /** For a point that solves every member, with any doubt that F selects it. */
  public static Verdict solved(String doubt) {
    String other = "x solves every member, but F may prefer another solution: " + doubt;
    return doubt.isEmpty() ? new Verdict(Status.CONVERGED, "") : new Verdict(Status.SOLVED, other);
  }

  public static Verdict limit(long iterations) {
    return new Verdict(Status.ITERATION_LIMIT, "stop.iterations = " + iterations + " was reached");
  }

  public static Verdict of(NoAnswerException end) {
    return end.proved
        ? new Verdict(Status.INFEASIBLE, String.valueOf(end.getMessage()))
        : new Verdict(Status.ITERATION_LIMIT, "no more progress is possible: " + end.getMessage());
  }

  public boolean isSolved() {
    return status == Status.CONVERGED || status == Status.SOLVED;
  }
}
