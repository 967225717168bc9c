package equispark.output;

import equispark.data.Json;
import equispark.formula.Output;
import equispark.job.Job;
import equispark.run.Disagreement;
import equispark.run.Outcome;
import equispark.run.Prices;
import equispark.run.Quantity;
import equispark.run.Residuals;
import equispark.run.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The content of result.json. Its fields are a promise to users: add to them, never rename. */
public final class ResultFields {
  static final int FORMAT = 1;

  private ResultFields() {}

  public static Map<String, Object> of(Outcome outcome, Job job, List<String> warnings) {
    Map<String, Object> fields =
        Json.object(
            "format",
            FORMAT,
            "status",
            outcome.status().key(),
            "message",
            outcome.message(),
            "method",
            job.parameters().method().key(),
            "x",
            outcome.x(),
            "iterations",
            outcome.iterations(),
            "rounds",
            outcome.rounds());
    Optional.ofNullable(outcome.verdict().basis())
        .ifPresent(basis -> fields.put("basis", basis.key()));
    Optional.ofNullable(outcome.verdict().cause())
        .ifPresent(cause -> fields.put("cause", cause.key()));
    Residuals residuals = outcome.residuals();
    if (residuals != null) {
      fields.put(
          "residual",
          Json.object(
              "equilibrium",
              residuals.equilibrium().value(),
              "equilibrium-member",
              residuals.equilibrium().name(),
              "map",
              residuals.map().value(),
              "map-member",
              residuals.map().name(),
              "constraint",
              residuals.constraint().value(),
              "constraint-member",
              residuals.constraint().name()));
    }
    if (job.problem().variables().declared()) {
      fields.put("variables", byName(outcome.quantities(Output.Kind.VARIABLE)));
    }
    fields.put("reported", byName(outcome.quantities(Output.Kind.DEFINITION)));
    fields.put(ResultTables.FOLDER, ResultTables.names(job, outcome));
    fields.values().removeAll(List.of(Map.of(), List.of()));
    if (!outcome.prices().multipliers().isEmpty()) {
      fields.put("multipliers", multipliers(outcome.prices()));
    }
    if (outcome.status() == Status.CONVERGED) {
      fields.put("binding", outcome.prices().binding());
    }
    if (residuals != null && residuals.misfit().isPresent()) {
      fields.put("misfit", residuals.misfit().getAsDouble());
      fields.put(
          "worst-served",
          Json.object(
              "equilibria", served(residuals.ofEquilibria), "maps", served(residuals.ofMaps)));
    }
    outcome.distance().ifPresent(distance -> fields.put("distance", distance));
    fields.put(
        "seconds",
        Json.object("setup", outcome.setupSeconds(), "iterate", outcome.iterateSeconds()));
    fields.put("engine", outcome.engine());
    fields.put("warnings", warnings);
    outcome.resumedAt().ifPresent(iteration -> fields.put("resumed-at", iteration));
    return fields;
  }

  /** One of size 1 is a number. */
  private static Map<String, Object> byName(List<Quantity> quantities) {
    Map<String, Object> named = new LinkedHashMap<>();
    for (Quantity each : quantities) {
      named.put(
          each.output().name(),
          each.values().length == 1 ? (Object) each.values()[0] : each.values());
    }
    return named;
  }

  /** So is that of a named constraint with one row. */
  private static Map<String, Object> multipliers(Prices prices) {
    Map<String, Object> named = new LinkedHashMap<>();
    prices
        .multipliers()
        .forEach(
            (name, values) ->
                named.put(
                    name,
                    values.length == 1 && !List.of("A", "Aeq", "lb", "ub").contains(name)
                        ? (Object) values[0]
                        : values));
    return named;
  }

  private static List<Map<String, Object>> served(Disagreement members) {
    return members.worstServed().stream()
        .map(worst -> Json.object("member", worst.name(), "distance", worst.value()))
        .toList();
  }
}
