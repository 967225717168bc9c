package equispark.split;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.LocalEngine;
import equispark.interior.InteriorPoint;
import equispark.interior.Kkt;
import equispark.interior.KktContract;
import equispark.problem.Model;
import equispark.testing.Solve;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RowKktTest extends KktContract {
  private final List<Engine> engines = new ArrayList<>();

  @Override
  protected Kkt equations(String constraints) {
    Model model =
        Solve.model(
            VARIABLES
                + "constraints { "
                + constraints
                + " }, split = s\n"
                + "equilibria = [{ minimise = `sum((x - 3).^2) / 2 + sum(sum((y - 3).^2), s) / 2` }]");
    Engine engine = new LocalEngine(Load.of(model), 0);
    engines.add(engine);
    RowKkt kkt = new RowKkt(engine, RowSurvey.of(model, engine).plan());
    Starts.measure(kkt);
    return kkt;
  }

  @AfterEach
  void close() {
    engines.forEach(Engine::close);
  }

  @Test
  void aStepOfAnAffineModelTakesThreeRounds() {
    Kkt kkt = equations("cap = `y(1) <= x(1) - 1`");
    List<Long> rounds = new ArrayList<>();
    InteriorPoint.solve(
        kkt, false, errors -> rounds.add(engines.get(0).usage().rounds()) && rounds.size() == 3);
    assertThat(List.of(rounds.get(1) - rounds.get(0), rounds.get(2) - rounds.get(1)))
        .containsOnly(3L);
  }
}
