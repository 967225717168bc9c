package equispark.interior;

import equispark.linalg.Balance;
import equispark.linalg.Conic;
import equispark.linalg.Linearisation;
import equispark.linalg.RowBuilder;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Triplets;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Some curved constraints in one vector of unknowns, with their rows sorted by kind. The affine
 * ones are tangents from the start. The others become equations: each cone's entries with two empty
 * ones for its further unknowns, and then the smooth rows.
 */
final class CurvedRows {
  static final CurvedRows NONE = new CurvedRows(List.of(), List.of(), new double[0]);

  /**
   * A Newton step on an exponential leaves 1/e, and one on a power up to the fifth less than this.
   */
  private static final double STEEP = 1.0 / 3;

  private static final int WALKS = 30;
  private static final int WIDE = 200;

  /** One row of one constraint. */
  record Row(int owner, int row) {}

  final List<Tangent> affine = new ArrayList<>();

  /** Where each cone is among the equations, and the row that it stands for. */
  final List<SecondOrder.Place> cones = new ArrayList<>();

  private final List<Row> conic = new ArrayList<>();
  private final List<Row> smooth = new ArrayList<>();

  /** The values of the cones' equations at 0, and their matrix. */
  final Linearisation entries;

  private final List<Curved> curved;
  private final List<int[]> places;
  private final List<int[]> smoothRows = new ArrayList<>();
  private final int[] lengths;
  private final int n;

  /** By how much each equation is loosened. */
  private final double[] loosening;

  /**
   * From a point at which they are defined.
   *
   * @param places those of each one's unknowns
   */
  CurvedRows(List<Curved> curved, List<int[]> places, double[] z) {
    this.curved = curved;
    this.places = places;
    n = z.length;
    lengths = new int[curved.size()];
    RowBuilder matrix = new RowBuilder(n, 0);
    DoubleStream.Builder constants = DoubleStream.builder();
    for (int owner = 0, count = 0; owner < curved.size(); owner++) {
      Conic own = sorted(owner, z).spread(places.get(owner), n);
      for (int c = 0; c < own.rows().length; c++) {
        conic.add(new Row(owner, own.rows()[c]));
        cones.add(new SecondOrder.Place(count, 1, own.starts()[c + 1] - own.starts()[c]));
        for (int e = own.starts()[c]; e < own.starts()[c + 1] + 2; e++, count++) {
          boolean entry = e < own.starts()[c + 1];
          (entry ? matrix.add(own.entries().sparse(), e, 0) : matrix).endRow();
          constants.add(entry ? own.entries().value()[e] : 0);
        }
      }
    }
    entries = new Linearisation(constants.build().toArray(), matrix.build());
    loosening = new double[count()];
  }

  /** Notes one constraint's affine and smooth rows. */
  private Conic sorted(int owner, double[] z) {
    Curved own = curved.get(owner);
    double[] at = Vectors.select(z, places.get(owner));
    Linearisation there = own.at(at);
    lengths[owner] = there.value().length;
    Conic known =
        own.conic().orElseGet(() -> Conic.none(lengths[owner], at.length, own.isAffine()));
    BitSet other = new BitSet();
    IntStream.concat(Arrays.stream(known.rows()), Arrays.stream(known.smooth()))
        .forEach(other::set);
    SparseMatrix gradients = there.jacobian().spread(places.get(owner), n);
    for (int row = other.nextClearBit(0); row < lengths[owner]; row = other.nextClearBit(row + 1)) {
      affine.add(
          Tangent.of(
              owner, row, gradients.row(row), there.value()[row] - gradients.dot(row, z), 0));
    }
    Arrays.stream(known.smooth()).forEach(row -> smooth.add(new Row(owner, row)));
    smoothRows.add(known.smooth());
    return known;
  }

  int count() {
    return entries.value().length + smooth.size();
  }

  boolean isSmooth() {
    return !smooth.isEmpty();
  }

