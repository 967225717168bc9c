package equispark.qp;

import equispark.linalg.NumericalException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** A polyhedron has no point. */
public final class EmptySetException extends NumericalException {
  private static final long serialVersionUID = 1L;

  private static final int NAMED = 8;

  private final int[] constraints;

  public EmptySetException(Polyhedron set, int... constraints) {
    this(set::name, constraints);
  }

  /** With other names for the constraints, of which several may have one. */
  public EmptySetException(IntFunction<String> names, int[] constraints) {
    super(words(Arrays.stream(constraints).sorted().mapToObj(names).distinct().toList()));
    this.constraints = constraints;
  }

  private static String words(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(NAMED, names.size())))
        + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more" : "")
        + (names.size() > 1 ? " cannot hold together" : " cannot hold");
  }

  /** The constraints that conflict, numbered as in {@link Polyhedron}. */
  public int[] constraints() {
    return constraints.clone();
  }
}
