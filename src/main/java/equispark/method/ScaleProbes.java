package equispark.method;

import equispark.engine.Workspace;
import equispark.linalg.Vectors;
import equispark.method.MemberSurvey.Trait;
import equispark.problem.NonlinearEquilibrium;
import equispark.problem.Problem;
import equispark.problem.equilibrium.OperatorEquilibrium;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A point of C and a few others around it, towards which members measure their own scale. They
 * depend on the point alone, so a repeated task measures the same.
 *
 * <p>A scale that is too large makes a residual look small. So probes stay off the boundary, where
 * a model may be singular, and a slope is measured at two distances: the far one is too steep where
 * a model soars, and the near one beside a singularity.
 */
public record ScaleProbes(double[] centre, List<double[]> far, List<double[]> near)
    implements Serializable {
  private static final int PAIRS = 2;

  /** The distances of the probes, relative to 1 + ‖x‖. */
  private static final double FAR = 1e-2;

  private static final double NEAR = 1e-5;

  /** Probes nearer than this are drawn in no further. */
  private static final double NEAREST = 1e-10;

  /** A probe that C has cut to less than this share of the longest lies along its boundary. */
  private static final double STUNTED = 0.1;

  /** One that C has cut to less than this share of its reach is the centre again. */
  private static final double COLLAPSED = 1e-6;

  /** The far slope counts as at most this many times the near one. */
  private static final double SOARING = 10;

  /** Formulas are asked anywhere within the bounds, which spares the projections on a large C. */
  public static ScaleProbes at(double[] x, Method.Context context) {
    Problem problem = context.problem();
    UnaryOperator<double[]> projection =
        context.has(Trait.CLASS) ? problem.feasibleSet().projector() : problem.set()::clamp;
    double[] centre = projection.apply(x);
    double reach = 2 * FAR * Vectors.size(centre);
    Random random = new Random(1);
    List<double[]> moves = new ArrayList<>();
    for (int pair = 0; pair < PAIRS; pair++) {
      double[] way = Vectors.withLength(reach, random.doubles(x.length, -1, 1).toArray());
      for (int sign = -1; sign <= 1; sign += 2) {
        moves.add(Vectors.minus(projection.apply(Vectors.plus(centre, sign, way)), centre));
      }
    }
    double longest = Vectors.maxAbs(Vectors.of(moves, Vectors::norm));
    moves.removeIf(move -> Vectors.norm(move) <= Math.max(STUNTED * longest, COLLAPSED * reach));
    List<double[]> far = moves.stream().map(move -> Vectors.plus(centre, 0.5, move)).toList();
    return new ScaleProbes(centre, far, nearer(centre, far));
  }

  private static List<double[]> nearer(double[] centre, List<double[]> probes) {
    return probes.stream().map(probe -> Vectors.towards(centre, NEAR / FAR, probe)).toList();
  }

  /** The centre, and then all the others. */
  public List<double[]> points() {
    return Stream.of(List.of(centre), far, near).flatMap(List::stream).toList();
  }

  /**
   * The step that suits a member here, whatever its units. The probes are drawn in for an operator
   * that has no value at any far one, as where a variable in small units stands in an exponent.
   */
  public double rho(NonlinearEquilibrium member, Workspace workspace) {
    if (member instanceof OperatorEquilibrium operator
        && !far.isEmpty()
        && far.stream().noneMatch(probe -> operator.ifDefined(probe).isPresent())
        && Vectors.distance(near.get(0), centre) >= NEAREST * Vectors.size(centre)) {
      return new ScaleProbes(centre, near, nearer(centre, near)).rho(member, workspace);
    }
    double distant = member.scale(centre, far, workspace::project);
    double scale = Math.min(distant, SOARING * member.scale(centre, near, workspace::project));
    return scale > Double.MIN_NORMAL ? 1 / Math.min(scale, Double.MAX_VALUE) : 1;
  }
}
