package equispark.method;

import equispark.engine.Block;
import equispark.formula.Formula;
import equispark.problem.Compiled;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.map.FormulaRegion;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/** Tells which of a block's formulas the rules prove monotone or convex. */
final class Proofs {
  /**
   * Up to so many scenarios are tried one by one, if the ranges of their columns do not suffice.
   */
  private static final int FEW = 16;

  private final IdentityHashMap<Formula, List<double[]>> scenarios = new IdentityHashMap<>();
  private final IdentityHashMap<Formula, Boolean> proved = new IdentityHashMap<>();

  Proofs(Block block) {
    block.equilibria().forEach(member -> member.model().formula().ifPresent(this::add));
    for (Member<Mapping> member : block.maps()) {
      if (member.model() instanceof FormulaRegion region) {
        add(region.constraint().excess());
      }
    }
  }

  private void add(Compiled compiled) {
    scenarios
        .computeIfAbsent(compiled.formula(), formula -> new ArrayList<>())
        .add(compiled.scenario());
  }

  boolean holds(Compiled compiled) {
    Formula formula = compiled.formula();
    return formula.isProved()
        || (compiled.scenario().length > 0 && proved.computeIfAbsent(formula, this::prove));
  }

  private boolean prove(Formula formula) {
    List<double[]> all = Objects.requireNonNull(scenarios.get(formula));
    double[] low = all.get(0).clone();
    double[] high = low.clone();
    for (double[] scenario : all) {
      for (int i = 0; i < low.length; i++) {
        low[i] = Math.min(low[i], scenario[i]);
        high[i] = Math.max(high[i], scenario[i]);
      }
    }
    boolean few = all.size() <= FEW;
    return formula.isProved(low, high)
        || (few && all.stream().allMatch(one -> formula.isProved(one, one)));
  }
}
