package equispark.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import equispark.data.Storage;
import equispark.engine.spark.SparkRuntime;
import equispark.job.Job;
import equispark.job.JobFile;
import equispark.label.IndexSet;
import equispark.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random formulas over sets, against an evaluator that loops over labels. */
class SetFormulasTest {
  private static final Map<String, Integer> SIZES = Map.of("a", 2, "b", 3, "c", 4);
  private static final List<String> SETS = List.of("a", "b", "c");

  /** The column c.home names labels of b, and b has weights. */
  private static final int[] HOME = {2, 0, 2, 1};

  private static final double[] WEIGHTS = {1, 2, 5};

  /** A formula whose value for some labels is a column of two numbers. */
  private record Term(
      String text, Set<String> over, Function<Map<String, Integer>, double[]> value) {
    double[] at(Map<String, Integer> labels, String set, int label) {
      Map<String, Integer> own = new HashMap<>(labels);
      own.put(set, label);
      return value.apply(own);
    }
  }

  private static double[] each(IntToDoubleFunction entry) {
    return IntStream.range(0, 2).mapToDouble(entry).toArray();
  }

  private static Set<String> with(Set<String> over, Collection<String> more, String less) {
    return Stream.concat(over.stream().filter(set -> !set.equals(less)), more.stream())
        .collect(Collectors.toSet());
  }

  private static Term draw(Random random, double[] x, int depth) {
    if (depth == 0) {
      return switch (random.nextInt(4)) {
        case 0 ->
            new Term(
                "u", Set.of("a", "b"), at -> each(i -> x[i + 2 * at.get("b") + 6 * at.get("a")]));
        case 1 -> new Term("[v; 1]", Set.of("c"), at -> new double[] {x[12 + at.get("c")], 1});
        case 2 ->
            new Term(
                "[b.b; a.a]",
                Set.of("a", "b"),
                at -> new double[] {at.get("b") + 1, at.get("a") + 1});
        default -> new Term("[w; 3]", Set.of(), at -> new double[] {x[16], 3});
      };
    }
    Term p = draw(random, x, depth - 1);
    Term q = draw(random, x, random.nextInt(depth));
    Set<String> both = with(p.over, q.over, "");
    String set = SETS.get(random.nextInt(3));
    if (random.nextBoolean() && p.over.contains(set)) {
      return across(random, p, q, set);
    }
    return switch (random.nextInt(5)) {
      case 0 ->
          new Term(
              "(" + p.text + " - " + q.text + ")",
              both,
              at -> each(i -> p.value.apply(at)[i] - q.value.apply(at)[i]));
      case 1 ->
          new Term(
              "max(" + p.text + ", sin(" + q.text + "))",
              both,
              at -> each(i -> Math.max(p.value.apply(at)[i], Math.sin(q.value.apply(at)[i]))));
      case 2 ->
          new Term(
              "([1 2; 0 -1] * " + p.text + ")",
              p.over,
              at -> each(i -> Vectors.dot(new double[] {1 - i, 2 - 3 * i}, p.value.apply(at))));
      case 3 ->
          new Term(
              "([" + p.text + ", " + q.text + "]' * " + q.text + ")",
              both,
              at -> each(i -> Vectors.dot((i == 0 ? p : q).value.apply(at), q.value.apply(at))));
      default ->
          new Term(
              "cumsum(" + p.text + "(end:-1:1))",
              p.over,
              at -> each(i -> p.value.apply(at)[1] + i * p.value.apply(at)[0]));
    };
  }

  private static Term across(Random random, Term p, Term q, String set) {
    Set<String> rest = with(p.over, Set.of(), set);
    BiFunction<Map<String, Integer>, Integer, DoubleStream> all =
        (at, i) -> IntStream.range(0, SIZES.get(set)).mapToDouble(k -> p.at(at, set, k)[i]);
    int choice = random.nextInt(6);
    if (choice == 0 && set.equals("b")) {
      return new Term(
          p.text + "(b = c.home)",
          with(rest, Set.of("c"), ""),
          at -> p.at(at, "b", HOME[at.get("c")]));
    } else if (choice == 0 && set.equals("c") && !p.over.contains("b")) {
      return new Term(
          "sum(" + p.text + ", b = c.home)",
          with(rest, Set.of("b"), ""),
          at ->
              each(
                  i ->
                      IntStream.range(0, 4)
                          .filter(k -> HOME[k] == at.get("b"))
                          .mapToDouble(k -> p.at(at, "c", k)[i])
                          .sum()));
    }
    return switch (choice) {
      case 1 -> new Term(p.text + "(" + set + " = '2')", rest, at -> p.at(at, set, 1));
      case 2 ->
          new Term(
              "min(" + p.text + ", " + set + ")",
              rest,
              at -> each(i -> all.apply(at, i).min().orElseThrow()));
      case 3 ->
          new Term(
              "mean(" + p.text + ", " + set + ")",
              rest,
              at ->
                  each(
                      i ->
                          set.equals("b")
                              ? Vectors.dot(WEIGHTS, all.apply(at, i).toArray()) / 8
                              : all.apply(at, i).average().orElseThrow()));
      case 4 ->
          new Term(
              "lag(" + p.text + ", " + set + ", " + q.text + ")",
              with(p.over, q.over, ""),
              at -> at.get(set) == 0 ? q.value.apply(at) : p.at(at, set, at.get(set) - 1));
      default ->
          new Term(
              "sum(" + p.text + ", " + set + ")", rest, at -> each(i -> all.apply(at, i).sum()));
    };
  }

  @Property(tries = 300, seed = "1")
  void everyEntryIsWhatALoopOverLabelsGives(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    double[] x = random.doubles(17, -1, 1).toArray();
    Term term = draw(random, x, 1 + random.nextInt(4));
    java.nio.file.Path folder =
        Files.createDirectories(java.nio.file.Path.of("target", "set-formulas"));
    Files.writeString(folder.resolve("b.csv"), "weight\n1\n2\n5\n");
    Files.writeString(folder.resolve("c.csv"), "home\n3\n1.0\n3\n2\n");
    Files.writeString(
        folder.resolve("job.conf"),
        """
        problem {
          sets { a = 2, b = b.csv, c = c.csv }
          variables = [{ name = u, size = 2, over = [b, a] }, { name = v, over = c }, { name = w }]
          define.f = "%s", report = f
        }"""
            .formatted(term.text));
    Output f =
        Job.read(
                JobFile.read(new Storage(), folder + "/job.conf", List.of()),
                new SparkRuntime("test"))
            .model()
            .outputs()
            .get(3);
    double[] values = f.formula().evaluator().value(x);

    List<String> over = f.layout().over().stream().map(IndexSet::name).toList();
    assertThat(over).as(term.text).containsExactlyInAnyOrderElementsOf(term.over);
    for (int entry = 0; entry < values.length; entry++) {
      Map<String, Integer> labels = new HashMap<>();
      for (int s = 0; s < over.size(); s++) {
        labels.put(over.get(s), Integer.parseInt(f.layout().labels(entry).get(s)) - 1);
      }
      double wanted = term.value.apply(labels)[entry % 2];
      assertThat(values[entry])
          .as(term.text)
          .isCloseTo(wanted, within(1e-10 * (1 + Math.abs(wanted))));
    }
  }
}
