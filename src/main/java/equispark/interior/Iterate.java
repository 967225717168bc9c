package equispark.interior;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The present point of some unknowns, in flat vectors. Each unknown has one equation. That of a
 * variable is its force V + Jᵀy, and that of a multiplier y is its constraint's value g. The levels
 * of a variable bound the variable itself, and those of a multiplier bound its g.
 */
public final class Iterate {
  /** What an unknown is. */
  public enum Kind {
    VARIABLE(1),

    /** A variable whose bounds meet. */
    FIXED(1),
    INEQUALITY(-1),
    EQUALITY(-1),

    /** The multiplier of a constraint without a finite level. */
    ABSENT(-1),

    /** That of an entry of a second-order cone, in which −g lies. */
    CONE(-1),

    /** The two further unknowns of such a cone, which keep its scaling sparse. */
    POSITIVE(1),
    NEGATIVE(-1),

    /** One that stands for a sum of the variables' terms. */
    SUM(0),

    /** The same for a sum of forces, which moves with the multipliers. */
    FORCE_SUM(0);

    /** That of its pivot, if the problem is monotone. */
    final int sign;

    Kind(int sign) {
      this.sign = sign;
    }

    public boolean isVariable() {
      return this == VARIABLE || this == FIXED;
    }

    public boolean isMultiplier() {
      return sign < 0 && this != NEGATIVE;
    }
  }

  /** The points that a solve or its caller may come back to. */
  public enum Slot {
    BEST,
    BEFORE_POLISH,
    POLISHED,
    BEST_PASS,
    BEFORE_PASS,
    BEFORE_STEP,
    START,
    SOLUTION,
    FEASIBLE,
    BEFORE_DESCENT,
    BEFORE_TRIAL
  }

  /** The factors of the stiffness that keep the system quasi-definite. */
  public record Shift(double ofVariables, double ofConstraints) implements Serializable {}

  /**
   * How large things are at the present point, in the units of {@link #size} and {@link #force}.
   *
   * @param level that of a typical bound
   */
  public record Magnitudes(double length, double force, double level) {}

  private record Saved(double[] u, double[] reaction, byte[] side, BitSet pressed) {}

  /** The slack of a cone and its multiplier lie on its boundary, opposite each other. */
  public static final byte BOUNDARY = 1;

  /** The slack is 0. */
  public static final byte TIP = 2;

  /** On the diagonal, it holds an unknown where it is. */
  static final double RIGID = 1e100;

  public final int n;
  public final Kind[] kind;
  public final double[] u;
  public final double[] lower;
  public final double[] upper;

  /** The usual size of each variable or g, and that of its force or multiplier. */
  public final double[] size;

  public final double[] force;

  /** Along the path, each product of a slack and its multiplier is this times μ. */
  public final double[] weight;

  /** Of the equations, from {@link Kkt#evaluate}, as are the next five. */
  public final double[] values;

  /** What the error of each equation is relative to. */
  public final double[] terms;

  /** What an error of each unknown itself is relative to. */
  public final double[] scale;

  /** The usual size of each entry of the diagonal. */
  public final double[] stiffness;

  /** What the gap is relative to. */
  public double work;

  public Magnitudes magnitudes = new Magnitudes(1, 1, 0);

  /** The multiplier of each variable's bounds: positive at the upper one. */
  public final double[] reaction;

  /**
   * A guess of the active set: 1 at the upper level, −1 at the lower, and 0 if it is free. The head
   * of a cone has {@link #BOUNDARY} or {@link #TIP}.
   */
  public final byte[] side;

  /** Those of them whose multiplier is more than noise: every solution lies on them. */
  public final BitSet pressed = new BitSet();

  /** What joins each entry of a cone to its two further unknowns in the matrix. */
  public final double[] positive;

  public final double[] negative;
  public final List<SecondOrder.Place> places;

  /** Of a proximal term that holds the variables near a centre, in usual sizes. */
  public double pull;

  public double[] centre = {};

  /** Whether constraints may be violated, at a quadratic cost. */
  public boolean elastic;

  /** What is left of each equation, apart from those of constraints that have a slack. */
  final double[] residual;

  /** What the cones add to the Jacobian's. */
  final double[] diagonal;

  Shift shift = new Shift(0, 0);
  List<Cone> cones = List.of();

  /** The forces at the start of the present path, in usual ones; at least 1. */
  double strength = 1;

  /** That of the present step, if the equations are not affine. */
  Directions.@Nullable Origin origin;

  boolean polishing;

  /**
   * Whether rounding has ruined a pivot of a variable, and of a constraint, in the last factors.
   */
  volatile boolean lostVariable;

  volatile boolean lostConstraint;

  private double[][] vectors = {};
  private final Map<Slot, Saved> saved = new EnumMap<>(Slot.class);

  /** Without levels, and in units of 1. */
  public Iterate(Kind[] kind, List<SecondOrder.Place> places) {
    this.kind = kind;
    this.places = places;
    n = kind.length;
    u = new double[n];
    lower = Vectors.filled(n, Double.NEGATIVE_INFINITY);
    upper = Vectors.filled(n, Double.POSITIVE_INFINITY);
    size = Vectors.filled(n, 1);
    force = size.clone();
    weight = size.clone();
    values = u.clone();
    terms = size.clone();
    scale = size.clone();
    stiffness = size.clone();
    reaction = u.clone();
    residual = u.clone();
    diagonal = u.clone();
    side = new byte[n];
    positive = new double[places.isEmpty() ? 0 : n];
    negative = positive.clone();
  }

