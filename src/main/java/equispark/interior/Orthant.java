package equispark.interior;

import equispark.linalg.Vectors;

/** The nonnegative cone: an entry for each finite side of a bound or of an inequality. */
final class Orthant implements Cone {
  /** Gondzio's corrector brings the products within this factor of the target. */
  private static final double SPREAD = 10;

  private final Iterate point;

  /** The sides of bounds come first. There are so many. */
  private final int bounds;

  /** Each side's unknown, and 1 for an upper side or −1 for a lower one. */
  private final int[] owner;

  private final byte[] sign;
  private final double[] s;
  private final double[] z;

  /** By how much s exceeds the true slack. */
  private final double[] miss;

  private final double[][] ds = new double[DIRECTIONS][];
  private final double[][] dz = new double[DIRECTIONS][];
  private final double[][] changes = new double[DIRECTIONS][];

  Orthant(Iterate point) {
    this.point = point;
    int[] sides = new int[2 * point.n];
    bounds = list(Iterate.Kind.VARIABLE, sides, 0);
    int count = list(Iterate.Kind.INEQUALITY, sides, bounds);
    owner = new int[count];
    sign = new byte[count];
    for (int t = 0; t < count; t++) {
      owner[t] = sides[t] / 2;
      sign[t] = (byte) (sides[t] % 2 == 0 ? -1 : 1);
    }
    s = new double[count];
    z = new double[count];
    miss = new double[count];
  }

  private int list(Iterate.Kind kind, int[] sides, int first) {
    int count = first;
    for (int i = 0; i < point.n; i++) {
      for (int up = 0; up < 2 && point.kind[i] == kind; up++) {
        if (Double.isFinite(point.level(i, up))) {
          sides[count++] = 2 * i + up;
        }
      }
    }
    return count;
  }

  /** Each side's unknown. */
  int[] owners() {
    return owner;
  }

  private double[] of(double[][] arrays, int direction) {
    if (arrays[direction] == null) {
      arrays[direction] = new double[s.length];
    }
    return arrays[direction];
  }

  private double slack(int t) {
    int i = owner[t];
    return sign[t] * (point.level(i, sign[t]) - (t < bounds ? point.u[i] : point.values[i]));
  }

  @Override
  public void open() {
    for (int t = 0; t < s.length; t++) {
      int i = owner[t];
      s[t] = t < bounds && slack(t) > 0 ? slack(t) : Math.max(Math.abs(slack(t)), point.size[i]);
      z[t] = point.strength * point.force[i] * point.size[i] / s[t];
    }
  }

  @Override
  public void estimate() {
    for (int t = 0; t < s.length; t++) {
      int i = owner[t];
      double own = sign[t] * (t < bounds ? point.reaction[i] : point.u[i]);
      s[t] = slack(t);
      z[t] = Double.isFinite(point.level(i, -sign[t])) ? Math.max(0, own) : own;
    }
  }

  @Override
  public Start.Extent extent(double primal, double dual, double far) {
    Start.Tally tally = new Start.Tally(primal, dual, far);
    for (int t = 0; t < s.length; t++) {
      tally.add(s[t], z[t], point.size[owner[t]], point.force[owner[t]]);
    }
    return tally.extent();
  }

  @Override
  public void shift(double primal, double dual, double far) {
    for (int t = 0; t < s.length; t++) {
      double slack = primal * point.size[owner[t]];
      double push = dual * point.force[owner[t]];
      z[t] = s[t] <= far * point.size[owner[t]] ? z[t] + push : slack * push / s[t];
      s[t] += slack;
    }
  }

  @Override
  public void exert() {
    for (int t = 0; t < s.length; t++) {
      double[] into = t < bounds ? point.reaction : point.u;
      int i = owner[t];
      into[i] = sign[t] * z[t] + (t > 0 && owner[t - 1] == i ? into[i] : 0);
    }
  }

  @Override
  public void measure() {
    for (int t = 0; t < s.length; t++) {
      miss[t] = s[t] - slack(t);
    }
  }

  @Override
  public Errors errors() {
    double primal = 0;
    double degree = 0;
    double squares = 0;
    for (int t = 0; t < s.length; t++) {
      int i = owner[t];
      degree += point.weight[i];
      if (miss[t] != 0) {
        double terms = s[t] + (t < bounds ? point.scale[i] : point.terms[i]);
        primal = Math.abs(miss[t]) > primal * terms ? Math.abs(miss[t]) / terms : primal;
        squares += Errors.square(miss[t], terms) * point.ratio(i);
      }
    }
    return new Errors(primal, 0, Vectors.dot(s, z), degree, 0, squares, -Vectors.dot(miss, z));
  }

  @Override
  public void scale() {
    for (int t = 0; t < bounds; t++) {
      point.diagonal[owner[t]] += z[t] / s[t];
    }
    for (int t = bounds; t < s.length; t += sides(t)) {
      point.diagonal[owner[t]] -= 1 / stiffness(t);
    }
  }

  /** How many a constraint has, given its first. */
  private int sides(int t) {
    return t + 1 < s.length && owner[t + 1] == owner[t] ? 2 : 1;
  }

