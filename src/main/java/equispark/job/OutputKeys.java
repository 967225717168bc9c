package equispark.job;

import equispark.problem.Model;
import equispark.table.Table;
import java.util.List;
import java.util.Map;

/**
 * The keys of {@code output}.
 *
 * @param parquet whether tables are written as Parquet, and not as CSV
 * @param residuals whether there is a table with the residual of each member
 * @param words for that table, the ids of the entries whose rows are named by words
 */
public record OutputKeys(boolean parquet, boolean residuals, Map<String, Table> words) {
  /** The name of the table of residuals. */
  public static final String RESIDUALS = "residuals";

  static OutputKeys read(Section root, DataFiles files, Model model) {
    if (!root.has("output")) {
      return new OutputKeys(false, false, Map.of());
    }
    Section keys = root.section("output").allow("format", RESIDUALS);
    boolean listed = keys.flag(RESIDUALS);
    boolean averaged = model.rows() != null && model.rows().split().averaged();
    if (listed && model.tables().contains(RESIDUALS)) {
      throw keys.fault(RESIDUALS, "the model has a table of that name too; rename it");
    } else if (listed && averaged) {
      files.note(
          keys.name(RESIDUALS)
              + " has no effect, since so many scenarios with kinks are solved as the rows of a split model");
    }
    return new OutputKeys(
        keys.choice("format", List.of("csv", "parquet")).equals("parquet"),
        listed && !averaged,
        files.words());
  }
}
