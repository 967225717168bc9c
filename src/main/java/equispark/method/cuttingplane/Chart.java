package equispark.method.cuttingplane;

import equispark.interior.Curved;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Linearisation;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The variables w in which the driver selects, with x = origin + map · w. They are the natural
 * units and any multipliers of the slice, or coordinates in its basis if it has one.
 *
 * @param set the slice, in w
 * @param start a point of it
 * @param sources the constraint of C that each of its own stands for, or −1
 */
record Chart(double[] origin, SparseMatrix map, Polyhedron set, double[] start, int[] sources) {
  /** For a slice of C, which is given in natural units. */
  static Chart of(Slice slice, Units units, Polyhedron own) {
    int m = own.dimension();
    int k = own.rowCount();
    SparseMatrix scales = units.matrix(m);
    Polyhedron set = slice.set();
    double[] origin = slice.origin();
    DenseMatrix basis = slice.basis();
    if (basis == null) {
      int[] sources = new int[set.rowCount() + m];
      Arrays.setAll(sources, c -> c < k ? c : c < set.rowCount() ? -1 : c - set.rowCount() + k);
      return new Chart(
          new double[m], scales.padded(m, set.dimension()), set, set.clamp(origin), sources);
    }
    DenseMatrix along = set.rows().above(SparseMatrix.identity(m)).times(basis);
    double[] lengths = along.rowNorms();
    int[] kept = Arrays.stream(set.constraints()).filter(c -> lengths[c] > slice.noise()).toArray();
    double[] low = Vectors.of(kept, c -> set.lower(c) - set.value(c, origin));
    double[] high = Vectors.of(kept, c -> set.upper(c) - set.value(c, origin));
    int n = basis.columns();
    Polyhedron inBasis = Polyhedron.wholeSpace(n).and(along.sparse().selectRows(kept), low, high);
    return new Chart(
        units.times(origin), scales.times(basis).sparse(), inBasis, new double[n], kept);
  }

  /**
   * The source of a constraint of a polyhedron that has further rows and variables after the
   * slice's.
   */
  int source(int c, Polyhedron wider) {
    int own = c < wider.rowCount() ? c : c - wider.rowCount() + set.rowCount();
    boolean added = c >= set.rowCount() && c < wider.rowCount();
    return added || own >= sources.length ? -1 : sources[own];
  }

  /** The chart of its first n variables alone. */
  Chart first(int n) {
    SparseMatrix rows = n == origin.length ? map : map.selectRows(IntStream.range(0, n).toArray());
    return new Chart(Arrays.copyOf(origin, n), rows, set, start, sources);
  }

  double[] point(double[] w) {
    return map.timesPlus(w, origin);
  }

  /** An affine operator in x, given at 0, as one in w. */
  Linearisation inside(Linearisation operator) {
    // The map is often the identity, and the matrix may be too large to copy lightly.
    return Vectors.any(map.rows(), i -> map.count(i) != 1 || map.get(i, i) != 1)
        ? operator.moved(origin).through(map)
        : operator.moved(origin).padded(map.columns());
  }

  /** The slice with low ≤ rows · x ≤ high. */
  Polyhedron and(SparseMatrix rows, double[] low, double[] high) {
    double[] levels = rows.times(origin);
    return set.and(rows.times(map), Vectors.minus(low, levels), Vectors.minus(high, levels));
  }

  Curved inside(Curved given) {
    return given.through(map, origin);
  }
}
