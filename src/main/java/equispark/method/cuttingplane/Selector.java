package equispark.method.cuttingplane;

import equispark.guard.Pulse;
import equispark.interior.Conflict;
import equispark.interior.Curved;
import equispark.interior.CurvedVi;
import equispark.interior.Newton;
import equispark.interior.Subproblem;
import equispark.linalg.Curvature;
import equispark.linalg.Differences;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.method.Epigraphs;
import equispark.method.MemberCut;
import equispark.method.Multipliers;
import equispark.method.NoAnswerException;
import equispark.problem.Constraint;
import equispark.problem.Cut;
import equispark.problem.Problem;
import equispark.problem.Selection;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a variational inequality over a slice, some cuts, and the curved sets that the driver
 * knows in full. Cuts alone would place x on a sphere only to the square root of their rounding.
 */
final class Selector {
  /** A cut, loosened by some violation. */
  record Bound(MemberCut offer, double loosening) {}

  /**
   * What has no common point on the slice.
   *
   * @param cuts the positions of those that take part
   */
  record Clash(double loosening, int[] cuts, List<String> members, List<String> constraints) {}

  private record Known(String name, Curved set) {}

  private final Problem problem;
  private final Polyhedron own;
  private final Chart chart;
  private final CurvedVi solver;

  /**
   * The curved constraints of C, the curved pieces of the equilibria's kinks, and then the maps.
   */
  private final List<Known> known = new ArrayList<>();

  private final int firstMap;

  private final Set<Object> keys = new HashSet<>();
  private List<Bound> bounds = List.of();

  private double[] x;
  private boolean fixed;

  Selector(Problem problem, Slice slice, AffineLocation location) {
    this.problem = problem;
    own = location.set();
    int m = problem.dimension();
    Chart whole = Chart.of(slice, location.units(), own);
    chart = whole.first(m);
    fixed = location.solution() != null && slice.isPoint(m);
    solver =
        new CurvedVi(
            chart.start(),
            problem.start() == null || slice.basis() != null
                ? chart.start()
                : Arrays.copyOf(
                    location.units().over(m).toNatural(problem.start()), chart.start().length));
    x = chart.point(chart.start());
    for (Constraint constraint : fixed ? List.<Constraint>of() : problem.curved()) {
      known.add(new Known(constraint.name(), chart.inside(constraint.smooth())));
    }
    Epigraphs kinks = location.bends() == null || fixed ? null : location.bends().kinks();
    if (kinks != null) {
      kinks.beside(List.of()).stream()
          .filter(rows -> !rows.isAffine())
          .forEach(
              rows ->
                  known.add(
                      new Known(
                          location.members().names(),
                          whole.first(kinks.dimension()).inside(rows))));
    }
    firstMap = known.size();
  }

  /** From now on the last point is the only one. */
  void fix() {
    fixed = true;
  }

  boolean isFixed() {
    return fixed;
  }

  /** Takes a set as a whole from now on, if it is new and there is room. */
  boolean learn(Object key, String name, Curved set) {
    boolean taken = !fixed && known.size() < Tolerances.MOST_CURVED && keys.add(key);
    if (taken) {
      known.add(new Known(name, chart.inside(set)));
    }
    return taken;
  }

  boolean knows(Object key) {
    return keys.contains(key);
  }

  boolean hasCurved() {
    return !known.isEmpty();
  }

  /**
   * The point that an operator selects, in the user's units.
   *
   * @param other in place of F; it need only be monotone
   * @param slack the distance by which the curved sets are loosened, in natural units
   * @throws NumericalException if none was found; an {@link EmptySetException} if there is none
   */
  double[] select(
      @Nullable Function<double[], Linearisation> other, List<Bound> cuts, double slack) {
    if (fixed) {
      return x;
    }
    Polyhedron set = polyhedron(cuts);
    int first = chart.set().rowCount();
    IdentityHashMap<MemberCut, Integer> before = new IdentityHashMap<>();
    for (int i = 0; i < bounds.size(); i++) {
      before.put(bounds.get(i).offer(), first + i);
    }
    solver.renumber(
        set.rowCount(), r -> r < first ? r : before.getOrDefault(cuts.get(r - first).offer(), -1));
    bounds = cuts;
    Subproblem.Affine affine =
        operator ->
            solver
                .solve(chart.inside(operator), set, known.stream().map(Known::set).toList(), slack)
                .map(
                    found -> {
                      x = chart.point(found.x());
                      return x;
                    });
    Selection f = problem.selection();
    if (other != null || f instanceof Selection.General) {
      iterate(other == null ? f::at : other, affine, other == null);
    } else if (affine.solve(f.at(new double[x.length])).isEmpty()) {
      throw new NumericalException("F seems to select no point");
    }
    return x;
  }

