package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Methods as scripts, parameters as formulas, and a curved C. */
class ScriptsTest extends ShellTestBase {
  private static final String FAMILY =
      "problem.generate { dimension = 8, equilibria = 70, maps = 300, free-dimensions = 4, active-constraints = 1 }\nstop { tolerance = 0, iterations = 30 }\n";
  private static final String ALGORITHM =
      "[`t = #(prox(prox(x, x, rho), x, rho)@x)`, `t = t - alpha * F(t)`, `x = #((1 - beta) * t + beta * S(t)@t)`]";

  private String job(String text) throws IOException {
    return shell.write("job.conf", text.replace('`', '"'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      argmax | furthest | method.start = 1
      average | average | method.start = 1
      argmax | furthest | method { alpha = `1 / log(n + 3)`, beta = `(n + 1) / (3 * n + 4)`, rho = `0.02 * (n + 1) / (n + 2)` }
      """)
  void thePapersMethodsAsScriptsTakeTheSameStepsAndRounds(
      String method, String reduction, String parameters) throws IOException {
    shell.solve(job(FAMILY + parameters), "built", "method.name=" + method).exits(0);
    String lines =
        ALGORITHM.replace("#", reduction).replaceAll("@(.)", method.equals("argmax") ? ", $1" : "");
    shell
        .solve(job(FAMILY + parameters + "\nmethod.iterate = " + lines), "out")
        .exits(0, "script on local");
    assertThat(shell.x("out")).containsExactly(shell.x("built"), within(1e-12));
    assertThat(shell.result("out").getLong("rounds"))
        .isEqualTo(shell.result("built").getLong("rounds"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"inertial", "subgradient", "tseng", "popov", "golden-ratio", "cyclic"})
  void eachRivalNearsTheSolutionWithTheSameBitsEverywhere(String name) throws IOException {
    Spark.context();
    String job = "jobs/scripts/" + name + ".conf";
    shell.solve(job, "far").exits(0, "completed");
    assertThat(shell.result("far").getDouble("distance")).isLessThan(1e-3);
    shell.solve(job, "plain", "stop.iterations=12").exits(3);
    shell.solve(job, "spark", "stop.iterations=12", "engine=spark", "partitions=3").exits(3);
    assertThat(shell.x("spark")).isEqualTo(shell.x("plain"));
    for (int iterations : new int[] {0, 5, 12}) {
      shell.solve(job, "resumed", "--resume", "stop.iterations=" + iterations).exits(3);
    }
    assertThat(shell.x("resumed")).containsExactly(shell.x("plain"), within(1e-12));
    shell.assertWholeTrace("resumed");
  }

  @Test
  void numbersThatLastAreInTheTraceAndAnotherScriptDoesNotResume() throws IOException {
    String job =
        job(
            FAMILY
                + "method { initial = [`step = 8`, `x = 2 * x`], iterate = [`step = step / 2`, `rho = 3 * rho`, `x = x + 1`], rho = 1 }");
    shell.solve(job, "out", "stop.iterations=2").exits(0);
    assertThat(shell.x("out")).containsOnly(4);
    assertThat(shell.csv("out/trace.csv"))
        .extracting(row -> row.get("script.step") + " " + row.get("rho"))
        .containsExactly("8.0 1.0", "4.0 3.0", "2.0 9.0");
    shell
        .solve(job, "out", "--resume", "method.iterate=[\"x = x + 2\"]")
        .exits(2, "another method");
  }

  @Test
  void reductionsThatAreIndependentShareARound() throws IOException {
    String job =
        job(
            "problem { equilibria = [{ P = [[2]], q = [1] }, { Q = [[1]], q = [4], weight = 3 }], maps = [{ type = box, ub = 0 }] }, stop.tolerance = 0\n"
                + "method { start = 1, iterate = [`x = average(V(x)) + 10 * least(f(x, 3 * x)) + member(V(x), -1) + furthest(S(x), 0) + average(prox(x, x, 1 / V(x)))`] }");
    shell.solve(job, "none", "stop.iterations=0").exits(0);
    shell.solve(job, "out", "stop.iterations=1").exits(0);
    // V is 3 and 5, f is 6 and 14, and the proxes are 0 and 2/7.
    assertThat(shell.x("out"))
        .containsExactly(new double[] {4.5 + 60 + 5 + 3.0 / 14}, within(1e-12));
    assertThat(shell.result("out").getLong("rounds") - shell.result("none").getLong("rounds"))
        .isEqualTo(1);
  }

  @Test
  void aScriptThatEndsAtAnotherSolutionIsNotConverged() throws IOException {
    String job =
        job(
            "problem { dimension = 2, maps = [{ type = box, lb = 1 }] }, method { start = [5, 0], iterate = [`x = average(S(x))`] }");
    shell
        .solve(job, "out")
        .exits(0, "solved: x solves every member", "the script does not step along F");
    shell.solve(job, "near", "method.start=0").exits(0, "converged");
    shell.solve(job, "stuck", "method.iterate=[\"x = x\"]").exits(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      `y = x`, `x = prox(x, y, rho)` | line 2 | furthest
      `x = old`, `old = x` | line 1 | method.initial
      `x = average(S(V(x)))` | line 1 | mixes
      `x = average(prox(x, x))` | line 1 | prox(w, x, rho)
      `x = average(prox(x, x, x))` | line 1 | must have 1 entry
      `x = norm(x)` | line 1 | began as 8 x 1
      `x + 1` | line 1 | name = formula
      `n = 1`, `x = x` | line 1 | another name
      `x = system(1)` | line 1 | system
      `y = x` | method.iterate | never gives x
      """)
  void aSlipIsToldWithItsLineBeforeAnyWork(String lines, String place, String words)
      throws IOException {
    shell
        .solve(job(FAMILY + "method.iterate = [" + lines + "]"), "out")
        .exits(2, "method.iterate", place, words);
    assertThat(shell.folder.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({"alpha, 1 / n, n counts from 0", "rho, 1 - n, positive", "beta, 1 / k, k"})
  void aBadSequenceIsRefused(String key, String formula, String words) throws IOException {
    shell
        .solve(job(FAMILY), "out", "method.name=argmax", "method." + key + "=" + formula)
        .exits(2, "method." + key, words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      method.name = argmax | norm(x - [1; 2; 3]) <= 2
      method.name = average | sum((x - 1000).^2) <= 9
      method { name = argmax, step = proximal } | norm(x - 3) <= 1
      method.name = argmax | sum([1; 2; 5] .* (x - 2).^2) <= 1
      method.name = argmax | norm(x - 2, 1) <= 1
      method.name = argmax | [norm(x - 2); 4 - x(1)] <= 1.5
      method.iterate = [`x = furthest(prox(prox(x, x, rho), x, rho), x)`] | norm(x - 3) <= 1
      """)
  void anyConvexSetServesAsC(String method, String constraint) throws IOException {
    String job =
        job(
            "problem { constraints.c = `"
                + constraint
                + "`, equilibria = [{ P = [[2, 1, 0], [-1, 2, 0], [0, 0, 3]], Q = [[1, 0, 0], [0, 0.5, 0], [0, 0, 0]], q = [1, -2, 1] }] }\n"
                + method
                + "\nmethod.alpha.scale = 0");
    shell.solve(job, "default", "method.name=cutting-plane").exits(0, "converged");
    shell.solve(job, "out").exits(0, "converged");
    assertThat(shell.x("out")).containsExactly(shell.x("default"), within(1e-4));
  }

  @Test
  void aNonlinearModelStartsAtTheZeroOfFAndTracesItsRho() throws IOException {
    String job =
        job(
            "problem { variables = [{ name = x, lb = 1 }], equilibria = [{ operator = `x^3 - 8` }], selection.nearest-to = 5 }, method.name = argmax, stop.tolerance = 0");
    shell.solve(job, "first", "stop.iterations=0").exits(0);
    assertThat(shell.x("first")).containsExactly(5);
    shell.solve(job, "out", "stop.iterations=20").exits(0);
    assertThat(Double.parseDouble(shell.csv("out/trace.csv").get(20).get("rho")))
        .isBetween(1e-3, 0.5);
    Shell.run("check", job).exits(0, "alpha_0 = 1 wipes out method.start");
  }

  @ParameterizedTest
  @CsvSource({"20, 3", "1000, 1"})
  void iteratesThatBlowUpAskForASmallerRho(int iterations, int code) throws IOException {
    shell
        .solve(
            job(
                "problem.equilibria = [{ P = [[1]], q = [1] }], method { name = argmax, rho = 10 }"),
            "out",
            "stop.iterations=" + iterations)
        .exits(code, "smaller method.rho");
  }

  @Test
  @Tag("long")
  void aStudyMakesTheTableAndTheFiguresOfAPaper() throws IOException {
    shell
        .study(
            "jobs/scripts/comparison.conf",
            "out",
            "stop.step=1e-3",
            "stop.iterations=150",
            "study.warm-up=0",
            "study.vary.problem.generate={ dimension = [3, 4], seed = [1, 2] }")
        .exits(0);
    double mean =
        shell.csv("out/runs.csv").stream()
            .filter(
                row ->
                    row.get("label").equals("Popov")
                        && row.get("problem.generate.dimension").equals("4"))
            .mapToDouble(row -> Double.parseDouble(row.get("iterations")))
            .average()
            .orElseThrow();
    assertThat(Double.parseDouble(shell.csv("out/table.csv").get(1).get("Popov iterations")))
        .isCloseTo(mean, within(0.5));
    assertThat(shell.read("out/table.tex")).contains("\\multicolumn{2}{c}{Golden ratio}");
    assertThat(shell.read("out/report.html"))
        .contains("Performance profile: time", "Convergence by iteration: m = 4")
        .doesNotContain("prox(");
    shell
        .study("jobs/scripts/comparison.conf", "bad", "study.table.rows=size")
        .exits(2, "study.table.rows", "is not varied");
  }
}
