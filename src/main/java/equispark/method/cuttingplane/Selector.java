package equispark.method.cuttingplane;

import equispark.interior.Curved;
import equispark.interior.InequalitySolver;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.interior.Tangent;
import equispark.linalg.Curvature;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.SparseVector;
import equispark.linalg.Vectors;
import equispark.method.Epigraphs;
import equispark.method.Evidence;
import equispark.method.MemberCut;
import equispark.method.Multipliers;
import equispark.method.NoAnswerException;
import equispark.problem.Constraint;
import equispark.problem.Problem;
import equispark.problem.Selection;
import equispark.qp.EmptySetException;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Solves a variational inequality over a slice, some cuts, and the curved sets that the driver
 * knows in full. Cuts alone would place x on a sphere only to the square root of their rounding.
 */
final class Selector {
  /** A cut, loosened by some violation. */
  record Bound(MemberCut offer, double loosening) {
    double high() {
      return offer.cut().offset() + loosening;
    }

    double low() {
      return offer.cut().equality() ? offer.cut().offset() - loosening : Double.NEGATIVE_INFINITY;
    }
  }

  record Known(String name, Curved set) {}

  /**
   * The curved constraints of C, the curved pieces of the equilibria's kinks, and then the maps.
   */
  final List<Known> known = new ArrayList<>();

  /** Those of the maps among them. */
  final Set<DeepestCuts.Key> keys = new HashSet<>();

  final Chart chart;
  final InequalitySolver solver;

  /** Whether the last point is the only one. */
  boolean fixed;

  private final Problem problem;
  private final AffineLocation location;
  private final LeastMisfit misfit;
  private final int firstMap;
  private List<Bound> bounds = List.of();
  private double[] x;

  Selector(Problem problem, Slice slice, AffineLocation location, LeastMisfit misfit) {
    this.problem = problem;
    this.misfit = misfit;
    this.location = location;
    int m = problem.dimension();
    Chart whole = Chart.of(slice, location.units(), location.set());
    chart = whole.first(m);
    fixed = location.solution() != null && slice.isPoint(m);
    double[] own = slice.basis() == null ? problem.start() : null;
    double[] defined = own == null ? chart.start() : location.units().over(m).toNatural(own);
    solver = new InequalitySolver(chart.start(), Arrays.copyOf(defined, chart.start().length));
    x = chart.point(chart.start());
    for (Constraint constraint : fixed ? List.<Constraint>of() : problem.curved()) {
      known.add(new Known(constraint.name(), chart.inside(constraint.smooth())));
    }
    Epigraphs kinks = location.linearised() == null || fixed ? null : location.linearised().kinks();
    if (kinks != null && !kinks.beside(List.of()).stream().allMatch(Curved::isAffine)) {
      Curved rows = whole.first(kinks.dimension()).inside(kinks.beside(List.of()).get(0));
      known.add(new Known(location.members().names(), rows));
    }
    firstMap = known.size();
  }

  /** Takes a set as a whole from now on, if it is new and there is room. */
  boolean learn(DeepestCuts.Key key, String name, Curved set) {
    boolean room = !fixed && known.size() < Tolerances.MOST_CURVED;
    return room && keys.add(key) && known.add(new Known(name, chart.inside(set)));
  }

  /** The slice and some cuts, in the chart. */
  Polyhedron polyhedron(List<Bound> cuts) {
    List<SparseVector> normals = cuts.stream().map(bound -> bound.offer.cut().normal()).toList();
    SparseMatrix rows = SparseMatrix.ofRows(normals, x.length);
    return chart.and(rows, Vectors.of(cuts, Bound::low), Vectors.of(cuts, Bound::high));
  }