  /** Newton's method, from the nearest point to the last answer. */
  private void iterate(
      Function<double[], Linearisation> operator, Subproblem.Affine affine, boolean strong) {
    double[] inside = Objects.requireNonNullElse(problem.start(), x);
    double[] nearest =
        affine
            .solve(
                new Linearisation(
                    Vectors.times(-1, solver.answer().isPresent() ? x : inside),
                    SparseMatrix.identity(x.length)))
            .orElseThrow();
    Polyhedron set = problem.set();
    Newton newton = new Newton(operator, affine, set, Newton.offBounds(set, nearest));
    if (!newton.linearisation().isFinite()) {
      double[] start = Vectors.towards(newton.x(), Tolerances.OFF_BOUNDARY, inside);
      newton = new Newton(operator, affine, set, Newton.offBounds(set, start));
    }
    newton.finish(
        here -> {
          if (strong && !Curvature.isDefinite(here.jacobian(), Differences.NOISE)) {
            throw NoAnswerException.unselected(
                "the selection F is not strongly monotone, so it selects no one point");
          }
        });
  }

  /** The force with which a cut resisted in the last solve, per unit of its violation. */
  double force(int cut) {
    int row = chart.set().rowCount() + cut;
    return fixed
            || !solver.answer().isPresent()
            || !solver.answer().orElseThrow().solution().pressed().get(row)
        ? 0
        : Math.abs(solver.answer().orElseThrow().solution().multipliers()[row])
            / solver.answer().orElseThrow().linearised().set().length(row);
  }

  /** The maps that resisted, strongest first. */
  List<String> binding() {
    Map<String, Double> forces = new LinkedHashMap<>();
    for (int i = 0; i < bounds.size(); i++) {
      if (bounds.get(i).offer().ofMap()) {
        forces.merge(bounds.get(i).offer().member(), force(i), Double::sum);
      }
    }
    for (int i = firstMap; i < known.size() && !fixed; i++) {
      forces.merge(known.get(i).name, force(solver, i), Double::sum);
    }
    return forces.entrySet().stream()
        .filter(each -> each.getValue() > 0)
        .sorted(Comparator.comparingDouble(each -> -each.getValue()))
        .limit(Tolerances.MOST_BINDING)
        .map(Map.Entry::getKey)
        .toList();
  }

  /**
   * The multipliers of C's polyhedron in the last solve, in natural units; all of them, or only
   * those that are pressed.
   */
  double[] multipliers(boolean pressed) {
    double[] multipliers = new double[own.rowCount() + own.dimension()];
    int rows = chart.set().rowCount();
    for (int c = 0; c < chart.sources().length && solver.answer().isPresent(); c++) {
      CurvedVi.Answer answer = solver.answer().orElseThrow();
      int at = c < rows ? c : c - rows + answer.linearised().set().rowCount();
      if (chart.sources()[c] >= 0 && (!pressed || answer.solution().pressed().get(at))) {
        multipliers[chart.sources()[c]] = answer.solution().multipliers()[at];
      }
    }
    return multipliers;
  }

  /** With those of C's curved constraints. */
  Multipliers withCurved(double[] linear) {
    return new Multipliers(linear, Multipliers.of(solver, problem.curved()));
  }

