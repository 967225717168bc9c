package equispark.bench;

import equispark.linalg.Matrix;
import equispark.linalg.SparseMatrix;
import equispark.linalg.Vectors;
import equispark.problem.Equilibrium;
import equispark.problem.Members;
import equispark.problem.Problem;
import equispark.problem.equilibrium.AffineEquilibrium;
import equispark.qp.Polyhedron;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Models over sets, beside their matrices and against their size. */
final class SetModels {
  private static final int BUSES = 118;
  private static final int LINES = 186;
  private static final int UNITS = 54;
  private static final int HOURS = 168;

  private SetModels() {}

  private static void write(Path file, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.writeString(
        file,
        IntStream.range(0, rows)
            .mapToObj(row)
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  /** A week on a random network, whose lines join buses with near numbers. */
  static void market() throws IOException {
    Path folder = Commands.folder("market");
    Random random = new Random(1);
    write(
        folder.resolve("lines.csv"),
        "from,to,ease,room",
        LINES,
        i -> {
          int to = i < BUSES - 1 ? i + 2 : 2 + random.nextInt(BUSES - 1);
          return Math.max(1, to - 1 - random.nextInt(8))
              + ","
              + to
              + ","
              + random.nextInt(5, 20)
              + ","
              + random.nextInt(90, 200);
        });
    write(
        folder.resolve("units.csv"),
        "bus,cost,size,ramp",
        UNITS,
        i ->
            (1 + i * BUSES / UNITS)
                + ","
                + random.nextDouble(10, 90)
                + ","
                + random.nextInt(90, 200)
                + ","
                + random.nextInt(20, 60));
    write(
        folder.resolve("load.csv"),
        "bus,hour,load",
        BUSES * HOURS,
        i ->
            (1 + i % BUSES)
                + ","
                + (1 + i / BUSES)
                + ","
                + random.nextDouble(20, 40) * (1 + Math.sin(i / BUSES * Math.PI / 12) / 4));
    Path sets =
        Files.writeString(
            folder.resolve("sets.conf"),
            """
            problem {
              sets { bus = 118, hour = 168, line = lines.csv, unit = units.csv }
              data.load { file = load.csv, over = [bus, hour] }
              variables = [{ name = output, over = [unit, hour], lb = 0, ub = unit.size }, { name = angle, over = [bus, hour] }]
              define.flow = "line.ease * (angle(bus = line.from) - angle(bus = line.to))"
              define.change = "output - lag(output, hour, output)"
              constraints {
                balance = "load == sum(output, bus = unit.bus) + sum(flow, bus = line.to) - sum(flow, bus = line.from)"
                thermal = "[flow; -flow] <= line.room"
                ramp = "[change; -change] <= unit.ramp"
                reference = "angle(bus = 1) == 0"
              }
              equilibria = [{ minimise = "sum(unit.cost * output, unit, hour)" }]
            }""");
    Path matrices = matrices(sets);
    double[] times =
        Measure.inTurns(
            1,
            5,
            () -> Commands.solve(Path.of("."), sets),
            () -> Commands.solve(Path.of("."), matrices));
    Measure.ratio("a week of 118 buses, sets / matrices, whole command", times[0], times[1], "s");
  }

  /** The same linear program, from Matrix Market files. */
  private static Path matrices(Path job) throws IOException {
    Problem problem = UserModels.job(job).problem();
    Polyhedron set = problem.set();
    int k = set.rowCount();
    int m = set.dimension();
    Map<String, Matrix> files = new HashMap<>();
    for (String kind : List.of("", "eq")) {
      // The ramps of the first hour have no terms.
      int[] rows =
          Vectors.where(k, r -> set.length(r) > 0 && set.isEquality(r) == kind.equals("eq"));
      double[] lengths = Arrays.stream(rows).mapToDouble(set::length).toArray();
      files.put("A" + kind, set.rows().selectRows(rows).scaledBy(lengths, Vectors.filled(m, 1)));
      files.put(
          "b" + kind,
          SparseMatrix.ofRow(
              Arrays.stream(rows).mapToDouble(r -> set.upper(r) * set.length(r)).toArray()));
    }
    files.put(
        "lb", SparseMatrix.ofRow(IntStream.range(k, k + m).mapToDouble(set::lower).toArray()));
    files.put(
        "ub", SparseMatrix.ofRow(IntStream.range(k, k + m).mapToDouble(set::upper).toArray()));
    files.put(
        "q",
        SparseMatrix.ofRow(
            ((AffineEquilibrium)
                    ((Members.Indexed<Equilibrium>) problem.equilibria()).get(0).model())
                .operator(new double[m])));
    for (Map.Entry<String, Matrix> file : files.entrySet()) {
      SparseMatrix a = file.getValue().sparse();
      write(
          job.resolveSibling(file.getKey() + ".mtx"),
          "%%MatrixMarket matrix coordinate real general\n"
              + a.rows()
              + " "
              + a.columns()
              + " "
              + a.data().length,
          a.rows(),
          i ->
              IntStream.range(a.starts()[i], a.starts()[i + 1])
                  .mapToObj(at -> (i + 1) + " " + (a.indices()[at] + 1) + " " + a.data()[at])
                  .collect(Collectors.joining("\n")));
    }
    return Files.writeString(
        job.resolveSibling("matrices.conf"),
        "problem { feasible-set { A = A.mtx, b = b.mtx, Aeq = Aeq.mtx, beq = beq.mtx, lb = lb.mtx, ub = ub.mtx }, equilibria = [{ q = q.mtx }] }");
  }

  /** Reading and compiling a game of many firms in ten towns, from a table. */
  static void labels() throws IOException {
    List<Runnable> reads = new ArrayList<>();
    for (int firms : new int[] {100_000, 10_000}) {
      Path folder = Commands.folder("labels-" + firms);
      write(
          folder.resolve("firms.csv"),
          "firm,cost,limit",
          firms,
          i -> "f" + i + "," + (10 + i % 7) + "," + (1 + i % 3));
      Path job =
          Files.writeString(
              folder.resolve("job.conf"),
              """
              problem {
                sets { firm = firms.csv, town = 10 }
                variables = [{ name = sales, over = [town, firm], lb = 0 }]
                define.price = "30 + town.town - mean(sales, firm)"
                constraints.plant = "sum(sales, town) <= firm.limit"
                equilibria = [{ players = [{ each = firm, controls = sales, maximise = "sum((price - firm.cost) * sales, town)" }] }]
              }""");
      reads.add(() -> UserModels.job(job));
    }
    double[] times = Measure.inTurns(3, 7, reads.get(0), reads.get(1));
    Measure.ratio("compiling 1,000,000 / 100,000 variables, warm", times[0], times[1], "s");
    Measure.ratio(
        "the most heap in use", Measure.peak(reads.get(0)), Measure.peak(reads.get(1)), "MB");
  }
}
