package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The driver and the executors are given the same tables, and must make the same of them. */
class TableReadersTest extends ShellTestBase {
  /** Enough for a text to have several marks. */
  private static final int ROWS = 9000;

  private static final String PADDING = " is a remark that makes the line long".repeat(3);

  @BeforeAll
  static void startSpark() {
    Spark.context();
  }

  /** Whole numbers at first, so that only late rows show the decimal mark or need quotes. */
  private static List<List<Object>> table(Random random, String flaw) {
    List<Integer> ids = new ArrayList<>(IntStream.range(0, ROWS).map(i -> 3 * i).boxed().toList());
    if (random.nextBoolean() || flaw.equals("twice")) {
      Collections.shuffle(ids, random);
    }
    List<String> odd = List.of("Scenario 2", "lot # 5", "wet; cold", "two\nlines", "Köln, \"old\"");
    List<List<Object>> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      boolean late = i > ROWS - 500;
      rows.add(
          Arrays.asList(
              (long) ids.get(i),
              late ? random.nextInt(80) / 8.0 + 1.125 : random.nextInt(9),
              PADDING + (late ? odd.get(random.nextInt(odd.size())) : "")));
    }
    int at = ROWS - 1 - random.nextInt(400);
    switch (flaw) {
      case "empty" -> rows.get(at).set(1, null);
      case "twice" -> rows.get(at).set(0, rows.get(7).get(0));
      default -> {}
    }
    return rows;
  }

  private static String text(List<List<Object>> rows, char separator) {
    CSVFormat format = CSVFormat.RFC4180.builder().setDelimiter(separator).build();
    return Stream.concat(Stream.of(List.<Object>of("id", "d", "note")), rows.stream())
        .map(
            row ->
                format.format(
                    row.stream()
                        .map(
                            cell ->
                                cell instanceof Double number
                                    ? number
                                        .toString()
                                        .replaceFirst("\\.0$", "")
                                        .replace('.', separator == ';' ? ',' : '.')
                                    : cell)
                        .toArray()))
        .collect(Collectors.joining("\r\n"));
  }

  private void write(String name, List<List<Object>> rows) throws IOException {
    java.nio.file.Path path = shell.folder.resolve(name);
    switch (name) {
      case "t.csv", "_run 12:30, a.csv" -> shell.write(name, text(rows, ','));
      case "t.tsv" -> Files.writeString(path, text(rows, '\t'), Charset.forName("windows-1252"));
      case "t.txt" -> Files.writeString(path, text(rows, ';'), StandardCharsets.UTF_16);
      case "t.csv.gz" -> {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(path))) {
          out.write(text(rows, ';').getBytes(StandardCharsets.UTF_8));
        }
      }
      default ->
          SparkSession.builder()
              .getOrCreate()
              .createDataFrame(
                  rows.stream().map(row -> RowFactory.create(row.toArray())).toList(),
                  StructType.fromDDL("id BIGINT, d DOUBLE, note STRING"))
              .write()
              .format(name)
              .option("header", true)
              .option("escape", "\"")
              .save(path.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t.csv",
        "_run 12:30, a.csv",
        "t.tsv",
        "t.txt",
        "t.csv.gz",
        "csv",
        "json",
        "parquet"
      })
  @Tag("long")
  void everyFormatGivesTheSameRowsOrTheSameMessage(String name) throws IOException {
    Random random = new Random(name.hashCode());
    for (String flaw : List.of("none", random.nextBoolean() ? "empty" : "twice")) {
      List<List<Object>> rows = table(random, flaw);
      FileUtils.deleteQuietly(shell.folder.resolve(name).toFile());
      write(name, rows);
      String job =
          shell.write(
              "job.conf",
              "problem { dimension = 1, combine.equilibria = mean, equilibria = [{ operator = \"x - d * (1 + id)\", scenarios = \""
                  + name
                  + "\" }] }");
      Shell.Ran here = shell.solve(job, "here", "engine=local", "--overwrite");
      Shell.Ran there = shell.solve(job, "there", "engine=spark", "--overwrite");
      if (flaw.equals("none")) {
        here.exits(0, "9,000 equilibria");
        there.exits(0, "9,000 equilibria");
        double mean =
            rows.stream().mapToDouble(row -> (Double) row.get(1) * (1 + (Long) row.get(0))).sum()
                / ROWS;
        assertThat(shell.x("here"))
            .isEqualTo(shell.x("there"))
            .containsExactly(new double[] {mean}, within(1e-7));
      } else {
        here.exits(2, flaw.equals("empty") ? "the column d is empty" : "more than one row");
        assertThat(there).isEqualTo(here);
      }
    }
  }
}
