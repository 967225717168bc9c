package equispark.method;

import equispark.formula.Epigraph;
import equispark.guard.Pulse;
import equispark.interior.Curved;
import equispark.label.Layout;
import equispark.linalg.Conic;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Compiled;
import equispark.problem.Equilibrium;
import equispark.problem.Lifted;
import equispark.problem.Member;
import equispark.qp.Polyhedron;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Some equilibria with kinks as one smooth operator in z, which is x and then each one's hidden
 * variables, and the rows that bind those to x.
 */
public final class Epigraphs {
  /** What one member adds, and the places of its own unknowns in z. */
  private record Part<T extends Serializable>(String name, T own, int[] places)
      implements Serializable {
    double[] of(double[] z) {
      return Vectors.select(z, places);
    }
  }

  /** The rows of all. */
  private record Rows(List<Part<Lifted>> parts, int n) implements Curved {
    @Override
    public Linearisation at(double[] z) {
      List<double[]> values = new ArrayList<>();
      List<SparseMatrix> slopes = new ArrayList<>();
      for (Part<Lifted> part : parts) {
        Linearisation there = part.own.at(part.of(z));
        values.add(there.value());
        slopes.add(there.jacobian().spread(part.places, n));
      }
      return new Linearisation(Vectors.joined(values.stream()), SparseMatrix.stacked(slopes));
    }

    @Override
    public Linearisation curvature(double[] z, double[] weights) {
      List<Linearisation> terms = new ArrayList<>();
      int first = 0;
      for (Part<Lifted> part : parts) {
        double[] own = Arrays.copyOfRange(weights, first, first + part.own.rows());
        terms.add(part.own.curvature(part.of(z), own));
        first += own.length;
      }
      return Linearisation.sum(terms, parts.stream().map(Part::places).toList(), n);
    }

    @Override
    public Optional<Conic> conic() {
      List<Conic> each = new ArrayList<>();
      int[] firsts = new int[parts.size() + 1];
      for (Part<Lifted> part : parts) {
        firsts[each.size() + 1] = firsts[each.size()] + part.own.rows();
        each.add(
            part.own
                .conic()
                .orElseGet(
                    () -> Conic.none(part.own.rows(), part.places.length, part.own.isAffine()))
                .spread(part.places, n));
      }
      return Optional.of(each).filter(all -> !all.isEmpty()).map(all -> Conic.stacked(all, firsts));
    }

    @Override
    public boolean isAffine() {
      return parts.stream().allMatch(part -> part.own.isAffine());
    }
  }

  private final List<Part<Compiled>> operators = new ArrayList<>();

  /** Of the members that have a convex kink. */
  private final List<Part<Lifted>> rows = new ArrayList<>();

  private final int m;
  private int n;

  public Epigraphs(List<Member<Equilibrium>> members, int dimension) {
    m = dimension;
    n = m;
    for (Member<Equilibrium> member : members) {
      Pulse.beat();
      Compiled operator = member.model().formula().orElseThrow();
      Epigraph epigraph = operator.formula().epigraph(operator.scenario()).orElse(null);
      int[] places = Vectors.indices(m, n, epigraph == null ? 0 : epigraph.lower().length);
      n += places.length - m;
      if (epigraph != null) {
        operator = new Compiled(Objects.requireNonNull(epigraph.operator()), new double[0]);
        rows.add(
            new Part<>(member.name(), new Lifted(member.name(), Layout.of(0), epigraph), places));
      }
      operators.add(new Part<>(member.name(), operator, places));
    }
  }

  /** The length of z. */
  public int dimension() {
    return n;
  }

  /** The z in which each hidden variable has the value that it stands for. */
  public double[] lift(double[] x) {
    return Vectors.joined(x, hidden(own -> Vectors.from(own.lift(x), m)));
  }

  /** A polyhedron in x, with the bounds of the hidden variables. */
  public Polyhedron within(Polyhedron set) {
    return n == m
        ? set
        : set.times(hidden(own -> own.hidden().lb()), hidden(own -> own.hidden().ub()));
  }

  private double[] hidden(Function<Lifted, double[]> each) {
    return Vectors.joined(rows.stream().map(Part::own).map(each));
  }

  /** Constraints on x as ones on z, and then the rows. */
  public List<Curved> beside(List<? extends Curved> constraints) {
    if (n == m) {
      return List.copyOf(constraints);
    }
    SparseMatrix first = SparseMatrix.identity(m).padded(m, n);
    Stream<Curved> given = constraints.stream().map(each -> each.through(first, new double[m]));
    return Stream.concat(given, Stream.of(new Rows(rows, n))).toList();
  }

  /** Their sum with these weights. */
  public JacobianSum.Sum at(double[] z, double[] weights) {
    if (operators.isEmpty()) {
      return JacobianSum.Sum.NONE;
    }
    List<Linearisation> terms = new ArrayList<>();
    String fault = "";
    boolean atKink = false;
    for (Part<Compiled> part : operators) {
      double[] own = part.of(z);
      Linearisation term = part.own.at(own).times(weights[terms.size()]);
      terms.add(term);
      if (fault.isEmpty() && !Vectors.isFinite(term.value())) {
        fault = part.name + ": " + part.own.fault(own);
      }
      atKink |= part.own.isAtKink(own);
    }
    Linearisation sum = Linearisation.sum(terms, operators.stream().map(Part::places).toList(), n);
    return new JacobianSum.Sum(sum, fault, atKink);
  }

  /** Whether the operator is analytic everywhere. */
  public boolean isEntire() {
    return operators.stream().allMatch(part -> part.own.isEntire());
  }
}
