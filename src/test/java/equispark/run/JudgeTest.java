package equispark.run;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.method.Convexity;
import equispark.method.Convexity.Part;
import equispark.method.Ending;
import equispark.method.Ending.Limit.Rule;
import equispark.method.MemberCount;
import equispark.testing.Solve;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class JudgeTest {
  private static final Ending STATIONARY = new Ending.Point("", false);
  private static final Ending LOCAL = new Ending.Point("", true);
  private static final Ending CONFLICT = new Ending.Conflict("a, b cannot hold together");
  private static final Ending DISCORD = new Ending.Discord("the members disagree");
  private static final Ending RAY = new Ending.Ray("stake grows without end");
  private static final Residuals EXACT = residuals(0, 1);

  private static final Judge OF_OPERATOR = judge("equilibria = [{ operator = `x - 1` }]");
  private static final Judge OF_OBJECTIVE = judge("equilibria = [{ minimise = `x^4` }]");

  private static Judge judge(String keys) {
    return new Judge(Solve.read("dimension = 1, " + keys), StoppingRule.DEFAULT);
  }

  private static Residuals residuals(double value, double scale) {
    return new Residuals(new Residuals.Worst(value, scale, "plan"), new Residuals.Worst(0, 1, ""));
  }

  private static Convexity unproved(Part part, boolean declared) {
    return Convexity.PROVED.assuming(part, new MemberCount(1, "mine"), declared);
  }

  private static Convexity refuted(Part part) {
    return unproved(part, false).refuting(part, "mine is not convex");
  }

  @ParameterizedTest
  @EnumSource(Part.class)
  void convergedRestsOnTheWeakestGround(Part part) {
    assertThat(OF_OPERATOR.judge(STATIONARY, Convexity.PROVED, EXACT))
        .isEqualTo(new Verdict(Status.CONVERGED, "", Basis.PROVED, MemberCount.NONE, null));
    assertThat(OF_OPERATOR.judge(STATIONARY, unproved(part, true), EXACT).basis())
        .isEqualTo(Basis.DECLARED);
    Convexity both = unproved(part, true).assuming(part, new MemberCount(1, "other"), false);
    assertThat(OF_OPERATOR.judge(STATIONARY, both, EXACT))
        .isEqualTo(
            new Verdict(Status.CONVERGED, "", Basis.SAMPLED, new MemberCount(1, "other"), null));
  }

  @ParameterizedTest
  @EnumSource(Part.class)
  void anyRefutationRulesOutConverged(Part part) {
    Verdict verdict = OF_OBJECTIVE.judge(LOCAL, refuted(part), EXACT);
    assertThat(verdict.status()).isEqualTo(Status.SOLVED);
    assertThat(verdict.message()).contains("F may prefer", "mine is not convex");
    assertThat(verdict.basis()).isNull();
  }

  @Test
  void aStationaryPointSolvesAnOperatorButNoObjectiveOrGame() {
    Convexity known = refuted(Part.EQUILIBRIA);
    assertThat(OF_OPERATOR.judge(STATIONARY, known, EXACT).status()).isEqualTo(Status.SOLVED);
    Judge ofGame =
        judge(
            "selection = none, equilibria = [{ players = [{ controls = x, minimise = `x^4` }] }]");
    for (Judge judge : List.of(OF_OBJECTIVE, ofGame)) {
      assertThat(judge.judge(STATIONARY, known, EXACT).status()).isEqualTo(Status.ITERATION_LIMIT);
      assertThat(judge.judge(LOCAL, known, EXACT).status()).isEqualTo(Status.SOLVED);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "9e-9, 1, CONVERGED",
    "2e-8, 1, ITERATION_LIMIT",
    "2e-8, 3, CONVERGED",
    "NaN, 1, ITERATION_LIMIT"
  })
  void aPointMustPassTheFinalCheck(double value, double scale, Status status) {
    assertThat(OF_OPERATOR.judge(LOCAL, Convexity.PROVED, residuals(value, scale)).status())
        .isEqualTo(status);
  }

  @Test
  void aPointThatWasNotCheckedIsNoSolution() {
    assertThat(OF_OPERATOR.judge(LOCAL, Convexity.PROVED, null).status())
        .isEqualTo(Status.TIME_LIMIT);
  }

  @Test
  void aDoubtOrNoSelectionGivesSolved() {
    Verdict doubted = OF_OPERATOR.judge(new Ending.Point("why", false), Convexity.PROVED, EXACT);
    assertThat(doubted.status()).isEqualTo(Status.SOLVED);
    assertThat(doubted.message()).endsWith("why");
    assertThat(judge("selection = none").judge(LOCAL, Convexity.PROVED, EXACT))
        .isEqualTo(new Verdict(Status.SOLVED, "", null, MemberCount.NONE, null));
  }

  @ParameterizedTest
  @CsvSource({
    "CONSTRAINTS, false, false, false",
    "EQUILIBRIA,  true,  false, false",
    "MAPS,        true,  true,  false",
    "SELECTION,   true,  true,  true"
  })
  void aCertificateRestsOnThePartsThatItUses(
      Part part, boolean conflict, boolean ray, boolean discord) {
    assertCertificate(CONFLICT, Cause.CONSTRAINTS, part, conflict);
    assertCertificate(RAY, Cause.UNBOUNDED, part, ray);
    assertCertificate(DISCORD, Cause.MEMBERS, part, discord);
  }

  private static void assertCertificate(
      Ending ending, Cause cause, Part part, boolean independent) {
    Verdict sampled = OF_OPERATOR.judge(ending, unproved(part, false), null);
    assertThat(sampled.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(sampled.cause()).isEqualTo(cause);
    assertThat(sampled.basis()).isEqualTo(independent ? Basis.PROVED : Basis.SAMPLED);
    Verdict refuted = OF_OPERATOR.judge(ending, refuted(part), null);
    assertThat(refuted.status())
        .isEqualTo(independent ? Status.INFEASIBLE : Status.ITERATION_LIMIT);
    assertThat(refuted.message()).contains(ending.certificate().orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({
    "ITERATIONS, 1e-8, 0, ITERATION_LIMIT",
    "ITERATIONS, 0, 0, COMPLETED",
    "ITERATIONS, 0, 1e-3, ITERATION_LIMIT",
    "STEP, 1e-8, 1e-3, COMPLETED",
    "TIME, 0, 0, TIME_LIMIT"
  })
  void aLimitClaimsNothingHoweverSmallTheResidual(
      Rule rule, double tolerance, double step, Status status) {
    Judge judge = new Judge(OF_OPERATOR.problem(), new StoppingRule(9, tolerance, 60, step));
    assertThat(judge.judge(new Ending.Limit(rule), Convexity.PROVED, EXACT).status())
        .isEqualTo(status);
  }
}
