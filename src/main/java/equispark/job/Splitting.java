package equispark.job;

import equispark.formula.Scope;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.label.Layout;
import equispark.problem.Combine;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Which models can leave rows to the executors, as their structure shows. */
record Splitting(Section problem, Section method, Section selection, Formulas formulas) {
  private static final String BESIDE = "cannot stand beside problem.split";

  /**
   * Follows {@code problem.split}, or splits a mean of scenarios that has more kinks than the
   * driver holds.
   */
  void decide(Combine combine) {
    if (problem.has("split")) {
      for (Section keys : equilibria()) {
        BadInputException.require(
            !keys.has("scenarios"),
            keys.name("scenarios"),
            BESIDE + "; make the table a set, and take the mean over it");
      }
      Optional<BadInputException> obstacle = obstacle(combine);
      if (obstacle.isPresent()) {
        throw obstacle.get();
      }
    } else if (combine.mean() && equilibria().size() == 1 && obstacle(combine).isEmpty()) {
      Section keys = equilibria().get(0);
      if (keys.has("scenarios") && hasManyKinks(keys)) {
        formulas.sets().splitScenarios(formulas.binding(keys));
      }
    }
  }

  private List<Section> equilibria() {
    return problem.sections("equilibria");
  }

  /** In such a model every objective means its mean, and the columns are data of every formula. */
  private boolean hasManyKinks(Section keys) {
    Optional<String> kind = FormulaReader.kind(keys, FormulaReader.EQUILIBRIA);
    if (kind.isEmpty() || FormulaReader.kind(selection, FormulaReader.OBJECTIVES).isPresent()) {
      return false;
    }
    Scenarios.Binding binding = formulas.binding(keys);
    List<Object> others =
        Stream.of("variables", "constraints", "selection", "report")
            .filter(problem::has)
            .map(problem::get)
            .toList();
    return binding.opened().table().count() > Limits.KINKED_MEMBERS
        && !binding.columns().isEmpty()
        && Collections.disjoint(
            Scope.namesIn(Scenarios.texts(others), formulas.definitions()),
            binding.columns().keySet())
        && Scenarios.naming(
                keys,
                binding,
                () ->
                    new FormulaReader(formulas, binding.scope(formulas), new double[0])
                        .operator(keys, kind.get()))
            .mayHaveEpigraph();
  }

  private Optional<BadInputException> obstacle(Combine combine) {
    if (!MethodReader.isDefault(method)) {
      return Optional.of(
          problem.fault(
              "split", "serves only the default method; leave out method.name, or this key"));
    } else if (!problem.sections("maps").isEmpty()) {
      return Optional.of(problem.fault("maps", BESIDE + "; write their sets under constraints"));
    } else if (equilibria().size() > 1 && !combine.mean()) {
      return Optional.of(
          problem.fault(
              "equilibria", "must be one beside problem.split, unless combine.equilibria = mean"));
    }
    return Stream.concat(equilibria().stream(), Stream.of(selection))
        .flatMap(keys -> obstacle(keys).stream())
        .findFirst();
  }

  /** Rows need formulas, and a matrix over their variables would tie single rows together. */
  private Optional<BadInputException> obstacle(Section keys) {
    boolean shared = formulas.variables().layouts().stream().noneMatch(Layout::isOfRow);
    Stream<String> matrices = shared ? Stream.of() : Stream.of("P", "Q", "q", "B");
    Stream<String> types =
        Stream.of("type")
            .filter(key -> keys.has(key) && !(shared && keys.text(key).equalsIgnoreCase("affine")));
    return Stream.of(Stream.of("table", "bifunction", "class"), matrices, types)
        .flatMap(each -> each)
        .filter(keys::has)
        .findFirst()
        .map(
            key ->
                keys.fault(
                    key, BESIDE + "; write an operator, an objective or a game as a formula"));
  }
}
