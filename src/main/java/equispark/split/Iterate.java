package equispark.split;

import equispark.formula.SplitSystem;
import equispark.label.IndexSet;
import equispark.linalg.Lanewise;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import equispark.run.Entries;
import equispark.run.Residuals;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The present point of some rows, or of the border. Every quantity is an array with a lane for each
 * row; the border has one lane.
 *
 * <p>A side is a bound of a variable, or a constraint. It has a slack s and a multiplier z, which
 * for a constraint is its unknown itself.
 */
final class Iterate {
  /** The points that a solve may come back to. */
  enum Slot {
    START,
    BEFORE_POLISH,
    BEFORE_STEP,
    SOLUTION,
    BEFORE_DESCENT,
    BEFORE_TRIAL
  }

  /** The side does not exist in this lane. */
  static final byte ABSENT = 0;

  /** Its s and z are positive, and their product follows the path. */
  static final byte INTERIOR = 1;

  /** Its s is 0, until its z turns negative. */
  static final byte HELD = 2;

  /** Its z is 0, until its s turns negative. */
  static final byte FREE = 3;

  /** Its s is 0 whatever z is. */
  static final byte FIXED = 4;

  /**
   * A move of the unknowns and the sides. Until it is solved, s holds the change of each product s
   * z.
   */
  record Direction(double[][] u, double[][] s, double[][] z) {}

  private record Saved(double[][] u, double[][] s, double[][] z, byte[][] state) {}

  final SplitSystem.Level level;
  final SplitSystem.Role[] roles;

  /** As a {@link Portion}: 0 for the border, and from 1 on for a block. */
  final int number;

  final boolean ofRows;
  final int n;
  final int lanes;

  /** Where its unknowns begin in {@link Units#sizes}. */
  final int offset;

  /** Of each lane. Those of all rows add up to 1. */
  final double[] weight;

  /** The unknowns, and then the rows' data. */
  final double[][] inputs;

  final double[][] u;

  /** Each side's unknown, and 1 for an upper bound or a constraint, or −1. */
  final int[] owner;

  final double[] sign;

  /** Nobody writes to its arrays. */
  final double[][] limit;

  final double[][] s;
  final double[][] z;
  final byte[][] state;
  final Direction[] directions = new Direction[2];

  /** The size of each equation's terms, here and where the present step began. */
  final double[][] terms;

  final double[][] earlierTerms;

  Units units;

  /** Where a {@link Regime#pull} holds the variables. */
  double[][] centre = {};

  private final String[] labels;
  private final Map<Slot, Saved> saved = new EnumMap<>(Slot.class);

  Iterate(SplitSystem system, int number, String[] labels, double[] weight, double[][] data) {
    this.number = number;
    ofRows = number > 0;
    this.labels = labels;
    this.weight = weight;
    level = ofRows ? system.row() : system.border();
    roles = level.roles();
    n = level.size();
    lanes = weight.length;
    offset = ofRows ? 0 : system.row().size();
    units = new Units(Vectors.filled(system.row().size() + system.border().size(), 1), 1);
    u = new double[n][lanes];
    terms = new double[n][lanes];
    earlierTerms = terms.clone();
    inputs = Arrays.copyOf(u, n + data.length);
    System.arraycopy(data, 0, inputs, n, data.length);
    int[] sides = sides(level);
    owner = owners(level);
    sign = Arrays.stream(sides).mapToDouble(side -> side % 2 == 0 ? -1 : 1).toArray();
    limit = new double[owner.length][];
    double[] zero = new double[lanes];
    Arrays.fill(limit, zero);
    s = new double[owner.length][lanes];
    z = multipliers(u);
    state = new byte[owner.length][lanes];
    for (int d = 0; d < directions.length; d++) {
      double[][] move = new double[n][lanes];
      directions[d] = new Direction(move, new double[owner.length][lanes], multipliers(move));
    }
  }

