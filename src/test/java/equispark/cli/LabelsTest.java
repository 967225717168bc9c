package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A number reaches its own label, or the job is refused. In each model x repeats a formula. */
class LabelsTest extends FormulaTestBase {
  /** The table has a slash for a new line, and is t.csv. */
  private Shell.Ran solve(String table, String keys, String formula, String... options)
      throws IOException {
    shell.write("t.csv", table.replace('/', '\n') + "\n");
    String model =
        "\nvariables = [{ name = x, over = s }], equilibria = [{ minimise = `sum((x - (%s))^2, s)` }]";
    return shell.solve(job(keys + model.formatted(formula)), "out", options);
  }

  private String answer() throws IOException {
    String table = "out/tables/x.csv";
    return shell
        .csv(table + (Files.isDirectory(Path.of(shell.path(table))) ? "/part-0000000.csv" : ""))
        .stream()
        .map(row -> row.get("s") + "=" + Math.round(Double.parseDouble(row.get("value"))))
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          id,a/2,5/1,6               | sets.s { file = t.csv, labels = id }                 | s.a          | 2=5 1=6
          id,a/2,5/1,6               | sets.s { file = t.csv, labels = none }               | s.a          | 1=5 2=6
          id,a/1,5/2,6               | sets.s = t.csv                                       | s.a          | 1=5 2=6
          s,a,p/u,0,1/v,8,3          | sets.s { file = t.csv, weight = p }                  | mean(s.a, s) | u=6 v=6
          s,a,weight/u,0,1/v,8,3     | sets.s { file = t.csv, weight = none }               | mean(s.a, s) + s.weight | u=5 v=7
          s/Plant 7/Plant 12         | sets.s = t.csv                                       | 1            | Plant 7=1 Plant 12=1
          s,d/1.10,5/007,6/1.1,7     | sets.s = [007, 1.1, 1.10], data.d { file = t.csv, over = s } | d    | 007=6 1.1=7 1.10=5
          s,d/v,5/u,6                | sets.s = [u, v], data.d { values = t.csv, over = s } | d            | u=6 v=5
          v,u/5,6                    | sets.s = [u, v], data.d { values = t.csv, over = s } | d            | u=6 v=5
          d/5/6                      | sets.s = [u, v], data.d { values = t.csv, over = s } | d            | u=5 v=6
          ,v,u/q,1,2/p,3,4           | sets { s = [u, v], r = [p, q] }, data.d { values = t.csv, over = [s, r] } | d(r = 'p') | u=4 v=3
          ,d/0,5/1,6                 | sets.s = [u, v], data.d { file = t.csv, over = s }   | d            | u=5 v=6
          ,d/0,5/1,6                 | sets.s = [1, 0], data.d { file = t.csv, over = s }   | d            | 1=6 0=5
          t\\s,1,2/1,1,2/2,3,4       | sets { s = 2, r = 2 }, data.d { file = t.csv, over = [s, r] } | d(r = 2) | 1=3 2=4
          s;a/01.2026;1,5/02.2026;7  | sets.s = t.csv                                       | 2 * s.a      | 01.2026=3 02.2026=14
          s,1,Total/u,5,5/v,6,6/Total,11,11 | sets { s = [u, v], r = 1 }, data.d { file = t.csv, over = [s, r] } | d(r = 1) | u=5 v=6
          s,a/BP,5/Total,4/Eni,6     | sets.s = t.csv                                       | s.a          | BP=5 Total=4 Eni=6
          s,a/dry,1/wet,5/average,4  | sets.s = t.csv                                       | s.a          | dry=1 wet=5 average=4
          s,a/,MW/u,5/v,6            | sets.s = t.csv                                       | s.a          | u=5 v=6
          s,d/-,[EUR]/v,5/u,6        | sets.s = [u, v], data.d { file = t.csv, over = s }   | d            | u=6 v=5
          """)
  void aTableIsReadByItsLabels(String table, String keys, String formula, String answer)
      throws IOException {
    solve(table, keys, formula).exits(0);
    assertThat(answer()).isEqualTo(answer);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          id,a/0,5/1,6               | sets.s = t.csv                                       | s.a          | its column id numbers them otherwise
          node,a/2,5/1,6             | sets.s = t.csv, define.b = `s.a`                     | b(s = 1)     | labels = node
          s,a,weight/u,0,1/v,8,3     | sets.s = t.csv                       | mean(s.a, s) + s.weight      | would also weigh the mean
          s,a/u,5                    | sets.s { file = t.csv, labels = name }               | s.a          | has no column name
          u,5/v,6                    | sets.s = [u, v], data.d { file = t.csv, over = s, default = 0 } | d | a header or a column of labels is missing
          s,d/v,5/w,6                | sets.s = [u, v], data.d { values = t.csv, over = s } | d            | is no label of s
          s,,2/u,5,6                 | sets { s = [u], r = 2 }, data.d { file = t.csv, over = [s, r], default = 0 } | d(r = 1) | no label of r above them
          s;a/01.2026;1.200          | sets.s = t.csv                                       | s.a          | decimal mark
          s,a/Total,11/u,5/v,6       | sets.s = t.csv                                       | s.a          | seems to sum up
          s,a/u,5/v,6/Total,5.7      | sets.s = t.csv                                       | s.a          | seems to sum up
          s,a/u,1/v,5/average,3      | sets.s = t.csv                                       | s.a          | seems to sum up
          s,a/# 1,1/base,2           | sets.s = t.csv                                       | s.a          | may be a label
          s,a/,NaN/u,5               | sets.s = t.csv                                       | s.a          | the column s is empty
          s,a,b/u,5,1/v,6,3/Sum,11,2 | sets.s = t.csv                                       | s.a + s.b    | seems to sum up
          s,d/u,5/v,6/Total,11       | sets.s = 1, data.d = t.csv                           | sum(d)       | seems to sum up
          """)
  void aTableInDoubtIsRefused(String table, String keys, String formula, String cause)
      throws IOException {
    assertThat(solve(table, keys, formula).exits(2).said()).contains("t.csv", cause);
  }

