package equispark.testing;

import equispark.engine.Engine;
import equispark.engine.Load;
import equispark.engine.spark.SparkEngine;
import equispark.problem.Problem;
import equispark.run.Methods;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;

/** One real Spark context for all the tests of a JVM. */
public final class Spark {
  private Spark() {}

  public static JavaSparkContext context() {
    SparkConf conf =
        new SparkConf()
            .setMaster("local[2,2]")
            .setAppName("tests")
            .set("spark.ui.enabled", "false")
            .set("spark.driver.host", "127.0.0.1")
            .set("spark.driver.bindAddress", "127.0.0.1")
            .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer");
    return JavaSparkContext.fromSparkContext(SparkContext.getOrCreate(conf));
  }

  public static Engine engine(Problem problem, int partitions) {
    return new SparkEngine(
        context().sc(), Load.of(problem), partitions, Methods.named("argmax").footprint());
  }
}
