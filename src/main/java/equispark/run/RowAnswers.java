package equispark.run;

import equispark.label.Heading;
import java.io.Serializable;
import java.util.List;

/**
 * The outputs over a split set, at the end of a run. They stay with the executors until they are
 * asked for.
 */
public interface RowAnswers {
  /** Takes some rows of every table. */
  interface Part {
    /** A batch for each of the {@link #headings}. */
    void add(List<Heading.Batch> batches);

    /** Ends the part. */
    void close();
  }

  /** Opens parts on the executors. */
  @FunctionalInterface
  interface Parts extends Serializable {
    /** One that begins at a block. */
    Part open(int block);
  }

  List<Heading> headings();

  /** In one round, in which each task makes one part of the blocks that it holds. */
  void write(Parts parts);

  /** Brings the rows through the driver in their order, as a part for each round. */
  void gather(Parts parts);
}
