package equispark.interior;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Second-order cones, ‖s₁‖ ≤ s₀, with the scaling of Nesterov and Todd. Its square W² has the
 * eigenvalue c but for the two directions e± = (1, ±axis)/√2, so it is cI + uuᵀ − vvᵀ. Two further
 * unknowns with the couplings u and v keep the matrix sparse and quasi-definite.
 */
public final class SecondOrder implements Cone {
  /** The unknowns of one cone: its entries from the head on, and then the two further ones. */
  public record Place(int head, int stride, int length) implements Serializable {
    public int at(int entry) {
      return head + entry * stride;
    }

    public int positive() {
      return at(length);
    }

    public int negative() {
      return at(length + 1);
    }

    /** Its entries of one of the iterate's vectors. */
    public double[] of(double[] flat) {
      double[] own = new double[length];
      for (int j = 0; j < length; j++) {
        own[j] = flat[at(j)];
      }
      return own;
    }

    public void put(double[] own, double[] flat) {
      for (int j = 0; j < length; j++) {
        flat[at(j)] = own[j];
      }
    }
  }

  private final Iterate point;
  private final List<Place> places;

  /** With an entry for each of the iterate's unknowns. z is its multipliers, and dz their moves. */
  private final double[] s;

  private final double[] miss;
  private final double[][] ds = new double[DIRECTIONS][];

  /** The ds that each direction's aim asks for if dz is 0. */
  private final double[][] aims = new double[DIRECTIONS][];

  private final Jordan.Scaling[] scalings;

  SecondOrder(Iterate point) {
    this.point = point;
    places = active(point);
    s = new double[point.n];
    miss = new double[point.n];
    Arrays.setAll(ds, direction -> new double[point.n]);
    Arrays.setAll(aims, direction -> new double[point.n]);
    scalings = new Jordan.Scaling[places.size()];
  }

  /** Those of an iterate's places that are cones at present. */
  static List<Place> active(Iterate point) {
    return point.places.stream()
        .filter(each -> point.kind[each.head] == Iterate.Kind.CONE)
        .toList();
  }

  @Override
  public void open() {
    for (Place place : places) {
      double[] slack = Vectors.times(-1, place.of(point.values));
      double size = point.size[place.head];
      slack[0] =
          Jordan.tail(slack)
              + Math.max(Math.max(size, Jordan.tail(slack)), Math.abs(Jordan.least(slack)));
      place.put(slack, s);
      double[] inverse = Jordan.over(Vectors.unit(place.length, 0), slack);
      place.put(Vectors.times(point.strength * size * point.force[place.head], inverse), point.u);
    }
  }

  @Override
  public void estimate() {
    places.forEach(place -> place.put(Vectors.times(-1, place.of(point.values)), s));
  }

  @Override
  public Start.Extent extent(double primal, double dual, double far) {
    Start.Tally tally = new Start.Tally(primal, dual, far);
    for (Place place : places) {
      tally.add(
          Jordan.least(place.of(s)),
          Jordan.least(place.of(point.u)),
          point.size[place.head],
          point.force[place.head]);
    }
    return tally.extent();
  }

  @Override
  public void shift(double primal, double dual, double far) {
    for (Place place : places) {
      double slack = primal * point.size[place.head];
      double push = dual * point.force[place.head];
      if (Jordan.least(place.of(s)) <= far * point.size[place.head]) {
        point.u[place.head] += push;
      } else {
        place.put(
            Vectors.times(slack * push / s[place.head], Vectors.unit(place.length, 0)), point.u);
      }
      s[place.head] += slack;
    }
  }

  /** z is the iterate's multipliers themselves. */
  @Override
  public void exert() {}

  @Override
  public void measure() {
    for (Place place : places) {
      place.put(Vectors.plus(place.of(s), 1, place.of(point.values)), miss);
    }
  }

  @Override
  public Errors errors() {
    double primal = 0;
    double products = 0;
    double degree = 0;
    double squares = 0;
    for (Place place : places) {
      double terms = s[place.head] + Vectors.maxAbs(place.of(point.terms));
      double error = Vectors.norm(place.of(miss));
      primal = Math.max(primal, error / terms);
      products += Math.abs(Vectors.dot(place.of(s), place.of(point.u)));
      degree += point.weight[place.head];
      squares += Errors.square(error, terms) * point.ratio(place.head);
    }
    return new Errors(primal, 0, products, degree, 0, squares, -Vectors.dot(miss, point.u));
  }

