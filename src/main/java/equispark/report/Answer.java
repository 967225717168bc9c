package equispark.report;

import equispark.formula.Output;
import equispark.formula.Variables;
import equispark.job.Job;
import equispark.label.Layout;
import equispark.linalg.Vectors;
import equispark.run.Outcome;
import equispark.run.Quantity;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A result in the model's own terms, for the console and the report.
 *
 * @param parts x by its variables, and then the reported definitions
 * @param prices of the constraints that bind: the named ones first, and then the dearest
 */
public record Answer(List<Part> parts, List<Price> prices) {
  /** A multiplier below this share of the largest is rounding. */
  private static final double NOISE = 1e-10;

  /** The parts of C that are not named constraints. */
  static final List<String> UNNAMED = List.of("A", "Aeq", "lb", "ub");

  /** One variable, definition or constraint. */
  public record Part(String name, Layout layout, double[] values) {
    static Part of(Quantity quantity) {
      return new Part(quantity.output().name(), quantity.output().layout(), quantity.values());
    }

    /** By its labels and its index. */
    public String entry(int i) {
      return layout.entry(name, i);
    }
  }

  /** What one unit more of a constraint is worth. */
  public record Price(String constraint, double value) {}

  /** With at most so many prices. */
  public static Answer of(Job job, Outcome outcome, int most) {
    Variables variables = job.problem().variables();
    List<Part> parts =
        outcome.quantities().stream()
            .filter(each -> each.output().kind() != Output.Kind.CONSTRAINT)
            .map(Part::of)
            .toList();
    Map<String, Part> named =
        pricesOf(outcome).stream().collect(Collectors.toMap(Part::name, part -> part));
    Map<String, double[]> all = outcome.prices().multipliers();
    double least = noise(outcome);
    record Row(String part, int index, double value) {}
    return new Answer(
        parts,
        all.entrySet().stream()
            .flatMap(
                part ->
                    IntStream.range(0, part.getValue().length)
                        .filter(i -> Math.abs(part.getValue()[i]) > least)
                        .mapToObj(i -> new Row(part.getKey(), i, part.getValue()[i])))
            .sorted(
                Comparator.comparing((Row row) -> UNNAMED.contains(row.part))
                    .thenComparingDouble(row -> -Math.abs(row.value)))
            .limit(most)
            .map(
                row ->
                    new Price(
                        switch (row.part) {
                          case "lb", "ub" -> row.part + " of " + variables.name(row.index);
                          case "A", "Aeq" -> row.part + "[" + row.index + "]";
                          default -> Objects.requireNonNull(named.get(row.part)).entry(row.index);
                        },
                        row.value))
            .toList());
  }

  /** The largest multiplier that may be rounding. */
  static double noise(Outcome outcome) {
    return NOISE
        * outcome.prices().multipliers().values().stream()
            .mapToDouble(Vectors::maxAbs)
            .max()
            .orElse(0);
  }

  /** The prices of each named constraint. */
  static List<Part> pricesOf(Outcome outcome) {
    return outcome.quantities(Output.Kind.CONSTRAINT).stream()
        .map(Part::of)
        .filter(
            each ->
                !UNNAMED.contains(each.name)
                    && outcome.prices().multipliers().containsKey(each.name))
        .toList();
  }

  /** Seven digits, or a whole number where they show no more. */
  public static String number(double value) {
    return String.format(Locale.ROOT, "%.7g", value + 0.0).replaceFirst("\\.0*(?=e|$)", "");
  }
}
