package equispark.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What jobs/bench runs. Each benchmark gets a JVM of its own, and prints its figures beside their
 * baselines. docs/performance.md gives the methods.
 */
public final class Benchmarks {
  private interface Benchmark {
    void run() throws Exception;
  }

  private static final Map<String, Benchmark> ALL = new LinkedHashMap<>();

  static {
    ALL.put("qp", QpBenchmark::report);
    ALL.put("cold", ColdRuns::iterations);
    ALL.put("script", ColdRuns::script);
    ALL.put(
        "python",
        () ->
            System.out.print(
                Commands.output(
                    "env", "PYTHONPATH=src/main/python", "python3", "src/test/python/bench.py")));
    ALL.put("skip", ColdRuns::skipping);
    ALL.put("driver", Memory::driver);
    ALL.put("lp", RealSize::linearPrograms);
    ALL.put("lcp", RealSize::complementarity);
    ALL.put("cones", RealSize::cones);
    ALL.put("obstacle", RealSize::obstacle);
    ALL.put("factors", RealSize::factors);
    ALL.put("cube", RealSize::cube);
    ALL.put("sun", UserModels::sun);
    ALL.put("firms", UserModels::firms);
    ALL.put("named", UserModels::named);
    ALL.put("market", SetModels::market);
    ALL.put("labels", SetModels::labels);
    ALL.put("storm", SplitModels::storm);
    ALL.put("cars", SplitModels::cars);
    ALL.put("split-rows", SplitModels::rows);
    ALL.put("split-cores", SplitModels::cores);
    ALL.put("scenarios", UserModels::scenarios);
    ALL.put("image", UserModels::image);
    ALL.put("products", Setup::products);
    ALL.put("start", Setup::start);
    ALL.put("model", SparkCosts::model);
    ALL.put("soak", Memory::soak);
  }

  private Benchmarks() {}

  /** Runs the named benchmarks; with no name, all but the soak and those that need a folder. */
  public static void main(String[] names) throws Exception {
    if (!ALL.keySet().containsAll(List.of(names))) {
      System.err.println("usage: jobs/bench [" + String.join(" | ", ALL.keySet()) + "]...");
      System.exit(2);
    } else if (names.length == 1) {
      ALL.get(names[0]).run();
      return;
    }
    for (String name :
        names.length > 0
            ? List.of(names)
            : ALL.keySet().stream()
                .filter(key -> !List.of("soak", "lp", "storm").contains(key))
                .toList()) {
      List<String> command =
          new ArrayList<>(
              List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
      command.addAll(java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments());
      command.addAll(
          List.of("-cp", System.getProperty("java.class.path"), Benchmarks.class.getName(), name));
      if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
        System.exit(1);
      }
    }
  }
}
