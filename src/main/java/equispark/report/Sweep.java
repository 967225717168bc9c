package equispark.report;

import equispark.job.Job;
import equispark.run.Outcome;
import equispark.run.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How a model's answer moves with the numbers that a study varies. */
public final class Sweep {
  private static final String VARIABLES = "variables.";
  private static final String REPORTED = "reported.";
  private static final String PRICES = "multipliers.";

  /**
   * Variables become columns, in their order, as long as their entries come to no more than this.
   */
  private static final int MOST_COLUMNS = 48;

  private static final int MOST_PLOTS = 12;

  private Sweep() {}

  /**
   * A run's short definitions and variables, and the prices of its named constraints, as fields of
   * its row.
   */
  public static Map<String, Object> fields(Job job, Outcome outcome) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (outcome.hasPoint()) {
      List<Answer.Part> parts = Answer.of(job, outcome, 0).parts();
      int variables = job.problem().variables().names().size();
      parts.stream().skip(variables).forEach(part -> put(fields, REPORTED, part));
      parts.stream().limit(variables).forEach(part -> put(fields, VARIABLES, part));
      Answer.pricesOf(outcome).forEach(part -> put(fields, PRICES, part));
    }
    return fields;
  }

  private static void put(Map<String, Object> fields, String kind, Answer.Part part) {
    if (fields.size() + part.values().length <= MOST_COLUMNS) {
      IntStream.range(0, part.values().length)
          .forEach(i -> fields.put(kind + part.entry(i), part.values()[i]));
    }
  }

  static List<String> columns(List<Row> rows) {
    return rows.stream()
        .flatMap(row -> row.fields().keySet().stream())
        .filter(name -> Stream.of(REPORTED, VARIABLES, PRICES).anyMatch(name::startsWith))
        .distinct()
        .toList();
  }

  static String label(String column) {
    return (column.startsWith(PRICES) ? "price of " : "")
        + column.substring(column.indexOf('.') + 1);
  }

  /**
   * For each varied number of the problem, a plot of each vector, one of all single variables, and
   * one of all single prices. Only runs that found a solution count.
   */
  static List<Plot> plots(List<Row> rows) {
    List<Row> solved =
        rows.stream()
            .filter(
                row ->
                    List.of(Status.CONVERGED.key(), Status.SOLVED.key())
                        .contains(row.text("status")))
            .toList();
    Map<String, List<String>> groups =
        columns(solved).stream()
            .collect(
                Collectors.groupingBy(
                    column ->
                        column.endsWith(")") || column.endsWith("]") || column.startsWith(REPORTED)
                            ? label(column).replaceFirst("(?s)(\\[.*])?(\\(\\d+\\))?$", "")
                            : column.startsWith(PRICES) ? "Prices" : "Variables",
                    LinkedHashMap::new,
                    Collectors.toList()));
    return rows.get(0).keys().keySet().stream()
        .filter(key -> key.startsWith("problem."))
        .flatMap(
            key ->
                groups.entrySet().stream()
                    .map(
                        group ->
                            new Plot(
                                group.getKey() + " against " + Row.shortName(key),
                                Row.shortName(key),
                                false,
                                group.getKey().equals("Prices") ? "price" : "value",
                                false,
                                group.getValue().stream()
                                    .flatMap(
                                        column ->
                                            Figures.lines(
                                                solved.stream()
                                                    .filter(row -> !Double.isNaN(row.number(key)))
                                                    .toList(),
                                                row ->
                                                    (label(column)
                                                            + ", "
                                                            + row.label(
                                                                other -> !other.equals(key)))
                                                        .replaceFirst(", $", ""),
                                                row -> row.number(key),
                                                row -> row.number(column))
                                                .stream())
                                    .toList())))
        .filter(plot -> !plot.series().isEmpty())
        .limit(MOST_PLOTS)
        .toList();
  }
}
