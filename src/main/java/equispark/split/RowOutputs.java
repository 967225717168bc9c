package equispark.split;

import equispark.engine.Block;
import equispark.engine.BlockLayout;
import equispark.engine.Engine;
import equispark.engine.Round;
import equispark.engine.Workspace;
import equispark.formula.SplitSystem;
import equispark.label.Heading;
import equispark.method.Convexity.Part;
import equispark.run.RowAnswers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Evaluates the outputs of the rows where the rows are. */
final class RowOutputs implements RowAnswers {
  /** The driver takes about so many lines in a round. */
  private static final int LINES_AT_ONCE = 2_000_000;

  private final Engine engine;
  private final BlockLayout layout;
  private final Reader reader;
  private final List<Heading> headings;

  RowOutputs(Engine engine, BlockLayout layout, RowKkt kkt) {
    this.engine = engine;
    this.layout = layout;
    double[] shared = kkt.shared();
    reader = new Reader(kkt.rows.tail(0), shared);
    headings = kkt.system.row().outputs().stream().map(SplitSystem.Columns::heading).toList();
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public void write(Parts parts) {
    engine.run(new Writing(reader, parts));
  }

  @Override
  public void gather(Parts parts) {
    double lines =
        (double) layout.equilibria()
            * headings.stream().mapToInt(each -> each.layout().length()).sum();
    int blocks =
        (int) Math.max(1, Math.min(layout.blocks(), LINES_AT_ONCE / lines * layout.blocks()));
    for (int first = 0; first < layout.blocks(); first += blocks) {
      Heading.Batch[][] gathered = engine.run(new Gathering(reader, first, first + blocks));
      Part part = parts.open(first);
      Arrays.stream(gathered).map(List::of).forEach(part::add);
      part.close();
    }
  }

  private record Reader(RowLog.Tail log, double[] shared) implements Serializable {
    Heading.Batch[] batches(Block block) {
      RowBlock rows = Objects.requireNonNull(log.reach(block));
      String[][] labels = {
        IntStream.range(0, rows.part.lanes).mapToObj(rows.part::label).toArray(String[]::new)
      };
      return rows.plan.system().row().outputs().stream()
          .map(output -> new Heading.Batch(labels, numbers(rows, output)))
          .toArray(Heading.Batch[]::new);
    }

    private double[][] numbers(RowBlock rows, SplitSystem.Columns output) {
      int length = output.heading().layout().length();
      double[][] numbers = new double[output.heading().numbers().size()][length * rows.part.lanes];
      output
          .tape()
          .run(
              shared,
              rows.part.inputs(),
              rows.part.lanes,
              (at, lanes) -> {
                for (int l = 0; l < rows.part.lanes; l++) {
                  numbers[at / length][l * length + at % length] = lanes[l];
                }
              });
      return numbers;
    }
  }

  private record Gathering(Reader reader, int first, int end) implements Round<Heading.Batch[][]> {
    @Override
    public Heading.Batch[][] visit(Block block, Workspace workspace) {
      return block.index() < first || block.index() >= end
          ? new Heading.Batch[0][]
          : new Heading.Batch[][] {reader.batches(block)};
    }

    @Override
    public Heading.Batch[][] merge(Heading.Batch[][] left, Heading.Batch[][] right) {
      return Stream.concat(Arrays.stream(left), Arrays.stream(right))
          .toArray(Heading.Batch[][]::new);
    }
  }

  /** Its answer is the number of blocks. */
  private record Writing(Reader reader, Parts parts) implements Round<Integer> {
    /** The open part of each task. */
    private static final Map<Workspace, Part> OPEN =
        Collections.synchronizedMap(new WeakHashMap<>());

    @Override
    public Integer visit(Block block, Workspace workspace) {
      Part part = OPEN.get(workspace);
      if (part == null) {
        part = parts.open(block.index());
        OPEN.put(workspace, part);
      }
      part.add(List.of(reader.batches(block)));
      return 1;
    }

    @Override
    public void leave(Workspace workspace) {
      Part part = OPEN.remove(workspace);
      if (part != null) {
        part.close();
      }
    }

    @Override
    public Integer merge(Integer left, Integer right) {
      return left + right;
    }
  }
}
