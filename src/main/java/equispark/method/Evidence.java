package equispark.method;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a method knows of its last point, besides that it is a solution.
 *
 * @param multipliers they balance F and the maps, or if there are equilibria, a multiple of their
 *     sum
 * @param binding the maps that hold x in place, strongest first
 */
public record Evidence(
    Ending.Point point, @Nullable Multipliers multipliers, List<String> binding) {
  public static final Evidence NONE = new Evidence(new Ending.Point("", false), null, List.of());

  public String doubt() {
    return point.doubt();
  }

  public boolean local() {
    return point.local();
  }
}