  @ParameterizedTest
  @CsvSource({"null", "s"})
  void aBoundIsMatchedByItsLabels(String split) throws IOException {
    solve(
            "s,top/v,5/u,6",
            "sets.s = [u, v]",
            "9",
            "problem.variables[0].ub=t.csv",
            "problem.split=" + split)
        .exits(0);
    assertThat(answer()).startsWith("u=6");
  }

  @Test
  void aLabelInALegacyCodePageIsRefusedAndNotGarbled() throws IOException {
    Files.writeString(
        Path.of(shell.path("u.csv")),
        "s,a\nŁódź,5\n",
        java.nio.charset.Charset.forName("windows-1250"));
    assertThat(solve("", "sets.s = u.csv", "s.a").exits(2).said())
        .contains("u.csv", "line 2", "UTF-8");
  }

  private void folder(List<String> labels) throws IOException {
    Files.createDirectories(Path.of(shell.path("parts")));
    for (int part = 0; part < labels.size(); part++) {
      shell.write(
          "parts/part-" + part + ".csv", "s,a\n" + labels.get(part) + "," + (part + 1) + "\n");
    }
  }

  @Test
  void aFolderIsPutInTheOrderOfItsNumbers() throws IOException {
    folder(List.of("12", "2", "1"));
    solve("", "sets.s = parts", "lag(s.a, s)").exits(0);
    assertThat(answer()).isEqualTo("1=0 2=3 12=2");
  }

  @Test
  void aFolderOfTextsHasNoOrder() throws IOException {
    folder(List.of("jan", "feb"));
    assertThat(solve("", "sets.s = parts", "lag(s.a, s)").exits(2).said())
        .contains("has no order of rows");
    solve("", "sets.s = parts", "s.a").exits(0);
    assertThat(answer()).isEqualTo("jan=1 feb=2");
  }

  @Test
  void aSettingMustNameDataOfTheJob() throws IOException {
    assertThat(
            solve("", "sets.s = 1, data.well = 1", "well", "problem.data.wel=80").exits(2).said())
        .contains("wel", "did you mean well");
    solve("", "sets.s = 1, data.well = ${problem.data.deep}", "well", "problem.data.deep=80")
        .exits(0);
    assertThat(answer()).isEqualTo("1=80");
  }
}
