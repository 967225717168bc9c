package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import equispark.guard.Limits;
import equispark.linalg.Vectors;
import equispark.testing.Spark;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparseJobsTest extends ShellTestBase {
  @Test
  void eachRowOfAMatrixIsAMemberWithAName() throws IOException {
    String job =
        shell.write(
            "job.conf",
            """
        problem.maps = [
          { type = hyperplanes, A = [[1, 1, 0], [0, 0, 0]], b = [2, 0] }
          { type = half-spaces, A = [[1, 0, 0], [0, 0, -1], [0, 1, 0]], b = [0.5, -3, inf] }
        ]""");

    shell.solve(job, "out").exits(0, "5 maps");
    assertThat(shell.x("out")).containsExactly(new double[] {0.5, 1.5, 3}, within(1e-12));
    shell.solve(job, "none", "problem.feasible-set.ub=[9, 9, 1]").exits(4, "maps[1][1]");
  }

  @Test
  @Tag("long")
  void aHugeSparseFileTakesTheRoomOfItsEntries() throws IOException {
    shell.write(
        "A.mtx",
        "%%MatrixMarket matrix coordinate real general\n2 300000 3\n1 1 1\n1 300000 1\n2 7 4\n");
    shell.write(
        "P.mtx",
        "%%MatrixMarket matrix coordinate real symmetric\n300000 300000 3\n1 1 1\n2 1 -1\n2 2 1\n");
    String job =
        shell.write(
            "job.conf",
            "problem { feasible-set { Aeq = A.mtx, beq = [3, 2] }, equilibria = [{ P = P.mtx }] }");

    shell.solve(job, "out").exits(0);
    assertThat(Vectors.select(shell.x("out"), new int[] {0, 1, 2, 6, 299_999}))
        .containsExactly(new double[] {1, 1, 0, 0.5, 2}, within(1e-12));
    Shell.run("check", job).exits(0, "MB on the driver");
  }

  @Test
  void aTableHoldsSparseMembersByTheirIndices() throws IOException {
    Spark.context();
    shell.write(
        "members.jsonl",
        """
        {"id": 0, "P": {"rows": [0, 499], "columns": [0, 499], "values": [1, 2]}, "q": {"indices": [0, 499], "values": [-1, -6]}}
        """);
    shell.write(
        "maps.jsonl",
        """
        {"id": 0, "normal": {"indices": [7, 499], "values": [-1, 1], "size": 500}, "offset": 1}
        """);
    String job =
        shell.write(
            "job.conf", "problem { equilibria.table = members.jsonl, maps.table = maps.jsonl }");

    shell.solve(job, "out").exits(0);
    assertThat(Vectors.select(shell.x("out"), new int[] {0, 1, 7, 499}))
        .containsExactly(new double[] {1, 0, 2, 3}, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{ normal { indices = [3], values = [1] }, offset = 0 }|normal.indices: has 3, but must hold whole numbers from 0 to 2",
        "{ normal { indices = [0, 1], values = [1, 2, 3] }, offset = 0 }|normal.values: has 3 entries",
        "{ normal { index = [0], values = [1] }, offset = 0 }|did you mean indices",
        "{ normal { file = n.csv }, offset = 0 }|maps[0].normal: is an object, but must be a number",
        "{ type = half-spaces, b = 1 }|maps[0].A: is missing",
        "{ type = hyperplanes, A = [[1, 0, 0]], b = [1, 2] }|maps[0].b: has 2 entries"
      })
  void aSlipInASparseMemberIsNamed(String member, String words) throws IOException {
    shell
        .solve(shell.write("job.conf", "problem { dimension = 3, maps = [" + member + "] }"), "out")
        .exits(2, words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{ file = c.csv }|problem.data.c: is an object, but must be a number",
        "{ north = 10, south = 4 }|problem.data.c: is an object, but must be a number",
        "{ index = [0], values = [1] }|did you mean indices",
        "{ indices = [0], values = [1] }|problem.data.c.size: is missing; give a vector's length"
      })
  void aSlipInASparseDatumIsNamed(String datum, String words) throws IOException {
    String job = "problem { dimension = 3, data.c = " + datum + ", equilibria.operator = x - c }";
    shell.solve(shell.write("job.conf", job), "out").exits(2, words);
  }

  @Test
  void factorsThatCannotFitAreRefusedWithTheirSizeAndTheRemedy() {
    assertThatThrownBy(() -> Limits.requireHeap(1e15, "factorising"))
        .hasMessageContainingAll(
            "factorising needs at least 1000000.0 GB", "raise --driver-memory to");
  }

  @Test
  void manyPartitionsOfWideMembersFitTheDriver() throws IOException {
    Spark.context();
    String members =
        IntStream.rangeClosed(1, 400)
            .mapToObj(i -> "{ q = " + i + " }")
            .collect(Collectors.joining(","));
    shell
        .solve(
            shell.write(
                "job.conf",
                "problem { dimension = 1000, feasible-set.lb = -1, equilibria = ["
                    + members
                    + "] }"),
            "out",
            "engine=spark",
            "partitions=64")
        .exits(0);
    assertThat(shell.x("out")).containsOnly(-1);
  }
}
