package equispark.method;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One run of an iterative method. It knows nothing of stopping, files or Spark. */
public interface Iteration {
  /**
   * x_{n+1} from x_n. Nobody writes to either array.
   *
   * @throws NoAnswerException if the method finds that it cannot reach a solution
   */
  double[] step(long n, double[] x);

  /**
   * What it knows of the last step's point, once that is as good as the method can make it: by its
   * own proof the one that F selects, unless the evidence has a doubt.
   */
  default Optional<Evidence> settled() {
    return Optional.empty();
  }

  /** What its tests have shown so far, if it makes any. */
  default Optional<Convexity> convexity() {
    return Optional.empty();
  }

  /** A few earlier points that may be better than the last, for a run that ends at a limit. */
  default List<double[]> candidates() {
    return List.of();
  }

  /** The prox problems that members have solved so far. */
  default long proxes() {
    return 0;
  }

  /** The numbers that it adapts, for the trace. Their names never change. */
  default Map<String, Double> numbers() {
    return Map.of();
  }

  /** What the method has learnt besides x. */
  Memory memory();

  /** What the user should know about the run so far. */
  default List<String> warnings() {
    return List.of();
  }

  /**
   * What a method needs besides x to go on after a restart.
   *
   * @param adaptiveRho the step of members with no known constant, or null before the first
   * @param lasting the names of a script that last
   */
  record Memory(@Nullable Double adaptiveRho, List<MemberCut> cuts, Map<String, double[]> lasting) {

    public static final Memory NONE = new Memory(null, List.of(), Map.of());
  }
}
