package equispark.problem;

import equispark.linalg.Digest;
import equispark.linalg.Linearisation;
import equispark.linalg.NumericalException;
import equispark.linalg.Triplets;
import equispark.linalg.Vectors;
import equispark.spi.Operator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The guards around what users implement. */
public final class UserCode {
  /** A guess, since a user's object is not measured. */
  public static final long BYTES = 1024;

  private static final ClassValue<Boolean> HAS_JACOBIAN =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            return type.getMethod("jacobian", double[].class, Operator.Entries.class)
                    .getDeclaringClass()
                != Operator.class;
          } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
          }
        }
      };

  private UserCode() {}

  /** A private copy of a returned vector, if it is one of the right length with finite entries. */
  public static double[] checked(double @Nullable [] value, int dimension) {
    if (value == null || value.length != dimension) {
      throw new NumericalException(
          "it returned "
              + (value == null ? "null" : value.length + " numbers")
              + ", but the dimension is "
              + dimension);
    }
    if (!Vectors.isFinite(value)) {
      throw new NumericalException("it returned NaN or an infinite value");
    }
    return value.clone();
  }

  public static double checked(double value) {
    return checked(new double[] {value}, 1)[0];
  }

  /** An exception in one line: ours speak for themselves, a user's needs its type and place. */
  public static String describe(Throwable error) {
    if (error instanceof NumericalException || error instanceof NotConvexException) {
      return String.valueOf(error.getMessage());
    }
    StackTraceElement[] trace = error.getStackTrace();
    return error.toString().lines().findFirst().orElse("")
        + (trace.length == 0 ? "" : " (in " + trace[0] + ")");
  }

  /** An object is known by its serialized form; one that has none, by its class. */
  public static void digest(Object object, Digest digest) {
    if (object instanceof Described own) {
      own.digest(digest);
      return;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
      out.flush();
      digest.add(bytes.toString(StandardCharsets.ISO_8859_1));
    } catch (IOException notSerializable) {
      digest.add(object.getClass().getName());
    }
  }

  public static long bytes(Object object) {
    return object instanceof Described own ? own.bytes() : BYTES;
  }

  /** An operator's Jacobian, if it gives one. */
  public static Optional<Differentiable> differentiable(Operator operator) {
    if (operator instanceof Differentiable own) {
      return Optional.of(own);
    }
    return !HAS_JACOBIAN.get(operator.getClass())
        ? Optional.empty()
        : Optional.of(
            x -> {
              double[] value = operator.apply(x.clone());
              Triplets entries = new Triplets(x.length, x.length);
              if (value != null && value.length == x.length && !Vectors.isFinite(value)) {
                return new Linearisation(value, entries.build());
              }
              operator.jacobian(x.clone(), entries::add);
              return new Linearisation(checked(value, x.length), entries.build());
            });
  }
}
