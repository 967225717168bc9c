package equispark.report;

import equispark.guard.Text;
import equispark.job.Job;
import equispark.linalg.Vectors;
import equispark.run.Outcome;
import equispark.run.Residuals;
import equispark.run.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** report.html of one solve: the answer, what holds it in place, and then the evidence. */
public final class AnswerPage {
  /** A longer variable is plotted, and not listed. */
  private static final int MOST_LISTED = 30;

  private static final int MOST_ROWS = 200;
  private static final int MOST_PRICES = 10;
  private static final int MOST_PLOTS = 8;

  /**
   * A longer variable is plotted by the least and the greatest entry of each of so many stretches.
   */
  private static final int STRETCHES = 500;

  private AnswerPage() {}

  /** The whole page. */
  public static String html(
      Job job, Outcome outcome, List<String> warnings, Trace trace, Route route) {
    Row row = Row.of("", Map.of(), 1, job.parameters().method(), outcome, trace);
    StringBuilder body =
        new StringBuilder(
            Html.element(
                "p",
                outcome.status().exitCode() == 0 ? "status" : "status alert",
                outcome.status().key() + ": " + meaning(outcome)));
    warnings.forEach(text -> body.append(Html.element("p", "alert", "Warning: " + text)));
    List<String> pictures = new ArrayList<>();
    if (job.model().rows() == null) {
      Plane.svg(job.problem(), outcome, route).ifPresent(pictures::add);
    }
    if (outcome.hasPoint()) {
      Answer answer = Answer.of(job, outcome, MOST_PRICES + 1);
      body.append(
              Html.element(
                  "h2",
                  "",
                  outcome.status().exitCode() == 0
                      ? "Answer"
                      : "The point reached, which is not an answer"))
          .append(Html.side(List.of(values(answer), binding(answer, outcome), served(outcome))));
      answer.parts().stream()
          .filter(part -> part.values().length > MOST_LISTED && !Charts.shows(part))
          .limit(MOST_PLOTS)
          .forEach(part -> pictures.add(plot(part).drawable().svg()));
      Stream.concat(
              answer.parts().stream(),
              Answer.pricesOf(outcome).stream()
                  .filter(part -> Vectors.maxAbs(part.values()) > Answer.noise(outcome))
                  .map(
                      part ->
                          new Answer.Part("price of " + part.name(), part.layout(), part.values())))
          .filter(Charts::shows)
          .limit(2 * MOST_PLOTS)
          .forEach(part -> pictures.add(Charts.svg(part)));
    }
    body.append(Html.plots(pictures))
        .append(Html.element("h2", "", "Evidence"))
        .append(Html.side(List.of(residuals(job, outcome), work(job, outcome))));
    job.skips().forEach(text -> body.append(Html.element("p", "note", text)));
    body.append(
        Html.plots(
            Figures.convergence(List.of(row)).stream()
                .map(Plot::drawable)
                .filter(plot -> !plot.series().isEmpty())
                .map(Plot::svg)
                .toList()));
    return Html.page(
        job.label(), body.append(Html.element("p", "note", row.provenance())).toString());
  }

  private static String meaning(Outcome outcome) {
    return !outcome.message().isEmpty()
        ? outcome.message()
        : outcome.status() == Status.CONVERGED
            ? "x solves every member, and is the solution that the selection prefers"
            : "the iterations were run, with no test of the result";
  }

  private static String values(Answer answer) {
    List<List<String>> rows =
        answer.parts().stream()
            .flatMap(
                part -> {
                  DoubleSummaryStatistics range = Arrays.stream(part.values()).summaryStatistics();
                  return part.values().length > MOST_LISTED
                      ? Stream.of(
                          List.of(
                              part.name(),
                              Text.count(range.getCount(), "entry", "entries")
                                  + " from "
                                  + Answer.number(range.getMin())
                                  + " to "
                                  + Answer.number(range.getMax())))
                      : IntStream.range(0, part.values().length)
                          .mapToObj(i -> List.of(part.entry(i), Answer.number(part.values()[i])));
                })
            .limit(MOST_ROWS + 1)
            .toList();
    return Html.table(List.of("variable", "value"), cut(rows, MOST_ROWS));
  }

