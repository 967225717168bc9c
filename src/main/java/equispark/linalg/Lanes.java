package equispark.linalg;

import java.util.Arrays;

/** Numbered slots that each hold one number for every lane, and arithmetic on whole slots. */
sealed interface Lanes {
  /** With fewer lanes, an array for each slot costs more to reach than its loop takes. */
  int MANY = 16;

  static Lanes of(int slots, int lanes) {
    return lanes < MANY ? new Flat(slots, lanes) : new Apart(new double[slots][lanes]);
  }

  /** The array that holds a slot. */
  double[] array(int slot);

  /** Where it begins there. */
  int at(int slot);

  /** The first so many slots. */
  void clear(int slots);

  /** y += factor · x. */
  void add(int y, double factor, int x);

  void add(int y, double factor, double[] x);

  /** y += |x|. */
  void addSize(int y, int x);

  /** y −= a · b. */
  void subtract(int y, int a, int b);

  /** y = a · b. */
  void multiply(int y, int a, int b);

  /** Σ a · b. */
  double dot(int a, int b);

  /** An array for each slot, since the JIT vectorises only loops that have one index. */
  final class Apart implements Lanes {
    private final double[][] all;

    private Apart(double[][] all) {
      this.all = all;
    }

    @Override
    public double[] array(int slot) {
      return all[slot];
    }

    @Override
    public int at(int slot) {
      return 0;
    }

    @Override
    public void clear(int slots) {
      for (int slot = 0; slot < slots; slot++) {
        Arrays.fill(all[slot], 0);
      }
    }

    @Override
    public void add(int y, double factor, int x) {
      Lanewise.add(all[y], factor, all[x]);
    }

    @Override
    public void add(int y, double factor, double[] x) {
      Lanewise.add(all[y], factor, x);
    }

    @Override
    public void addSize(int y, int x) {
      Lanewise.addSize(all[y], 1, all[x]);
    }

    @Override
    public void subtract(int y, int a, int b) {
      Lanewise.subtract(all[y], all[a], all[b]);
    }

    @Override
    public void multiply(int y, int a, int b) {
      Lanewise.multiply(all[y], all[a], all[b]);
    }

    @Override
    public double dot(int a, int b) {
      return Lanewise.dot(all[a], all[b]);
    }
  }

  /** One array for all slots. The first lane is outside each loop, since it is often the only. */
  final class Flat implements Lanes {
    private final double[] all;
    private final int lanes;

    private Flat(int slots, int lanes) {
      all = new double[Math.multiplyExact(slots, lanes)];
      this.lanes = lanes;
    }

    @Override
    public double[] array(int slot) {
      return all;
    }

    @Override
    public int at(int slot) {
      return slot * lanes;
    }

    @Override
    public void clear(int slots) {
      Arrays.fill(all, 0, at(slots), 0);
    }

    @Override
    public void add(int y, double factor, int x) {
      all[at(y)] += factor * all[at(x)];
      for (int l = 1; l < lanes; l++) {
        all[at(y) + l] += factor * all[at(x) + l];
      }
    }

    @Override
    public void add(int y, double factor, double[] x) {
      all[at(y)] += factor * x[0];
      for (int l = 1; l < lanes; l++) {
        all[at(y) + l] += factor * x[l];
      }
    }

    @Override
    public void addSize(int y, int x) {
      all[at(y)] += Math.abs(all[at(x)]);
      for (int l = 1; l < lanes; l++) {
        all[at(y) + l] += Math.abs(all[at(x) + l]);
      }
    }

    @Override
    public void subtract(int y, int a, int b) {
      all[at(y)] -= all[at(a)] * all[at(b)];
      for (int l = 1; l < lanes; l++) {
        all[at(y) + l] -= all[at(a) + l] * all[at(b) + l];
      }
    }

    @Override
    public void multiply(int y, int a, int b) {
      all[at(y)] = all[at(a)] * all[at(b)];
      for (int l = 1; l < lanes; l++) {
        all[at(y) + l] = all[at(a) + l] * all[at(b) + l];
      }
    }

    @Override
    public double dot(int a, int b) {
      double sum = all[at(a)] * all[at(b)];
      for (int l = 1; l < lanes; l++) {
        sum += all[at(a) + l] * all[at(b) + l];
      }
      return sum;
    }
  }
}
