package equispark.engine;

import equispark.problem.Problem;

class LocalEngineTest extends EngineContract {
  @Override
  Engine engine(Problem problem, int partitions) {
    return new LocalEngine(Load.of(problem), partitions);
  }
}
