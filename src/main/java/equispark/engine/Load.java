package equispark.engine;

import equispark.problem.Equilibrium;
import equispark.problem.FeasibleSet;
import equispark.problem.Mapping;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.problem.Model;
import equispark.problem.Problem;
import equispark.problem.RowLevel;
import equispark.problem.Scenario;
import java.util.List;

/**
 * What an engine deals into blocks: a problem's members, or the rows of a split set.
 *
 * @param rowBytes about the heap that each row will take
 */
public record Load(
    FeasibleSet set,
    Members<Equilibrium> equilibria,
    Members<Mapping> maps,
    Members<Scenario> rows,
    long rowBytes,
    BlockLayout layout) {

  public static Load of(Problem problem) {
    return new Load(
        problem.feasibleSet(),
        problem.equilibria(),
        problem.maps(),
        none(),
        0,
        BlockLayout.of(problem));
  }

  public static Load of(Model model) {
    RowLevel rows = model.rows();
    return rows == null
        ? of(model.problem())
        : new Load(
            model.problem().feasibleSet(),
            none(),
            none(),
            rows.scenarios(),
            rows.bytes(),
            BlockLayout.of(rows));
  }

  private static <T extends MemberModel> Members<T> none() {
    return Members.of(List.of());
  }
}
