package equispark.formula;

import equispark.label.Layout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A formula as the user wrote it, before it is made stable and differentiated. Proofs and rewrites
 * read this form.
 *
 * @param nodes arguments before results
 * @param parts one for each player of a game, else one
 * @param fingerprint of its text and all that it could name
 */
record Statement(Kind kind, Node[] nodes, List<Part> parts, Box box, long fingerprint)
    implements Serializable {
  /** What the parts mean. An objective is a game of one player. */
  enum Kind {
    VALUE,
    OPERATOR,
    OBJECTIVE,
    GAME,
    CONSTRAINT,
    BIFUNCTION
  }

  /**
   * A root.
   *
   * @param sign −1 if it is maximised, else 1
   * @param controls a player's entries of x; empty if it is no player
   * @param players for a family of players, whose objectives are the root's entries, the one that
   *     has each of those entries of x; else empty
   */
  record Part(int root, int sign, int[] controls, int[] players, boolean perRow)
      implements Serializable {
    Part(int root, int sign, int[] controls) {
      this(root, sign, controls, new int[0], false);
    }

    Part(int root) {
      this(root, 1, new int[0]);
    }

    Part at(int node) {
      return new Part(node, sign, controls, players, perRow);
    }

    boolean isFamily() {
      return players.length > 0;
    }

    /** Which of its players has the i-th of its controls. */
    int player(int i) {
      return isFamily() ? players[i] : 0;
    }
  }

  /**
   * The players of a game are numbered through its parts. This gives each part's first, and the
   * end.
   */
  int[] firstPlayers() {
    int[] firsts = new int[parts.size() + 1];
    for (int p = 0; p < parts.size(); p++) {
      firsts[p + 1] = firsts[p] + (parts.get(p).isFamily() ? nodes[parts.get(p).root].length() : 1);
    }
    return firsts;
  }

  /** The player that controls each entry of x, or −1. */
  int[] owners() {
    int[] own = new int[box.dimension()];
    Arrays.fill(own, -1);
    int[] firsts = firstPlayers();
    for (int p = 0; p < parts.size(); p++) {
      Part part = parts.get(p);
      for (int i = 0; i < part.controls.length; i++) {
        own[part.controls[i]] = firsts[p] + part.player(i);
      }
    }
    return own;
  }

  /** Of the nodes beneath some roots of a graph. */
  static Statement of(Kind kind, Graph graph, List<Part> parts, Box box, long fingerprint) {
    int[] kept = graph.beneath(parts.stream().mapToInt(Part::root).toArray()).stream().toArray();
    IntUnaryOperator number = node -> Arrays.binarySearch(kept, node);
    return new Statement(
        kind,
        Arrays.stream(kept)
            .mapToObj(node -> graph.get(node).renumbered(number))
            .toArray(Node[]::new),
        parts.stream().map(part -> part.at(number.applyAsInt(part.root))).toList(),
        box,
        fingerprint);
  }

  int root() {
    return parts.get(0).root;
  }

  /** Whether it is written for one row of a split set. */
  boolean hasRows() {
    return box.variables().layouts().stream().anyMatch(Layout::isOfRow)
        || Arrays.stream(nodes).anyMatch(node -> node.operation() == Operation.ACROSS);
  }

  /** The same within other bounds. */
  Statement within(Box bounds) {
    return new Statement(kind, nodes, parts, bounds, fingerprint);
  }

  /**
   * The same for rows that have so many numbers. Until all formulas are read, that is not known.
   */
  Statement narrowed(int width) {
    Graph graph = new Graph();
    int data = graph.input(Input.SCENARIO, width);
    return copied(
        graph,
        i -> {
          Node node = nodes[i];
          boolean picks =
              node.operation() == Operation.LINEAR && nodes[node.first()].isInput(Input.SCENARIO);
          return picks
              ? graph.linear(node.factor().padded(node.length(), width), data)
              : node.isInput(Input.SCENARIO) ? data : -1;
        });
  }

  /** The value of one of its nodes. */
  Formula valueOf(int node) {
    Graph graph = new Graph();
    int root = graph.copy(Arrays.copyOf(nodes, node + 1), (i, arguments) -> -1)[node];
    return new Formula(graph, root, root, new Statement(Kind.VALUE, nodes, parts, box, 0));
  }

  /** The same with one scenario's columns as constants. */
  Statement in(double[] scenario) {
    if (scenario.length == 0) {
      return this;
    }
    Graph graph = new Graph();
    return copied(graph, i -> nodes[i].isInput(Input.SCENARIO) ? graph.constant(scenario) : -1);
  }

  /** The same with the variables that the bounds fix as constants. */
  Statement withoutFixed() {
    int m = box.dimension();
    if (IntStream.range(0, m).noneMatch(box::fixes)) {
      return this;
    }
    Graph graph = new Graph();
    int x =
        graph.apply(
            Operation.PLUS,
            graph.gather(graph.input(Input.X, m), m, j -> box.fixes(j) ? -1 : j),
            graph.constant(
                IntStream.range(0, m)
                    .mapToDouble(j -> box.fixes(j) ? box.lower()[j] : 0)
                    .toArray()));
    return copied(graph, i -> nodes[i].isInput(Input.X) ? x : -1);
  }

  private Statement copied(Graph graph, IntUnaryOperator replacement) {
    int[] made = graph.copy(nodes, (i, arguments) -> replacement.applyAsInt(i));
    return of(
        kind,
        graph,
        parts.stream().map(part -> part.at(made[part.root])).toList(),
        box,
        fingerprint);
  }

  /** Its first part. */
  Formula value() {
    Graph graph = new Graph();
    int root = Logarithms.copy(nodes, graph)[root()];
    return new Formula(graph, root, root, this);
  }

  /**
   * Each player's gradient in the places that it controls, that of a bifunction in y, or that of Σ
   * weight · row for a constraint.
   */
  Formula gradient() {
    Graph graph = new Graph();
    int m = box.dimension();
    // The input must come before the nodes that use it.
    int by = graph.input(kind == Kind.BIFUNCTION ? Input.Y : Input.X, m);
    int[] made = Logarithms.copy(nodes, graph);
    int[] roots = parts.stream().mapToInt(part -> made[part.root]).toArray();
    int[] gradients = new int[roots.length];
    int[] places = new int[m];
    Arrays.fill(places, -1);
    for (int p = 0, taken = 0; p < roots.length; p++) {
      Part part = parts.get(p);
      int weights =
          kind == Kind.CONSTRAINT
              ? graph.input(Input.WEIGHTS, graph.length(roots[p]))
              : graph.constant(1, part.sign);
      if (kind != Kind.GAME) {
        return new Formula(
            graph, Derivatives.gradient(graph, roots[p], weights, by), roots[p], this);
      }
      gradients[p] =
          part.isFamily()
              ? new Family(graph, part.at(roots[p])).gradient()
              : graph.gather(
                  Derivatives.gradient(graph, roots[p], weights, by),
                  part.controls.length,
                  i -> part.controls[i]);
      for (int j : part.controls) {
        places[j] = taken++;
      }
    }
    return new Formula(
        graph, graph.gather(graph.join(gradients), m, j -> places[j]), graph.join(roots), this);
  }
}
