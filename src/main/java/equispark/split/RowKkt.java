package equispark.split;

import equispark.engine.Engine;
import equispark.formula.SplitSystem;
import equispark.interior.Iterate;
import equispark.interior.Kkt;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The equations of a split model. The executors hold the rows, factorise them, and return the sum
 * of their Schur complements. The driver solves the border and sends its move.
 *
 * <p>Commands for the rows gather until an answer is needed, and then take one round together. The
 * border does its own share of each in the same order, once it has the answers before it.
 */
final class RowKkt implements Kkt {
  /** A change that the rows and the border make alike, given the shared values. */
  @FunctionalInterface
  interface PartEdit extends Serializable {
    void on(Part part, double[] shared);
  }

  /** What they answer alike. */
  @FunctionalInterface
  interface PartQuery<R extends Total<R>> extends Serializable {
    R on(Part part, double[] shared);
  }

  /** A factorisation that costs this many solves is worth a corrector's two rounds. */
  private static final double COSTLY = 2.5;

  private static final int LAST_PASSES = 12;

  final SplitSystem system;
  final RowLog rows;
  final Part border;

  /** Σ|term| of each of the border's sums, when they were last added up. */
  final double[] sumTerms;

  private final double[] values;
  private final ArrayDeque<Consumer<Iterator<Total<?>>>> waiting = new ArrayDeque<>();
  private Arrow arrow;
  private BorderSystem reduced;
  private Regime regime = Regime.SOLVING;

  RowKkt(Engine engine, RowBlock.Plan plan) {
    system = plan.system();
    arrow = plan.arrow();
    rows = new RowLog(engine, plan);
    border = new Part(plan, 0, new String[] {""}, new double[] {1}, new double[0][]);
    reduced = new BorderSystem(arrow, border.equations);
    values = new double[system.shared()];
    sumTerms = new double[border.n];
  }

  /** Chooses the forces from here on. */
  void use(Regime next) {
    regime = next;
    edit(point -> point.elastic = next.elastic());
  }

  /** After an edit that has given all parts equations of another shape. */
  void use(Arrow next) {
    settle();
    arrow = next;
    reduced = new BorderSystem(next, border.equations);
    tell(block -> block.use(next), () -> {});
  }

  Regime regime() {
    return regime;
  }

  /** A new array of the values that all tapes read. */
  double[] shared() {
    settle();
    double[] shared = values.clone();
    System.arraycopy(border.equations.point.u, 0, shared, 0, border.n);
    regime.weigh(shared, border.n);
    return shared;
  }

  /** Takes a round if the border waits for answers. */
  private void settle() {
    Iterator<Total<?>> answers =
        waiting.isEmpty() ? Collections.emptyIterator() : rows.run().iterator();
    while (!waiting.isEmpty()) {
      waiting.remove().accept(answers);
    }
  }

  /** Work for a block that has no answer. */
  @FunctionalInterface
  private interface Order extends Serializable {
    void on(RowBlock block);
  }

  private void tell(Order order, Runnable onBorder) {
    rows.later(
        block -> {
          order.on(block);
          return null;
        });
    if (waiting.isEmpty()) {
      onBorder.run();
    } else {
      waiting.add(answers -> onBorder.run());
    }
  }

  /** The border takes the rows' answer, and makes the whole one. */
  @SuppressWarnings("unchecked")
  private <R extends Total<R>> Supplier<R> gather(
      RowLog.Question<R> question, UnaryOperator<R> onBorder) {
    List<R> whole = new ArrayList<>();
    rows.later(question::on);
    waiting.add(answers -> whole.add(onBorder.apply((R) answers.next())));
    return () -> {
      if (whole.isEmpty()) {
        settle();
      }
      return whole.get(0);
    };
  }

  private void collect(RowLog.Question<Totals> question, Consumer<double[]> onBorder) {
    collect(question, Totals.class, totals -> onBorder.accept(totals.sums()));
  }

  private <R extends Total<R>> void collect(
      RowLog.Question<R> question, Class<R> type, Consumer<R> onBorder) {
    rows.later(question::on);
    waiting.add(answers -> onBorder.accept(type.cast(answers.next())));
  }