  private double[][] multipliers(double[][] unknowns) {
    return IntStream.range(0, owner.length)
        .mapToObj(t -> isBound(t) ? new double[lanes] : unknowns[owner[t]])
        .toArray(double[][]::new);
  }

  /** Twice the unknown, and 1 more for an upper side. */
  private static int[] sides(SplitSystem.Level level) {
    return Vectors.where(
        2 * level.size(),
        side ->
            level.roles()[side / 2].isVariable()
                ? level.bounded()[side / 2 * 3 + side % 2]
                : level.roles()[side / 2].isMultiplier() && side % 2 == 1);
  }

  static int[] owners(SplitSystem.Level level) {
    return Arrays.stream(sides(level)).map(side -> side / 2).toArray();
  }

  /** Of a row's unknowns and then of the border's. */
  static SplitSystem.Role[] roles(SplitSystem system) {
    return Stream.concat(
            Arrays.stream(system.row().roles()), Arrays.stream(system.border().roles()))
        .toArray(SplitSystem.Role[]::new);
  }

  /** The numbers that it holds for each lane. */
  static int numbers(SplitSystem.Level level) {
    return 7 * level.size() + 11 * sides(level).length;
  }

  boolean isBound(int side) {
    return roles[owner[side]].isVariable();
  }

  /** The usual size of a variable, a constraint or a sum. */
  double size(int i) {
    return units.sizes()[offset + i];
  }

  /** That of a force on it or of its multiplier, for a weight of 1. */
  double force(int i) {
    return units.work() / size(i);
  }

  String label(int lane) {
    return labels[lane];
  }

  String name(int i, int lane) {
    return level.names()[i].replace(IndexSet.ROW, labels[lane]);
  }

  /** The lower bound, the upper bound and the start of each variable in turn. */
  double[][] limits(double[] shared) {
    double[][] limits = new double[level.bounded().length][];
    double[][] last = new double[3][];
    level
        .bounds()
        .run(
            shared,
            inputs,
            lanes,
            (output, values) -> {
              // The entries of a variable mostly have the same bounds, and then share an array.
              if (!Arrays.equals(last[output % 3], values)) {
                last[output % 3] = output % 3 == 2 ? values.clone() : Polyhedron.bounds(values);
              }
              limits[output] = last[output % 3];
            });
    return limits;
  }

  /** Moves along a direction. A free variable stops at its bound, and is then held. */
  void move(int slot, double primal, double dual) {
    Direction move = directions[slot];
    for (int i = 0; i < n; i++) {
      Lanewise.add(
          u[i],
          roles[i].isMultiplier() || roles[i] == SplitSystem.Role.FORCE_SUM ? dual : primal,
          move.u[i]);
    }
    for (int t = 0; t < owner.length; t++) {
      Lanewise.add(s[t], primal, move.s[t]);
      if (isBound(t)) {
        Lanewise.add(z[t], dual, move.z[t]);
      }
      keepPinned(t, state[t], u[owner[t]]);
    }
  }

  private void keepPinned(int t, byte[] kind, double[] own) {
    boolean bound = isBound(t);
    for (int l = 0; l < lanes; l++) {
      if (kind[l] == INTERIOR) {
        continue;
      }
      if (!bound) {
        own[l] = kind[l] == FREE || kind[l] == ABSENT ? 0 : own[l];
      } else if (kind[l] == HELD
          || kind[l] == FIXED
          || (kind[l] == FREE && sign[t] * (own[l] - limit[t][l]) > 0)) {
        kind[l] = kind[l] == FREE ? HELD : kind[l];
        own[l] = limit[t][l];
      }
    }
  }

  /**
   * Holds or frees each side by Tapia's indicator: of s and z, the one that the predictor lowers
   * faster is to vanish.
   */
  void guess() {
    Direction move = directions[0];
    for (int t = 0; t < owner.length; t++) {
      boolean second = t > 0 && owner[t - 1] == owner[t];
      for (int l = 0; l < lanes; l++) {
        if (state[t][l] == INTERIOR) {
          boolean held = move.s[t][l] / s[t][l] < move.z[t][l] / z[t][l];
          if (held && second && state[t - 1][l] == HELD) {
            held = s[t][l] < s[t - 1][l];
            state[t - 1][l] = held ? FREE : HELD;
          }
          state[t][l] = held ? HELD : FREE;
        }
      }
    }
  }