  private double stiffness(int t) {
    return z[t] / s[t] + (sides(t) == 2 ? z[t + 1] / s[t + 1] : 0);
  }

  @Override
  public void aim(int direction, Aim aim) {
    double[] change = of(changes, direction);
    for (int t = 0; t < s.length; t++) {
      change[t] = aim.target() * point.weight[owner[t]] - aim.products() * s[t] * z[t];
    }
    for (int t = 0; t < s.length && aim.secondOrder(); t++) {
      change[t] -= (ds[0][t] + aim.tau() * s[t]) * (dz[0][t] + aim.tau() * z[t]);
    }
  }

  /** What a side's multiplier would gain if its unknown or its constraint stayed where it is. */
  private double pull(int t, double[] change, double share) {
    return sign[t] * (change[t] + share * z[t] * miss[t]) / s[t];
  }

  private double pulls(int t, double[] change, double share) {
    return pull(t, change, share) + (sides(t) == 2 ? pull(t + 1, change, share) : 0);
  }

  @Override
  public void addRightSide(int direction, double share, double[] b) {
    double[] change = changes[direction];
    for (int t = 0; t < bounds; t++) {
      b[owner[t]] -= pull(t, change, share);
    }
    for (int t = bounds; t < s.length; t += sides(t)) {
      b[owner[t]] -= pulls(t, change, share) / stiffness(t);
    }
  }

  @Override
  public void complete(int direction, double share) {
    double[] change = changes[direction];
    double[] solved = point.vector(direction);
    double[] slacks = of(ds, direction);
    double[] pushes = of(dz, direction);
    for (int t = 0; t < bounds; t++) {
      slacks[t] = -share * miss[t] - sign[t] * solved[owner[t]];
    }
    for (int t = bounds; t < s.length; t += sides(t)) {
      // A row's move comes from its multiplier's, or its stiffness would magnify the solve's error.
      double move = (solved[owner[t]] - pulls(t, change, share)) / stiffness(t);
      for (int own = t; own < t + sides(t); own++) {
        slacks[own] = -share * miss[own] - sign[own] * move;
      }
    }
    for (int t = 0; t < s.length; t++) {
      pushes[t] = (change[t] - z[t] * slacks[t]) / s[t];
    }
  }

  @Override
  public Change change(int direction) {
    double[] slacks = ds[direction];
    double[] pushes = dz[direction];
    return new Change(
        Vectors.dot(slacks, z),
        Vectors.dot(s, pushes),
        Vectors.dot(slacks, pushes),
        -Vectors.dot(miss, pushes),
        rate(s, slacks),
        rate(z, pushes));
  }

  private static double rate(double[] from, double[] move) {
    double rate = 0;
    for (int t = 0; t < from.length; t++) {
      if (-move[t] > rate * from[t]) {
        rate = -move[t] / from[t];
      }
    }
    return rate;
  }

  @Override
  public void add(int direction, double factor, int other) {
    Vectors.addTo(ds[direction], factor, ds[other]);
    Vectors.addTo(dz[direction], factor, dz[other]);
  }

  @Override
  public void centre(int direction, int other, double primal, double dual, double target) {
    double[] change = of(changes, direction);
    for (int t = 0; t < s.length; t++) {
      double product = (s[t] + primal * ds[other][t]) * (z[t] + dual * dz[other][t]);
      double most = SPREAD * target * point.weight[owner[t]];
      double least = most / (SPREAD * SPREAD);
      double wanted = product < least ? least : product > most ? most : product;
      change[t] = changes[other][t] + (wanted - product < -most ? -most : wanted - product);
    }
  }

  /** Tapia's indicator, which has no units: the one of s and z that falls faster is to vanish. */
  @Override
  public void guess() {
    for (int t = 0; t < s.length; t++) {
      int i = owner[t];
      boolean taken = t > 0 && owner[t - 1] == i && point.side[i] != 0;
      boolean held = ds[0][t] * z[t] < dz[0][t] * s[t] && (!taken || s[t] < s[t - 1]);
      point.side[i] = held ? sign[t] : taken ? point.side[i] : 0;
    }
  }

  @Override
  public void move(int direction, double primal, double dual) {
    Vectors.addTo(s, primal, ds[direction]);
    Vectors.addTo(z, dual, dz[direction]);
  }

  @Override
  public double[][] state() {
    return new double[][] {s.clone(), z.clone(), miss.clone()};
  }

  @Override
  public void restore(double[][] state) {
    Vectors.copy(state[0], s);
    Vectors.copy(state[1], z);
  }

  /** A bound's z takes up the error of its variable's force, and a constraint's s its own. */
  @Override
  public void absorb(double[][] before, double[] residual, double share) {
    for (int t = 0; t < bounds; t += sides(t)) {
      int i = owner[t];
      int own = sides(t) == 2 && z[t + 1] > z[t] ? t + 1 : t;
      z[own] -= Tolerances.absorbed(sign[own] * (point.residual[i] - share * residual[i]), z[own]);
    }
    for (int t = bounds; t < s.length; t++) {
      s[t] -= Tolerances.absorbed(miss[t] - share * before[2][t], s[t]);
    }
  }
}
