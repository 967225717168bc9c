package equispark.run;

import java.util.Map;
import java.util.OptionalDouble;

/**
 * A row of the trace: the state after some iterations.
 *
 * @param seconds spent iterating, over all attempts
 * @param step ‖x_n − x_{n−1}‖; none at the start
 * @param distance ‖x_n − solution‖, if the solution is known
 */
public record Progress(
    long iteration,
    long rounds,
    double seconds,
    OptionalDouble step,
    OptionalDouble distance,
    Map<String, Double> numbers) {

  /** From five stored numbers, in which an empty cell has been read as NaN. */
  public static Progress ofCells(double[] cells) {
    return new Progress(
        (long) cells[0], (long) cells[1], cells[2], present(cells[3]), present(cells[4]), Map.of());
  }

  private static OptionalDouble present(double cell) {
    return Double.isNaN(cell) ? OptionalDouble.empty() : OptionalDouble.of(cell);
  }
}
