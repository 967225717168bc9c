package equispark.run;

/**
 * A row of the trace: the state after some iterations.
 *
 * @param seconds spent iterating, over all attempts
 * @param step ‖x_n − x_{n−1}‖, or NaN at the start
 * @param distance ‖x_n − solution‖, or NaN if the solution is not known
 */
public record Progress(long iteration, long rounds, double seconds, double step, double distance) {}
