package equispark.formula;

import equispark.guard.BadInputException;
import equispark.label.IndexSet;
import java.util.ArrayList;
import java.util.List;

/** Reads the parts of a formula that name sets and labels. */
final class SetSyntax {
  /** The functions whose later arguments may be sets. */
  private static final List<String> ACROSS = List.of("sum", "mean", "max", "min", "prod", "lag");

  private final Parser parser;
  private final Scope scope;
  private final Catalog catalog;
  private final SetAlgebra sets;

  SetSyntax(Parser parser, Scope scope) {
    this.parser = parser;
    this.scope = scope;
    catalog = scope.catalog();
    sets = new SetAlgebra(scope.algebra(), scope);
  }

  /** Whether the bracket that stands next opens with {@code set =}. */
  boolean selects() {
    return !catalog.sets().isEmpty()
        && parser.ahead(1).kind() == Token.Kind.NAME
        && parser.ahead(2).is("=");
  }

  /** {@code (set = ..., set = ...)} after a value. */
  Value select(int first, Value value) {
    List<Link> links = new ArrayList<>();
    return parser.bracketed(
        first,
        () -> {
          do {
            IndexSet set = set();
            parser.expect("=");
            links.add(link(set));
          } while (parser.take(","));
        },
        () -> sets.select(value, links));
  }

  /** Whether a call of a function, whose bracket stands next, has a set as its second argument. */
  boolean isAcross(String function) {
    if (!ACROSS.contains(function)) {
      return false;
    }
    int comma = parser.comma(1);
    return function.equals("lag")
        || (comma > 0
            && parser.ahead(comma + 1).kind() == Token.Kind.NAME
            && (catalog.sets().containsKey(parser.ahead(comma + 1).text())
                || parser.ahead(comma + 2).is("=")));
  }

  /** The arguments of such a call. */
  Value across(int first, String function) {
    List<Value> values = new ArrayList<>();
    List<IndexSet> over = new ArrayList<>();
    List<Link> links = new ArrayList<>();
    return parser.bracketed(
        first,
        () -> {
          values.add(parser.range());
          parser.expect(",");
          do {
            if (function.equals("lag") && values.size() == 1 && !over.isEmpty()) {
              values.add(parser.range());
              return;
            }
            IndexSet set = set();
            if ((function.equals("sum") || function.equals("mean")) && parser.take("=")) {
              links.add(link(set));
            } else {
              over.add(set);
            }
          } while (parser.take(","));
        },
        () ->
            switch (function) {
              case "sum" -> sets.sum(values.get(0), over, links);
              case "mean" -> sets.mean(values.get(0), over, links);
              case "lag" ->
                  sets.lag(
                      values.get(0),
                      over.get(0),
                      values.size() > 1 ? values.get(1) : scope.algebra().scalar(0));
              default ->
                  sets.fold(
                      values.get(0),
                      over,
                      columns -> new Functions(scope.algebra()).down(function, columns));
            });
  }

  private IndexSet set() {
    return parser.word(token -> scope.set(token.text()));
  }

  /** A label, a column of labels, or a set whose labels are among the target's. */
  private Link link(IndexSet target) {
    String sign = parser.take("-") ? "-" : "";
    return parser.word(
        token -> {
          String text = token.text();
          sets.requireWhole(target, "choosing one of its labels");
          boolean many =
              token.kind() == Token.Kind.NAME
                  && (text.contains(".") || catalog.sets().containsKey(text));
          BadInputException.require(many || target.size() > 0, target.name(), "has no labels");
          if (token.kind() == Token.Kind.TEXT || token.kind() == Token.Kind.NUMBER) {
            String label = token.kind() == Token.Kind.TEXT ? token.unquoted() : sign + text;
            return new Link(target, null, new int[] {target.place(label)});
          } else if (text.equals("end")) {
            target.requireOrder();
            return new Link(target, null, new int[] {target.size() - 1});
          }
          String[] parts = text.split("\\.", 2);
          if (parts.length == 1 && !catalog.sets().containsKey(text)) {
            throw new BadInputException(
                "a label in quotes must stand here, as in '"
                    + target.label(0)
                    + "', or a column of labels, as in set.column");
          }
          IndexSet source = scope.set(parts[0]);
          String column = parts[parts.length - 1];
          return catalog.isSplit(source)
              ? new Link(target, source, new int[0], scope.constant(catalog.choice(column, target)))
              : new Link(target, source, catalog.places(source, column, target));
        });
  }
}
