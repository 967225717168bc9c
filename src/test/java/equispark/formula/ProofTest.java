package equispark.formula;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.linalg.Vectors;
import equispark.testing.Draw;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the rules prove must survive a numerical search for a counter-example. */
class ProofTest {
  private static final int M = 3;
  private static final int FORMULAS = 40;
  private static final int PAIRS = 150;

  private static final List<String> UNARY =
      List.of(
          "abs(#)",
          "exp(#)",
          "log(#)",
          "log1p(#)",
          "sqrt(#)",
          "(#)^2",
          "(#)^3",
          "(#)^4",
          "(#)^1.5",
          "(#)^0.3",
          "(#)^-1",
          "(#)^-2",
          "(1 / (#))",
          "(-(#))",
          "(2 - (#))",
          "(0.5 + #)",
          "tanh(#)",
          "atan(#)",
          "sin(#)",
          "max(#, 0)",
          "min(#, 1)",
          "log(1 + exp(#))",
          "((#) * log(#))",
          "2^(#)",
          "0.5^(#)");

  private static final List<String> BINARY =
      List.of(
          "(%s + %s)",
          "(%s + %s)",
          "(%s - %s)",
          "(%s * %s)",
          "(%s / %s)",
          "max(%s, %s)",
          "min(%s, %s)",
          "norm([%s; %s])",
          "norm([%s; %s], 1)",
          "log(sum(exp([%s; %s])))",
          "prod([%s; %s].^[0.3; 0.6])",
          "prod([%s; %s].^[0.8; 0.6])",
          "sqrt(%s * %s)");

  private static final List<String> AFFINE =
      List.of(
          "x(1)", "x(2)", "x(3)", "(x(1) - x(2))", "(1 + sum(x))", "(3 - x(3))", "(2 * x(2) - 1)");

  static String any(Draw draw, List<String> choices) {
    return choices.get(draw.whole(0, choices.size() - 1));
  }

  static String scalar(Draw draw, List<String> leaves, int depth) {
    if (depth == 0) {
      return any(draw, leaves);
    }
    return draw.chance(0.6)
        ? any(draw, UNARY).replace("#", scalar(draw, leaves, depth - 1))
        : any(draw, BINARY)
            .formatted(
                scalar(draw, leaves, depth - 1), scalar(draw, leaves, draw.whole(0, depth - 1)));
  }

  private static Box box(Draw draw) {
    double[] lower = new double[M];
    double[] upper = new double[M];
    for (int j = 0; j < M; j++) {
      lower[j] = List.of(Double.NEGATIVE_INFINITY, -2.0, 0.0, 0.0, 1.0).get(draw.whole(0, 4));
      upper[j] =
          draw.chance(0.5) ? Double.POSITIVE_INFINITY : Math.max(-1, lower[j]) + draw.whole(1, 3);
      upper[j] = lower[j] > -9 && draw.chance(0.1) ? lower[j] : upper[j];
    }
    return new Box(Variables.plain(M), lower, upper);
  }

  private static FormulaCompiler compiler(Box box) {
    return new FormulaCompiler(
        new Scope(box.variables(), Map.of(), Map.of(), Map.of(), Catalog.NONE, text -> {}), box);
  }

  private static Source source(String text) {
    return new Source("key", text);
  }

  private static double[] point(Draw draw, Box box) {
    return IntStream.range(0, box.dimension())
        .mapToDouble(j -> draw.uniform(Math.max(-4, box.lower()[j]), Math.min(4, box.upper()[j])))
        .toArray();
  }

  private static Optional<double[]> value(Formula formula, double[] x) {
    double[] value = formula.evaluator().value(x).clone();
    return formula.evaluator().isDefined() && Vectors.maxAbs(value) < 1e12
        ? Optional.of(value)
        : Optional.empty();
  }

  /** Every formula that is proved is monotone between random points where it has values. */
  private static void assertSound(
      long seed, BiFunction<Draw, FormulaCompiler, Map.Entry<String, Formula>> maker) {
    Draw draw = new Draw(seed);
    int proved = 0;
    for (int trial = 0; trial < FORMULAS || proved == 0; trial++) {
      assertThat(trial).as("formulas without a proof").isLessThan(10 * FORMULAS);
      Box box = box(draw);
      Map.Entry<String, Formula> made = maker.apply(draw, compiler(box));
      Formula formula = made.getValue();
      proved += formula.isProved() && !formula.isAffine() ? 1 : 0;
      if (formula.isProved()) {
        assertMonotone(draw, box, formula, made.getKey());
      }
    }
  }

