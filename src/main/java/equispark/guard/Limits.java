package equispark.guard;

/** The sizes that input may have. Anything beyond is refused before memory is set aside for it. */
public final class Limits {
  public static final int DIMENSION = 10_000_000;
  public static final int ROWS = 10_000_000;
  public static final long ENTRIES = 400_000_000;

  /** Of one value in a formula. */
  public static final long VALUE_ENTRIES = 50_000_000;

  public static final long MEMBERS = 1_000_000_000;

  /** The driver holds the kinks of so many members. */
  public static final int KINKED_MEMBERS = 20_000;

  public static final long FILE_BYTES = 1_000_000_000;
  public static final long JOB_BYTES = 200_000_000;
  public static final int NESTING = 32;
  public static final int FORMULA_LENGTH = 100_000;
  public static final int FORMULA_DEPTH = 64;

  /** The vectors of the simplest run, for each variable. */
  private static final double VARIABLE_BYTES = 500;

  /** An entry of a sparse matrix, while it is read and sorted. */
  private static final double ENTRY_BYTES = 52;

  /** The collector needs room to work in. */
  private static final double HEADROOM = 1.15;

  /** Less than this is not worth asking about. */
  private static final double TRIFLE = 1e7;

  private Limits() {}

  public static void requireDimension(long dimension, String where) {
    BadInputException.requireRoom(
        dimension >= 1 && dimension <= DIMENSION,
        where,
        "the dimension is " + dimension + ", but must be from 1 to the limit of " + DIMENSION);
    requireHeap(
        VARIABLE_BYTES * dimension,
        where + ": a problem in " + Text.count(dimension, "variable", "variables"));
  }

  /** Refuses a sparse matrix beyond the limits, or one that the heap has no room to read. */
  public static void requireSparse(long rows, long columns, long entries) {
    String shape = "a " + rows + " x " + columns + " matrix with " + entries + " entries";
    if (rows < 0 || columns < 0 || rows > ROWS || columns > ROWS || entries > ENTRIES) {
      throw BadInputException.tooLarge(
          shape
              + " is beyond the limits of "
              + ROWS
              + " rows or columns and "
              + ENTRIES
              + " entries");
    }
    requireHeap(ENTRY_BYTES * entries + 8.0 * (rows + columns), shape);
  }

  /** Refuses a matrix beyond the limits, or one that would take over a quarter of the heap. */
  public static void requireMatrix(long rows, long columns) {
    String shape = "a " + rows + " x " + columns + " matrix";
    if (rows < 0 || columns < 0 || rows > ROWS || columns > ROWS || rows * columns > ENTRIES) {
      throw BadInputException.tooLarge(
          shape
              + " is beyond the limits of "
              + ROWS
              + " rows or columns and "
              + ENTRIES
              + " entries");
    }
    if (8 * rows * columns > Runtime.getRuntime().maxMemory() / 4) {
      throw BadInputException.tooLarge(
          shape
              + " takes "
              + Text.bytes(8.0 * rows * columns)
              + " in dense form, over the limit of a quarter of the heap; raise --driver-memory");
    }
  }

  /** Refuses work that would not fit what is left of the heap. */
  public static void requireHeap(double bytes, String what) {
    if (bytes > TRIFLE && bytes > room()) {
      // What looks used may be garbage.
      System.gc();
      double room = room();
      double heap = (double) Runtime.getRuntime().maxMemory();
      if (bytes > room) {
        throw BadInputException.tooLarge(
            what
                + " needs at least "
                + Text.bytes(bytes)
                + ", but "
                + Text.bytes(room)
                + " of the heap is free; raise --driver-memory to "
                + (long) Math.ceil((heap + HEADROOM * bytes - room) / (1 << 30))
                + "g or more");
      }
    }
  }

  private static double room() {
    Runtime runtime = Runtime.getRuntime();
    return (runtime.maxMemory() - (runtime.totalMemory() - runtime.freeMemory())) / HEADROOM;
  }

  /** The most bytes of a file that is read whole. */
  public static long fileBytes() {
    return Math.min(FILE_BYTES, Runtime.getRuntime().maxMemory() / 4);
  }
}
