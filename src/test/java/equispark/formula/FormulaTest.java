package equispark.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.guard.BadInputException;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.testing.Draw;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
  private static FormulaCompiler compiler(int m) {
    return new FormulaCompiler(
        new Scope(
            Variables.plain(m),
            Map.of("cost", new DenseMatrix(3, 1, new double[] {1, 2, 3})),
            Map.of(
                "loop",
                new Source("define.loop", "1 + back"),
                "back",
                new Source("define.back", "loop"),
                "twice",
                new Source("define.twice", "2 * x")),
            Map.of(),
            Catalog.NONE,
            text -> {}),
        Box.of(Variables.plain(m)));
  }

  private static Source source(String text) {
    return new Source("key", text);
  }

  private static void assertDerivative(
      Linearisation exact, UnaryOperator<double[]> function, double[] x, String text) {
    double[] slopes = Differences.at(p -> function.apply(p).clone(), x).jacobian().dense().data();
    assertThat(exact.jacobian().dense().data())
        .as(text)
        .containsExactly(slopes, within(1e-5 * Vectors.size(slopes) * Vectors.size(exact.value())));
  }

  @Test
  void aFormulaIsFreedWhileTheThreadThatEvaluatedItLives() {
    WeakReference<Evaluator> used = new WeakReference<>(evaluated());
    for (int turn = 0; turn < 10 && used.get() != null; turn++) {
      System.gc();
    }
    assertThat(used.get()).isNull();
  }

  private static Evaluator evaluated() {
    Formula formula = compiler(1).value(source("x^2"));
    Evaluator own = formula.evaluator();
    assertThat(own.value(new double[] {3})).containsExactly(9);
    assertThat(CompletableFuture.supplyAsync(formula::evaluator).join()).isNotSameAs(own);
    assertThat(formula.evaluator()).isSameAs(own);
    return own;
  }

  @Property(tries = 600, seed = "1")
  void valuesAgreeWithPlainArithmeticAndDerivativesWithDifferences(@ForAll long seed) {
    Draw draw = new Draw(seed);
    RandomFormula random =
        RandomFormula.of(draw, draw.whole(1, 3), draw.whole(1, 3), draw.whole(0, 4));
    double[] x = draw.vector(RandomFormula.M);
    FormulaCompiler compiler = compiler(x.length);
    Evaluator formula = compiler.value(source(random.text())).evaluator();
    Evaluator total = compiler.value(source("sum(sum(sin(" + random.text() + ")))")).evaluator();
    Evaluator gradient =
        compiler.gradient(source("sum(sum(sin(" + random.text() + ")))"), false).evaluator();
    double[] expected = random.value().apply(x).data();

    assertThat(formula.value(x))
        .as(random.text())
        .containsExactly(expected, within(1e-12 * Vectors.size(expected)));
    assertDerivative(formula.at(x), formula::value, x, random.text());
    assertThat(gradient.value(x))
        .as(random.text())
        .containsExactly(
            total.at(x).jacobian().dense().data(), within(1e-11 * Vectors.size(gradient.value(x))));
    assertDerivative(gradient.at(x), gradient::value, x, random.text());
  }

  @Property(tries = 3000, seed = "2")
  void mangledTextGivesAValueOrOneMessage(@ForAll long seed) {
    Draw draw = new Draw(seed);
    StringBuilder text =
        new StringBuilder(
            RandomFormula.of(draw, draw.whole(1, 3), draw.whole(1, 3), draw.whole(0, 3)).text());
    List<String> pieces =
        List.of(
            "(", ")", "[", "]", "[]", ",", ";", ":", "'", " ", "\n", "end", "0", "1e9", "-", ".",
            "^", "x", "loop", "ones", "1:0", "inf", "<=", "%", "");
    for (int slips = draw.whole(1, 3); slips > 0; slips--) {
      int at = draw.whole(0, text.length());
      text.replace(
          at,
          Math.min(text.length(), at + draw.whole(0, 2)),
          pieces.get(draw.whole(0, pieces.size() - 1)));
    }
    try {
      Formula formula = compiler(RandomFormula.M).value(source(text.toString()));
      assertThat(formula.evaluator().at(draw.vector(RandomFormula.M)).value())
          .hasSize(formula.length());
    } catch (BadInputException e) {
      assertThat(e.getMessage()).matches("(key|define\\.\\w+): [^\\n]{5,500}");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "[-2^2, 2^3^2, 2^-1, 1 - 2 - 3 / 4 * 2]|-4 64 0.5 -2.5",
        "[1 -2, 1 - 2, 1 -  2, x(1) (2)]|1 -2 -1 -1 10 2",
        "([cost' cost']')(end - 1)|2",
        "5.^[1 2]|5 25",
        "cost' * twice|280",
        "0:0.1:0.3|0 0.1 0.2 0.3",
        "max([1 5; 7 2], [], 2)|5 7",
        "[norm(-cost, 1), norm(-cost, inf)]|6 3",
        "[1 1; 0 1]^3|1 0 3 1",
        "[[], sum(x(2:1)); ]|0",
        "(2 * eye(200) - eye(200)')(7, 6:7)|0 1"
      })
  void hasTheValuesOfMatlab(String text, String values) {

    assertThat(compiler(3).value(source(text)).evaluator().value(new double[] {10, 20, 30}))
        .containsExactly(
            Arrays.stream(values.split(" ")).mapToDouble(Double::parseDouble).toArray(),
            within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "2 * x - costs|at character 9, \"costs\": costs is not known; did you mean cost?",
        "x + [1; 2]|they are 3 x 1 and 2 x 1",
        "x + x'|joins a row and a column",
        "x - x(0)|\"x(0)\": has the index 0",
        "x - x[0]|as in x(1)",
        "x * x|write .*",
        "1 / x|write ./",
        "x^2|write .^",
        "x**2|write ^",
        "exp(x - cost|never closed; add a )",
        "2x|a product needs its *",
        "x(x)|must not depend on a variable",
        "x + loop|define.loop: is defined by itself, through loop, back",
        "sum(x)|it needs an entry for each of the 3",
        "x * sqrt(-1)|\"sqrt(-1)\": is not a real number",
        "ones(1e5, 1e5) * x|beyond the limit"
      })
  void aSlipGetsItsPlaceAndItsFix(String text, String words) {
    assertThatThrownBy(() -> compiler(3).operator(source(text)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void depthAndLengthHaveLimitsButALongSumHasNone() {
    assertThatThrownBy(
            () -> compiler(1).operator(source("(".repeat(5000) + "x" + ")".repeat(5000))))
        .hasMessageContaining("limit");
    assertThatThrownBy(() -> compiler(1).operator(source("x+".repeat(60_000) + "x")))
        .hasMessageContaining("limit");
    assertThat(
            compiler(1)
                .gradient(source("x^2+".repeat(20_000) + "x"), false)
                .evaluator()
                .value(new double[] {1}))
        .containsExactly(40_001);
  }

  @Test
  void theGradientOfAQuadraticIsAffineAndThatOfALogarithmKeepsItsDomain() {
    Evaluator barrier = compiler(3).gradient(source("-sum(log(x))"), false).evaluator();
    barrier.value(new double[] {1, -2, 3});

    assertThat(
            compiler(3).gradient(source("sum((x - cost).^2) + x' * twice / 4"), false).isAffine())
        .isTrue();
    assertThat(barrier.isDefined()).isFalse();
    assertThat(barrier.fault()).isEqualTo("log(x) is not defined at x(2) = -2");
  }

  @Test
  void valuesAllocateNothing() {
    Evaluator formula =
        compiler(3).gradient(source("norm(x) * sum(exp(x) ./ cost)"), false).evaluator();
    com.sun.management.ThreadMXBean thread =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    double[] x = {1, 2, 3};
    formula.value(x);
    long before = thread.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 10_000; i++) {
      formula.value(x);
    }

    assertThat(thread.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
  }
}