  /** Fixes the sides that are held, so that only solutions are left. */
  void fixHeld() {
    for (byte[] kinds : state) {
      for (int l = 0; l < lanes; l++) {
        kinds[l] = kinds[l] == HELD ? FIXED : kinds[l];
      }
    }
  }

  /** Drops the multipliers of free sides, and any below zero. */
  void roundOff() {
    for (int t = 0; t < owner.length; t++) {
      for (int l = 0; l < lanes && roles[owner[t]] == SplitSystem.Role.INEQUALITY; l++) {
        z[t][l] = state[t][l] == FREE ? 0 : Math.max(0, z[t][l]);
      }
    }
  }

  /** Keeps the terms, by which the points of a line search are judged. */
  void beginStep() {
    Arrays.setAll(earlierTerms, i -> terms[i].clone());
  }

  void save(Slot slot) {
    saved.put(
        slot,
        new Saved(
            copy(u),
            copy(s),
            copy(z),
            Arrays.stream(state).map(byte[]::clone).toArray(byte[][]::new)));
  }

  private static double[][] copy(double[][] arrays) {
    return Arrays.stream(arrays).map(double[]::clone).toArray(double[][]::new);
  }

  void restore(Slot slot) {
    Saved before = Objects.requireNonNull(saved.get(slot));
    for (int i = 0; i < n; i++) {
      Vectors.copy(before.u[i], u[i]);
    }
    for (int t = 0; t < owner.length; t++) {
      Vectors.copy(before.s[t], s[t]);
      Vectors.copy(before.z[t], z[t]);
      System.arraycopy(before.state[t], 0, state[t], 0, lanes);
    }
  }

  /** The unknowns that were saved in a slot. */
  double[][] saved(Slot slot) {
    return Objects.requireNonNull(saved.get(slot)).u;
  }

  /** The longest move of a variable from some other values, relative to its size. */
  double distance(double[][] from) {
    double most = 0;
    for (int i = 0; i < n; i++) {
      for (int l = 0; l < lanes && roles[i] == SplitSystem.Role.VARIABLE; l++) {
        most = Math.max(most, Math.abs(u[i][l] - from[i][l]) / (size(i) + Math.abs(from[i][l])));
      }
    }
    return most;
  }

  /** The variable that the first direction moves most, relative to its size. */
  Residuals.Worst heading() {
    Entries moves = new Entries();
    for (int i = 0; i < n; i++) {
      for (int l = 0; l < lanes && roles[i] == SplitSystem.Role.VARIABLE; l++) {
        int unknown = i;
        int lane = l;
        moves.imbalance(
            Math.abs(directions[0].u()[i][l]) / (size(i) + Math.abs(u[i][l])),
            () -> name(unknown, lane));
      }
    }
    return moves.imbalance();
  }

  /** Moves only the variables along the first direction, within their bounds. */
  void moveVariables(double length) {
    for (int i = 0; i < level.variables(); i++) {
      Lanewise.add(u[i], length, directions[0].u()[i]);
    }
    for (int t = 0; t < owner.length && isBound(t); t++) {
      double[] own = u[owner[t]];
      for (int l = 0; l < lanes; l++) {
        own[l] = sign[t] * (own[l] - limit[t][l]) > 0 ? limit[t][l] : own[l];
      }
    }
  }

  void restoreMultipliers(Slot slot) {
    for (int i = 0; i < n; i++) {
      if (roles[i].isMultiplier() || roles[i] == SplitSystem.Role.FORCE_SUM) {
        Vectors.copy(saved(slot)[i], u[i]);
      }
    }
  }
}