  private static List<List<String>> cut(List<List<String>> rows, int most) {
    return rows.size() <= most
        ? rows
        : Stream.concat(rows.stream().limit(most), Stream.of(List.of("more in result.json", "")))
            .toList();
  }

  private static String binding(Answer answer, Outcome outcome) {
    List<List<String>> prices =
        answer.prices().stream()
            .map(price -> List.of(price.constraint(), Answer.number(price.value())))
            .toList();
    List<List<String>> maps =
        outcome.prices().binding().stream().map(name -> List.of(name, "a map")).toList();
    return prices.isEmpty() && maps.isEmpty()
        ? ""
        : Html.table(
            List.of("binding", "price"),
            Stream.concat(cut(prices, MOST_PRICES).stream(), cut(maps, MOST_PRICES).stream())
                .toList());
  }

  private static String served(Outcome outcome) {
    Residuals residuals = outcome.residuals();
    return residuals == null || residuals.misfit().isEmpty()
        ? ""
        : Html.table(
            List.of("worst served", "distance"),
            Stream.concat(
                    Stream.of(residuals.ofEquilibria, residuals.ofMaps)
                        .flatMap(kind -> kind.worstServed().stream())
                        .map(worst -> List.of(worst.name(), Text.number(worst.value()))),
                    Stream.of(
                        List.of(
                            "the misfit of all", Text.number(residuals.misfit().getAsDouble()))))
                .toList());
  }

  private static Plot plot(Answer.Part part) {
    double[] values = part.values();
    int stretch = (values.length + STRETCHES - 1) / STRETCHES;
    Comparator<Integer> byValue = Comparator.comparingDouble(i -> values[i]);
    List<Plot.Point> points =
        IntStream.iterate(0, from -> from < values.length, from -> from + stretch)
            .boxed()
            .flatMap(
                from -> {
                  List<Integer> some =
                      IntStream.range(from, Math.min(values.length, from + stretch))
                          .boxed()
                          .toList();
                  return Stream.of(Collections.min(some, byValue), Collections.max(some, byValue))
                      .distinct()
                      .sorted();
                })
            .map(i -> new Plot.Point(i + 1, values[i]))
            .toList();
    return new Plot(
        part.name(),
        "entry",
        false,
        "value",
        false,
        List.of(
            new Plot.Series(
                stretch > 1
                    ? "the least and the greatest of every " + stretch + " entries"
                    : part.name(),
                points,
                false)));
  }

  private static String residuals(Job job, Outcome outcome) {
    Residuals residuals = outcome.residuals();
    if (residuals == null) {
      return "";
    }
    List<List<String>> rows = new ArrayList<>();
    Stream.of(residuals.equilibrium(), residuals.map(), residuals.constraint())
        .filter(worst -> !worst.name().isEmpty())
        .forEach(
            worst ->
                rows.add(
                    List.of("worst of its kind: " + worst.name(), Text.number(worst.value()))));
    rows.add(
        List.of(
            "allowed by stop.tolerance",
            Text.number(residuals.worst().allowed(job.stop().tolerance()))));
    outcome
        .distance()
        .ifPresent(distance -> rows.add(List.of("from the known solution", Text.number(distance))));
    return Html.table(List.of("residual", "distance"), rows);
  }

  private static String work(Job job, Outcome outcome) {
    return Html.table(
        List.of("run", ""),
        List.of(
            List.of("problem", job.size()),
            List.of("method", job.parameters().method().key() + " on " + outcome.engine()),
            List.of(
                "work",
                Text.count(outcome.iterations(), "iteration", "iterations")
                    + ", "
                    + Text.count(outcome.rounds(), "round", "rounds")),
            List.of(
                "time",
                Text.number(outcome.setupSeconds())
                    + " s set-up, "
                    + Text.number(outcome.iterateSeconds())
                    + " s iterating")));
  }
}
