package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one formula with MATLAB's precedence, and builds its value as it goes. */
final class Parser {
  /** The most of the text that a message quotes. */
  private static final int QUOTED = 50;

  /**
   * left ≤ right, left ≥ right or left = right, as left − right with the sign that makes it ≤ 0.
   */
  record Comparison(Value excess, boolean equality) {}

  private final Scope scope;
  private final Algebra algebra;
  private final SetSyntax sets;
  private final String text;
  private final List<Token> tokens;

  /** What {@code end} stands for, in the indices that are open. */
  private final ArrayDeque<Double> ends = new ArrayDeque<>();

  private int at;
  private boolean inBrackets;

  Parser(Scope scope, String text) {
    if (text.length() > Limits.FORMULA_LENGTH) {
      throw new BadInputException(
          "has " + text.length() + " characters, beyond the limit of " + Limits.FORMULA_LENGTH);
    }
    this.scope = scope;
    algebra = scope.algebra();
    this.text = text;
    tokens = Token.split(text);
    sets = new SetSyntax(this, scope);
  }

  Value whole() {
    return ended(range());
  }

  Comparison comparison() {
    int first = at;
    Value left = range();
    String symbol = next().text();
    if (!List.of("<=", ">=", "==").contains(symbol)) {
      throw unexpected("<=, >= or ==");
    }
    at++;
    Value right = range();
    if (List.of("<=", ">=", "==").contains(next().text())) {
      throw fault(
          at, at + 1, "a constraint has one comparison; write a second constraint for this one");
    }
    return new Comparison(
        ended(
            part(
                first,
                () ->
                    symbol.equals(">=")
                        ? algebra.apply(Operation.MINUS, right, left, symbol)
                        : algebra.apply(Operation.MINUS, left, right, symbol))),
        symbol.equals("=="));
  }

  private Value ended(Value value) {
    if (next().kind() != Token.Kind.END) {
      throw unexpected("an operator or the end");
    }
    return value;
  }

  private Token next() {
    return tokens.get(at);
  }

  Token ahead(int steps) {
    return tokens.get(Math.min(at + steps, tokens.size() - 1));
  }

  void expect(String symbol) {
    if (!take(symbol)) {
      throw unexpected(symbol);
    }
  }

  /** Takes one token, and blames it for what goes wrong. */
  <T> T word(Function<Token, T> meaning) {
    if (next().kind() == Token.Kind.END || next().kind() == Token.Kind.SYMBOL) {
      throw unexpected("a set or a label");
    }
    try {
      return meaning.apply(tokens.get(at++));
    } catch (BadInputException e) {
      throw e.reworded(cause -> placed(at - 1, at, cause));
    }
  }

  /**
   * Reads what the next bracket holds, and then builds what the tokens since the first stand for.
   */
  Value bracketed(int first, Runnable inside, Supplier<Value> build) {
    closed(
        at++,
        ")",
        nested(
            false,
            () -> {
              inside.run();
              return at;
            }));
    return part(first, build);
  }

  boolean take(String symbol) {
    boolean found = next().is(symbol);
    at += found ? 1 : 0;
    return found;
  }

  Value range() {
    int first = at;
    Value from = sum();
    if (!take(":")) {
      return from;
    }
    Value second = sum();
    Value third = take(":") ? sum() : null;
    return part(
        first,
        () ->
            third == null
                ? algebra.range(from, algebra.scalar(1), second)
                : algebra.range(from, second, third));
  }

  private Value sum() {
    int first = at;
    Value left = product();
    // Between brackets, [a -b] is two entries, and [a - b] is one.
    while ((next().is("+") || next().is("-"))
        && !(inBrackets && next().spaced() && !tokens.get(at + 1).spaced())) {
      String symbol = tokens.get(at++).text();
      left = binary(first, left, symbol, product());
    }
    return left;
  }

  private Value product() {
    int first = at;
    Value left = signed(this::power);
    while (Stream.of("*", "/", ".*", "./").anyMatch(next()::is)) {
      String symbol = tokens.get(at++).text();
      left = binary(first, left, symbol, signed(this::power));
    }
    return left;
  }

