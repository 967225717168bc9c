package equispark.interior;

import java.util.Arrays;
import java.util.List;

/** Where a path begins. */
final class Start {
  /**
   * The shares of its usual size by which a variable is moved inside, and the step between them.
   */
  private static final double FIRST_DEPTH = 0.1;

  private static final double LEAST_DEPTH = 1e-10;
  private static final double SHALLOWER = 30;

  /** A deeper start is not taken if the equations are so many times larger there. */
  private static final double STEEP = 1e3;

  /**
   * The slacks and multipliers in their usual sizes: the least of each, and their sums and that of
   * their products, weighted by their usual work.
   */
  record Extent(double leastSlack, double leastPush, double slacks, double pushes, double products)
      implements Kkt.Total<Extent> {
    @Override
    public Extent and(Extent other) {
      return new Extent(
          Math.min(leastSlack, other.leastSlack),
          Math.min(leastPush, other.leastPush),
          slacks + other.slacks,
          pushes + other.pushes,
          products + other.products);
    }
  }

  /** The least shifts, and the size of the variables. */
  private record Depth(Extent extent, double slack, double push, double length)
      implements Kkt.Total<Depth> {
    @Override
    public Depth and(Depth other) {
      return new Depth(
          extent.and(other.extent),
          Math.max(slack, other.slack),
          Math.max(push, other.push),
          Math.max(length, other.length));
    }
  }

  /** That of the forces, the violations and the usual forces; not finite outside the domain. */
  private record Work(double forces, double violations, double usual) implements Kkt.Total<Work> {
    @Override
    public Work and(Work other) {
      return new Work(forces + other.forces, violations + other.violations, usual + other.usual);
    }

    double all() {
      return forces + violations + usual;
    }
  }

  /** Adds up an extent after a shift, without the slacks that are far. */
  static final class Tally {
    private final double primal;
    private final double dual;
    private final double far;
    private double leastSlack = Double.POSITIVE_INFINITY;
    private double leastPush = Double.POSITIVE_INFINITY;
    private double slacks;
    private double pushes;
    private double products;

    Tally(double primal, double dual, double far) {
      this.primal = primal;
      this.dual = dual;
      this.far = far;
    }

    void add(double s, double z, double size, double force) {
      leastSlack = Math.min(leastSlack, s / size);
      leastPush = Math.min(leastPush, z / force);
      if (s <= far * size) {
        slacks += (s + primal * size) * force;
        pushes += (z + dual * force) * size;
        products += (s + primal * size) * (z + dual * force);
      }
    }

    Extent extent() {
      return new Extent(leastSlack, leastPush, slacks, pushes, products);
    }
  }

  private Start() {}

  /** Gives an iterate the cones of its present levels, and no multipliers. */
  static void reset(Iterate point) {
    point.polishing = false;
    point.strength = 1;
    point.cones =
        point.places.isEmpty()
            ? List.of(new Orthant(point))
            : List.of(new Orthant(point), new SecondOrder(point));
    for (int i = 0; i < point.n; i++) {
      point.u[i] = point.kind[i].isMultiplier() ? 0 : point.u[i];
    }
    Arrays.fill(point.reaction, 0);
    Arrays.fill(point.side, (byte) 0);
  }

  /**
   * For nonlinear equations: strictly inside the bounds, where their slacks are true. So the
   * equations are never asked outside.
   */
  static void inside(Kkt kkt) {
    kkt.edit(Start::reset);
    kkt.edit(point -> point.save(Iterate.Slot.BEFORE_STEP));
    Work work = tried(kkt, FIRST_DEPTH);
    double depth = FIRST_DEPTH;
    for (; depth > LEAST_DEPTH; depth /= SHALLOWER) {
      Work shallower = tried(kkt, depth / SHALLOWER);
      if (Double.isFinite(work.all()) && !(work.all() > STEEP * shallower.all())) {
        break;
      }
      work = shallower;
    }
    double chosen = depth;
    double strength =
        Tolerances.START_STRENGTH * (work.forces > work.usual ? work.forces / work.usual : 1);
    kkt.edit(point -> moveInside(point, chosen));
    kkt.evaluate(true);
    kkt.edit(point -> point.strength = strength);
    kkt.edit(point -> point.cones.forEach(Cone::open));
    kkt.edit(point -> point.cones.forEach(Cone::exert));
  }

  private static Work tried(Kkt kkt, double depth) {
    kkt.edit(point -> moveInside(point, depth));
    kkt.evaluate(true);
    return kkt.ask(Start::work).get();
  }

