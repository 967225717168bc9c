package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.typesafe.config.Config;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Solves a model over the set s twice, whole and split. */
abstract class BothWaysTestBase extends FormulaTestBase {
  /** What one of the two runs gave. */
  record Way(Shell.Ran ran, Shell shell, String out) {
    Config result() {
      return shell.result(out);
    }

    /** That it has ended with a status, and with a value of the reported definition goal. */
    void hasGoal(String status, double goal) {
      ran.exits(0);
      assertThat(result().getString("status")).as(ran.said()).isEqualTo(status);
      assertThat(result().getDouble("reported.goal"))
          .as(ran.said())
          .isCloseTo(goal, within(1e-6 * (1 + Math.abs(goal))));
    }
  }

  List<Way> bothWays(String problem, String... settings) throws IOException {
    String job = job(problem);
    List<Way> ways = new ArrayList<>();
    for (String out : List.of("whole", "split")) {
      Stream<String> own =
          Stream.of("--overwrite", "problem.split=" + (out.equals("split") ? "s" : "null"));
      ways.add(
          new Way(
              shell.solve(job, out, Stream.concat(own, Stream.of(settings)).toArray(String[]::new)),
              shell,
              out));
    }
    return ways;
  }
}
