package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Text;
import equispark.label.IndexSet;
import equispark.label.Layout;
import equispark.linalg.Digest;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Compiles operators, objectives, games, bifunctions and constraints in the names of a scope. */
public final class FormulaCompiler {
  /**
   * One player's objective, and the parts of x that it controls.
   *
   * @param each the sets for each of whose labels there is such a player
   */
  public record Player(
      List<Source> controls, Source objective, boolean maximises, List<IndexSet> each) {
    public Player(List<Source> controls, Source objective, boolean maximises) {
      this(controls, objective, maximises, List.of());
    }
  }

  /** A formula with the labels of its entries. */
  public record Labelled(Formula formula, Layout layout) {}

  /**
   * g(x) ≤ 0.
   *
   * @param weighted the gradient of Σ weight · g, whose Jacobian is its Hessian
   */
  public record Constraint(Formula excess, Formula weighted, Layout layout)
      implements Serializable {}

  /**
   * A constraint that has been read, and is not yet compiled: g(x) ≤ 0, or g(x) = 0.
   *
   * @param written g itself
   * @param node the same without the entries whose side counts as infinite
   */
  public record Comparison(
      Source source, int written, int node, Layout layout, boolean affine, boolean equality) {
    public int rows() {
      return layout.length();
    }
  }

  /** f(x, y), and its gradient in y. */
  public record Bifunction(Formula value, Formula gradient) implements Serializable {}

  private final Scope scope;
  private final Box box;
  private final Variables variables;
  private final Algebra algebra;
  private final Graph graph;

  /** For formulas that are used within some bounds. */
  public FormulaCompiler(Scope scope, Box box) {
    this.scope = scope;
    this.box = box;
    variables = scope.variables();
    algebra = scope.algebra();
    graph = algebra.graph;
  }

  /** How a value may be smaller than its layout. */
  private enum Fit {
    /** It may lack sets. */
    OBJECTIVE,
    /** A constant may lack sets, and a constant number stands for all entries. */
    EQUATIONS,
    /** The same, and it must be constant. */
    DATA
  }

  /** A row or a column in a layout. */
  private int vector(Source source, Layout layout, Fit fit, String why) {
    return scope.parse(
        source,
        parser -> {
          Value value = parser.whole();
          List<IndexSet> left =
              value.over().stream().filter(set -> !layout.over().contains(set)).toList();
          if (!left.isEmpty()) {
            throw new BadInputException(
                "is "
                    + Layout.describe(value.over())
                    + ", but must be "
                    + Layout.describe(layout.over())
                    + "; add it up with sum(..., "
                    + Layout.names(left)
                    + "), or choose a label");
          }
          boolean data = graph.get(algebra.node(value)).degree() == 0;
          if (fit == Fit.DATA && !data) {
            throw new BadInputException("must be a formula of data, with no variable");
          }
          Value filled =
              fit != Fit.OBJECTIVE && value.isScalar() && data
                  ? algebra.gather(value, layout.size(), 1, (i, j) -> 0)
                  : value;
          if (!filled.isVector() || filled.size() != layout.size()) {
            throw new BadInputException("is " + value.shape() + ", but " + why);
          } else if (fit == Fit.EQUATIONS && !data && value.over().size() < layout.over().size()) {
            throw new BadInputException(
                "is "
                    + Layout.describe(value.over())
                    + ", but needs an equation for each label "
                    + Layout.describe(layout.over()));
          }
          return algebra.node(algebra.over(filled, layout.over()));
        });
  }

  private int objective(Source source, List<IndexSet> each) {
    List<IndexSet> averaged =
        scope.catalog().split().filter(Catalog.Split::averaged).map(Catalog.Split::set).stream()
            .toList();
    Layout layout = new Layout(1, Algebra.union(each, averaged));
    int node =
        vector(
            source, layout, Fit.OBJECTIVE, "an objective is one number; sum(...) adds the entries");
    return averaged.isEmpty()
        ? node
        : new SetAlgebra(algebra, scope)
            .mean(new Value(1, 1, node, layout.over()), averaged, List.of())
            .node();
  }

  /** The entries of a formula of data, in the layout of a variable. */
  public double[] constant(Source source, Layout layout) {
    return graph.get(ofData(source, layout)).entries();
  }

  /** A formula of data that may depend on the rows of a split set. */
  public Formula bound(Source source, Layout layout) {
    return statement(Statement.Kind.VALUE, ofData(source, layout), source).value();
  }

  private int ofData(Source source, Layout layout) {
    return vector(
        source,
        layout,
        Fit.DATA,
        "the variable has " + Text.count(layout.size(), "entry", "entries"));
  }

  private Statement statement(Statement.Kind kind, List<Statement.Part> parts, Object text) {
    return Statement.of(
        kind,
        graph,
        parts,
        box,
        new Digest().add(scope.fingerprint()).add(text.toString()).value());
  }

  Statement statement(Statement.Kind kind, int root, Source source) {
    return statement(kind, List.of(new Statement.Part(root)), source.text());
  }

  /** Of any size, by columns. */
  public Formula value(Source source) {
    return labelled(source).formula();
  }

  public Labelled labelled(Source source) {
    Value value = scope.parse(source, Parser::whole);
    int root = scope.parse(source, unused -> algebra.node(value));
    return new Labelled(statement(Statement.Kind.VALUE, root, source).value(), value.layout());
  }

  /** With an entry for each entry of x. */
  public Formula operator(Source source) {
    int m = variables.whole().size();
    int root =
        vector(
            source,
            variables.whole(),
            variables.whole().over().isEmpty() ? Fit.OBJECTIVE : Fit.EQUATIONS,
            "it needs an entry for each of the "
                + m
                + " in x"
                + (m > 1 ? "; for an objective, use the key minimise" : ""));
    return statement(Statement.Kind.OPERATOR, root, source).value();
  }

