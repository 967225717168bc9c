package equispark.job;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValueFactory;
import equispark.engine.spark.SparkRuntime;
import equispark.formula.Catalog;
import equispark.formula.SplitCompiler;
import equispark.guard.BadInputException;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;

/** Names the set by which a job that passes a limit could be split instead. */
public final class SplitAdvice {
  private SplitAdvice() {}

  /** The same fault, if it is of no limit or no set will do. */
  public static BadInputException addedTo(
      BadInputException fault, JobFile file, SparkRuntime spark) {
    Config config = file.config();
    if (fault.kind() != BadInputException.Kind.TOO_LARGE
        || !config.hasPath("problem.sets")
        || config.hasPath("problem.split")
        || !(config.getValue("problem.sets") instanceof ConfigObject sets)) {
      return fault;
    }
    Map<String, Long> rows = new TreeMap<>();
    sets.keySet().forEach(name -> rows.put(name, rows(splitBy(name, file), spark)));
    // The largest goes first, since a split by any other has it in every row and compiles slowly.
    return rows.keySet().stream()
        .sorted(Comparator.comparing(rows::get, Comparator.reverseOrder()))
        .filter(name -> canBeRead(splitBy(name, file), spark))
        .findFirst()
        .map(
            name ->
                fault.reworded(
                    cause ->
                        cause
                            + "; or leave its rows to the executors with problem.split = "
                            + name))
        .orElse(fault);
  }

  private static JobFile splitBy(String set, JobFile file) {
    return file.with(file.config().withValue("problem.split", ConfigValueFactory.fromAnyRef(set)));
  }

  private static long rows(JobFile split, SparkRuntime spark) {
    Section root = new Section("", split.config().root().unwrapped(), new DataFiles(split, spark));
    try {
      return new Sets(root.section("problem")).split().map(Catalog.Split::rows).orElse(0L);
    } catch (BadInputException cannot) {
      return 0;
    }
  }

  private static boolean canBeRead(JobFile split, SparkRuntime spark) {
    try {
      return Job.read(split, spark).problem().dimension() <= SplitCompiler.WIDEST_BORDER;
    } catch (BadInputException cannot) {
      return false;
    }
  }
}
