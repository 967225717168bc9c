package equispark.engine;

import equispark.interior.Projector;
import equispark.problem.FeasibleSet;
import equispark.problem.Mapping;
import equispark.problem.Member;
import equispark.problem.MemberModel;
import equispark.problem.Region;
import equispark.qp.Polyhedron;
import equispark.qp.QpSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one task needs to visit blocks. Nothing in it outlasts a visit in a way that shows. */
public final class Workspace {
  private final FeasibleSet whole;
  private final Projector projector;
  private @Nullable Member<?> member;
  private List<? extends Member<?>> members = List.of();
  private int position;

  public Workspace(FeasibleSet whole) {
    this.whole = whole;
    projector = whole.projector();
  }

  /** C without its curved constraints. */
  public Polyhedron set() {
    return whole.polyhedron();
  }

  public FeasibleSet feasibleSet() {
    return whole;
  }

  public QpSolver solver() {
    return projector.solver();
  }

  /** Announces that the next projections lie near x. */
  public void anchor(double[] x) {
    projector.anchor(x);
  }

  /** P_C(x), warm-started from the last projection of this visit. */
  public double[] project(double[] x) {
    return projector.apply(x);
  }

  /** S(x), which for a set T is P_C P_T(x). */
  public double[] image(Mapping map, double[] x) {
    return map instanceof Region ? project(map.apply(x)) : map.apply(x);
  }

  /** Starts work on a member, which any failure from here on is blamed on. */
  public <T extends MemberModel> T open(Member<T> next) {
    member = next;
    return next.model();
  }

  /** The same without reading the member. */
  public void openAt(List<? extends Member<?>> list, int index) {
    if (member != null || !isSame(list)) {
      member = null;
      members = list;
    }
    position = index;
  }

  /** Writing a reference costs more than comparing one, and equal lists would cost far more. */
  @SuppressWarnings("ReferenceEquality")
  private boolean isSame(List<? extends Member<?>> list) {
    return list == members;
  }

  String culprit() {
    return member != null
        ? member.name()
        : members.isEmpty() ? "a block of members" : members.get(position).name();
  }

  /** Forgets the member and the warm start. */
  public void reset() {
    projector.reset();
    member = null;
    members = List.of();
  }
}
