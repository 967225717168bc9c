package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Runs commands in this JVM, on files in one folder. */
final class Shell {
  final Path folder;

  Shell(Path folder) {
    this.folder = folder;
  }

  /** What a command gave. */
  record Ran(int code, String said) {
    Ran exits(int expected, String... words) {
      assertThat(code).as(said).isEqualTo(expected);
      assertThat(said).doesNotContain("\tat ");
      Arrays.stream(words).forEach(word -> assertThat(said).contains(word));
      return this;
    }
  }

  String path(String name) {
    return folder.resolve(name).toString();
  }

  String write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text).toString();
  }

  /** Compiles a user's class into a jar, and returns the jar's path. */
  String jar(String name, String source) throws IOException {
    tool("javac", "-cp", "target/classes", write("model/" + name + ".java", source));
    tool("jar", "cf", path("model.jar"), "-C", path("model"), name + ".class");
    return path("model.jar");
  }

  private static void tool(String name, String... args) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, args))
        .isZero();
  }

  String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  static Ran run(String... args) {
    StringWriter said = new StringWriter();
    PrintWriter both = new PrintWriter(said, true);
    return new Ran(Main.run(both, both, args), said.toString());
  }

  /** A command with a folder for --out. An option with an equals sign is a --set. */
  Ran run(String command, String job, String out, List<String> options) {
    return run(arguments(command, job, path(out), options).toArray(String[]::new));
  }

  static List<String> arguments(String command, String job, String out, List<String> options) {
    return Stream.concat(
            Stream.of(command, job, "--out", out),
            options.stream()
                .flatMap(
                    option ->
                        option.contains("=") ? Stream.of("--set", option) : Stream.of(option)))
        .toList();
  }

  Ran solve(String job, String out, String... options) {
    return run("solve", job, out, List.of(options));
  }

  Ran study(String job, String out, String... options) {
    return run("study", job, out, List.of(options));
  }

  Config result(String out) {
    return ConfigFactory.parseFile(folder.resolve(out).resolve("result.json").toFile());
  }

  double[] x(String out) {
    return result(out).getDoubleList("x").stream().mapToDouble(v -> v).toArray();
  }

  List<CSVRecord> csv(String name) throws IOException {
    try (CSVParser parser =
        CSVParser.parse(read(name), CSVFormat.RFC4180.builder().setHeader().build())) {
      return parser.getRecords();
    }
  }

  List<Path> checkpoints(String out) throws IOException {
    if (!Files.isDirectory(folder.resolve(out))) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder.resolve(out))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("checkpoint"))
          .sorted()
          .toList();
    }
  }

  void assertWholeTrace(String out) throws IOException {
    assertThat(
            csv(out + "/trace.csv").stream()
                .map(row -> Long.parseLong(row.get("iteration")))
                .toList())
        .isEqualTo(LongStream.rangeClosed(0, result(out).getLong("iterations")).boxed().toList());
  }
}