  @Override
  public void scale() {
    for (int k = 0; k < scalings.length; k++) {
      Place place = places.get(k);
      Jordan.Scaling w = Jordan.Scaling.of(place.of(s), place.of(point.u));
      scalings[k] = w;
      double square = w.stretch() * w.stretch();
      double u = w.size() * Math.sqrt(square - 1);
      couple(point, place, w.axis(), w.size() * w.size(), u, w.size() * Math.sqrt(1 - 1 / square));
      point.diagonal[place.positive()] = 1;
      point.stiffness[place.positive()] = 0;
      point.terms[place.positive()] = Vectors.norm(w.scaled());
      point.terms[place.negative()] = Vectors.norm(w.scaled()) / w.stretch();
    }
  }

  /** Adds the block −(cI + u² e₊e₊ᵀ − v² e₋e₋ᵀ), once the positive unknown's diagonal is 1. */
  static void couple(Iterate point, Place place, double[] axis, double c, double u, double v) {
    for (int j = 0; j < place.length; j++) {
      int i = place.at(j);
      point.diagonal[i] -= c;
      point.positive[i] = u * Jordan.HALF_ROOT * (j == 0 ? 1 : axis[j]);
      point.negative[i] = v * Jordan.HALF_ROOT * (j == 0 ? 1 : -axis[j]);
    }
    point.diagonal[place.negative()] = -1;
    point.stiffness[place.negative()] = 0;
  }

  @Override
  public void aim(int direction, Aim aim) {
    for (int k = 0; k < scalings.length; k++) {
      Place place = places.get(k);
      Jordan.Scaling w = scalings[k];
      double[] change = Vectors.unit(place.length, 0);
      change[0] = aim.target() * point.weight[place.head];
      if (aim.secondOrder()) {
        double[] slack = Vectors.plus(w.over(place.of(ds[0])), aim.tau(), w.scaled());
        double[] push = Vectors.plus(w.times(place.of(point.vector(0))), aim.tau(), w.scaled());
        Vectors.addTo(change, -1, Jordan.times(slack, push));
      }
      double[] wanted = w.times(Jordan.over(change, w.scaled()));
      place.put(Vectors.plus(wanted, -aim.products(), place.of(s)), aims[direction]);
    }
  }

  @Override
  public void addRightSide(int direction, double share, double[] b) {
    for (Place place : places) {
      for (int j = 0; j < place.length; j++) {
        int i = place.at(j);
        b[i] -= share * miss[i] + aims[direction][i];
      }
    }
  }

  @Override
  public void complete(int direction, double share) {
    double[] solved = point.vector(direction);
    for (int k = 0; k < scalings.length; k++) {
      Place place = places.get(k);
      double c = scalings[k].size() * scalings[k].size();
      for (int j = 0; j < place.length; j++) {
        int i = place.at(j);
        ds[direction][i] =
            aims[direction][i]
                - c * solved[i]
                + point.positive[i] * solved[place.positive()]
                + point.negative[i] * solved[place.negative()];
      }
    }
  }

  @Override
  public Change change(int direction) {
    Change all = new Change(0, 0, 0, 0, 0, 0);
    for (Place place : places) {
      double[] slack = place.of(s);
      double[] push = place.of(point.u);
      double[] ofSlack = place.of(ds[direction]);
      double[] ofPush = place.of(point.vector(direction));
      all =
          all.and(
              new Change(
                  Vectors.dot(ofSlack, push),
                  Vectors.dot(slack, ofPush),
                  Vectors.dot(ofSlack, ofPush),
                  -Vectors.dot(place.of(miss), ofPush),
                  Jordan.rate(slack, ofSlack),
                  Jordan.rate(push, ofPush)));
    }
    return all;
  }

  @Override
  public void add(int direction, double factor, int other) {
    Vectors.addTo(ds[direction], factor, ds[other]);
  }

  /** Only the orthant's products are corrected. */
  @Override
  public void centre(int direction, int other, double primal, double dual, double target) {
    Vectors.copy(aims[other], aims[direction]);
  }

  @Override
  public void guess() {
    for (Place place : places) {
      point.side[place.head] =
          ConeFace.guess(
              place.of(s), Vectors.times(point.stiffness[place.head], place.of(point.u)));
    }
  }

  @Override
  public void move(int direction, double primal, double dual) {
    Vectors.addTo(s, primal, ds[direction]);
  }

  @Override
  public double[][] state() {
    return new double[][] {s.clone()};
  }

  @Override
  public void restore(double[][] state) {
    Vectors.copy(state[0], s);
  }

  /** Its entries are affine, and have no error to take up. */
  @Override
  public void absorb(double[][] before, double[] residual, double share) {}
}