  /**
   * From a part for each variable. One that is left out has 0, and a number stands for all its
   * entries.
   */
  public Formula operator(Map<String, Source> parts) {
    int[] roots = new int[variables.sizes().length];
    IntStream.Builder given = IntStream.builder();
    for (int variable = 0, first = 0;
        variable < roots.length;
        first += variables.sizes()[variable++]) {
      Source part = parts.get(variables.names().get(variable));
      int size = variables.sizes()[variable];
      if (part == null) {
        roots[variable] = graph.constant(size, 0);
        continue;
      }
      IntStream.range(first, first + size).forEach(given);
      Layout layout = variables.layouts().get(variable);
      roots[variable] =
          vector(
              part,
              layout,
              Fit.EQUATIONS,
              "the variable has " + Text.count(layout.size(), "entry", "entries"));
    }
    return statement(
            Statement.Kind.OPERATOR,
            List.of(new Statement.Part(graph.join(roots), 1, given.build().toArray())),
            new TreeMap<>(parts)
                .entrySet().stream()
                    .map(part -> part.getKey() + "=" + part.getValue().text())
                    .toList())
        .value();
  }

  /** The gradient of an objective, or its negative. */
  public Formula gradient(Source source, boolean maximises) {
    return statement(
            Statement.Kind.OBJECTIVE,
            List.of(
                new Statement.Part(objective(source, List.of()), maximises ? -1 : 1, new int[0])),
            List.of(maximises, source.text()))
        .gradient();
  }

  /** Each player's own gradient, in the places that it controls. */
  public Formula game(List<Player> players) {
    BitSet taken = new BitSet();
    List<Statement.Part> parts = new ArrayList<>();
    for (Player player : players) {
      IntStream.Builder own = IntStream.builder();
      IntStream.Builder members = IntStream.builder();
      for (Source control : player.controls()) {
        Labelled picked = labelled(control);
        Arrays.stream(playersOf(picked.layout(), player.each(), control)).forEach(members);
        for (int j : entriesOf(picked.formula(), control)) {
          if (taken.get(j)) {
            throw new BadInputException(control.key(), variables.name(j) + " is controlled twice");
          }
          taken.set(j);
          own.add(j);
        }
      }
      parts.add(
          new Statement.Part(
              objective(player.objective(), player.each()),
              player.maximises() ? -1 : 1,
              own.build().toArray(),
              members.build().toArray(),
              player.each().stream().anyMatch(scope.catalog()::isSplit)));
    }
    return statement(
            Statement.Kind.GAME,
            parts,
            players.stream()
                .map(
                    player ->
                        List.of(
                            player.controls().stream().map(Source::text).toList(),
                            player.maximises(),
                            player.objective().text() + Layout.names(player.each())))
                .toList())
        .gradient();
  }

  /** For a family, the player that has each entry of a control. */
  private static int[] playersOf(Layout layout, List<IndexSet> each, Source control) {
    BadInputException.require(
        layout.over().containsAll(each),
        control.key(),
        control.text()
            + " is "
            + Layout.describe(layout.over())
            + ", but must be "
            + Layout.describe(each)
            + " for each player to have its own");
    int[] map = Link.map(layout.over(), each, List.of());
    return IntStream.range(0, each.isEmpty() ? 0 : layout.length())
        .map(i -> map[i / layout.size()])
        .toArray();
  }

  private int[] entriesOf(Formula picked, Source control) {
    Linearisation picks =
        picked.isAffine() && !picked.nodes[picked.root].uses(Input.SCENARIO)
            ? picked.evaluator().at(new double[box.dimension()])
            : null;
    if (picks == null
        || Vectors.maxAbs(picks.value()) != 0
        || IntStream.range(0, picked.length())
            .anyMatch(i -> picks.jacobian().count(i) != 1 || picks.jacobian().data()[i] != 1)) {
      throw new BadInputException(
          control.key(), "must be a variable or a part of one, such as q(2:3)");
    }
    return picks.jacobian().indices();
  }

  public Bifunction bifunction(Source source) {
    int value =
        scope.withTwoPoints(
            source.key(),
            () -> vector(source, Layout.of(1), Fit.OBJECTIVE, "a bifunction is one number"));
    BadInputException.require(graph.get(value).uses(Input.Y), source.key(), "does not depend on y");
    Statement statement = statement(Statement.Kind.BIFUNCTION, value, source);
    return new Bifunction(statement.value(), statement.gradient());
  }

  public Comparison comparison(Source source) {
    Parser.Comparison read = scope.parse(source, Parser::comparison);
    int written = scope.parse(source, unused -> algebra.node(read.excess()));
    int node = read.equality() ? written : InfiniteSides.takenOut(graph, written);
    return new Comparison(
        source,
        written,
        node,
        read.excess().layout(),
        graph.get(node).degree() <= 1,
        read.equality());
  }

  /** The g of some comparisons, end to end. Many short ones are far quicker together. */
  public Formula excess(List<Comparison> some) {
    return statement(
            Statement.Kind.VALUE,
            graph.join(some.stream().mapToInt(Comparison::node).toArray()),
            some.get(0).source())
        .value();
  }

  /** The g of one as it was written, for its slack. */
  public Formula written(Comparison comparison) {
    return statement(Statement.Kind.VALUE, comparison.written(), comparison.source()).value();
  }

  public Constraint constraint(Comparison comparison) {
    Statement statement =
        statement(Statement.Kind.CONSTRAINT, comparison.node(), comparison.source());
    return new Constraint(statement.value(), statement.gradient(), comparison.layout());
  }
}
