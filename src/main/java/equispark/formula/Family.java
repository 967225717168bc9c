package equispark.formula;

import equispark.linalg.SparseMatrix;
import equispark.linalg.Triplets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Differentiates each objective of a family of players by that player's own variables, in one pass
 * from the root down. A node's adjoint has an entry for each pair of one of its entries and a
 * player, such that the player's objective depends on the entry, and the entry on the player's
 * variables. So a total that all players share costs one pair for each of them, and not for each
 * two.
 */
final class Family {
  private final Graph graph;
  private final Statement.Part part;
  private final int players;

  /** For each node, the one player on whose variables each entry depends, if it is one. */
  private final Map<Integer, int[]> owners = new HashMap<>();

  /** For each node, its pairs as entry · players + player, rising. */
  private final Map<Integer, long[]> pairs = new HashMap<>();

  private final TreeMap<Integer, List<Share>> pending = new TreeMap<>();
  private final int gradient;

  /**
   * What a node adds to an argument's adjoint: some entries of a vector, times factors, to pairs.
   */
  private static final class Share {
    final int vector;
    final LongStream.Builder to = LongStream.builder();
    final IntStream.Builder from = IntStream.builder();
    final DoubleStream.Builder factors = DoubleStream.builder();

    Share(int vector) {
      this.vector = vector;
    }

    void add(long pair, int entry, double factor) {
      to.add(pair);
      from.add(entry);
      factors.add(factor);
    }
  }

  Family(Graph graph, Statement.Part part) {
    this.graph = graph;
    this.part = part;
    players = graph.length(part.root());
    graph.beneath(part.root()).stream().forEach(node -> owners.put(node, owners(graph.get(node))));
    Share seed = share(part.root(), graph.constant(players, part.sign()));
    IntStream.range(0, players).forEach(p -> pass(seed, part.root(), p, p, p, 1));
    int found = graph.constant(part.controls().length, 0);
    while (!pending.isEmpty()) {
      Map.Entry<Integer, List<Share>> top = pending.pollLastEntry();
      int node = top.getKey();
      int adjoint = adjoint(node, top.getValue());
      long[] own = pairs(node);
      if (graph.get(node).isInput(Input.X)) {
        int[] controls = part.controls();
        found =
            graph.gather(
                adjoint,
                controls.length,
                i ->
                    Math.max(
                        -1,
                        Arrays.binarySearch(own, (long) controls[i] * players + part.player(i))));
      } else if (own.length > 0) {
        passDown(node, adjoint, own);
      }
    }
    gradient = found;
  }

  /** The node of the derivatives, in the order of the controls. */
  int gradient() {
    return gradient;
  }

  /** Whether a player's objective depends on an entry of a node, and that on the player. */
  boolean reaches(int node, int entry, int player) {
    return Arrays.binarySearch(pairs(node), (long) entry * players + player) >= 0;
  }

  private long[] pairs(int node) {
    return pairs.getOrDefault(node, new long[0]);
  }

  private int[] owners(int node) {
    return Objects.requireNonNull(owners.get(node));
  }

  private int[] owners(Node node) {
    if (!node.isInput(Input.X)) {
      return Shapes.owners(node, this::owners);
    }
    int[] own = new int[node.length()];
    Arrays.fill(own, Shapes.NOBODY);
    for (int i = 0; i < part.controls().length; i++) {
      own[part.controls()[i]] = part.player(i);
    }
    return own;
  }

  private Share share(int node, int vector) {
    Share share = new Share(vector);
    pending.computeIfAbsent(node, none -> new ArrayList<>()).add(share);
    return share;
  }

  private void pass(Share share, int node, int entry, int player, int from, double factor) {
    int owner = owners(node)[entry];
    if (owner == player || owner == Shapes.SEVERAL) {
      share.add((long) entry * players + player, from, factor);
    }
  }

