package equispark.script;

import equispark.engine.Block;
import equispark.engine.Workspace;
import equispark.formula.Program;
import equispark.formula.Program.Call;
import equispark.guard.Text;
import equispark.linalg.NumericalException;
import equispark.linalg.Vectors;
import equispark.method.paper.AffineSteps;
import equispark.problem.Equilibrium;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.Selection;
import equispark.problem.equilibrium.AffineEquilibrium;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The primitives of a script, for the member in hand. With none, f is zero and S is the identity.
 */
final class ScriptPrimitives implements Program.Primitives {
  private final Workspace workspace;
  private final @Nullable Selection selection;
  private final Program program;
  private @Nullable Block block;
  private Program.Side side = Program.Side.DRIVER;
  private int position;
  private boolean fetched;
  long proxes;

  /** The least clearance of the sets that have been met. */
  double clearance = Double.POSITIVE_INFINITY;

  ScriptPrimitives(Workspace workspace, @Nullable Selection selection, Program program) {
    this.workspace = workspace;
    this.selection = selection;
    this.program = program;
  }

  /** Turns to a member of a block. */
  void open(Block held, Program.Side kind, int place) {
    block = held;
    side = kind;
    position = place;
    fetched = false;
  }

  @Override
  public void compute(Call call, double[][] values) {
    int[] at = call.arguments();
    double[] x = values[at[0]];
    double[] out = values[call.node()];
    switch (call.primitive()) {
      case PROX -> prox(call, x, values[at[1]], values[at[2]][0], out);
      case OPERATOR -> Vectors.copy(block == null ? new double[x.length] : operator(x), out);
      case BIFUNCTION ->
          out[0] = block == null ? 0 : equilibrium().bifunction().value(x, values[at[1]]);
      case MAP -> Vectors.copy(side == Program.Side.MAPS ? image(x) : x, out);
      case SELECTION -> Vectors.copy(Objects.requireNonNull(selection).apply(x), out);
      default -> Vectors.copy(workspace.project(x), out);
    }
  }

  private Equilibrium equilibrium() {
    return Objects.requireNonNull(block).equilibria().get(position).model();
  }

  private double[] operator(double[] x) {
    return equilibrium() instanceof AffineEquilibrium affine
        ? affine.operator(x)
        : equilibrium().bifunction().gradient(x, x);
  }

  private double[] image(double[] x) {
    Mapping map = Objects.requireNonNull(block).maps().get(position).model();
    clearance = Math.min(clearance, map.clearance(x));
    return workspace.image(map, x);
  }

  private void prox(Call call, double[] w, double[] x, double rho, double[] out) {
    if (!(rho >= 0 && Double.isFinite(rho))) {
      throw new NumericalException(call.place() + ": the rho of prox is " + Text.number(rho));
    }
    Block held = block;
    if (held == null || rho == 0) {
      Vectors.copy(workspace.project(x), out);
      return;
    }
    proxes++;
    List<Member<Equilibrium>> members = held.equilibria();
    boolean common = program.isOnDriver(call.arguments()[2]);
    AffineSteps steps =
        common
            ? AffineSteps.of(held, rho, workspace)
            : AffineSteps.of(members.subList(position, position + 1), rho, workspace);
    int place = common ? position : 0;
    workspace.openAt(members, position);
    if (steps.serves(place) && !workspace.feasibleSet().isCurved()) {
      // The member itself lies elsewhere in memory, and is not touched.
      if (!fetched) {
        steps.expect(place);
      }
      fetched = true;
      steps.prox(place, w, x, workspace.solver(), out);
    } else if (equilibrium() instanceof AffineEquilibrium affine) {
      steps.prox(affine, place, w, x, workspace, out);
    } else {
      Vectors.copy(((NonlinearEquilibrium) equilibrium()).prox(w, x, rho, workspace::project), out);
    }
  }
}