  private Value signed(Supplier<Value> operand) {
    int first = at;
    boolean negative = false;
    while (next().is("-") || next().is("+")) {
      negative ^= tokens.get(at++).is("-");
    }
    Value value = operand.get();
    return negative ? part(first, () -> algebra.product(algebra.scalar(-1), value)) : value;
  }

  /** Powers and transposes bind alike, from the left. */
  private Value power() {
    int first = at;
    Value left = indexed();
    while (true) {
      if ((next().is("'") || next().is(".'")) && !(inBrackets && next().spaced())) {
        at++;
        Value plain = left;
        left = part(first, () -> algebra.transposed(plain));
      } else if (next().is("^") || next().is(".^")) {
        String symbol = tokens.get(at++).text();
        left = binary(first, left, symbol, signed(this::indexed));
      } else {
        return left;
      }
    }
  }

  private Value binary(int first, Value a, String symbol, Value b) {
    return part(
        first,
        () ->
            switch (symbol) {
              case "*" -> algebra.product(a, b);
              case "/" -> algebra.quotient(a, b);
              case "^" -> algebra.power(a, b);
              case "+" -> algebra.apply(Operation.PLUS, a, b, symbol);
              case "-" -> algebra.apply(Operation.MINUS, a, b, symbol);
              case ".*" -> algebra.apply(Operation.TIMES, a, b, symbol);
              case "./" -> algebra.apply(Operation.OVER, a, b, symbol);
              default -> algebra.apply(Operation.POWER, a, b, symbol);
            });
  }

  private boolean opens() {
    return next().is("(") && !(inBrackets && next().spaced());
  }

  private Value indexed() {
    int first = at;
    Value value = primary();
    while (opens() && tokens.get(first).kind() != Token.Kind.NUMBER) {
      Value whole = value;
      if (sets.selects()) {
        value = sets.select(first, whole);
        continue;
      }
      List<@Nullable Value> indices = arguments(whole);
      value = part(first, () -> algebra.indexed(whole, indices));
    }
    if (next().is("[") && !next().spaced()) {
      throw fault(first, at + 1, Slips.squareBrackets(tokens.get(first), value));
    }
    return value;
  }

  private Value primary() {
    int first = at;
    Token token = next();
    if (token.kind() == Token.Kind.NUMBER) {
      at++;
      return algebra.scalar(Double.parseDouble(token.text()));
    } else if (token.kind() == Token.Kind.NAME) {
      at++;
      return named(first, token.text());
    } else if (take("(")) {
      return closed(first, ")", nested(false, this::range));
    } else if (take("[")) {
      List<List<Value>> rows = closed(first, "]", nested(true, this::rows));
      return part(
          first,
          () ->
              algebra.joined(rows.stream().map(row -> algebra.joined(row, true)).toList(), false));
    }
    throw unexpected("a number, a name or a bracket");
  }

  private Value named(int first, String name) {
    Double end = ends.peek();
    if (name.equals("end") && end != null) {
      return algebra.scalar(end);
    }
    Optional<Value> own;
    try {
      own = scope.find(name);
    } catch (BadInputException e) {
      throw e.reworded(cause -> placed(first, at, cause));
    }
    if (own.isPresent()) {
      return own.get();
    }
    if (name.equals("pi") || name.equalsIgnoreCase("inf")) {
      return algebra.scalar(name.equals("pi") ? Math.PI : Double.POSITIVE_INFINITY);
    }
    Function<List<Value>, Value> function =
        scope.functions().getOrDefault(name, given -> new Functions(algebra).call(name, given));
    if (!Functions.NAMES.contains(name) && !scope.functions().containsKey(name)) {
      throw Slips.unknown(name, opens(), scope).reworded(cause -> placed(first, at, cause));
    } else if (!opens()) {
      throw fault(first, at, name + " is a function, so write " + name + "(...) with no space");
    }
    if (sets.isAcross(name)) {
      return sets.across(first, name);
    }
    List<Value> arguments = arguments(null).stream().map(Objects::requireNonNull).toList();
    Slips.idle(name, arguments).ifPresent(text -> scope.warn(excerpt(first, at) + text));
    return part(first, () -> function.apply(arguments));
  }

