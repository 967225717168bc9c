package equispark.job;

import equispark.guard.Limits;
import java.util.List;
import java.util.Optional;

/** What the vectors and matrices of a job show of the length of x. */
final class Dimensions {
  private static final List<String> MATRICES = List.of("A", "Aeq", "P", "Q", "G", "B");
  private static final List<String> VECTORS =
      List.of(
          "lb",
          "ub",
          "q",
          "normal",
          "centre",
          "center",
          "g",
          "cost",
          "capacity",
          "exponent",
          "nearest-to",
          "c",
          "solution",
          "start");

  private Dimensions() {}

  /** Whether some keys have a matrix, or a vector that is more than one number. */
  static boolean hasList(Section keys) {
    return MATRICES.stream().anyMatch(key -> new NumericValue(keys, key).isGiven())
        || VECTORS.stream()
            .map(key -> new NumericValue(keys, key))
            .anyMatch(value -> value.isGiven() && !value.isScalar());
  }

  /** The first matrix decides, else the first vector. */
  static Optional<ExpectedSize> shown(List<Section> holders) {
    for (List<String> keys : List.of(MATRICES, VECTORS)) {
      for (Section holder : holders) {
        for (String key : keys) {
          NumericValue values = new NumericValue(holder, key);
          int found = (MATRICES.contains(key) ? values.width() : values.length()).orElse(0);
          if (found > 0) {
            return Optional.of(sized(found, holder.name(key)));
          }
        }
      }
    }
    return Optional.empty();
  }

  static ExpectedSize sized(long dimension, String source) {
    Limits.requireDimension(dimension, source);
    return new ExpectedSize((int) dimension, "the dimension is " + dimension + ", by " + source);
  }
}