  /** The first equation of each row that is not affine, in the order of their {@link #tangents}. */
  Map<Row, Integer> equations() {
    Map<Row, Integer> firsts = new LinkedHashMap<>();
    IntStream.range(0, conic.size()).forEach(c -> firsts.put(conic.get(c), cones.get(c).head()));
    IntStream.range(0, smooth.size())
        .forEach(r -> firsts.put(smooth.get(r), entries.value().length + r));
    return firsts;
  }

  /** Loosens a row by some of its own units. */
  void loosen(int equation, double by) {
    loosening[equation] = by;
  }

  /** The equations, which are not finite outside their domain. */
  Linearisation at(double[] z) {
    List<double[]> values =
        new ArrayList<>(List.of(entries.sparse().timesPlus(z, entries.value())));
    List<SparseMatrix> slopes = new ArrayList<>(List.of(entries.sparse()));
    if (!isSmooth()) {
      return entries.withValue(Vectors.minus(values.get(0), loosening));
    }
    for (int owner = 0; owner < curved.size(); owner++) {
      int[] rows = smoothRows.get(owner);
      if (rows.length > 0) {
        Linearisation there = curved.get(owner).at(Vectors.select(z, places.get(owner)));
        values.add(Vectors.select(there.value(), rows));
        slopes.add(there.jacobian().selectRows(rows).spread(places.get(owner), n));
      }
    }
    return new Linearisation(
        Vectors.minus(Vectors.joined(values.stream()), loosening), SparseMatrix.stacked(slopes));
  }

  /** That of the smooth rows, given a multiplier for each equation. None counts as negative. */
  Linearisation curvature(double[] z, double[] multipliers) {
    List<Linearisation> hessians = new ArrayList<>();
    List<int[]> used = new ArrayList<>();
    for (int owner = 0, first = entries.value().length; owner < curved.size(); owner++) {
      double[] weights = new double[lengths[owner]];
      for (int row : smoothRows.get(owner)) {
        weights[row] = Math.max(0, multipliers[first++]);
      }
      if (Vectors.maxAbs(weights) > 0) {
        hessians.add(curved.get(owner).curvature(Vectors.select(z, places.get(owner)), weights));
        used.add(places.get(owner));
      }
    }
    return Linearisation.sum(hessians, used, n);
  }

  /** Those of the rows that are not affine, without the loosening. A cone's is its multiplier's. */
  List<Tangent> tangents(double[] z, double[] multipliers) {
    Linearisation there = at(z);
    double[] constants = Vectors.plus(there.offset(z), 1, loosening);
    Triplets mixtures = new Triplets(conic.size() + smooth.size(), count());
    for (int c = 0; c < cones.size(); c++) {
      SecondOrder.Place place = cones.get(c);
      double[] own = place.of(multipliers);
      double[] tail =
          own[0] > 0
              ? Vectors.times(1 / Math.max(own[0], Jordan.tail(own)), own)
              : Jordan.axis(place.of(there.value()));
      for (int j = 0; j < place.length(); j++) {
        mixtures.add(c, place.at(j), j == 0 ? 1 : tail[j]);
      }
    }
    IntStream.range(0, smooth.size())
        .forEach(r -> mixtures.add(conic.size() + r, entries.value().length + r, 1));
    SparseMatrix mixed = mixtures.build();
    SparseMatrix gradients = mixed.times(there.sparse());
    List<Tangent> tangents = new ArrayList<>();
    equations()
        .forEach(
            (row, first) ->
                tangents.add(
                    Tangent.of(
                        row.owner,
                        row.row,
                        gradients.row(tangents.size()),
                        mixed.dot(tangents.size(), constants),
                        multipliers[first])));
    return tangents;
  }

