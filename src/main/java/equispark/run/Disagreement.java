package equispark.run;

import equispark.problem.Member;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How far each of some combined members is from holding at x: the weighted squares, and the worst
 * few.
 */
public final class Disagreement implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int LISTED = 10;

  private final ArrayList<Residuals.Worst> worst = new ArrayList<>();
  private double squares;
  private double weights;

  /** Gives the distance back. */
  double add(Member<?> member, double distance) {
    squares += member.weight() * distance * distance;
    weights += member.weight();
    if (distance > 0 && (worst.size() < LISTED || distance > worst.get(LISTED - 1).value())) {
      list(List.of(new Residuals.Worst(distance, 1, member.name())));
    }
    return distance;
  }

  private void list(List<Residuals.Worst> more) {
    worst.addAll(more);
    worst.sort(Comparator.comparingDouble(each -> -each.value()));
    worst.subList(Math.min(LISTED, worst.size()), worst.size()).clear();
  }

  void merge(Disagreement later) {
    squares += later.squares;
    weights += later.weights;
    list(later.worst);
  }

  /** Whether any member was combined. */
  public boolean any() {
    return weights > 0;
  }

  /** The root of the weighted mean of the squares. */
  public double misfit() {
    return Math.sqrt(squares / weights);
  }

  /** The furthest first. */
  public List<Residuals.Worst> worstServed() {
    return List.copyOf(worst);
  }
}
