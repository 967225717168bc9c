package equispark.guard;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Suggests what a misspelt word was meant to be. */
public final class Spelling {
  private Spelling() {}

  public static String advise(String word, Collection<String> known) {
    String typed = word.substring(0, Math.min(100, word.length())).toLowerCase(Locale.ROOT);
    String nearest =
        Collections.min(
            known,
            Comparator.comparing((String other) -> !isShortFor(typed, other))
                .thenComparingInt(other -> distance(typed, other.toLowerCase(Locale.ROOT))));
    return "did you mean "
        + nearest
        + "? Known here: "
        + String.join(", ", known.stream().limit(40).toList());
  }

  /** The known word that differs only in letter case, hyphens, spaces or underscores. */
  public static Optional<String> among(String word, Collection<String> known) {
    return known.stream()
        .filter(other -> other.replace("-", "").equalsIgnoreCase(word.replaceAll("[-_ ]", "")))
        .findFirst();
  }

  /**
   * The place of a word among the known ones, as {@link #among} finds it.
   *
   * @throws BadInputException for the key that holds it, if it is none of them
   */
  public static int place(String key, String word, List<String> known) {
    Optional<String> found = among(word, known);
    if (found.isEmpty()) {
      throw new BadInputException(key, "\"" + word + "\" is not known; " + advise(word, known));
    }
    return known.indexOf(found.get());
  }

  /** As "tol" is for "tolerance"; or the other way, as in "time-limit". */
  private static boolean isShortFor(String typed, String known) {
    return Math.min(typed.length(), known.length()) >= 3
        && (known.startsWith(typed) || typed.startsWith(known));
  }

  /** Levenshtein's. */
  public static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, 1 + Math.min(row[j], diagonal));
      }
    }
    return row[b.length()];
  }
}
