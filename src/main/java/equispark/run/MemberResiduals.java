package equispark.run;

import equispark.problem.Member;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The residuals of members that follow each other. The driver holds 20 bytes for each.
 *
 * @param entry the name of the entry whose rows they are, or else {@code equilibria} or {@code
 *     maps}
 * @param ids their rows, or their own ids
 */
public record MemberResiduals(String entry, long[] ids, double[] residuals)
    implements Serializable {
  /** One for each run of members that belong to the same entry. */
  static List<MemberResiduals> of(List<? extends Member<?>> members, double[] residuals) {
    long[] ids = members.stream().mapToLong(m -> m.row() < 0 ? m.id() : m.row()).toArray();
    List<MemberResiduals> runs = new ArrayList<>();
    for (int first = 0, end = 1; end <= ids.length; end++) {
      String entry = members.get(first).entry();
      if (end == ids.length || !members.get(end).entry().equals(entry)) {
        double[] own = Arrays.copyOfRange(residuals, first, end);
        runs.add(new MemberResiduals(entry, Arrays.copyOfRange(ids, first, end), own));
        first = end;
      }
    }
    return runs;
  }
}
