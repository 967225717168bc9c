package equispark.formula;

import equispark.linalg.Conic;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A compiled vector function with its exact Jacobian. It can only compute. Any thread may use it,
 * each with buffers of its own.
 */
public final class Formula implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Arguments before results. */
  final Node[] nodes;

  final int root;

  /** What must be finite besides, such as the objective whose gradient this is. */
  final int guard;

  /** The nodes that the value needs, and the nodes that the Jacobian needs beyond them. */
  final int[] forValue;

  final int[] forJacobian;

  /**
   * Each entry-wise node's derivatives by its arguments; empty if the Jacobian does not pass
   * through it.
   */
  final int[][] partials;

  private final boolean entire;
  private final @Nullable String kink;

  /** What it was made from. */
  final Statement statement;

  private final boolean kinked;

  /** Not a ThreadLocal, since an evaluator would then keep its formula for the thread's life. */
  private transient volatile @Nullable IdentityHashMap<Thread, Evaluator> evaluators;

  private transient @Nullable Formula sum;
  private transient @Nullable Boolean proved;
  private transient @Nullable Boolean convexKinks;

  Formula(Graph graph, int result, int domain, Statement statement) {
    BitSet value = graph.beneath(result, domain);
    Map<Integer, int[]> slopes = new TreeMap<>();
    graph.beneath(result).stream()
        .filter(node -> graph.get(node).degree() > 0)
        .forEach(
            node -> {
              Node own = graph.get(node);

              slopes.put(
                  node,
                  IntStream.range(0, own.isEntryWise() ? 2 : 0)
                      .map(
                          which ->
                              graph.get(own.arguments()[which]).degree() == 0
                                  ? node
                                  : Derivatives.partial(graph, node, which))
                      .toArray());
            });
    int[] kept =
        graph
            .beneath(
                IntStream.concat(
                        IntStream.of(result, domain),
                        slopes.values().stream().flatMapToInt(Arrays::stream))
                    .toArray())
            .stream()
            .toArray();
    int[] numbers = new int[graph.size()];
    IntStream.range(0, kept.length).forEach(i -> numbers[kept[i]] = i);
    nodes =
        Arrays.stream(kept)
            .mapToObj(node -> graph.get(node).renumbered(i -> numbers[i]))
            .toArray(Node[]::new);
    root = numbers[result];
    guard = numbers[domain];
    forValue = Vectors.where(kept.length, i -> value.get(kept[i]) && nodes[i].inputs() != 0);
    forJacobian = Vectors.where(kept.length, i -> !value.get(kept[i]) && nodes[i].inputs() != 0);
    partials =
        Arrays.stream(kept)
            .mapToObj(
                node ->
                    Arrays.stream(slopes.getOrDefault(node, new int[0]))
                        .map(slope -> numbers[slope])
                        .toArray())
            .toArray(int[][]::new);
    entire =
        Arrays.stream(forValue)
            .mapToObj(i -> nodes[i])
            .allMatch(
                node -> node.degree() < 2 || node.operation().isEntire() || isPolynomial(node));
    kink =
        Arrays.stream(nodes)
            .filter(node -> node.degree() > 0 && node.operation().hasKink())
            .map(Node::source)
            .findFirst()
            .orElse(null);
    this.statement = statement;
    kinked = Kinks.mayHave(statement);
  }

  public int length() {
    return nodes[root].length();
  }

  /** The number of variables. */
  public int dimension() {
    return statement.box().dimension();
  }

  public boolean isAffine() {
    return nodes[root].degree() <= 1 && (nodes[guard].degree() <= 1 || isEntire());
  }

  /** Whether it is analytic everywhere, as a polynomial is. */
  public boolean isEntire() {
    return entire;
  }

  private boolean isPolynomial(Node node) {
    Node second = nodes[node.arguments()[1]];
    return node.operation() == Operation.OVER
        ? second.degree() == 0
        : node.operation() == Operation.POWER
            && second.inputs() == 0
            && Arrays.stream(second.constant())
                .allMatch(power -> power >= 0 && power == Math.rint(power));
  }

  /** The text of a part that has no derivative somewhere, if there is one. */
  public Optional<String> kink() {
    return Optional.ofNullable(kink);
  }

  /** Of its text and all that it could name. It does not depend on how the text was compiled. */
  public long fingerprint() {
    return statement.fingerprint();
  }

  /** Whether {@link #epigraph} finds something, or may for some scenario. */
  public boolean mayHaveEpigraph() {
    return kinked && hasConvexKinks();
  }

  private synchronized boolean hasConvexKinks() {
    if (convexKinks == null) {
      convexKinks =
          Arrays.stream(statement.nodes()).anyMatch(node -> node.uses(Input.SCENARIO))
              || Kinks.has(statement);
    }
    return convexKinks;
  }

  /** Its smooth form in further variables, if it has convex kinks. */
  public Optional<Epigraph> epigraph(double[] scenario) {
    return kinked ? Kinks.rewrite(statement.in(scenario)) : Optional.empty();
  }

  /** For a constraint, the rows that are second-order cones, if any are. */
  public Optional<Conic> conic(double[] scenario) {
    double[] zero = new double[dimension()];
    return Cones.of(statement.in(scenario))
        .map(
            cones ->
                new Conic(
                    cones.rows(),
                    cones.starts(),
                    cones.entries().value().evaluator().at(zero),
                    cones.smooth()));
  }

  /**
   * Whether the rules show it to be monotone within the bounds, or convex if it is a constraint,
   * for all scenarios between two.
   */
  public boolean isProved(double[] low, double[] high) {
    return Proof.holds(Arrays.equals(low, high) ? statement.in(low) : statement, low, high);
  }

  /** The same for any scenario at all. */
  public synchronized boolean isProved() {
    if (proved == null) {
      int n =
          Arrays.stream(statement.nodes())
              .filter(node -> node.isInput(Input.SCENARIO))
              .mapToInt(Node::length)
              .sum();
      proved =
          isProved(
              Vectors.filled(n, Double.NEGATIVE_INFINITY),
              Vectors.filled(n, Double.POSITIVE_INFINITY));
    }
    return proved;
  }

  /** At a point where it has no value or no slope: the rows g, of which g ≥ 1 would mend that. */
  public Optional<Linearisation> obstacle(double[] scenario, double[] x) {
    return Domain.obstacle(statement.in(scenario), x);
  }

  /** The entries of x that it depends on. */
  public BitSet reads() {
    return Support.of(
        statement.nodes(), statement.parts().stream().mapToInt(Statement.Part::root).toArray());
  }

  /** The entries of x for which an operator has an equation. */
  public BitSet speaksFor() {
    BitSet entries = new BitSet();
    if (statement.kind() == Statement.Kind.GAME || statement.parts().get(0).controls().length > 0) {
      statement.parts().forEach(part -> Arrays.stream(part.controls()).forEach(entries::set));
    } else {
      entries.set(0, dimension());
    }
    return entries;
  }

  /** The heap that it takes, with one thread's buffers. */
  public long bytes() {
    return Arrays.stream(nodes)
        .mapToLong(
            node ->
                100
                    + 8L * (node.length() + node.constant().length)
                    + (node.matrix() == null ? 0 : node.factor().bytes()))
        .sum();
  }

  /** How many scenarios {@link #sum} takes. */
  public int lanes() {
    return Lanes.of(this);
  }

  /**
   * The sum over that many scenarios, with {@link Input#WEIGHTS}. Its {@link Input#SCENARIO} has
   * their first entries, then their second, and so on.
   */
  public synchronized Formula sum() {
    if (sum == null) {
      sum = Lanes.sum(this);
    }
    return sum;
  }

  /** This thread's evaluator. */
  public Evaluator evaluator() {
    IdentityHashMap<Thread, Evaluator> all = evaluators;
    Evaluator own = all == null ? null : all.get(Thread.currentThread());
    return own == null ? keep(new Evaluator(this)) : own;
  }

  private synchronized Evaluator keep(Evaluator own) {
    IdentityHashMap<Thread, Evaluator> all = new IdentityHashMap<>(2);
    if (evaluators != null) {
      all.putAll(evaluators);
    }
    all.keySet().removeIf(thread -> !thread.isAlive());
    all.put(Thread.currentThread(), own);
    evaluators = all;
    return own;
  }

  /**
   * For a game, the player that controls each entry of x, or −1. None for an objective, whose one
   * player has all.
   */
  public Optional<int[]> players() {
    return switch (statement.kind()) {
      case OBJECTIVE -> Optional.of(new int[0]);
      case GAME -> Optional.of(statement.owners());
      default -> Optional.empty();
    };
  }
}