  /** The multipliers must be of the size of the forces, or τ first has to fall to make them so. */
  private static Work work(Iterate point) {
    double forces = 0 * point.work;
    double violations = 0;
    double usual = 0;
    for (int i = 0; i < point.n; i++) {
      if (point.kind[i] == Iterate.Kind.VARIABLE) {
        forces += Math.abs(point.values[i]) * point.size[i];
        usual += point.force[i] * point.size[i];
      } else if (point.kind[i] == Iterate.Kind.INEQUALITY) {
        violations += Math.abs(point.values[i] - point.clamp(i, point.values[i])) * point.force[i];
      }
    }
    return new Work(forces, violations, usual);
  }

  private static void moveInside(Iterate point, double depth) {
    point.restore(Iterate.Slot.BEFORE_STEP);
    for (int i = 0; i < point.n; i++) {
      if (point.kind[i] == Iterate.Kind.VARIABLE) {
        double margin = depth * Math.min(point.size[i], point.upper[i] - point.lower[i]);
        point.u[i] =
            Math.max(point.lower[i] + margin, Math.min(point.upper[i] - margin, point.u[i]));
      }
    }
  }

  /**
   * Mehrotra's, for affine equations: the least move and the least multipliers that meet them, and
   * then a shift of the slacks and multipliers to positive ones of balanced size.
   */
  static void leastSquares(Kkt kkt) {
    kkt.edit(Start::reset);
    kkt.evaluate(true);
    kkt.edit(Start::aimAtLevels);
    kkt.factorise();
    solve(kkt);
    kkt.edit(point -> take(point, false));
    kkt.evaluate(true);
    kkt.edit(Start::aimAtForces);
    solve(kkt);
    kkt.edit(point -> take(point, true));
    Depth least = kkt.ask(Start::depth).get();
    double primal = Math.max(least.slack, -1.5 * least.extent.leastSlack);
    double dual = Math.max(least.push, -1.5 * least.extent.leastPush);
    double far = Tolerances.FAR_SIDE * Math.max(primal + least.length, least.extent.leastSlack);
    Extent sums = kkt.ask(point -> extent(point, primal, dual, far)).get();
    double slack = primal + sums.products / sums.pushes / 2;
    double push = dual + sums.products / sums.slacks / 2;
    kkt.edit(point -> point.cones.forEach(cone -> cone.shift(slack, push, far)));
    kkt.edit(point -> point.cones.forEach(Cone::exert));
  }

  private static void solve(Kkt kkt) {
    kkt.eliminate(0);
    kkt.substitute(0);
  }

  private static void aimAtLevels(Iterate point) {
    double[] b = point.vector(0);
    Directions.clear(point);
    for (int i = 0; i < point.n; i++) {
      Iterate.Kind kind = point.kind[i];
      double usual =
          kind.sign > 0 ? point.force[i] / point.size[i] : point.size[i] / point.force[i];
      point.stiffness[i] = usual;
      point.diagonal[i] += kind == Iterate.Kind.EQUALITY ? 0 : kind.sign * usual;
      b[i] =
          switch (kind) {
            case VARIABLE -> usual * (point.clamp(i, point.u[i]) - point.u[i]);
            case INEQUALITY, EQUALITY -> point.clamp(i, point.values[i]) - point.values[i];
            case CONE -> -point.values[i];
            default -> 0;
          };
    }
    point.shiftBy(new Iterate.Shift(0, Tolerances.POLISH_SHIFTS.get(0)));
  }

  private static void aimAtForces(Iterate point) {
    Arrays.setAll(
        point.vector(0), i -> point.kind[i] == Iterate.Kind.VARIABLE ? -point.values[i] : 0);
  }

  /** The variables of the first solve, or the multipliers of the second. */
  private static void take(Iterate point, boolean multipliers) {
    double[] solved = point.vector(0);
    for (int i = 0; i < point.n; i++) {
      if (multipliers ? point.kind[i].isMultiplier() : point.kind[i].isVariable()) {
        point.u[i] += solved[i];
      } else if (multipliers && Double.isFinite(Math.min(-point.lower[i], point.upper[i]))) {
        point.reaction[i] = solved[i] * point.force[i] / point.size[i];
      }
    }
    if (multipliers) {
      point.cones.forEach(Cone::estimate);
    }
  }

  private static Extent extent(Iterate point, double primal, double dual, double far) {
    return point.cones.stream()
        .map(cone -> cone.extent(primal, dual, far))
        .reduce(Extent::and)
        .orElseThrow();
  }

  /** A typical level is the only sign of the variables' size if the equations have none. */
  private static Depth depth(Iterate point) {
    Iterate.Magnitudes own = point.magnitudes;
    double most = Tolerances.FAR_SIDE * Tolerances.FAR_SIDE * Math.max(1, own.length());
    return new Depth(
        extent(point, 0, 0, 0),
        Math.max(Math.min(most, own.level()), Tolerances.START_DEPTH * own.length()),
        Tolerances.START_DEPTH * own.force(),
        own.length());
  }
}
