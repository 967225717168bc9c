package equispark.formula;

import equispark.label.Heading;
import equispark.label.Layout;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Something that a result shows under its name.
 *
 * @param formula that of a definition, or the g of a constraint g ≤ 0 over sets; else null
 */
public record Output(String name, Kind kind, Layout layout, @Nullable Formula formula) {
  /** What it is, with the columns of its table. */
  public enum Kind {
    VARIABLE,
    DEFINITION,
    CONSTRAINT;

    public List<String> columns() {
      return this == CONSTRAINT ? List.of("price", "slack") : List.of("value");
    }
  }

  /** Those of the variables. */
  public static Stream<Output> of(Variables variables) {
    return IntStream.range(0, variables.names().size())
        .mapToObj(
            i ->
                new Output(
                    variables.names().get(i), Kind.VARIABLE, variables.layouts().get(i), null));
  }

  public boolean hasTable() {
    return !layout.over().isEmpty();
  }

  public Heading heading() {
    return new Heading(name, layout, kind.columns());
  }
}
