package equispark.engine.spark;

import equispark.problem.Member;
import equispark.problem.Members;
import equispark.problem.Model;
import java.io.Serializable;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;

/**
 * Members that live in an RDD and never pass through the driver.
 *
 * @param rows each member's position, from 0, and its bytes
 */
public record RddMembers<T extends Model>(
    JavaPairRDD<Long, byte[]> rows, long count, Decoder<T> decoder) implements Members<T> {
  /** Makes a member on the executor that will hold it, so that bad data is reported from there. */
  @FunctionalInterface
  public interface Decoder<T extends Model> extends Serializable {
    Member<T> decode(long position, byte[] bytes);
  }

  /** A member that is yet to learn its position. */
  @FunctionalInterface
  public interface Recipe<T extends Model> extends Serializable {
    Member<T> make(long position);
  }

  /** Members in the order of an RDD, which must be the same each time that it is computed. */
  public static <S, T extends Model> RddMembers<T> of(
      JavaRDD<S> items, org.apache.spark.api.java.function.Function<S, Recipe<T>> recipe) {
    return inOrder(
        items.map(item -> Envelope.seal(recipe.call(item))),
        items.count(),
        (position, bytes) -> Envelope.<Recipe<T>>open(bytes).make(position));
  }

  static <T extends Model> RddMembers<T> inOrder(
      JavaRDD<byte[]> rows, long count, Decoder<T> decoder) {
    return new RddMembers<>(rows.zipWithIndex().mapToPair(scala.Tuple2::swap), count, decoder);
  }
}
