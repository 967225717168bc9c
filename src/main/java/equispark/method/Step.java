package equispark.method;

import equispark.guard.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The values of {@code method.step}: how a member of the paper's methods moves x. */
public enum Step {
  EXTRAGRADIENT,
  PROXIMAL,
  LINE_SEARCH;

  /** As jobs write it. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The default comes first. */
  public static List<String> keys() {
    return Arrays.stream(values()).map(Step::key).toList();
  }

  public static Step named(String key) {
    return values()[Spelling.place("method.step", key, keys())];
  }
}
