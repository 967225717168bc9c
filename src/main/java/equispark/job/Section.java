package equispark.job;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigValueFactory;
import equispark.data.Numbers;
import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import equispark.guard.Text;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One object of a job, or one row of a table: its keys, read with messages that say where. Reading
 * writes defaults and full paths back, so that the tree becomes the resolved job.
 */
public final class Section {
  private final String path;
  private final Map<String, Object> values;
  private final @Nullable DataFiles files;

  Section(String path, Map<String, Object> values, @Nullable DataFiles files) {
    this.path = path;
    this.values = values;
    this.files = files;
    values.values().removeIf(Objects::isNull);
  }

  /** The object under one top-level key of a job, which names no files. */
  public static Section of(JobFile job, String key) {
    return new Section("", job.config().withOnlyPath(key).root().unwrapped(), null).section(key);
  }

  /** The key's full name. */
  String name(String key) {
    return path.isEmpty() || key.isEmpty() ? path + key : path + "." + key;
  }

  public BadInputException fault(String key, String cause) {
    return new BadInputException(name(key), cause);
  }

  /** Refuses every other key, and suggests the nearest of these. */
  public Section allow(Collection<String> known) {
    for (String key : new TreeSet<>(values.keySet())) {
      if (!known.contains(key)) {
        throw fault(
            key,
            "is not a known key; "
                + ForeignKeys.advice(key).orElseGet(() -> Spelling.advise(key, known)));
      }
    }
    return this;
  }

  public Section allow(String... known) {
    return allow(List.of(known));
  }

  /** Lets a key have a second spelling. */
  Section spelt(String other, String key) {
    if (has(other)) {
      BadInputException.require(!has(key), name(other), "cannot stand beside " + key);
      values.put(key, get(other));
      values.remove(other);
    }
    return this;
  }

  public boolean has(String key) {
    return values.containsKey(key);
  }

  Object get(String key) {
    Object value = values.get(key);
    if (value == null) {
      throw fault(key, "is missing");
    }
    return value;
  }

  void put(String key, Object value) {
    values.put(key, value);
  }

  Map<String, Object> values() {
    return values;
  }

  DataFiles files(String key) {
    if (files == null) {
      throw fault(key, "must hold numbers, but is " + Numbers.quote(String.valueOf(get(key))));
    }
    return files;
  }

  /** The object under a key; an empty one if there is none. */
  public Section section(String key) {
    return child(
        name(key), values.computeIfAbsent(key, absent -> new LinkedHashMap<String, Object>()));
  }

  /** The same without adding it to the resolved job. */
  Section sectionOrNone(String key) {
    return has(key) ? section(key) : new Section(name(key), new LinkedHashMap<>(), files);
  }

  /** The objects in a list; one object alone is a list of one. */
  List<Section> sections(String key) {
    Object value = values.getOrDefault(key, List.of());
    List<?> items = value instanceof List<?> list ? list : List.of(value);
    return IntStream.range(0, items.size())
        .mapToObj(i -> child(name(key) + "[" + i + "]", items.get(i)))
        .toList();
  }

  /** The keys of HOCON and JSON objects are strings. */
  @SuppressWarnings("unchecked")
  private Section child(String name, @Nullable Object value) {
    BadInputException.require(value instanceof Map, name, "must be an object, in braces");
    return new Section(name, (Map<String, Object>) Objects.requireNonNull(value), files);
  }

  public String text(String key, String fallback) {
    values.putIfAbsent(key, fallback);
    return text(key);
  }

  String text(String key) {
    Object value = get(key);
    if (value instanceof Map || value instanceof List || value instanceof double[]) {
      throw fault(key, "must be a text");
    }
    return value.toString();
  }

  /** A list of texts; one alone is a list of one, and a missing key an empty one. */
  public List<String> texts(String key) {
    return !has(key)
        ? List.of()
        : get(key) instanceof List<?> list
            ? list.stream().map(String::valueOf).toList()
            : List.of(text(key));
  }

  /** One of some words, in any letter case; the first is the default. */
  String choice(String key, List<String> words) {
    String typed = text(key, words.get(0));
    String word =
        words.contains(typed)
            ? typed
            : Spelling.among(typed, words)
                .orElseThrow(
                    () ->
                        fault(
                            key,
                            Numbers.quote(typed)
                                + " is not known; "
                                + Spelling.advise(typed, words)));
    if (!word.equals(typed)) {
      values.put(key, word);
    }
    return word;
  }

  boolean flag(String key) {
    return has(key) && Boolean.parseBoolean(choice(key, List.of("false", "true")));
  }

  /** A finite number. */
  double number(String key, double fallback) {
    values.putIfAbsent(key, fallback);
    return number(key);
  }

  @Nullable Double optionalNumber(String key) {
    return has(key) ? number(key) : null;
  }

  double number(String key) {
    return new NumericValue(this, key).number();
  }

  public long count(String key, long fallback, long most) {
    values.putIfAbsent(key, fallback);
    double value = number(key);
    if (value < 0 || value != Math.rint(value) || value > most) {
      String cause =
          "is "
              + Text.number(value)
              + ", but must be a whole number from 0 to the limit of "
              + most;
      throw value > most ? BadInputException.tooLarge(cause).in(name(key)) : fault(key, cause);
    }
    return get(key) instanceof Long exact ? exact : (long) value;
  }

  /** A time such as 90s or 1h; a bare number is seconds. */
  double seconds(String key, double fallback) {
    if (!has(key)) {
      return fallback;
    }
    String text = text(key);
    try {
      double bare = Numbers.parse(text);
      double seconds =
          Double.isNaN(bare)
              ? ConfigValueFactory.fromAnyRef(text)
                      .atKey("t")
                      .getDuration("t", TimeUnit.NANOSECONDS)
                  / 1e9
              : bare;
      if (seconds >= 0) {
        return seconds;
      }
    } catch (ConfigException e) {
      throw fault(key, Numbers.quote(text) + " is not a time such as 500ms, 90s, 10m or 1h");
    }
    throw fault(key, "must not be negative");
  }

  /** Runs a constructor whose messages name a key of this section. */
  <T> T build(Supplier<T> constructor) {
    try {
      return constructor.get();
    } catch (BadInputException e) {
      throw e.reworded(this::name);
    }
  }
}
