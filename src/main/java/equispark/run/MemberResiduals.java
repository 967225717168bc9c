package equispark.run;

import equispark.problem.Member;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The residual of every member, in the members' order. The driver holds 20 bytes for each. */
public final class MemberResiduals implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Members that follow each other.
   *
   * @param entry what they belong to: the name of an entry with rows, or else {@code equilibria} or
   *     {@code maps}
   * @param ids their rows, or their own ids
   */
  public record Stretch(String entry, long[] ids, double[] residuals) implements Serializable {}

  private final boolean wanted;
  private final ArrayList<Stretch> stretches = new ArrayList<>();
  private String entry = "";
  private long[] ids = {};
  private double[] residuals = {};
  private int count;

  /** It stays empty unless it is wanted. */
  MemberResiduals(boolean wanted) {
    this.wanted = wanted;
  }

  void add(Member<?> member, double residual) {
    if (!wanted) {
      return;
    }
    if (!member.entry().equals(entry)) {
      close();
      entry = member.entry();
    }
    if (count == ids.length) {
      ids = Arrays.copyOf(ids, 2 * count + 1);
      residuals = Arrays.copyOf(residuals, ids.length);
    }
    ids[count] = member.row() < 0 ? member.id() : member.row();
    residuals[count++] = residual;
  }

  /** Makes a stretch of the members that have been added. */
  void close() {
    if (count > 0) {
      stretches.add(new Stretch(entry, Arrays.copyOf(ids, count), Arrays.copyOf(residuals, count)));
      ids = new long[0];
      residuals = new double[0];
      count = 0;
    }
  }

  void merge(MemberResiduals later) {
    stretches.addAll(later.stretches);
  }

  public List<Stretch> stretches() {
    return Collections.unmodifiableList(stretches);
  }
}
