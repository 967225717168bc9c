package equispark.job;

import equispark.data.Numbers;
import equispark.formula.Script;
import equispark.formula.Sequence;
import equispark.formula.Source;
import equispark.guard.BadInputException;
import equispark.method.Method;
import equispark.method.Parameters;
import equispark.method.Step;
import equispark.run.Methods;
import equispark.script.Scripted;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The {@code method} of a job. */
final class MethodReader {
  static final List<String> KEYS =
      List.of("name", "start", "rho", "beta", "alpha", "step", "skip", "initial", "iterate");

  private static final int MOST_LINES = 1000;

  private MethodReader() {}

  /** Whether it has a script and names no other method. */
  private static boolean isScript(Section keys) {
    return keys.has("name")
        ? keys.text("name").equalsIgnoreCase(Scripted.KEY)
        : keys.has("iterate") || keys.has("initial");
  }

  private static Method named(Section keys) {
    return Methods.named(keys.choice("name", Methods.keys()));
  }

  static boolean isDefault(Section keys) {
    return !isScript(keys) && named(keys).equals(Methods.DEFAULT);
  }

  static Parameters read(Section keys, ExpectedSize size) {
    Method method =
        isScript(keys)
            ? new Scripted(
                Script.compile(
                    keys.has("initial") ? lines(keys, "initial") : List.of(),
                    lines(keys, "iterate"),
                    size.value()))
            : named(keys);
    if (!isScript(keys) && keys.has("iterate")) {
      keys.files("iterate")
          .note(keys.name("iterate") + " is ignored, since method.name is " + method.key());
    }
    Sequence alpha =
        keys.has("alpha") && !(keys.get("alpha") instanceof Map) ? sequence(keys, "alpha") : null;
    Sequence beta = isFormula(keys, "beta") ? sequence(keys, "beta") : null;
    Sequence rho = isFormula(keys, "rho") ? sequence(keys, "rho") : null;
    BadInputException.require(
        alpha == null || alpha.sample().getMin() >= 0, keys.name("alpha"), "must not be negative");
    BadInputException.require(
        rho == null || rho.sample().getMin() > 0,
        keys.name("rho"),
        "must be positive for every n, from 0 on");
    Section power =
        alpha == null
            ? keys.section("alpha").allow("scale", "power")
            : new Section("", new HashMap<>(), null);
    return new Parameters(
        method,
        Optional.of(new NumericValue(keys, "start"))
            .filter(NumericValue::isGiven)
            .map(start -> start.vector(size)),
        rho == null ? keys.optionalNumber("rho") : Double.valueOf(rho.sample().getMax()),
        beta == null ? keys.optionalNumber("beta") : Double.valueOf(beta.sample().getMax()),
        power.number("scale", alpha != null && alpha.sample().getMax() == 0 ? 0 : 1),
        power.number("power", 1),
        keys.has("step") ? Step.named(keys.choice("step", Step.keys())) : Step.EXTRAGRADIENT,
        !keys.has("skip") || keys.flag("skip"),
        new Parameters.Formulas(alpha, beta, rho));
  }

  private static boolean isFormula(Section keys, String key) {
    return keys.has(key)
        && keys.get(key) instanceof String text
        && Double.isNaN(Literals.number(text))
        && !Literals.isLiteral(text)
        && !keys.files(key).exists(text);
  }

  private static Sequence sequence(Section keys, String key) {
    return Sequence.of(new Source(keys.name(key), keys.text(key)));
  }

  /** A list of texts, or one text of several lines. Empty lines and comments are passed over. */
  private static List<Source> lines(Section keys, String key) {
    List<?> lines = keys.get(key) instanceof List<?> list ? list : keys.text(key).lines().toList();
    BadInputException.require(
        lines.size() <= MOST_LINES,
        keys.name(key),
        "has more lines than the limit of " + MOST_LINES);
    return IntStream.range(0, lines.size())
        .mapToObj(
            i ->
                new Source(
                    keys.name(key)
                        + ": line "
                        + (i + 1)
                        + ", "
                        + Numbers.quote(String.valueOf(lines.get(i)).strip()),
                    String.valueOf(lines.get(i))))
        .filter(line -> !line.text().matches("\\s*(%.*)?"))
        .toList();
  }
}
