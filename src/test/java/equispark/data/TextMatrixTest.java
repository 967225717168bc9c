package equispark.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import equispark.guard.BadInputException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextMatrixTest {
  private static final double[][] CLEAN = {{1.5, -2, 0.03}, {4, 500, 6.25}};

  private static ParsedMatrix read(String text, boolean vector) {
    return MatrixFile.read(text.getBytes(StandardCharsets.UTF_8), "m.CSV", "", vector);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,-2,0.03\n4,500,6.25",
        "1.5\t-2\t3e-2\r\n4\t5E+2\t6.25\r\n",
        "  1.5   -2  .03\r 4 500. 6.25\r",
        "1.5, −2, 3D-2\n+4, 500, 6.25\n\32",
        "1,5;-2;0,03\n4;500;6,25\n;;\n",
        "\"1,5\",\"-2\",\"0,03\"\n\"4\",\"500\",\"6,25\"",
        "1,5 -2 0,03\n4 500 6,25",
        "sep=;\n1,5;-2;0,03\n4;500;6,25",
        "Costs 2024\n\na,b,c\n1.5,-2,0.03\n\n4,500,6.25\n",
        "Table 1: costs\n1.5 -2 0.03\n4 500 6.25",
        "Costs,,\n1.5,-2,0.03,\n4,500,6.25,",
        ",0,1,2\n0,1.5,-2.0,0.03\n1,4.0,500.0,6.25",
        "0,1,2\n1.5,-2.0,0.03\n4.0,500.0,6.25",
        ",a,b,c\n7,1.5,-2,0.03\n9,4,500,6.25",
        "firm,a,b,c\nnorth,1.5,-2,0.03\nsouth,4,500,6.25",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 -2 0.03\n\"2\" 4 500 6.25",
        "# made by hand\n% and MATLAB\n1.5,-2,0.03 # first\n4,500,6.25\n# end",
        ",1.5,-2,0.03\n,4,500,6.25",
        "１．５,–2,0.03\n4,500,6.25",
        "cost\tuse\tlimit\n1\t1.5\t-2\t0.03\n2\t4\t500\t6.25",
        "\"unit cost\" \"b\" \"c\"\n\"7\" 1.5 -2 0.03\n\"3\" 4 500 6.25",
        "a,b,c,remark\n1.5,-2,0.03,\"checked\nand signed\"\n4,500,6.25,",
        "     [,1] [,2] [,3]\n[1,] 1.5 -2 0.03\n[2,] 4 500 6.25"
      })
  void textAsPeopleSaveItGivesTheCleanMatrix(String text) {
    assertThat(read(text, false).matrix().dense().toRows()).isDeepEqualTo(CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-32LE,true",
    "windows-1252,false",
    "IBM850,false"
  })
  void everyEncodingGivesTheCleanMatrix(String charset, boolean mark) {
    byte[] bytes =
        ((mark ? "\uFEFF" : "") + "Größe;Café;Süd\r\n1,5;-2;0,03\r\n4;500;6,25\r\n")
            .getBytes(Charset.forName(charset));
    assertThat(MatrixFile.read(bytes, "m.txt", "", false).matrix().dense().toRows())
        .isDeepEqualTo(CLEAN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "1,2,3/4,5|line 2: has 2 cells, but line 1 has 3",
        "1,,3/4,5,6|line 1: cell 2 is empty",
        "1,x,3/4,5,6|line 1: \"x\" in cell 2",
        "x,2,3/4,5,6|line 1: \"x\" in cell 1",
        "1,2/NaN,4|line 2: \"NaN\"",
        "NaN,NaN/3,4|line 1: \"NaN\"",
        "#NUM!,2/3,4|line 1: \"#NUM!\"",
        "1,2/3,4f|line 2: \"4f\"",
        "1,2/3,4/Total,6|line 3: \"Total\"",
        "1,5;2.5/1;2|line 1: has a comma in a number",
        "1.234;2/3;4|line 1: its points could mark",
        "\"1,234\",2/3,4|line 1: its commas could mark",
        "1.234.5;2/3;4|thousands separators",
        "sqrt(4)/1|line 1",
        "-pi/1|line 1",
        "$5/1|line 1",
        "O.5/1|line 1",
        "?/1|line 1",
        "=A1/1|line 1",
        "x/about 1.5/2|line 2",
        "x/\"\"/1|line 2: cell 1 is empty",
        "x/1/\"\"|line 3",
        "cost/1 4/2 5|R's row names",
        "a;b/7;1;2/3;4;5|R's row names",
        "1,2/3,\"4|line 2: has a quotation mark",
        "1,2/3,4%|line 2",
        "a,b|line 1",
        "a,b,c/1,2,/3,4,|line 1: names more columns",
        "# nothing|holds no numbers"
      })
  void whatIsAmbiguousOrWrongNamesItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('/', '\n'), false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aColumnWithDecimalCommasIsAVectorWithANote() {
    ParsedMatrix reading = read("Preis\n1,5\n2\n-3,25\n", true);
    assertThat(reading.matrix().data()).containsExactly(1.5, 2, -3.25);
    assertThat(String.join("", reading.notes())).contains("decimal commas");
    assertThat(read("1,5", true).matrix().data()).containsExactly(1, 5);
    assertThat(read("0,5\n1,7\n2,3", true).matrix().columns()).isEqualTo(2);
  }

  @Test
  void aFirstRowThatCountsStaysDataUntilTheShapeDecides() {
    ParsedMatrix reading = read("0,1\n2,3\n4,5", false);
    assertThat(reading.doubtfulHeader()).isTrue();
    assertThat(reading.matrix().rows()).isEqualTo(3);
  }

  @Test
  void thousandsSeparatorsThatCannotBeDecimalMarksAreRead() {
    assertThat(read("\"1,250.5\",2.5", false).matrix().data()).containsExactly(1250.5, 2.5);
    assertThat(read("1.250,5;1 000 000,25", false).matrix().data())
        .containsExactly(1250.5, 1000000.25);
  }

  @Test
  void whatIsSkippedIsTold() {
    assertThat(read("Costs\nfirm,a,note\nnorth,1,ok\n\nsouth,2,ok", false).skipped())
        .isEqualTo("lines 1 to 2, line 4, the first column, the last column");
    assertThat(read("1,2\n3,4\n", false).skipped()).isEmpty();
  }
}