  static void assertMonotone(Draw draw, Box box, Formula formula, String text) {
    for (int pair = 0; pair < PAIRS; pair++) {
      double[] a = point(draw, box);
      double[] b = Vectors.plus(a, pair % 2 == 0 ? 1 : 0.05, Vectors.minus(point(draw, box), a));
      Optional<double[]> atA = value(formula, a);
      Optional<double[]> atB = value(formula, b);
      if (atA.isPresent() && atB.isPresent()) {
        assertThat(Vectors.dot(Vectors.minus(atA.get(), atB.get()), Vectors.minus(a, b)))
            .as(() -> text + Arrays.deepToString(new double[][] {box.lower(), box.upper(), a, b}))
            .isGreaterThanOrEqualTo(
                -1e-9 * (1 + Vectors.norm(atA.get()) + Vectors.norm(atB.get())));
      }
    }
  }

  @Property(tries = 300, seed = "1")
  void aProvedObjectiveHasAMonotoneGradient(@ForAll long seed) {
    assertSound(
        seed,
        (draw, compiler) -> {
          String text = scalar(draw, AFFINE, draw.whole(1, 3));
          boolean maximises = draw.chance(0.5);
          return Map.entry(
              (maximises ? "max " : "min ") + text, compiler.gradient(source(text), maximises));
        });
  }

  @Property(tries = 150, seed = "2")
  void aProvedOperatorIsMonotone(@ForAll long seed) {
    assertSound(
        seed,
        (draw, compiler) -> {
          String text =
              "[1 %d 0; -1 1 0; 0 0 0] * x + %s * %s"
                  .formatted(
                      draw.whole(0, 4),
                      any(draw, List.of("[1; -1; 0]", "[-2; 2; 0]", "[1; 0; 0]")),
                      scalar(
                          draw,
                          List.of("(x(1) - x(2))", "(x(1) - x(2))", "x(1)"),
                          draw.whole(1, 3)));
          return Map.entry(text, compiler.operator(source(text)));
        });
  }

  @Property(tries = 150, seed = "3")
  void aProvedGameIsMonotone(@ForAll long seed) {
    assertSound(
        seed,
        (draw, compiler) -> {
          List<FormulaCompiler.Player> players =
              IntStream.rangeClosed(1, 2)
                  .mapToObj(
                      p -> {
                        String own = "x(" + p + ")";
                        String cost =
                            "%s * (%s + %d * x(%d)) + %s"
                                .formatted(
                                    own,
                                    own,
                                    draw.whole(-3, 3),
                                    3 - p,
                                    scalar(
                                        draw,
                                        List.of(own, own, own, "x(3)", "(x(1) - x(2))"),
                                        draw.whole(1, 2)));
                        return new FormulaCompiler.Player(
                            List.of(source(own)), source(cost), false);
                      })
                  .toList();
          return Map.entry(players.toString(), compiler.game(players));
        });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      norm([1 2 0; 0 1 1] * x - 1) + sum(abs(x))  | true
      log(sum(exp(x))) + sum(log(1 + exp(-x)))    | true
      sum(x .* log(x)) - prod(x.^[0.2; 0.3; 0.5]) | true
      sqrt(x' * [2 1 0; 1 2 0; 0 0 1] * x)        | true
      sum(x.^3) + max(x) - min(x)                 | true
      -prod(x.^[0.5; 0.5; 0.5])                   | false
      x(1) * x(2)                                 | false
      x' * [1 2 0; 2 1 0; 0 0 1] * x              | false
      -max(x)                                     | false
      """)
  void theNamedFormsAreKnownForPositiveVariables(String objective, boolean convex) {
    Box positive =
        new Box(Variables.plain(M), new double[M], Vectors.filled(M, Double.POSITIVE_INFINITY));
    assertThat(compiler(positive).gradient(source(objective), false).isProved()).isEqualTo(convex);
  }
}