  /**
   * The point that F selects, or the misfit while that is sought, in the user's units.
   *
   * @param slack the distance by which the curved sets are loosened, in natural units
   * @throws NumericalException if none was found; an {@link EmptySetException} if there is none
   */
  double[] select(List<Bound> cuts, double slack) {
    if (fixed) {
      return x;
    }
    Polyhedron set = polyhedron(cuts);
    int first = chart.set().rowCount();
    IdentityHashMap<MemberCut, Integer> before = new IdentityHashMap<>();
    for (int i = 0; i < bounds.size(); i++) {
      before.put(bounds.get(i).offer, first + i);
    }
    solver.renumber(
        set.rowCount(), r -> r < first ? r : before.getOrDefault(cuts.get(r - first).offer, -1));
    bounds = cuts;
    List<Curved> curved = known.stream().map(Known::set).toList();
    Subproblem.Affine affine =
        operator -> solver.solve(chart.inside(operator), set, curved, slack).map(this::moveTo);
    Selection f = problem.selection();
    if (misfit.isSought()) {
      iterate(misfit::at, affine, here -> {});
    } else if (f instanceof Selection.General) {
      iterate(f::at, affine, Selector::requireDefinite);
    } else if (affine.solve(f.at(new double[x.length])).isEmpty()) {
      throw new NumericalException("F seems to select no point");
    }
    return x;
  }

  private double[] moveTo(InequalitySolver.Answer answer) {
    x = chart.point(answer.x());
    return x;
  }

  /** Newton's method, from the nearest point to the last answer. */
  private void iterate(
      Function<double[], Linearisation> operator,
      Subproblem.Affine affine,
      Consumer<Linearisation> test) {
    double[] inside = Objects.requireNonNullElse(problem.start(), x);
    double[] from = solver.answer().isPresent() ? x : inside;
    double[] nearest = affine.solve(Linearisation.projecting(from)).orElseThrow();
    Polyhedron set = problem.set();
    Newton newton = new Newton(operator, affine, set, Newton.offBounds(set, nearest));
    if (!newton.linearisation().isFinite()) {
      double[] start = Vectors.towards(newton.x(), Tolerances.OFF_BOUNDARY, inside);
      newton = new Newton(operator, affine, set, Newton.offBounds(set, start));
    }
    newton.finish(test);
  }

  private static void requireDefinite(Linearisation f) {
    if (!Curvature.isDefinite(f.jacobian(), Differences.NOISE)) {
      throw NoAnswerException.unselected(
          "the selection F is not strongly monotone, so it selects no one point");
    }
  }

  /** The force with which a cut resisted in the last solve, per unit of its violation. */
  double force(int cut) {
    int row = chart.set().rowCount() + cut;
    InequalitySolver.Answer last = solver.answer().orElse(null);
    return fixed || last == null || !last.solution().pressed().get(row)
        ? 0
        : Math.abs(last.solution().multipliers()[row]) / last.linearised().set().length(row);
  }

  /** For the last selected point. */
  Evidence evidence() {
    List<double[]> curved = Multipliers.of(solver, problem.curved());
    Multipliers ofF = new Multipliers(location.given(multipliers(false)), curved);
    boolean selects = problem.equilibria().count() == 0 && !problem.isFitted();
    return new Evidence(
        Evidence.NONE.point(), selects ? ofF : location.multipliers(problem), binding());
  }

  /** The multipliers with which C's own polyhedron has resisted, in natural units. */
  double[] pressed() {
    return Multipliers.within(problem.set(), location.set(), multipliers(true));
  }

  /** The maps that resisted, strongest first. */
  private List<String> binding() {
    Map<String, Double> forces = new LinkedHashMap<>();
    for (int i : Vectors.where(bounds.size(), i -> bounds.get(i).offer.ofMap())) {
      forces.merge(bounds.get(i).offer.member(), force(i), Double::sum);
    }
    for (Tangent tangent : solver.tangents()) {
      if (tangent.owner() >= firstMap && !fixed) {
        forces.merge(known.get(tangent.owner()).name, tangent.force(), Double::sum);
      }
    }
    return forces.entrySet().stream()
        .filter(each -> each.getValue() > 0)
        .sorted(Comparator.comparingDouble(each -> -each.getValue()))
        .limit(Tolerances.MOST_BINDING)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Those of the located set in the last solve; all of them, or only those that are pressed. */
  private double[] multipliers(boolean pressed) {
    double[] multipliers = new double[location.set().rowCount() + location.set().dimension()];
    InequalitySolver.Answer last = solver.answer().orElse(null);
    for (int c = 0; last != null && c < last.solution().multipliers().length; c++) {
      int source = chart.source(c, last.linearised().set());
      if (source >= 0 && (!pressed || last.solution().pressed().get(c))) {
        multipliers[source] = last.solution().multipliers()[c];
      }
    }
    return multipliers;
  }
}
