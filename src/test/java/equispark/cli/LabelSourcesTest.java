package equispark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import equispark.testing.Spark;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Labels of every type, with the set and its data in every pair of the formats that Spark writes.
 */
@Tag("long")
class LabelSourcesTest extends FormulaTestBase {
  private static final List<String> FORMATS = List.of("csv", "json", "parquet");
  private static final int ROWS = 7;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "concat('Plant ', n)",
        "concat('00', n)",
        "n - 500",
        "cast(n / 10 as double)",
        "cast(n / 10 as float)",
        "cast(123456789012345678901 + n as decimal(38, 0))",
        "date_add(date '2024-02-01', cast(n as int))",
        "timestamp_seconds(1919286000 + 3600 * n)",
        "cast(timestamp_seconds(86400 * n) as timestamp_ntz)"
      })
  void theAnswerJoinsBackWhole(String label) throws IOException {
    SparkSession spark =
        SparkSession.builder().sparkContext(Spark.context().sc()).getOrCreate().newSession();
    spark.conf().set("spark.sql.session.timeZone", "Europe/Berlin");
    spark.conf().set("spark.sql.shuffle.partitions", "1");
    Random random = new Random(label.hashCode());
    Dataset<Row> rows =
        spark
            .range(0, ROWS, 1, 1)
            .selectExpr("id + " + random.nextInt(2) + " as n")
            .selectExpr(label + " as s", "n * 1.5d as d");
    for (String format : FORMATS) {
      for (String name : List.of("set", "data")) {
        rows.orderBy(functions.rand(random.nextLong()))
            .write()
            .format(format)
            .option("header", true)
            .save(shell.path(name + "-" + format));
      }
    }
    for (String set : FORMATS) {
      for (String data : FORMATS) {
        String job =
            job(
                """
                sets.s = set-%s, data.d { file = data-%s, over = s }, variables = [{ name = x, over = s }]
                equilibria = [{ minimise = `sum((x - d - s.d)^2, s)` }]"""
                    .formatted(set, data));
        String out = set + "-" + data;
        shell
            .solve(
                job,
                out,
                "output.format=parquet",
                "problem.split=" + (set.equals(data) ? "s" : "null"))
            .exits(0);
        Dataset<Row> x = spark.read().parquet(shell.path(out + "/tables/x.parquet"));
        if (set.equals("parquet")) {
          assertThat(x.schema().apply("s").dataType())
              .isEqualTo(rows.schema().apply("s").dataType());
        }
        Dataset<Row> typed =
            x.withColumn("s", x.col("s").cast(rows.schema().apply("s").dataType()));
        assertThat(rows.join(typed, "s").where("abs(value - 2 * d) < 1e-6").count())
            .as(out)
            .isEqualTo(ROWS);
      }
    }
  }
}