  @Override
  public void edit(Edit edit) {
    tell(block -> edit.on(block.part.equations.point), () -> edit.on(border.equations.point));
  }

  void editParts(PartEdit edit) {
    double[] shared = shared();
    tell(block -> edit.on(block.part, shared), () -> edit.on(border, shared));
  }

  @Override
  public <R extends Total<R>> Supplier<R> ask(Query<R> query) {
    return gather(
        block -> query.on(block.part.equations.point),
        ofRows -> query.on(border.equations.point).and(ofRows));
  }

  /** What the rows alone add up. */
  double[] sum(RowLog.Question<Totals> question) {
    return gather(question, ofRows -> ofRows).get().sums();
  }

  /** What changes nothing, in a round of its own. */
  <R extends Total<R>> R askParts(PartQuery<R> query) {
    double[] shared = shared();
    return query
        .on(border, shared)
        .and(rows.<R>ask(block -> query.on(block.part, shared), Total::and));
  }

  @Override
  public Form form() {
    boolean affine = regime.isAffine(system);
    boolean constant =
        system.operator() == SplitSystem.Curving.CONSTANT
            && regime.equals(Regime.SOLVING)
            && border.point.pull == 0;
    return new Form(
        affine,
        affine && constant,
        Stream.of(arrow.row(), arrow.border())
            .anyMatch(each -> Arrays.asList(each.kinds()).contains(Iterate.Kind.CONE)),
        true);
  }

  @Override
  public int correctors() {
    return arrow.shape().work() > COSTLY * 4 * arrow.shape().entries() ? 2 : 0;
  }

  @Override
  public int patience() {
    return LAST_PASSES;
  }

  /**
   * Sets sums to what the rows give, in a round for each depth.
   *
   * @param all whether also those that are no unknowns, which the equations need only once
   */
  void addUp(boolean all) {
    for (int depth = 0; depth < system.sums().size(); depth++) {
      int[] places = system.sums().get(depth).places();
      if (all
          || system.sums().get(depth).peaks()
          || Arrays.stream(places).anyMatch(place -> place < border.n)) {
        double[] shared = shared();
        int level = depth;
        collect(block -> block.added(level, shared), Added.class, found -> take(places, found));
      }
    }
  }

  private void take(int[] places, Added found) {
    for (int k = 0; k < places.length; k++) {
      values[places[k]] = found.values()[k];
      if (places[k] < border.n) {
        border.equations.point.u[places[k]] = found.values()[k];
        sumTerms[places[k]] = found.sizes()[k];
      }
    }
  }

  @Override
  public void evaluate(boolean anew) {
    if (anew) {
      addUp(false);
    }
    double[] shared = shared();
    Equations own = border.equations;
    Equations.Border state = new Equations.Border(shared, own.point.u.clone(), own.magnitudes());
    collect(
        block -> block.evaluate(state),
        shares -> {
          own.evaluate(border, state);
          Vectors.addTo(own.point.values, 1, shares);
          Vectors.addTo(own.point.terms, 1, Vectors.from(shares, own.point.n));
          own.finish();
        });
  }

  @Override
  public void factorise() {
    collect(RowBlock::factorise, reduced::add);
  }

  @Override
  public void eliminate(int vector) {
    int[] touched = arrow.touched();
    collect(
        block -> block.eliminate(vector),
        share ->
            IntStream.range(0, share.length)
                .forEach(t -> border.equations.point.vector(vector)[touched[t]] += share[t]));
  }

  @Override
  public void substitute(int vector) {
    settle();
    reduced.solve(border.equations.point.vector(vector));
    double[] solution = border.equations.point.vector(vector).clone();
    tell(block -> block.substitute(vector, solution), () -> {});
  }

  @Override
  public void multiply(int vector, int into) {
    collect(
        block -> block.multiply(vector, into),
        share -> {
          border.equations.multiply(vector, new double[0], into);
          Vectors.addTo(border.equations.point.vector(into), 1, share);
        });
  }
}
