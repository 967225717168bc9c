package equispark.problem;

import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The members of one kind, in their order. They may be too many for the driver to hold. */
public interface Members<T extends MemberModel> {
  long count();

  /** What defines them, if not their data: generated numbers may differ between processors. */
  default Optional<String> recipe() {
    return Optional.empty();
  }

  /** Members that any process can produce from their position alone. */
  interface Indexed<T extends MemberModel> extends Members<T>, Serializable {
    Member<T> get(long index);
  }

  static <T extends MemberModel> Indexed<T> of(List<Member<T>> members) {
    return new Listed<>(List.copyOf(members));
  }

  /** Members held in a list. */
  record Listed<T extends MemberModel>(List<Member<T>> members) implements Indexed<T> {
    @Override
    public long count() {
      return members.size();
    }

    @Override
    public Member<T> get(long index) {
      return members.get((int) index);
    }
  }

  /** The members of several lists in turn. */
  static <T extends MemberModel> Indexed<T> joined(List<? extends Indexed<T>> parts) {
    long[] ends = parts.stream().mapToLong(Members::count).toArray();
    Arrays.parallelPrefix(ends, Long::sum);
    List<Indexed<T>> all = List.copyOf(parts);
    int[] used = Vectors.where(ends.length, i -> all.get(i).count() > 0);
    return new Joined<>(
        Arrays.stream(used).mapToObj(all::get).toList(),
        Arrays.stream(used).mapToLong(i -> ends[i]).toArray());
  }

  /** Parts that are not empty, and the position at which each ends. */
  record Joined<T extends MemberModel>(List<Indexed<T>> parts, long[] ends) implements Indexed<T> {
    @Override
    public long count() {
      return ends.length == 0 ? 0 : ends[ends.length - 1];
    }

    @Override
    public Member<T> get(long index) {
      int found = Arrays.binarySearch(ends, index);
      int part = found < 0 ? ~found : found + 1;
      return parts.get(part).get(index - (part == 0 ? 0 : ends[part - 1]));
    }
  }
}
