package equispark.run;

import equispark.interior.Kkt;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/**
 * The final check of single entries. Each is measured beside its own terms, so that large entries
 * elsewhere excuse nothing. The checks of several portions of x join.
 */
public final class Entries implements Kkt.Total<Entries> {
  private static final long serialVersionUID = 1L;

  /** So many of the most violated constraints are kept. */
  private static final int LISTED = 3;

  private Residuals.Worst force = Residuals.Worst.NONE;

  /** The worst first. */
  private final ArrayList<Residuals.Worst> violations = new ArrayList<>();

  /**
   * Notes by how much a constraint is violated.
   *
   * @param scale that of its terms, in the same unit
   */
  public void violation(double excess, double scale, Supplier<String> name) {
    double value = Double.isNaN(excess) ? Double.MAX_VALUE : Math.max(0, excess);
    if (violations.size() < LISTED || violations.get(LISTED - 1).isBelow(value, scale)) {
      list(List.of(new Residuals.Worst(value, scale, name.get())));
    }
  }

  /**
   * Notes the share of its terms by which a force is unbalanced, or a constraint with a price is
   * slack.
   */
  public void imbalance(double share, Supplier<String> name) {
    double value = Double.isNaN(share) ? Double.MAX_VALUE : share;
    force = force.isBelow(value, 1) ? new Residuals.Worst(value, 1, name.get()) : force;
  }

  private void list(List<Residuals.Worst> more) {
    violations.addAll(more);
    violations.sort(Comparator.comparingDouble(each -> -each.value() / each.scale()));
    violations.subList(Math.min(LISTED, violations.size()), violations.size()).clear();
  }

  /** With those of a later portion. */
  @Override
  public Entries and(Entries later) {
    Entries both = new Entries();
    both.force = force.or(later.force);
    both.list(violations);
    both.list(later.violations);
    return both;
  }

  public Residuals.Worst imbalance() {
    return force;
  }

  public Residuals.Worst violation() {
    return violations.isEmpty() ? Residuals.Worst.NONE : violations.get(0);
  }

  public List<Residuals.Worst> mostViolated() {
    return List.copyOf(violations);
  }

  public Residuals.Worst worst() {
    return force.or(violation());
  }
}
