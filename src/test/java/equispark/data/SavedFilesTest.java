package equispark.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.linalg.DenseMatrix;
import equispark.linalg.Matrix;
import equispark.testing.Draw;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small files as SciPy, h5py, openpyxl and Octave save them. Most hold [1.5 0 -2; 0 4 0]. */
class SavedFilesTest {
  private static final List<String> SAMPLES =
      List.of(
          "v73.mat#dense",
          "v73.mat#sparse",
          "book.xlsx#costs",
          "book.xlsx#dated",
          "arrays.npz#A",
          "csr.npz",
          "csc.npz",
          "coo.npz",
          "dia.npz",
          "logical.mat#A",
          "octave.txt#A",
          "octave.txt#S",
          "plain.csv",
          "plain.mtx");

  private static byte[] bytes(String reference) throws IOException {
    return Files.readAllBytes(Path.of("src/test/resources/formats", reference.split("#")[0]));
  }

  private static Matrix read(String reference, byte[] bytes) {
    String[] parts = reference.split("#");
    return MatrixFile.read(bytes, parts[0], parts.length > 1 ? parts[1] : "", false).matrix();
  }

  private static byte[] gzipped(byte[] bytes, long times) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    byte[] one = packed.toByteArray();
    LongStream.range(1, times).forEach(more -> packed.writeBytes(one));
    return packed.toByteArray();
  }

  @Test
  void everyFormatGivesTheMatrixPackedOrNot() throws IOException {
    for (String sample : SAMPLES) {
      for (byte[] bytes : List.of(bytes(sample), gzipped(bytes(sample), 1))) {
        assertThat(read(sample, bytes).dense().toRows())
            .as(sample)
            .isDeepEqualTo(new double[][] {{1.5, 0, -2}, {0, 4, 0}});
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "v73.mat#small, 1, 200 1",
    "logical.mat#L, 2, 1 0 0 1 1 0",
    "octave.txt#whole, 2, 1 3 2 4",
    "octave.txt#range, 1, 0 0.1 0.2 0.3",
    "octave.txt#diagonal, 2, 2 0 0 2",
    "octave.txt#turn, 3, 0 1 0 0 0 1 1 0 0",
    "octave.txt#found, 1, 1 3"
  })
  void otherKindsOfArrayGiveTheirEntriesByColumns(String reference, int rows, String entries)
      throws IOException {
    DenseMatrix matrix = read(reference, bytes(reference)).dense();
    assertThat(matrix.rows()).isEqualTo(rows);
    assertThat(matrix.data())
        .containsExactly(
            Arrays.stream(entries.split(" ")).mapToDouble(Double::parseDouble).toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "v73.mat#text|not a numeric matrix",
        "v73.mat#bare|MATLAB did not write",
        "book.xlsx|costs, dated",
        "book.xlsx#unsaved|without a saved value",
        "arrays.npz|A, b",
        "csr.npz#data|without a name",
        "octave.txt#box|not a numeric matrix",
        "octave.txt#c|has no variable c",
        "octave.txt#z|real(z)",
        "plain.csv#A|without a name"
      })
  void whatIsNoMatrixIsRefusedWithTheRemedy(String reference, String words) {
    assertThatThrownBy(() -> read(reference, bytes(reference)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void theLimitHoldsForTheUnpackedSize() throws IOException {
    byte[] bomb = gzipped(new byte[1 << 24], (Limits.fileBytes() >> 24) + 1);
    assertThatThrownBy(() -> read("a.csv.gz", bomb))
        .hasMessageContaining("unpacks to more than the limit");
  }

  private static byte[] mangled(byte[] whole, Draw draw) {
    byte[] bytes =
        draw.chance(0.1) ? Arrays.copyOf(whole, draw.whole(1, whole.length)) : whole.clone();
    for (int changes = draw.whole(1, 4); changes > 0; changes--) {
      bytes[draw.whole(0, bytes.length - 1)] =
          (byte)
              (draw.chance(0.5) ? draw.whole(0, 255) : "0199 \n-e\0\377".charAt(draw.whole(0, 9)));
    }
    return bytes;
  }

  /** An archive's checksums catch most damage, so this damages a file before it is packed. */
  private static byte[] mangledInside(byte[] zip, Draw draw) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    Set<String> names = Packed.names(zip);
    try (ZipOutputStream out = new ZipOutputStream(packed)) {
      for (String name : names) {
        out.putNextEntry(new ZipEntry(name));
        out.write(
            draw.chance(2.0 / names.size())
                ? mangled(Packed.entry(zip, name), draw)
                : Packed.entry(zip, name));
      }
    }
    return packed.toByteArray();
  }

  /** What {@link #mangledFilesGiveAValueOrOneMessageInASmallHeap} runs. */
  public static void main(String[] none) throws IOException {
    int[] outcomes = new int[2];
    for (int seed = 0; seed < 4000; seed++) {
      Draw draw = new Draw(seed);
      String sample = seed % 20 == 19 ? "logical.mat#L" : SAMPLES.get(seed % SAMPLES.size());
      byte[] whole = bytes(sample);
      byte[] bytes =
          MatrixFile.startsWith(whole, Packed.ZIP) && draw.chance(0.7)
              ? mangledInside(whole, draw)
              : mangled(draw.chance(0.1) ? gzipped(whole, 1) : whole, draw);
      try {
        outcomes[0] += Math.min(1, read(sample, bytes).rows());
      } catch (BadInputException refused) {
        assertThat(refused.getMessage()).as("seed %d", seed).isNotBlank().doesNotContain("\n");
        outcomes[1]++;
      }
    }
    assertThat(Arrays.stream(outcomes).min().orElseThrow()).isGreaterThan(200);
  }

  @Test
  @Tag("long")
  void mangledFilesGiveAValueOrOneMessageInASmallHeap(@TempDir Path folder) throws Exception {
    Path log = folder.resolve("log");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx96m",
                "-Dlog4j2.configurationFile=conf/log4j2.properties",
                "-cp",
                System.getProperty("java.class.path"),
                SavedFilesTest.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(child.waitFor(2, TimeUnit.MINUTES)).as("no file makes it hang").isTrue();
      assertThat(child.exitValue()).as(Files.readString(log, StandardCharsets.ISO_8859_1)).isZero();
    } finally {
      child.destroyForcibly();
    }
  }
}
