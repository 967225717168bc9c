package equispark.problem;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/** The members of one kind, in their order. They may be too many for the driver to hold. */
public interface Members<T extends Model> {
  long count();

  /** What defines them, if not their data: generated numbers may differ between processors. */
  default Optional<String> recipe() {
    return Optional.empty();
  }

  /** Members that any process can produce from their position alone. */
  interface Indexed<T extends Model> extends Members<T>, Serializable {
    Member<T> get(long index);
  }

  static <T extends Model> Indexed<T> of(List<Member<T>> members) {
    return new Listed<>(List.copyOf(members));
  }

  /** Members held in a list. */
  record Listed<T extends Model>(List<Member<T>> members) implements Indexed<T> {
    @Override
    public long count() {
      return members.size();
    }

    @Override
    public Member<T> get(long index) {
      return members.get((int) index);
    }
  }
}
