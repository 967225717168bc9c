package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Spark;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as pandas, Excel, Spark and R write them, in which a row or a column could be lost. */
class TableFaultsTest extends ShellTestBase {
  private Shell.Ran mean(String table, String formula) throws IOException {
    return shell.solve(
        shell.write(
            "job.conf",
            "problem { dimension = 1, data.demand = 100, combine.equilibria = mean, equilibria = [{ operator = \"x - "
                + formula
                + "\", scenarios = \""
                + table
                + "\" }] }"),
        "out",
        "--overwrite");
  }

  private Shell.Ran matrix(String text) throws IOException {
    shell.write("d.csv", text);
    return shell.solve(
        shell.write(
            "job.conf",
            "problem { dimension = 1, data.d = d.csv, equilibria = [{ operator = \"x - sum(d(:))\" }] }"),
        "out",
        "--overwrite");
  }

  private void assertAnswer(Shell.Ran ran, double x, String warning) {
    ran.exits(0, warning);
    assertThat(ran.said().contains("warning")).as(ran.said()).isEqualTo(!warning.isEmpty());
    assertThat(shell.x("out")).containsExactly(new double[] {x}, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
          case,d/#1,1/#2,5               ! 3 ! "#1" and was read as a row
          case,d/# a,1/base,2            ! 2 ! "# a" and was skipped
          d,e/#1,1/2,2/# 7,7             ! 2 ! "#1" and was skipped
          case,d/"#1",1/# remark/b,3     ! 2 ! ``
          case,d/Unit # 3,1/b,3 # dry    ! 2 ! ``
          d,case/1,a/3,Scenario 2        ! 2 ! ``
          d,case/1,a/3,b;c               ! 2 ! ``
          id,d/1,True/2b,FALSE           ! 0.5 ! ``
          case,d/a,1/b,5/Total,6         ! 3 ! "Total", sums up
          id;d/1;1,5/2;4,5/Summe;6       ! 3 ! "Summe", sums up
          """)
  void noRowOfATableIsLostOrGainedInSilence(String lines, double x, String warning)
      throws IOException {
    shell.write("t.csv", lines.replace('/', '\n'));
    assertAnswer(mean("t.csv", "d"), x, warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
          """
          #name,d/a,1/b,2                ! 3    ! ``
          d,name/1,Plant 1/2,Plant 2     ! 3    ! ``
          day,d/2024-01-05,1/2024-01-06,2 ! 3   ! ``
          True,false/TRUE,2              ! 4    ! ``
          """)
  void norOfAMatrix(String lines, double x, String warning) throws IOException {
    assertAnswer(matrix(lines.replace('/', '\n')), x, warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          t ! case,d/#1,1/base,2/%up,6 ! may be a label or a row that is commented out
          t ! case,d/a,1/b,2/c,3/,6    ! line 5 seems to sum up
          d ! name,d/#1,1/base,2       ! may be a label or a row that is commented out
          d ! a,1/b,2/Total,3          ! seems to sum up
          d ! region,2025/north,10     ! from 2025 on
          """)
  void aRowInDoubtIsRefused(String file, String lines, String cause) throws IOException {
    shell.write("t.csv", lines.replace('/', '\n'));
    (file.equals("t") ? mean("t.csv", "d") : matrix(lines.replace('/', '\n')))
        .exits(2, file + ".csv", cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Demand (MW)", "demand_mw", "peakDemand", "demnd"})
  void dataDoesNotStandInForAColumnInSilence(String column) throws IOException {
    shell.write("t.csv", column + ",d\n5,1\n7,3\n");
    mean("t.csv", "d - demand").exits(2, "\"" + column + "\" seems meant for demand");
    assertAnswer(mean("t.csv", "d"), 2, "");
    Shell.run("check", shell.path("job.conf")).exits(0, "read 2 rows of the column d");
    assertThat(shell.read("out/report.html")).contains("read 2 rows of the column d");
  }

  @Test
  void aColumnThatIsNullInTheFirstRowIsStillAColumn() throws IOException {
    shell.write("t.jsonl", "{\"d\": 1}\n{\"d\": 2, \"demand\": 3}\n");
    mean("t.jsonl", "d - demand").exits(2, "line 1", "demand is empty");
  }

  @Test
  void labelsInAnotherOrderAreRefused() throws IOException {
    shell.write("a.csv", "plant,cost\nnorth,1\nsouth,2\n");
    shell.write("b.csv", "south,north\n3,4\n");
    shell
        .solve(
            shell.write(
                "job.conf",
                "problem { dimension = 2, data { a = a.csv, b = b.csv }, equilibria = [{ operator = \"x - a - b'\" }] }"),
            "out")
        .exits(2, "a.csv and b.csv have the same labels in a different order");
  }

  @Test
  void aFolderThatMayNotBeWholeIsNotReadAsWhole() throws IOException {
    shell.write("t/year=2/part-0.csv", "d\n1\n");
    shell.write("t/year=4/part-1.csv", "e,d\n0,5\n");
    assertAnswer(mean("t", "d * year"), 11, "");
    shell.write("t/part-2.csv", "");
    mean("t", "d").exits(2, "part-2.csv", "has no bytes");
    shell.write("t/_temporary/0/part-3.csv", "d\n9\n");
    mean("t", "d").exits(2, "_temporary");
    shell.write("t/_SUCCESS", "");
    assertAnswer(mean("t", "d"), 3, "_temporary");
    shell.write("t/part-4.parquet", "");
    mean("t", "d").exits(2, "part-4.parquet", "no bytes");
  }

  @Test
  void aStreamsTableIsWhatItsLogLists() throws IOException {
    shell.write("t/part-0.csv", "d\n1\n");
    shell.write("t/part-1.csv", "d\n5\n");
    shell.write(
        "t/_spark_metadata/0",
        "v1\n{\"path\":\"file:///old/t/part-0.csv\",\"size\":4,\"action\":\"add\"}");
    assertAnswer(mean("t", "d"), 1, "not part-1.csv");
    shell.write(
        "t/_spark_metadata/1",
        "v1\n{\"path\":\"file:///old/t/part-2.csv\",\"size\":4,\"action\":\"add\"}");
    mean("t", "d").exits(2, "part-2.csv, which is missing");
  }

  @Test
  void aFlippedBitInParquetIsFound() throws IOException {
    Spark.context();
    SparkSession.builder()
        .getOrCreate()
        .sql("SELECT double(id) + 0.1 AS d FROM range(0, 500, 1, 1)")
        .write()
        .option("compression", "none")
        .parquet(shell.path("t"));
    assertAnswer(mean("t", "d"), 249.6, "");
    try (Stream<java.nio.file.Path> files = Files.list(shell.folder.resolve("t"))) {
      java.nio.file.Path part =
          files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
      byte[] bytes = Files.readAllBytes(part);
      bytes[1000] ^= 1;
      Files.write(part, bytes);
    }
    mean("t", "d").exits(2, "checksum");
  }

  /** As the simplest writers make one: in Zip64, with no references and no shared strings. */
  private void workbook(String rows) throws IOException {
    String related =
        "<Relationships><Relationship Id='a' Type='x/%s' Target='%s'/>%s</Relationships>";
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml",
            "<Types/>",
            "_rels/.rels",
            related.formatted("officeDocument", "xl/workbook.xml", ""),
            "xl/_rels/workbook.xml.rels",
            related.formatted(
                "worksheet",
                "/xl/s.xml",
                "<Relationship Id='b' Type='x/styles' Target='styles.xml'/>"),
            "xl/workbook.xml",
            "<workbook xmlns:r='r'><sheets><sheet name='s' r:id='a'/></sheets></workbook>",
            "xl/styles.xml",
            "<styleSheet><numFmts><numFmt numFmtId='170' formatCode='mm:ss'/><numFmt numFmtId='171' formatCode='0 \"days\"'/></numFmts>"
                + "<cellXfs><xf/><xf numFmtId='31'/><xf numFmtId='46'/><xf numFmtId='170'/><xf numFmtId='171'/></cellXfs></styleSheet>",
            "xl/s.xml",
            "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
    try (ZipArchiveOutputStream zip =
        new ZipArchiveOutputStream(Files.newOutputStream(shell.folder.resolve("t.xlsx")))) {
      zip.setUseZip64(Zip64Mode.Always);
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putArchiveEntry(new ZipArchiveEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
        zip.closeArchiveEntry();
      }
    }
  }

  @Test
  void aSheetsDatesAreNoNumbers() throws IOException {
    String name = "<c t='inlineStr'><is><t>%s</t></is></c>";
    String header = "<row>" + name.formatted("d") + name.formatted("day") + "</row>";
    workbook(header + "<row><c s='4'><v>3</v></c><c t='d'><v>2024-01-05T00:00:00</v></c></row>");
    assertAnswer(mean("t.xlsx", "d"), 3, "");
    for (int style = 1; style <= 3; style++) {
      workbook(
          "<row><c s='%1$d'><v>45000</v></c></row><row><c s='%1$d'><v>45001</v></c></row>"
              .formatted(style));
      shell
          .solve(
              shell.write("job.conf", "problem { dimension = 2, selection.nearest-to = t.xlsx }"),
              "no")
          .exits(2, "2023-03-16", "date");
    }
  }
}