  /** Of a function, or the indices of a value, among which a null stands for a colon. */
  private List<@Nullable Value> arguments(@Nullable Value of) {
    int first = at++;
    return closed(
        first,
        ")",
        nested(
            false,
            () -> {
              List<@Nullable Value> all = new ArrayList<>();
              while (all.isEmpty() ? !next().is(")") : take(",")) {
                if (of != null) {
                  ends.push(
                      !all.isEmpty()
                          ? of.columns()
                          : comma(0) >= 0 ? of.rows() : (double) of.rows() * of.columns());
                }
                all.add(of != null && take(":") ? null : range());
                if (of != null) {
                  ends.pop();
                }
              }
              return all;
            }));
  }

  /** How far ahead the next comma is, from some way ahead; −1 if the open bracket closes first. */
  int comma(int from) {
    for (int steps = from, depth = 0; at + steps < tokens.size() && depth >= 0; steps++) {
      Token token = ahead(steps);
      depth += token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
      if (depth == 0 && token.is(",")) {
        return steps;
      }
    }
    return -1;
  }

  private List<List<Value>> rows() {
    List<List<Value>> rows = new ArrayList<>(List.of(new ArrayList<>()));
    boolean parted = true;
    while (!next().is("]") && !next().is(")") && next().kind() != Token.Kind.END) {
      if (take(";") || take("\n")) {
        rows.add(new ArrayList<>());
        parted = true;
      } else if (!parted && take(",")) {
        parted = true;
      } else if (parted || next().spaced()) {
        rows.get(rows.size() - 1).add(range());
        parted = false;
      } else {
        throw unexpected("an operator, a comma or ]");
      }
    }
    return rows;
  }

  private <T> T nested(boolean brackets, Supplier<T> inner) {
    boolean outer = inBrackets;
    inBrackets = brackets;
    T value = scope.deeper(inner);
    inBrackets = outer;
    return value;
  }

  private <T> T closed(int opening, String symbol, T value) {
    if (next().kind() == Token.Kind.END) {
      throw fault(
          opening, at, "this " + tokens.get(opening).text() + " is never closed; add a " + symbol);
    }
    if (!take(symbol)) {
      throw unexpected("an operator or " + symbol);
    }
    return value;
  }

  /** Builds what the tokens since the first stand for, and blames them for what goes wrong. */
  private Value part(int first, Supplier<Value> build) {
    algebra.graph.from(excerpt(first, at));
    try {
      Value value = build.get();
      double[] constant =
          value.sparse() != null
              ? value.sparse().data()
              : algebra.graph.get(value.node()).constant();
      if (Arrays.stream(constant).anyMatch(Double::isNaN)) {
        String why =
            algebra.graph.isSaturated()
                ? ", since exp of them leaves the range of numbers; for shares, write exp(u - max(u))"
                : "";
        throw new BadInputException("is not a real number for these data" + why);
      }
      return value;
    } catch (BadInputException e) {
      throw e.reworded(cause -> placed(first, at, cause));
    }
  }

  private BadInputException unexpected(String wanted) {
    Token token = next();
    if (token.kind() == Token.Kind.END) {
      return fault(Math.max(0, at - 1), at, "the formula ends where " + wanted + " must follow");
    }
    return fault(at, at + 1, Slips.unexpected(token, wanted));
  }

  private String excerpt(int first, int end) {
    int from = tokens.get(first).start();
    int to = Math.max(from, tokens.get(Math.max(first, end - 1)).end());
    return (to - from <= QUOTED
            ? text.substring(from, to)
            : text.substring(from, from + QUOTED / 2)
                + " ... "
                + text.substring(to - QUOTED / 2, to))
        .replaceAll("\\s+", " ");
  }

  private BadInputException fault(int first, int end, String cause) {
    return new BadInputException(placed(first, end, cause));
  }

  private String placed(int first, int end, String cause) {
    int start = tokens.get(first).start();
    int line = text.lastIndexOf('\n', start - 1) + 1;
    String place =
        (text.indexOf('\n') < 0
                ? ""
                : "line "
                    + (text.substring(0, line).chars().filter(c -> c == '\n').count() + 1)
                    + ", ")
            + "character "
            + (start - line + 1);
    return "at " + place + ", \"" + excerpt(first, end) + "\": " + cause;
  }
}
