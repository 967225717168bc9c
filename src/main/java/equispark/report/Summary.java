package equispark.report;

import equispark.guard.Text;
import equispark.job.Job;
import equispark.run.Basis;
import equispark.run.Outcome;
import equispark.run.Residuals;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * What {@code solve} prints at its end: the answer first, and then the evidence, in lines that fit
 * 80 columns.
 */
public final class Summary {
  private static final int WIDTH = 80;
  private static final int MOST_VARIABLES = 12;
  private static final int MOST_PRICES = 5;

  private final List<String> lines = new ArrayList<>();

  private Summary() {}

  public static List<String> of(Job job, Outcome outcome) {
    Summary summary = new Summary();
    summary.lines.add(
        outcome.status().key() + (outcome.message().isEmpty() ? "" : ": " + outcome.message()));
    if (outcome.hasPoint()) {
      summary.answer(job, outcome);
    }
    summary.evidence(job, outcome);
    return summary.lines;
  }

  /** A further line in the same form. */
  public static String line(String label, String text) {
    return String.format(Locale.ROOT, "  %-10s %s", label, text);
  }

  /** As many of some items as fit. */
  private void list(String label, int count, IntFunction<String> item) {
    String text = item.apply(0);
    for (int i = 1; i < count; i++) {
      String longer = text + ", " + item.apply(i);
      if (line(label, longer).length() + (i + 1 < count ? 5 : 0) > WIDTH) {
        text += ", ...";
        break;
      }
      text = longer;
    }
    lines.add(line(label, text));
  }

  private static String value(Answer.Part part, int i) {
    return (part.layout().over().isEmpty() ? "" : part.layout().entry("", i) + " ")
        + Answer.number(part.values()[i]);
  }

  private void answer(Job job, Outcome outcome) {
    Answer answer = Answer.of(job, outcome, MOST_PRICES + 1);
    int variables = job.problem().variables().names().size();
    Stream.concat(
            answer.parts().stream().limit(Math.min(variables, MOST_VARIABLES)),
            answer.parts().stream().skip(variables).limit(MOST_VARIABLES))
        .filter(part -> part.values().length > 0)
        .forEach(part -> list(part.name(), part.values().length, i -> value(part, i)));
    if (variables > MOST_VARIABLES) {
      lines.add(line("...", "and " + (variables - MOST_VARIABLES) + " more variables"));
    }
    for (int i = 0; i < answer.prices().size(); i++) {
      Answer.Price price = answer.prices().get(i);
      lines.add(
          line(
              i == 0 ? "binding" : "",
              i == MOST_PRICES
                  ? "..."
                  : price.constraint() + ", at a price of " + Answer.number(price.value())));
    }
    List<String> maps = outcome.prices().binding();
    if (!maps.isEmpty()) {
      list("held by", maps.size(), maps::get);
    }
  }

  private void evidence(Job job, Outcome outcome) {
    Residuals residuals = outcome.residuals();
    if (residuals != null && outcome.hasPoint()) {
      residuals
          .misfit()
          .ifPresent(
              misfit ->
                  lines.add(
                      line(
                          "misfit",
                          Text.number(misfit)
                              + Stream.of(residuals.ofMaps, residuals.ofEquilibria)
                                  .flatMap(kind -> kind.worstServed().stream())
                                  .findFirst()
                                  .map(
                                      worst ->
                                          "; worst served is "
                                              + worst.name()
                                              + ", by "
                                              + Text.number(worst.value()))
                                  .orElse(""))));
      Residuals.Worst worst = residuals.worst();
      lines.add(
          line(
              "residual",
              Text.number(worst.value()) + (worst.value() > 0 ? " at " + worst.name() : "")));
      outcome
          .distance()
          .ifPresent(
              distance ->
                  lines.add(line("distance", Text.number(distance) + " from the known solution")));
    }
    Basis basis = outcome.verdict().basis();
    if (basis != null) {
      lines.add(
          line(
              "basis",
              basis.key()
                  + (basis == Basis.SAMPLED
                      ? ": "
                          + outcome.verdict().sampled().names()
                          + " could be tested only at some points"
                      : "")));
    }
    lines.add(line("problem", job.size()));
    lines.add(
        line(
            "work",
            String.format(
                Locale.ROOT,
                "%s on %s: %s, %s, %.2f s",
                job.parameters().method().key(),
                outcome.engine(),
                Text.count(outcome.iterations(), "iteration", "iterations"),
                Text.count(outcome.rounds(), "round", "rounds"),
                outcome.setupSeconds() + outcome.iterateSeconds())));
  }
}