  private Polyhedron polyhedron(List<Bound> some) {
    List<Cut> cuts = some.stream().map(bound -> bound.offer().cut()).toList();
    double[] low = new double[cuts.size()];
    double[] high = new double[cuts.size()];
    for (int i = 0; i < low.length; i++) {
      low[i] =
          cuts.get(i).equality()
              ? cuts.get(i).offset() - some.get(i).loosening()
              : Double.NEGATIVE_INFINITY;
      high[i] = cuts.get(i).offset() + some.get(i).loosening();
    }
    return chart.and(
        SparseMatrix.ofRows(cuts.stream().map(Cut::normal).toList(), x.length), low, high);
  }

  /**
   * The least further loosening that lets the cuts and the last tangents of the curved sets meet on
   * the slice, if it can be proved that they need any.
   *
   * @param sizes the violation of each cut that counts as a loosening of 1
   * @param size the same for the curved sets, as a distance in natural units
   */
  Optional<Clash> conflict(List<Bound> cuts, ToDoubleFunction<Cut> sizes, double size) {
    List<CurvedVi.Tangent> tangents = solver.tangents();
    Polyhedron set = solver.within(polyhedron(cuts), 0);
    int first = chart.set().rowCount();
    int end = first + cuts.size();
    double[] shares = new double[set.rowCount()];
    for (int r = first; r < shares.length; r++) {
      shares[r] =
          set.length(r) == 0
              ? 0
              : r >= end
                  ? size
                  : sizes.applyAsDouble(cuts.get(r - first).offer().cut()) / set.length(r);
    }
    return Conflict.of(set, shares)
        .map(
            found -> {
              int[] all = Arrays.stream(found.constraints()).sorted().toArray();
              int[] positions =
                  Arrays.stream(all)
                      .filter(c -> c >= first && c < end)
                      .map(c -> c - first)
                      .toArray();
              int[] owners =
                  Arrays.stream(all)
                      .filter(c -> c >= end && c < shares.length)
                      .map(c -> tangents.get(c - end).owner())
                      .toArray();
              IntFunction<String> name = owner -> known.get(owner).name;
              Stream<String> ofSet =
                  Arrays.stream(all)
                      .filter(c -> c < first || c >= shares.length)
                      .map(c -> c < first ? c : c - shares.length + first)
                      .filter(c -> c < chart.sources().length && chart.sources()[c] >= 0)
                      .map(c -> chart.sources()[c])
                      .filter(this::isGiven)
                      .mapToObj(own::name);
              return new Clash(
                  found.loosening(),
                  positions,
                  Stream.concat(
                          Arrays.stream(positions).mapToObj(i -> cuts.get(i).offer().member()),
                          Arrays.stream(owners)
                              .filter(owner -> owner >= problem.curved().size())
                              .mapToObj(name))
                      .toList(),
                  Stream.concat(
                          Arrays.stream(owners)
                              .filter(owner -> owner < problem.curved().size())
                              .mapToObj(name),
                          ofSet)
                      .toList());
            });
  }

  /** Whether a constraint of the located set is the user's, and no tangent or hidden bound. */
  private boolean isGiven(int c) {
    return c < problem.set().rowCount()
        || (c >= own.rowCount() && c < own.rowCount() + problem.dimension());
  }

  /**
   * The same as a plain distance, for the curved sets themselves. Their tangents give a lower
   * bound; a solve that is loosened by it either succeeds, or leaves better tangents.
   */
  Optional<Clash> leastLoosening(List<Bound> cuts) {
    for (int pass = 0; pass < Newton.STEPS; pass++) {
      Optional<Clash> clash =
          conflict(cuts, cut -> 1, 1).filter(found -> Double.isFinite(found.loosening()));
      if (clash.isEmpty()) {
        break;
      }
      double enough = clash.get().loosening() * (1 + Tolerances.FOUR_DIGITS);
      try {
        select(null, cuts.stream().map(cut -> new Bound(cut.offer(), enough)).toList(), enough);
        return clash;
      } catch (NumericalException stillApart) {
        Pulse.beat();
      }
    }
    return Optional.empty();
  }

  private static double force(CurvedVi solver, int owner) {
    return solver.tangents().stream()
        .filter(each -> each.owner() == owner)
        .mapToDouble(CurvedVi.Tangent::force)
        .sum();
  }
}
