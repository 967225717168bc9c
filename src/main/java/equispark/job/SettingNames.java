package equispark.job;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigRenderOptions;
import equispark.data.Numbers;
import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a setting of data or a set that a job does not have. It would leave the job's own value
 * in force.
 */
public final class SettingNames {
  private static final Pattern NAMED = Pattern.compile("(problem\\.(?:data|sets))\\.(\\w+).*");
  private static final Pattern WORD = Pattern.compile("[A-Za-z_]\\w*");
  private static final Pattern SUBSTITUTION = Pattern.compile("\\$\\{[^}]*+}");

  private SettingNames() {}

  /** For any key, with the job as it was parsed and as it is with all settings. */
  static void requireKnown(String key, Config parsed, Config settled) {
    Matcher named = NAMED.matcher(key);
    if (named.matches()) {
      requireKnown(named.group(1), named.group(2), parsed, settled);
    }
  }

  /** For a name under {@code problem.data} or {@code problem.sets}. */
  public static void requireKnown(String key, String name, Config parsed, Config settled) {
    Set<String> known = new TreeSet<>();
    try {
      known.addAll(parsed.hasPath(key) ? parsed.getObject(key).keySet() : Set.of());
    } catch (ConfigException madeBySubstitution) {
      return;
    }
    if (!known.contains(name) && settled.hasPath("problem")) {
      words(settled.getAnyRef("problem"), known);
      SUBSTITUTION
          .matcher(parsed.isResolved() ? "" : parsed.root().render(ConfigRenderOptions.concise()))
          .results()
          .forEach(found -> words(found.group(), known));
    }
    if (!known.contains(name)) {
      throw new BadInputException(
          key + ": " + Numbers.quote(name),
          "is neither in the job nor in its formulas; " + Spelling.advise(name, known));
    }
  }

  private static void words(@Nullable Object value, Set<String> found) {
    if (value instanceof Map<?, ?> map) {
      map.values().forEach(each -> words(each, found));
    } else if (value instanceof List<?> list) {
      list.forEach(each -> words(each, found));
    } else if (value instanceof String text && !text.startsWith("the given ")) {
      WORD.matcher(text).results().forEach(word -> found.add(word.group()));
    }
  }
}
