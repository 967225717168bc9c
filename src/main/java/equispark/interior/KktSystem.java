package equispark.interior;

import equispark.guard.Pulse;
import equispark.linalg.Elimination;
import equispark.linalg.Ldu;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Triplets;
import equispark.linalg.Vectors;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sparse factors of an {@link Iterate}'s Newton system. Shifted a little, it is quasi-definite
 * for any monotone problem, and has factors in any order. Rigid unknowns and sums are left out.
 */
public final class KktSystem {
  /** A variable with no more entries than this is eliminated before its constraints. */
  public static final int SHORT_COLUMN = 40;

  /** About the factorisations along a central path. */
  private static final int PATH_STEPS = 25;

  private final Iterate point;
  private Linearisation jacobian = Linearisation.zero(0);
  private boolean symmetric;

  /** The analysis for a path, which may come from a similar problem. */
  @Nullable Elimination pathShape;

  private @Nullable Elimination shape;
  private @Nullable Ldu factors;

  /** Whether those were made for another Jacobian. */
  private boolean changed;

  private int[] kept = {};
  private int entries;

  /** Their matrix, if it has couplings. */
  private @Nullable SparseMatrix matrix;

  public KktSystem(Iterate point) {
    this.point = point;
  }

  /** Its wide sums become further unknowns, which nobody else sees. */
  public void use(Linearisation next, boolean isSymmetric) {
    // An affine problem gives the same entries every time.
    changed |= next.sparse().data() != jacobian.sparse().data() || next.sums().rows() > 0;
    jacobian = next;
    symmetric = isSymmetric && next.sums().rows() == 0;
  }

  public void factorise() {
    int[] free = Vectors.where(point.n, i -> !point.isRigid(i) && point.kind[i].sign != 0);
    Ldu own = factors;
    boolean analysed = point.polishing || shape == pathShape;
    if (own == null || changed || !Arrays.equals(free, kept) || !analysed) {
      own = load(free);
    } else if (!point.places.isEmpty()) {
      own.of(coupled(Objects.requireNonNull(matrix)));
    }
    int n = kept.length;
    own.factorise(
        Vectors.of(n + jacobian.sums().rows(), i -> i < n ? point.shifted(kept[i]) : 0),
        (i, value, terms) ->
            i < n ? point.pivot(kept[i], value, terms) : value == 0 ? Math.ulp(terms) : value);
    Pulse.beat();
  }

  private Ldu load(int[] free) {
    SparseMatrix whole = assembled(free);
    Elimination before = shape;
    Elimination known = point.polishing ? Arrays.equals(free, kept) ? shape : null : pathShape;
    kept = free;
    changed = false;
    entries = whole.data().length;
    matrix = point.places.isEmpty() ? null : coupled(whole);
    shape = known != null && known.serves(whole, symmetric) ? known : analyse(whole);
    pathShape = point.polishing ? pathShape : shape;
    Ldu own = factors;
    factors = null;
    own = own != null && shape == before ? own.of(whole) : new Ldu(whole, shape);
    factors = own;
    return own;
  }

  private SparseMatrix assembled(int[] free) {
    SparseMatrix whole =
        point.places.isEmpty() ? jacobian.sparse() : jacobian.sparse().plus(1, couplings());
    int sums = jacobian.sums().rows();
    if (sums > 0) {
      whole =
          whole
              .beside(jacobian.left())
              .above(jacobian.sums().beside(SparseMatrix.identity(sums).times(-1)));
    }
    int[] all =
        IntStream.concat(Arrays.stream(free), IntStream.range(point.n, point.n + sums)).toArray();
    return free.length == point.n ? whole : whole.select(all, all);
  }

  /** Their places, which they keep even while they are 0. */
  private SparseMatrix couplings() {
    Triplets all = new Triplets(point.n, point.n);
    for (SecondOrder.Place place : point.places) {
      for (int j = 0; j < place.length(); j++) {
        for (int further : new int[] {place.positive(), place.negative()}) {
          all.add(place.at(j), further, 1);
          all.add(further, place.at(j), 1);
        }
      }
    }
    return all.build();
  }

  /** Writes their present values there. A further unknown has no other entries. */
  private SparseMatrix coupled(SparseMatrix whole) {
    for (SecondOrder.Place place : point.places) {
      for (int further : new int[] {place.positive(), place.negative()}) {
        int row = Arrays.binarySearch(kept, further);
        double[] values = further == place.positive() ? point.positive : point.negative;
        for (int at = row < 0 ? 0 : whole.starts()[row];
            row >= 0 && at < whole.starts()[row + 1];
            at++) {
          int i = whole.indices()[at];
          whole.data()[at] = values[kept[i]];
          whole
                  .data()[
                  Arrays.binarySearch(
                      whole.indices(), whole.starts()[i], whole.starts()[i + 1], row)] =
              values[kept[i]];
        }
      }
    }
    return whole;
  }

  /**
   * A constraint that goes before its variables has only the shift as its pivot, and drowns them.
   */
  private Elimination analyse(SparseMatrix whole) {
    IntPredicate variable = i -> i < kept.length && point.kind[kept[i]].isVariable();
    IntPredicate alone =
        i -> {
          int others = 0;
          for (int at = whole.starts()[i]; at < whole.starts()[i + 1]; at++) {
            others += variable.test(whole.indices()[at]) ? 1 : 0;
          }
          return others <= 1;
        };
    int[] first =
        Vectors.where(
            kept.length, i -> variable.test(i) && whole.count(i) <= SHORT_COLUMN && alone.test(i));
    return new Elimination(whole, symmetric, point.polishing ? 1 : PATH_STEPS, first);
  }

  /** The analysis that a path will use, made now if need be. */
  Elimination analysis() {
    Directions.clear(point);
    kept = Vectors.where(point.n, i -> !point.isRigid(i));
    changed = true;
    SparseMatrix whole = assembled(kept);
    pathShape =
        pathShape != null && pathShape.serves(whole, symmetric) ? pathShape : analyse(whole);
    return pathShape;
  }

  /** About the operations of the last factorisation, over those of a solve. */
  double factorCost() {
    return shape == null ? 0 : shape.work() / (4 * (shape.entries() + entries) + 1);
  }

  /** About the operations of an analysis and a factorisation. */
  double work() {
    return (pathShape == null ? 0 : pathShape.work())
        + 300.0 * jacobian.sparse().data().length
        + 1000.0 * point.n;
  }

  /** Solves the shifted system in place. */
  public void solve(double[] b) {
    double[] own = Vectors.select(b, kept);
    int sums = jacobian.sums().rows();
    double[] x =
        Objects.requireNonNull(factors)
            .solve(sums == 0 ? own : Arrays.copyOf(own, own.length + sums));
    Arrays.fill(b, 0);
    for (int i = 0; i < kept.length; i++) {
      b[kept[i]] = x[i];
    }
  }

  /** By the system without its shift. */
  public void multiply(double[] x, double[] into) {
    Vectors.copy(
        jacobian.sums().rows() == 0 ? jacobian.sparse().times(x) : jacobian.along(x), into);
    point.addOwn(x, into);
  }
}