  /**
   * At a solution, that of all rows. A cone whose multiplier lies inside it holds its entries at
   * the tip, so all of them count as curved. Else it is flat along its slack.
   */
  Linearisation wholeCurvature(double[] z, double[] multipliers) {
    double[] values = entries.sparse().timesPlus(z, entries.value());
    double[] terms = entries.sparse().terms(Vectors.filled(n, Vectors.size(z)));
    double[] weights = new double[values.length];
    RowBuilder flats = new RowBuilder(values.length, 0);
    for (SecondOrder.Place place : cones) {
      double[] own = place.of(multipliers);
      double head = -values[place.head()];
      double size = Vectors.maxAbs(place.of(terms));
      double weight =
          own[0] > 0 && size > 0 ? own[0] / (head > Jordan.BOUNDARY * size ? head : size) : 0;
      double[] axis = Jordan.axis(own);
      // A head that is constant allows no move along the slack, so that direction may count as
      // curved.
      boolean flat =
          weight > 0 && !Jordan.isInside(own) && entries.sparse().count(place.head()) > 0;
      for (int j = 1; j < place.length() && !(flat && place.length() == 2); j++) {
        weights[place.at(j)] = weight;
        flats.add(place.at(j), flat ? Math.sqrt(weight) * axis[j] : 0);
      }
      flats.endRow();
    }
    SparseMatrix rows = entries.sparse();
    SparseMatrix along = flats.build().times(rows);
    SparseMatrix all =
        rows.transposed().times(rows.scaledBy(weights, Vectors.filled(n, 1)).sparse());
    // The rank-one term of a long cone stays a product, as that of a wide sum does.
    SparseMatrix narrow = along.selectRows(Vectors.where(along.rows(), c -> along.count(c) < WIDE));
    SparseMatrix wide = along.selectRows(Vectors.where(along.rows(), c -> along.count(c) >= WIDE));
    SparseMatrix bent =
        all.plus(-1, narrow.transposed().times(narrow))
            .beyond(Tolerances.ROUNDING * Vectors.maxAbs(all.data()));
    return curvature(z, multipliers)
        .plus(1, new Linearisation(new double[n], bent, wide.transposed().times(-1), wide));
  }

  /**
   * Rows that tell of the variables' units at a point: the gradients, and the roots of curvature.
   */
  SparseMatrix measures(double[] z) {
    Linearisation there = at(z);
    if (!isSmooth() || !there.isFinite()) {
      return entries.sparse();
    }
    double[] sizes = Vectors.plus(there.terms(z), 1, Vectors.map(there.value(), Math::abs));
    SparseMatrix hessian =
        curvature(z, Vectors.map(sizes, size -> size > 0 ? 1 / size : 0)).sparse();
    return there.sparse().above(Balance.rootOfDiagonal(hessian));
  }

  /**
   * A point within some bounds from which Newton's steps soon meet the smooth rows. Far up an
   * exponential, or beside a singularity, each would gain little, so its length is doubled here.
   */
  double[] nearer(double[] start, Polyhedron bounds) {
    double[] z = start;
    for (int walk = 0; walk < WALKS && isSmooth(); walk++) {
      Linearisation there = at(z);
      double[] slopes = there.sparse().rowNorms();
      double[] excess =
          Vectors.of(
              count(),
              r ->
                  r >= entries.value().length && slopes[r] > 0 ? Math.max(0, there.value()[r]) : 0);
      double[] terms = there.terms(z);
      int[] violated = Vectors.where(count(), r -> excess[r] > Tolerances.ACCEPTED * terms[r]);
      double[] move =
          there
              .sparse()
              .transposedTimes(
                  Vectors.spread(
                      Vectors.of(violated, r -> -excess[r] / slopes[r] / slopes[r]),
                      violated,
                      count()));
      ToDoubleFunction<double[]> left =
          point -> {
            Linearisation beyond = at(point);
            return beyond.isFinite()
                ? Vectors.max(
                    violated.length, v -> beyond.value()[violated[v]] / excess[violated[v]])
                : Double.NaN;
          };
      double[] next = bounds.clamp(Vectors.plus(z, 1, move));
      double share = violated.length == 0 || !there.isFinite() ? 0 : left.applyAsDouble(next);
      if (!(share > STEEP && share <= 1)) {
        break;
      }
      for (double length = 2; share > 0; length *= 2) {
        double[] further = bounds.clamp(Vectors.plus(z, length, move));
        double less = left.applyAsDouble(further);
        if (!(less <= share) || Arrays.equals(further, next)) {
          break;
        }
        next = further;
        share = less;
      }
      z = next;
    }
    return z;
  }
}
