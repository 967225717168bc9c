package equispark.method;

import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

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
    Optional<String> known = Spelling.among(key, keys());
    if (known.isEmpty()) {
      throw new BadInputException("method.step", "is not known; " + Spelling.advise(key, keys()));
    }
    return values()[keys().indexOf(known.get())];
  }
}
