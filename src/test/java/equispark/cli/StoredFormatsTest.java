package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.testing.Models;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a release stored must open in every later one. The files under format-N were written by the
 * release that introduced that format: never write them again, add a folder.
 */
class StoredFormatsTest extends ShellTestBase {
  @BeforeEach
  void copyStoredFiles() throws IOException {
    copy(Path.of("src/test/resources/format-1"));
    copy(Path.of("src/test/resources/format-2"));
    copy(Path.of("src/test/resources/format-3"));
  }

  private void copy(Path stored) throws IOException {
    try (Stream<Path> files = Files.walk(stored)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = shell.folder.resolve(stored.relativize(file).toString());
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "listed",
        "generated",
        "sparse",
        "formulas",
        "cuts",
        "split",
        "split-matrices",
        "script"
      })
  void aStoredCheckpointResumes(String name) throws IOException {
    shell.solve(shell.path(name + ".conf"), name, "--resume").exits(0);
    shell.solve(shell.path(name + ".conf"), "fresh").exits(0);
    assertThat(shell.result(name).getInt("resumed-at")).isEqualTo(2);
    assertThat(shell.x(name)).containsExactly(shell.x("fresh"), within(1e-9));
    shell.assertWholeTrace(name);
  }

  @Test
  void aStoredStudyResumesAndAStoredHistoryIsItsBaseline() throws IOException {
    shell.study(shell.path("study.conf"), "study", "--resume").exits(0, "1 kept");
    Models.Drifting.root = 2;
    try {
      shell
          .study(shell.path("study.conf"), "out", "--history", shell.path("history"))
          .exits(5, "the error is");
    } finally {
      Models.Drifting.root = 1;
    }
  }
}
