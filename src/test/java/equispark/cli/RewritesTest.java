package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.linalg.DenseMatrix;
import equispark.linalg.Vectors;
import equispark.run.Basis;
import equispark.run.Outcome;
import equispark.run.Status;
import equispark.testing.Draw;
import equispark.testing.Solve;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** A model that the solver rewrites has the answer and the prices of its plain form. */
class RewritesTest {
  private static final int M = 3;

  private static String text(DenseMatrix matrix) {
    return Arrays.stream(matrix.toRows())
        .map(Arrays::toString)
        .collect(Collectors.joining(", ", "[", "]"));
  }

  /** Random data, in which x = 0 is strictly feasible. */
  private static String data(Draw draw) {
    return "data { A = %s, b = %s, c = %s, w = %s }\n"
        .formatted(
            text(draw.matrix(M, M)),
            Arrays.toString(draw.vector(M)),
            Arrays.toString(Vectors.times(4, draw.vector(M))),
            draw.uniform(0.3, 3));
  }

  private static Outcome solve(String problem) {
    Outcome outcome = Solve.accurately(Solve.read(problem));
    assertThat(outcome.status()).as(problem + "\n" + outcome.message()).isEqualTo(Status.CONVERGED);
    return outcome;
  }

  private static void assertSame(String given, String plain, String... prices) {
    Outcome rewritten = solve(given);
    Outcome expected = solve(plain);
    assertThat(rewritten.verdict().basis()).as(given).isEqualTo(Basis.PROVED);
    int m = Math.min(rewritten.x().length, expected.x().length);
    assertThat(Arrays.copyOf(rewritten.x(), m))
        .as(given)
        .containsExactly(Arrays.copyOf(expected.x(), m), within(1e-7));
    for (String name : prices) {
      double[] own = rewritten.prices().multipliers().get(name);
      double[] others = expected.prices().multipliers().get(name);
      int n = Math.min(own.length, others.length);
      assertThat(Arrays.copyOf(own, n))
          .as(name + " in " + given)
          .containsExactly(Arrays.copyOf(others, n), within(1e-6));
    }
  }

  @Property(tries = 25, seed = "1")
  void aKinkInAnObjective(@ForAll long seed) {
    String common = data(new Draw(seed)) + "constraints.cap = `sum(x) <= 0.5`\n";
    assertSame(
        common
            + """
            variables = [{ name = x, size = 3, lb = -2 }]
            equilibria = [{ minimise = `sum((x - c).^2) + w * sum(abs(A * x - b)) + max(x)` }]""",
        common
            + """
            variables = [{ name = x, size = 3, lb = -2 }, { name = t, size = 3 }, { name = top }]
            constraints { above = `t >= A * x - b`, below = `t >= b - A * x`, most = `top >= x` }
            equilibria = [{ minimise = `sum((x - c).^2) + w * sum(t) + top` }]""",
        "cap",
        "lb");
  }

  @Property(tries = 25, seed = "2")
  void aKinkInAConstraint(@ForAll long seed) {
    String common = data(new Draw(seed)) + "equilibria = [{ minimise = `sum((x - c).^2)` }]\n";
    assertSame(
        common
            + """
            variables = [{ name = x, size = 3 }]
            constraints.budget = `norm(A * x, 1) <= w`""",
        common
            + """
            variables = [{ name = x, size = 3 }, { name = t, size = 3 }]
            constraints { budget = `sum(t) <= w`, above = `t >= A * x`, below = `t >= -A * x` }""",
        "budget");
  }

  @Property(tries = 25, seed = "3")
  void aKinkInAPlayersCost(@ForAll long seed) {
    String game =
        data(new Draw(seed))
            + """
        constraints.shared = `x + y <= 2`
        equilibria = [{ players = [
          { controls = %s, minimise = `x * (x + y - 4 + c(1)) + w * %s` }
          { controls = %s, minimise = `y * (x + y - 4 + c(2)) + w * %s` }] }]
        """;
    assertSame(
        game.formatted("x", "max(x - 1, 0)", "y", "abs(y)")
            + "variables = [{ name = x }, { name = y }]",
        game.formatted("[x, s]", "s", "[y, t]", "t")
            + """
            variables = [{ name = x }, { name = y }, { name = s, lb = 0 }, { name = t }]
            constraints { over = `s >= x - 1`, above = `t >= y`, below = `t >= -y` }""",
        "shared");
  }

  @Property(tries = 25, seed = "4")
  void aFixedVariableAtWhichNoSlopeExists(@ForAll long seed) {
    String common = data(new Draw(seed)) + "constraints.cap = `sum(x) <= 2`\n";
    String objective = "equilibria = [{ maximise = `w * sum(sqrt(x)) + c' * x%s` }]\n";
    assertSame(
        common
            + objective.formatted(" + sqrt(off) + off * x(1)")
            + "variables = [{ name = x, size = 3, lb = 0 }, { name = off, lb = 0, ub = 0 }]",
        common + objective.formatted("") + "variables = [{ name = x, size = 3, lb = 0 }]",
        "cap");
  }

  @Property(tries = 4, seed = "5")
  void aWideSum(@ForAll long seed) {
    Draw draw = new Draw(seed);
    int m = draw.whole(200, 300);
    String market =
        """
        variables = [{ name = q, size = %d, lb = 0 }]
        data { cost = %s, each = %s }
        constraints.cap = `q(1) + q(2) <= 0.1`
        """
            .formatted(m, Arrays.toString(draw.vector(m)), Arrays.toString(Vectors.filled(m, 1)));
    String operator = "equilibria = [{ operator = `cost + q + q.^3 - 5 + exp(%s / 50)` }]";
    assertSame(
        market + operator.formatted("sum(q)"),
        market + operator.formatted("(each * each') * q"),
        "cap",
        "lb");
  }

  /** Convex or not, each member and constraint holds at the planted point. */
  @Property(tries = 60, seed = "6")
  void aPlantedSolutionIsNeverProvedAway(@ForAll long seed) {
    Draw draw = new Draw(seed);
    List<String> forms =
        List.of(
            "norm(A * #)",
            "-norm(#)",
            "sum(abs(# - b))",
            "-max(#)",
            "log(sum(exp(#)))",
            "c' * #",
            "sum(sin(w * #))",
            "prod(#)",
            "sum(#.^4)",
            "min(A * #)");
    List<String> operators =
        List.of("A * #", "A' * tanh(A * #)", "#.^3", "exp(#)", "sin(#)", "max(#, b)", "-#");
    Function<List<String>, String> zeroAtP =
        choices -> {
          String form = choices.get(draw.whole(0, choices.size() - 1));
          return form.replace("#", "x") + " - (" + form.replace("#", "p") + ")";
        };
    String problem =
        data(draw)
            + """
        data.p = %s
        variables = [{ name = x, size = 3, lb = -9, ub = 9 }]
        constraints.own = `%s <= 0.01`
        equilibria = [{ operator = `%s` }, { operator = `%s` }]
        maps = [{ constraint = `%s <= 0.01` }]
        """
                .formatted(
                    Arrays.toString(draw.vector(M)),
                    zeroAtP.apply(forms),
                    zeroAtP.apply(operators),
                    zeroAtP.apply(operators),
                    zeroAtP.apply(forms));
    Outcome outcome = Solve.accurately(Solve.read(problem));
    assertThat(outcome.status()).as(problem + outcome.message()).isNotEqualTo(Status.INFEASIBLE);
  }
}
