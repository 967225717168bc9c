package equispark.job;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import equispark.data.Numbers;
import equispark.data.Storage;
import equispark.data.TextDecoder;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import java.io.File;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A job's text as a tree: HOCON, with the command line's settings on top.
 *
 * @param name the file as the user named it, for messages
 * @param warnings of what may be slips in its text
 */
public record JobFile(
    Storage storage, Path path, String name, Config config, List<String> warnings, InMemory given) {

  /** A key with another value. */
  public sealed interface Setting {
    KeyPath key();

    /** The value, under some path. */
    Config at(String path);

    /** {@code key=value}, whose value is job text. */
    record Typed(String text) implements Setting {
      @Override
      public KeyPath key() {
        return JobFile.key(text);
      }

      @Override
      public Config at(String path) {
        return setting(path, text);
      }
    }

    /** Numbers, texts, lists and maps, which stand for themselves. */
    record Exact(KeyPath key, @Nullable Object value) implements Setting {
      @Override
      public Config at(String path) {
        return ConfigValueFactory.fromAnyRef(value, "value").atPath(path);
      }
    }
  }

  /** Each one may double a value's size. */
  private static final int MOST_JOINED_SUBSTITUTIONS = 16;

  private static final int MOST_INCLUDES = 1000;
  private static final int MOST_WARNINGS = 20;
  private static final Pattern QUOTED =
      Pattern.compile("\"\"\"(?s:.*?)\"\"\"|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|(?:#|//)[^\\n]*+");
  private static final Pattern JOINED = Pattern.compile("\\$\\{[^}\\n]*+}[^,\\n]*?\\$\\{");
  private static final Pattern DOTTED = Pattern.compile("[^\\s,:=\\[\\]{}]++");
  private static final Pattern BARE_VARIABLE =
      Pattern.compile("(?im)^[^\"#\\n]*+(?<=\\.mat|\\.npz|\\.xlsx)#\\w+");

  /** HOCON's messages, as patterns, and what they mean. */
  private static final Map<String, String> CAUSES =
      new TreeMap<>(
          Map.of(
              "resolve substitution to a value: (\\S+)",
                  "$1 names no key of the job; give its full path",
              "(?:Expecting close brace . or a comma|Expecting end of input or a comma), got '[=:]'",
                  "a comma or a new line is missing between two keys, or a value with : or = is not in double quotes",
              "Key '(.{1,60}?)' may not be followed by token", "$1 has no value; write key = value",
              "Cannot concatenate object or list",
                  "two values stand side by side; a comma is missing, or a formula is not in double quotes",
              "List should have ended with . or had a comma",
                  "an entry of a list has : or = outside quotes; put a member's keys in { }, and a range or a path in double quotes",
              "has type LIST rather than object at file root",
                  "a job is an object, such as problem { ... }, and not a list"));

  /**
   * Reads a job.
   *
   * @param settings each {@code key=value}; later ones win
   */
  public static JobFile read(Storage storage, String name, List<String> settings) {
    return parsed(storage, name)
        .settled(settings.stream().map(Setting.Typed::new).toList(), InMemory.NONE);
  }

  /** A file whose substitutions are not yet made. */
  public static JobFile parsed(Storage storage, String name) {
    Path path = readable(() -> storage.input(null, name));
    List<String> warnings = new ArrayList<>();
    return worded(
        name,
        () ->
            new JobFile(
                storage,
                path,
                name,
                parse(storage, path, 0, new AtomicInteger(), warnings),
                List.copyOf(warnings),
                InMemory.NONE));
  }

  /** The same for a text, whose paths are relative to a folder. */
  public static JobFile parsed(Storage storage, String text, Path folder) {
    Path path = new Path(folder, "job");
    List<String> warnings = new ArrayList<>();
    return worded(
        "job",
        () ->
            new JobFile(
                storage,
                path,
                "job",
                parse(storage, path, text, 0, new AtomicInteger(), warnings),
                List.copyOf(warnings),
                InMemory.NONE));
  }

  /** A parsed job with some settings, of which later ones win, and then with its substitutions. */
  public JobFile settled(List<? extends Setting> settings, InMemory values) {
    return worded(
        name,
        () -> {
          Config changed = config;
          // An entry of a list can be reached only once the substitutions are made.
          List<Setting> indexed = new ArrayList<>();
          for (Setting setting : settings) {
            if (setting.key().isIndexed()) {
              indexed.add(setting);
            } else {
              changed = setting.at(setting.key().text()).withFallback(changed);
              indexed.removeIf(earlier -> earlier.key().isWithin(setting.key()));
            }
          }
          changed = changed.resolve();
          for (Setting setting : indexed) {
            changed =
                setting
                    .key()
                    .set(
                        changed,
                        setting
                            .at("value")
                            .resolveWith(changed)
                            .root()
                            .getOrDefault("value", changed.root()));
          }
          for (Setting setting : settings) {
            SettingNames.requireKnown(setting.key().text(), config, changed);
          }
          return new JobFile(storage, path, name, changed, warnings, values);
        });
  }

  private static JobFile worded(String name, Supplier<JobFile> reading) {
    try {
      return reading.get();
    } catch (ConfigException e) {
      throw new BadInputException(name, describe(e));
    } catch (BadInputException e) {
      throw e.in(name);
    } catch (StackOverflowError e) {
      throw new BadInputException(name, "its substitutions nest too deeply");
    }
  }

  /** A file that cannot be read is the user's to mend, like any other bad input. */
  public static <T> T readable(Supplier<T> access) {
    try {
      return access.get();
    } catch (UncheckedIOException e) {
      throw new BadInputException(String.valueOf(e.getMessage()));
    }
  }

  /** HOCON's place, and its cause in the job's terms. */
  private static String describe(ConfigException e) {
    String said =
        String.valueOf(e.getMessage())
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("^job: (\\d+)", "line $1");
    String place = said.replaceFirst("^((?:line |.*?: )\\d+(?:-\\d+)?: )?.*", "$1");
    return CAUSES.entrySet().stream()
        .filter(cause -> said.matches("(?i).*(?:" + cause.getKey() + ").*"))
        .findFirst()
        .map(
            cause ->
                place + said.replaceFirst("(?i).*(?:" + cause.getKey() + ").*", cause.getValue()))
        .orElse(said.replaceFirst(" \\(if you .*", ""));
  }

  private static Config parse(
      Storage storage, Path path, int depth, AtomicInteger includes, List<String> warnings) {
    if (depth > Limits.NESTING || includes.incrementAndGet() > MOST_INCLUDES) {
      throw new BadInputException(
          "includes nest beyond the limit of " + Limits.NESTING + "; does a file include itself?");
    }
    return parse(
        storage,
        path,
        TextDecoder.decode(readable(() -> storage.read(path, Limits.JOB_BYTES))),
        depth,
        includes,
        warnings);
  }

  private static Config parse(
      Storage storage,
      Path path,
      String typed,
      int depth,
      AtomicInteger includes,
      List<String> warnings) {
    String file = depth == 0 ? "" : path.getName() + ": ";
    String text;
    try {
      text =
          checked(
              typed,
              warning -> {
                if (warnings.size() < MOST_WARNINGS) {
                  warnings.add(file + warning);
                }
              });
    } catch (BadInputException e) {
      throw new BadInputException(file + e.getMessage());
    }
    Function<String, Config> include =
        name ->
            parse(storage, storage.input(path.getParent(), name), depth + 1, includes, warnings);
    return ConfigFactory.parseString(
        DottedKeys.grouped(text),
        options(include).setOriginDescription(depth == 0 ? "job" : path.getName()));
  }

  private static ConfigParseOptions options(Function<String, Config> include) {
    return ConfigParseOptions.defaults()
        .setSyntax(ConfigSyntax.CONF)
        .setIncluder(new FilesOnly(include));
  }

  /** Refuses what would overflow the parser's stack, or grow without bound when it is resolved. */
  private static String checked(String text, Consumer<String> warn) {
    Matcher bare = BARE_VARIABLE.matcher(text);
    if (text.contains("#") && bare.find()) {
      throw new BadInputException(
          Numbers.quote(bare.group().strip()),
          "# starts a comment here; put the file name in double quotes");
    }
    String code = QUOTED.matcher(text).replaceAll("_");

    if (DOTTED
        .matcher(code)
        .results()
        .anyMatch(
            word ->
                word.end() - word.start() > Limits.NESTING
                    && word.group().chars().filter(c -> c == '.').count() > Limits.NESTING)) {
      throw new BadInputException(
          "has a key that nests deeper than the limit of " + Limits.NESTING + " levels");
    }
    if (code.contains("${") && JOINED.matcher(code).results().count() > MOST_JOINED_SUBSTITUTIONS) {
      throw new BadInputException(
          "joins substitutions more often than the limit of "
              + MOST_JOINED_SUBSTITUTIONS
              + " times");
    }
    return JobText.checked(text, warn);
  }

  private static KeyPath key(String setting) {
    BadInputException.require(
        setting.indexOf('=') > 0, "--set " + Numbers.quote(setting), "must be key=value");
    return new KeyPath(setting.substring(0, setting.indexOf('=')).strip());
  }

  /** A value that is not a list or an object is taken as typed, so paths need no quotes. */
  private static Config setting(String key, String setting) {
    String where = "--set " + Numbers.quote(setting);
    String value = setting.substring(setting.indexOf('=') + 1).strip();
    boolean parsed =
        value.matches("(?s)[\\[{\"].*|null|true|false|-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?")
            && !value.matches("\\[[^\\[{\"]*;[^\"]*");
    String text = key + " = " + (parsed ? value : ConfigUtil.quoteString(value));
    try {
      return ConfigFactory.parseString(
          checked(text, warning -> {}),
          options(
                  name -> {
                    throw new BadInputException("a setting includes no file");
                  })
              .setOriginDescription("value"));
    } catch (ConfigException e) {
      throw new BadInputException(where, describe(e));
    } catch (BadInputException e) {
      throw e.in(where);
    }
  }

  /** The same job with other values for some keys. */
  public JobFile with(Config changes) {
    return new JobFile(storage, path, name, changes.withFallback(config), warnings, given);
  }

  /** The same for one key, which may reach into a list. */
  public JobFile with(KeyPath key, ConfigValue value) {
    return new JobFile(storage, path, name, key.set(config, value), warnings, given);
  }

  /** Whether it forbids Spark. */
  public boolean isLocal() {
    return hasEngine("local");
  }

  public boolean hasEngine(String name) {
    return config.hasPath("engine")
        && name.equalsIgnoreCase(String.valueOf(config.getAnyRef("engine")));
  }

  /** The file's name without its folder or extension. */
  public String stem() {
    return path.getName().replaceFirst("\\.[^.]*$", "");
  }

  /** Includes other files by their paths, and nothing from the network or the class path. */
  private record FilesOnly(Function<String, Config> read)
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
      return read.apply(name).root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File file) {
      return include(context, file.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
      throw new BadInputException(
          "include url(...)", "a job includes no URLs; download the file and include its path");
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String name) {
      throw new BadInputException(
          "include classpath(...)", "a job includes only files, by their paths");
    }
  }
}