  /** Sets the levels of a variable, or of a constraint that is in no cone. */
  public void bound(int i, double low, double high) {
    lower[i] = low;
    upper[i] = high;
    boolean none = low == Double.NEGATIVE_INFINITY && high == Double.POSITIVE_INFINITY;
    kind[i] =
        kind[i].isVariable()
            ? low == high ? Kind.FIXED : Kind.VARIABLE
            : low == high ? Kind.EQUALITY : none ? Kind.ABSENT : Kind.INEQUALITY;
    u[i] = kind[i] == Kind.FIXED ? low : kind[i] == Kind.ABSENT ? 0 : u[i];
  }

  /** A force over a length, by which the merit weighs an equation. */
  double ratio(int i) {
    return strength * force[i] / size[i];
  }

  double level(int i, double sign) {
    return sign > 0 ? upper[i] : lower[i];
  }

  public double clamp(int i, double value) {
    return value < lower[i] ? lower[i] : value > upper[i] ? upper[i] : value;
  }

  /** One of its vectors for solves, each with an entry for every unknown. */
  public double[] vector(int index) {
    if (index >= vectors.length) {
      vectors = Arrays.copyOf(vectors, index + 1);
    }
    if (vectors[index] == null) {
      vectors[index] = new double[n];
    }
    return vectors[index];
  }

  void dropVectors(int first) {
    vectors = Arrays.copyOf(vectors, Math.min(first, vectors.length));
  }

  /** Adds the pull and the give of elastic constraints to the values. */
  public void relax() {
    for (int i = 0; i < n && (pull > 0 || elastic); i++) {
      double own = relaxation(i);
      values[i] += own * (u[i] - (kind[i].isVariable() && pull > 0 ? centre[i] : 0));
      terms[i] += Math.abs(own) * scale[i];
    }
  }

  /** Their entry of the diagonal. */
  double relaxation(int i) {
    return pull > 0 && kind[i].isVariable()
        ? pull * force[i] / size[i]
        : elastic && kind[i].isMultiplier() ? -size[i] / force[i] : 0;
  }

  /** Whether it is on a guess of the active set, and not on the path. */
  public boolean isPolishing() {
    return polishing;
  }

  public boolean isRigid(int i) {
    return Math.abs(diagonal[i]) >= RIGID;
  }

  /** Adds the product of a vector with the diagonal and the couplings. */
  public void addOwn(double[] x, double[] into) {
    for (int i = 0; i < n; i++) {
      into[i] += diagonal[i] * x[i];
    }
    for (SecondOrder.Place place : places) {
      for (int j = 0; j < place.length(); j++) {
        int i = place.at(j);
        into[i] += positive[i] * x[place.positive()] + negative[i] * x[place.negative()];
        into[place.positive()] += positive[i] * x[i];
        into[place.negative()] += negative[i] * x[i];
      }
    }
  }

  /** An entry of the diagonal that is added to the Jacobian's, with the shift. */
  public double shifted(int i) {
    return diagonal[i] + kind[i].sign * least(i);
  }

  private double least(int i) {
    return stiffness[i] * (kind[i].sign > 0 ? shift.ofVariables : shift.ofConstraints);
  }

  /** Begins a factorisation. */
  void shiftBy(Shift next) {
    shift = next;
    lostVariable = false;
    lostConstraint = false;
  }

  /**
   * The pivot to use for one that rounding may have ruined.
   *
   * @param added the size of what was added up to it
   */
  public double pivot(int i, double value, double added) {
    int sign = kind[i].sign;
    double least = least(i);
    if (sign * value > least / 2 && sign * value > Tolerances.LOST_PIVOT * added) {
      return value;
    } else if (sign > 0) {
      lostVariable = true;
    } else {
      lostConstraint = true;
    }
    double restored = Math.max(least, Tolerances.RESTORED_PIVOT * added) + Double.MIN_NORMAL;
    return sign * Math.max(restored, Math.abs(value));
  }

  /** Keeps the unknowns and the guess, but not the slacks. */
  public void save(Slot slot) {
    Saved own =
        saved.computeIfAbsent(
            slot, none -> new Saved(new double[n], new double[n], new byte[n], new BitSet()));
    copy(new Saved(u, reaction, side, pressed), own);
  }

  public void restore(Slot slot) {
    copy(Objects.requireNonNull(saved.get(slot)), new Saved(u, reaction, side, pressed));
  }

  private static void copy(Saved from, Saved to) {
    Vectors.copy(from.u, to.u);
    Vectors.copy(from.reaction, to.reaction);
    System.arraycopy(from.side, 0, to.side, 0, to.side.length);
    to.pressed.clear();
    to.pressed.or(from.pressed);
  }

  /** The unknowns that were saved in a slot. */
  public double[] saved(Slot slot) {
    return Objects.requireNonNull(saved.get(slot)).u;
  }

  void forget(Slot... slots) {
    Arrays.stream(slots).forEach(saved::remove);
  }
}
