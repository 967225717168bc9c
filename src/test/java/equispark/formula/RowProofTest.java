package equispark.formula;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.linalg.Vectors;
import equispark.testing.Draw;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the rules prove from one row of a split set must hold for all rows together. */
class RowProofTest {
  private static final int FORMULAS = 30;

  private static final List<String> OF_ROW =
      List.of("y", "y", "z", "(y + x)", "(y - z)", "(s.a * y)", "(1 + y + z)", "(y - s.a)");

  /** A formula of one or two sums, whose terms may hold a sum themselves. */
  private static String ofSums(Draw draw) {
    String inner = "mean(" + ProofTest.scalar(draw, OF_ROW, draw.whole(0, 1)) + ", s)";
    List<String> leaves = draw.chance(0.2) ? List.of("y", "(y + " + inner + ")") : OF_ROW;
    String first = "sum(" + ProofTest.scalar(draw, leaves, draw.whole(1, 2)) + ", s)";
    return ProofTest.scalar(draw, List.of(first, first, first, inner, "x"), draw.whole(1, 2));
  }

  @Property(tries = 120, seed = "1")
  void aProvedObjectiveIsConvexInAllRows(@ForAll long seed) {
    Draw draw = new Draw(seed);
    for (int trial = 0, proved = 0; trial < FORMULAS || proved == 0; trial++) {
      assertThat(trial).as("formulas without a proof").isLessThan(10 * FORMULAS);
      RowFormulas rows = new RowFormulas(draw);
      Source text = new Source("key", ofSums(draw));
      boolean maximises = draw.chance(0.5);
      if (rows.form(true).compiler().gradient(text, maximises).isProved(rows.low(), rows.high())) {
        RowFormulas.Form whole = rows.form(false);
        ProofTest.assertMonotone(
            draw, whole.box(), whole.compiler().gradient(text, maximises), maximises + text.text());
        proved++;
      }
    }
  }

  /** Tries formulas until enough have been proved, and tests those on all rows. */
  private static void assertSound(
      long seed, Function<Draw, Function<RowFormulas.Form, Formula>> maker) {
    Draw draw = new Draw(seed);
    for (int trial = 0, proved = 0; trial < FORMULAS || proved == 0; trial++) {
      assertThat(trial).as("formulas without a proof").isLessThan(10 * FORMULAS);
      RowFormulas rows = new RowFormulas(draw);
      Function<RowFormulas.Form, Formula> made = maker.apply(draw);
      Formula ofRow = made.apply(rows.form(true));
      assertThat(ofRow.isProved(rows.low(), rows.high())).isFalse();
      if (new CurvedTerms(ofRow.statement).areMonotone(rows.low(), rows.high())) {
        RowFormulas.Form whole = rows.form(false);
        ProofTest.assertMonotone(
            draw, whole.box(), made.apply(whole), "seed " + seed + ", trial " + trial);
        proved++;
      }
    }
  }

  /** One that is neither affine nor quadratic, so that no matrix has a part in the proof. */
  private static Source curved(Draw draw, List<String> leaves, String around) {
    String outer =
        ProofTest.any(
            draw,
            List.of("exp(#)", "-exp(-(#))", "-log(#)", "(#)^3", "(#)^4", "tanh(#)", "abs(#)"));
    return new Source(
        "key",
        around.replace("#", outer.replace("#", ProofTest.scalar(draw, leaves, draw.whole(0, 1)))));
  }

  @Property(tries = 60, seed = "2")
  void provedTermsOfAnOperatorAreMonotoneInAllRows(@ForAll long seed) {
    assertSound(
        seed,
        draw -> {
          Source ofY =
              curved(
                  draw,
                  List.of("y", "y", "(s.a * y)", "(y + x)", "(y + 0 * z)", "(y - 3 * mean(y, s))"),
                  ProofTest.any(draw, List.of("#", "s.a * (#)", "sum(#, s) + 0 * y")));
          Source ofX =
              curved(draw, List.of("(x + s.a)", "(s.a * x)", "(x + y)"), "mean(# + 0 * y, s)");
          return form -> form.compiler().operator(Map.of("x", ofX, "y", ofY));
        });
  }

  @Property(tries = 60, seed = "3")
  void provedTermsOfAGameAreMonotoneInAllRows(@ForAll long seed) {
    assertSound(
        seed,
        draw -> {
          Source ofRow =
              curved(
                  draw,
                  List.of("y", "(y - z)", "(s.a * y + z)", "(y + x)", "(y + sum(z, s))"),
                  ProofTest.any(draw, List.of("#", "s.a * (#)", "sum(#, s)", "-sum(#, s)")));
          Source ofX =
              curved(draw, List.of("(x + s.a)", "(s.a * x)", "y", "(x - y)"), "mean(# + 0 * y, s)");
          return form ->
              form.compiler()
                  .game(
                      List.of(
                          new FormulaCompiler.Player(
                              List.of(new Source("key", "y"), new Source("key", "z")),
                              ofRow,
                              false,
                              List.of(form.set())),
                          new FormulaCompiler.Player(List.of(new Source("key", "x")), ofX, false)));
        });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sqrt(sum(y^2, s))         | true  | false
          log(sum(y^2, s))          | false | false
          sum(y^3, s)^0.25          | false | false
          sum(sqrt(y), s)^2         | false | true
          log(sum(exp(y), s))       | true  | false
          1 / sum(1 / (1 + y), s)   | false | true
          sqrt(sum(y * z, s))       | false | false
          """)
  void aSumIsNoMultipleOfOneRow(String objective, boolean convex, boolean concave) {
    RowFormulas.Form form = new RowFormulas(new Draw(1)).form(true);
    Box positive =
        new Box(form.box().variables(), new double[3], Vectors.filled(3, Double.POSITIVE_INFINITY));
    for (boolean maximises : List.of(false, true)) {
      Statement statement =
          form.compiler().gradient(new Source("key", objective), maximises).statement;
      assertThat(Proof.holds(statement.within(positive), new double[1], new double[1]))
          .isEqualTo(maximises ? concave : convex);
    }
  }
}
