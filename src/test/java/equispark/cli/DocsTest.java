package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import equispark.formula.SplitCompiler;
import equispark.guard.Limits;
import equispark.testing.Spark;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The docs show real files, real output, and the code's own defaults and limits. */
class DocsTest extends ShellTestBase {
  static List<String> blocks(String page, String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Path.of(page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  /** Three dots stand for anything. Times vary, and so do figures that are only rounding. */
  private static String pattern(String shown) {
    return shown
        .lines()
        .map(
            line ->
                line.strip().equals("...")
                    ? "(?:.*\n)*"
                    : Pattern.quote(line)
                            .replace("...", "\\E.*\\Q")
                            .replaceAll("[\\d.]+ s(?=\\\\E$)", "\\\\E[\\\\d.]+ s\\\\Q")
                            .replaceAll("[\\d.]+e-1\\d", "\\\\E(?:0|[\\\\d.]+e-[1-9]\\\\d)\\\\Q")
                            .replaceAll("(?<=\\\\Q) at \\S+(?=\\\\E$)", "\\\\E.*\\\\Q")
                        + "\n")
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(strings = {"README.md", "docs/tutorial.md"})
  void everyCommandPrintsWhatThePageShows(String page) throws IOException {
    Spark.context();
    assertThat(blocks(page, "console"))
        .isNotEmpty()
        .allSatisfy(
            block -> {
              String[] parts = block.replace("\\\n", " ").split("\n", 2);
              String[] words =
                  parts[0]
                      .replace("$ jobs/run ", "")
                      .replace("'", "")
                      .replace("results/", shell.path("results") + "/")
                      .split(" +");
              assertThat(Shell.run(words).said().replace(shell.folder + "/", ""))
                  .matches(pattern(parts[1]));
            });
  }

  static List<String> pages() {
    return Stream.concat(
            Stream.of("README.md", "jobs/README.md"),
            Stream.of(new File("docs").listFiles(File::isFile)).map(File::getPath))
        .sorted()
        .toList();
  }

  /** A block that begins with a path shows that file. Any other is a job that works. */
  @ParameterizedTest
  @MethodSource("pages")
  void everyExampleIsInTheProjectOrRuns(String page) throws IOException {
    FileUtils.copyDirectory(new File("jobs"), shell.folder.toFile());
    shell.write("members.jsonl", String.join("", blocks(page, "json")));
    for (String block : blocks(page, "(?:hocon|csv)")) {
      String[] parts = block.split("\n", 2);
      if (parts[0].startsWith("# ")) {
        assertThat(Files.readString(Path.of(parts[0].substring(2))).replaceAll("(?m)^#.*\n", ""))
            .isEqualTo(parts[1]);
      } else {
        shell
            .run(
                block.contains("study {") ? "study" : "solve",
                shell.write("example.conf", block),
                "out",
                List.of("--overwrite"))
            .exits(0);
      }
    }
  }

  /** The studies that take long are only checked. */
  @Tag("long")
  @ParameterizedTest
  @MethodSource("pages")
  void everyCommandOnAJobOfTheProjectRuns(String page) throws IOException {
    Spark.context();
    for (MatchResult command :
        Pattern.compile(
                "(?m)(?:^    |`)jobs/run ((?:solve|study|generate) (?:jobs|tables)/[^`#\n]*)")
            .matcher(Files.readString(Path.of(page)))
            .results()
            .toList()) {
      String line =
          command.group(1).strip().replaceAll("(?<= )(results|tables)\\b", shell.folder + "/$1");
      String brief = line.contains("comparison") ? " --set stop.iterations=20" : "";
      Shell.run(
              (line.replaceFirst("^study(?=.*scaling)", "check")
                      + brief
                      + (line.contains("--out")
                          ? ""
                          : " --out " + shell.path("out" + command.start())))
                  .split(" "))
          .exits(0);
    }
  }

  @Test
  void theDefaultsAreThoseOfAResolvedJob() throws IOException {
    shell.solve(shell.write("job.conf", "problem.generate {}"), "out").exits(0);
    Config resolved =
        ConfigFactory.parseFile(shell.folder.resolve("out/resolved-job.json").toFile());
    String page = Files.readString(Path.of("docs/jobs.md"));
    for (String key :
        List.of(
            "method.name",
            "stop.iterations",
            "stop.tolerance",
            "engine",
            "problem.generate.seed",
            "problem.generate.free-dimensions",
            "problem.generate.active-constraints")) {
      assertThat(page.replace("`", ""))
          .contains(
              "| "
                  + key.replace("problem.generate.", "")
                  + " | "
                  + resolved.getString(key).replace("1.0E", "1e")
                  + " |");
    }
    Config family = resolved.getConfig("problem.generate");
    assertThat(page)
        .contains(
            "`.power` | "
                + resolved.getInt("method.alpha.scale")
                + ", "
                + resolved.getInt("method.alpha.power")
                + " |",
            "`maps` | " + family.getInt("equilibria") + ", " + family.getInt("maps") + " |",
            "`constraints` | " + family.getInt("dimension") + ", twice");
  }

  static Stream<Arguments> limits() {
    return Stream.of(
        Arguments.of("jobs", "Dimension | %,d,", Limits.DIMENSION),
        Arguments.of("jobs", "%,d rows and", Limits.ROWS),
        Arguments.of("jobs", "%,d stored entries", Limits.ENTRIES),
        Arguments.of("jobs", "one kind | %,d |", Limits.MEMBERS),
        Arguments.of("jobs", "matrix file | %d GB", Limits.FILE_BYTES / 1_000_000_000),
        Arguments.of("jobs", "job file | %d MB", Limits.JOB_BYTES / 1_000_000),
        Arguments.of("jobs", "%d levels of nesting", Limits.NESTING),
        Arguments.of("formulas", "%,d characters", Limits.FORMULA_LENGTH),
        Arguments.of("formulas", "%d levels of brackets", Limits.FORMULA_DEPTH),
        Arguments.of("formulas", "%,d entries in one value", Limits.VALUE_ENTRIES),
        Arguments.of("formulas", "%,d members or scenarios", Limits.KINKED_MEMBERS),
        Arguments.of("split", "may have %,d entries", SplitCompiler.WIDEST_BORDER));
  }

  @ParameterizedTest
  @MethodSource("limits")
  void theLimitsAreTheCodes(String page, String words, long limit) throws IOException {
    assertThat(Files.readString(Path.of("docs", page + ".md")))
        .contains(String.format(Locale.ROOT, words, limit));
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    for (File page : pages().stream().map(File::new).toList()) {
      for (MatchResult link :
          Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]*))?\\)")
              .matcher(Files.readString(page.toPath()))
              .results()
              .toList()) {
        Path target =
            link.group(1).isEmpty() ? page.toPath() : page.toPath().resolveSibling(link.group(1));
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (link.group(2) != null) {
          assertThat(
                  Files.readAllLines(target).stream()
                      .filter(line -> line.startsWith("#"))
                      .map(
                          line ->
                              line.toLowerCase(Locale.ROOT)
                                  .replaceAll("[^a-z0-9 -]", "")
                                  .strip()
                                  .replace(' ', '-')))
              .as("%s in %s", link.group(), page)
              .contains(link.group(2));
        }
      }
    }
  }
}