  private void passDown(int index, int adjoint, long[] own) {
    Node node = graph.get(index);
    for (int which = 0, start = 0; which < node.arguments().length; which++) {
      int argument = node.arguments()[which];
      int length = graph.length(argument);
      boolean varies =
          graph.get(argument).degree() > 0 && !(which == 1 && node.operation().isFunction());
      if (varies && node.operation() == Operation.LINEAR) {
        passThrough(node.factor(), argument, share(argument, adjoint), own);
      } else if (varies) {
        int vector = adjoint;
        if (node.isEntryWise()) {
          int partial = Derivatives.partial(graph, index, which);
          vector =
              graph.apply(
                  Operation.CHAIN,
                  adjoint,
                  graph.gather(partial, own.length, i -> (int) (own[i] / players)));
        }
        Share share = share(argument, vector);
        for (int i = 0; i < own.length; i++) {
          long entry = own[i] / players - start;
          if (entry >= 0 && entry < length) {
            pass(share, argument, (int) entry, (int) (own[i] % players), i, 1);
          }
        }
      }
      start += node.operation() == Operation.JOIN ? length : 0;
    }
  }

  /** An entry with one owner looks its pair up, so that a wide sum is not gone through for each. */
  private void passThrough(SparseMatrix matrix, int argument, Share share, long[] own) {
    int[] below = owners(argument);
    for (int first = 0, end = 0; first < own.length; first = end) {
      int row = (int) (own[first] / players);
      while (end < own.length && own[end] / players == row) {
        end++;
      }
      for (int at = matrix.starts()[row]; at < matrix.starts()[row + 1]; at++) {
        int entry = matrix.indices()[at];
        if (below[entry] == Shapes.SEVERAL) {
          graph.reserve(end - first);
          for (int i = first; i < end; i++) {
            pass(share, argument, entry, (int) (own[i] % players), i, matrix.data()[at]);
          }
        } else if (below[entry] != Shapes.NOBODY) {
          int i = Arrays.binarySearch(own, first, end, (long) row * players + below[entry]);
          if (i >= 0) {
            pass(share, argument, entry, below[entry], i, matrix.data()[at]);
          }
        }
      }
    }
  }

  /** Fixes a node's pairs, and adds up its shares. */
  private int adjoint(int node, List<Share> shares) {
    List<long[]> targets = shares.stream().map(share -> share.to.build().toArray()).toList();
    Triplets listed = new Triplets(graph.length(node), players);
    targets.stream()
        .flatMapToLong(Arrays::stream)
        .forEach(pair -> listed.add((int) (pair / players), (int) (pair % players), 1));
    SparseMatrix pattern = listed.build();
    int[] starts = pattern.starts();
    long[] own = new long[pattern.indices().length];
    for (int entry = 0; entry < pattern.rows(); entry++) {
      for (int at = starts[entry]; at < starts[entry + 1]; at++) {
        own[at] = (long) entry * players + pattern.indices()[at];
      }
    }
    pairs.put(node, own);
    int sum = graph.constant(own.length, 0);
    for (int s = 0; s < shares.size(); s++) {
      int vector = shares.get(s).vector;
      long[] to = targets.get(s);
      int[] from = shares.get(s).from.build().toArray();
      double[] factors = shares.get(s).factors.build().toArray();
      if (Arrays.equals(to, own)
          && own.length == graph.length(vector)
          && IntStream.range(0, own.length).allMatch(i -> from[i] == i && factors[i] == 1)) {
        sum = graph.apply(Operation.PLUS, sum, vector);
        continue;
      }
      Triplets map = new Triplets(own.length, graph.length(vector));
      for (int i = 0; i < to.length; i++) {
        int entry = (int) (to[i] / players);
        map.add(
            Arrays.binarySearch(own, starts[entry], starts[entry + 1], to[i]), from[i], factors[i]);
      }
      sum = graph.apply(Operation.PLUS, sum, graph.linear(map.build(), vector));
    }
    return sum;
  }
}
