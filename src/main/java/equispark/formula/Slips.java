package equispark.formula;

import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import equispark.label.Layout;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Words for the common slips in a formula, with their likely fixes. */
final class Slips {
  private static final Map<String, String> HABITS =
      Map.of(
          "**", "write ^ or .^ for a power",
          "@", "write * for a product of matrices",
          "=", "write == for an equation",
          "<", "a set must be closed, so write <=",
          ">", "a set must be closed, so write >=",
          "\\", "a formula cannot solve a system; give its solution as data",
          "\u2212", "write the minus of the keyboard, -",
          "\u2013", "write the minus of the keyboard, -",
          "\u2019", "write the apostrophe of the keyboard, '",
          "'", "a label follows its set, as in v(set = 'label')");

  private Slips() {}

  static String unexpected(Token token, String wanted) {
    boolean operand = token.kind() != Token.Kind.SYMBOL || token.is("(");
    String advice =
        HABITS.getOrDefault(
            token.text(),
            token.is(")") || token.is("]")
                ? "this bracket may have no partner"
                : operand && wanted.startsWith("an operator")
                    ? "a product needs its *"
                    : List.of("<=", ">=", "==").contains(token.text())
                        ? "only a constraint compares"
                        : "");
    return wanted + " must stand here" + (advice.isEmpty() ? "" : "; " + advice);
  }

  /** Of a name that has no value, and may be called like a function. */
  static BadInputException unknown(String name, boolean called, Scope scope) {
    if (name.equals("end")) {
      return new BadInputException("end stands only in an index");
    } else if (scope.catalog().sets().containsKey(name)) {
      return new BadInputException(
          name
              + " is a set, not a value; values over it need no index, and sum(v, "
              + name
              + ") adds one up. Its labels as numbers are "
              + name
              + "."
              + name);
    }
    return new BadInputException(
        BadInputException.Kind.UNKNOWN_NAME,
        name
            + " is not known; "
            + Spelling.advise(
                name,
                called
                    ? Stream.concat(scope.names().stream(), Functions.NAMES.stream()).toList()
                    : scope.names()));
  }

  static String squareBrackets(Token first, Value value) {
    String name = first.kind() == Token.Kind.NAME ? first.text() : "x";
    return value.over().isEmpty()
        ? "indices stand in round brackets and count from 1, as in " + name + "(1)"
        : "a value over sets needs no index; for one label, write "
            + name
            + "("
            + value.over().get(0)
            + " = '"
            + value.over().get(0).label(0)
            + "')";
  }

  /** Of a call that was probably meant to go across a set, and leaves each number as it is. */
  static Optional<String> idle(String function, List<Value> arguments) {
    return List.of("sum", "mean", "max", "min", "prod", "cumsum", "norm").contains(function)
            && arguments.size() == 1
            && arguments.get(0).isScalar()
            && !arguments.get(0).over().isEmpty()
        ? Optional.of(
            " acts on each number "
                + Layout.describe(arguments.get(0).over())
                + " alone; to go across labels, name their sets, as in sum(v, "
                + Layout.names(arguments.get(0).over())
                + ")")
        : Optional.empty();
  }
}
