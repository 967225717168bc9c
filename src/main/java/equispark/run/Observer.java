package equispark.run;

/** Watches a run, on the thread that runs it. */
@FunctionalInterface
public interface Observer {
  /** Set-up has found something that the user should know. */
  default void warning(String text) {}

  /** Called often inside a long iteration, with what is under way. */
  default void working(String activity) {}

  /** Called at the start of a fresh run and after every iteration. Nobody writes to the state. */
  void iteration(Progress progress, Checkpoint state);
}
