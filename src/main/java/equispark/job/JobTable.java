package equispark.job;

import equispark.data.Numbers;
import equispark.engine.spark.RowMembers;
import equispark.guard.BadInputException;
import equispark.guard.Spelling;
import equispark.guard.Text;
import equispark.label.Label;
import equispark.linalg.Digest;
import equispark.problem.MemberModel;
import equispark.problem.Members;
import equispark.table.Table;
import equispark.table.TableMembers;
import equispark.table.Totals;
import equispark.table.Wanted;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A table that a key of a job names.
 *
 * @param name the key and the file, for messages
 */
record JobTable(String name, Table table, DataFiles files) {
  /** A larger table is left to the executors, unless the job forbids Spark. */
  private static final long DRIVER_BYTES = 2_000_000;

  private static final int MOST_NAMED = 20;

  private static final Pattern PROBABILITY =
      Pattern.compile("(?i)prob|probs|probabilit(y|ies)|chances?|likelihoods?|weights|weighting");

  static JobTable open(Section keys, String key, Wanted wanted) {
    String name = keys.name(key) + ": " + keys.text(key);
    DataFiles files = keys.files(key);
    files.resolveLater(keys, key);
    return new JobTable(
        name,
        named(
            name,
            () -> files.table(keys.text(key), wanted, text -> files.note(name + ": " + text))),
        files);
  }

  private static <V> V named(String name, Supplier<V> action) {
    try {
      return action.get();
    } catch (BadInputException e) {
      throw e.in(name);
    } catch (UncheckedIOException e) {
      throw new BadInputException(name, String.valueOf(e.getMessage()));
    }
  }

  /** Runs an action whose messages do not yet name the table. */
  <V> V naming(Supplier<V> action) {
    return named(name, action);
  }

  void warn(String text) {
    files.note(name + ": " + text);
  }

  /** With only some columns, which {@code check} and the report tell, and no row of totals. */
  JobTable using(Collection<String> columns) {
    return new JobTable(
            name, naming(() -> Totals.leftOut(table.select(columns), this::warn)), files)
        .selecting(columns);
  }

  /** The same with all its rows. */
  JobTable selecting(Collection<String> columns) {
    Table used = table.select(columns);
    files.tell(
        name
            + ": read "
            + Text.count(used.count(), "row", "rows")
            + (columns.isEmpty()
                ? ""
                : (columns.size() == 1 ? " of the column " : " of the columns ")
                    + listed(table.names().stream().filter(used.columns()::contains))));
    return new JobTable(name, used, files);
  }

  /** For messages. */
  String columns() {
    return listed(table.names().stream());
  }

  private static String listed(Stream<String> names) {
    List<String> some = names.filter(each -> !each.isEmpty()).limit(MOST_NAMED + 1).toList();
    return String.join(", ", some.subList(0, Math.min(MOST_NAMED, some.size())))
        + (some.size() > MOST_NAMED ? ", ..." : "");
  }

  /** The column with a name, or else the only one that has it in other letter case. */
  Optional<String> column(String wanted) {
    List<String> similar = table.names().stream().filter(wanted::equalsIgnoreCase).toList();
    return similar.stream().filter(each -> each.equals(wanted) || similar.size() == 1).findFirst();
  }

  /** The column that a name in the job means. */
  String required(String column) {
    return column(column)
        .orElseThrow(
            () ->
                new BadInputException(
                    name,
                    "has no column " + column + "; " + Spelling.advise(column, table.names())));
  }

  /** A column that is not read, and seems meant to weigh the rows. */
  Optional<String> probabilities() {
    return table.names().stream()
        .filter(each -> !table.columns().contains(each) && PROBABILITY.matcher(each).matches())
        .findFirst();
  }

  /** For a mean over scenarios, which only a column {@code weight} weighs. */
  void requireClearWeights() {
    String doubtful = column("weight").isPresent() ? "" : probabilities().orElse("");
    BadInputException.require(
        doubtful.isEmpty(),
        name,
        "its column "
            + doubtful
            + " seems meant to weigh the mean, which only a column weight does; name it weight, or give it another name if the rows count alike");
  }

  /** Whether the executors are to read it. */
  boolean isSpread() {
    return !files.isLocal()
        && !table.isInMemory()
        && table.count() > 0
        && (table.bytes() > DRIVER_BYTES || files.wantsSpark());
  }

  /** Refuses a label that stands in two rows. */
  void requireDistinct(String column) {
    Table labels = table.select(List.of(column));
    // A row that has no label is refused when it is read, and until then is like no other.
    RowMembers.Key key =
        (position, row) ->
            row.given().containsKey(column)
                ? new Digest()
                    .add(Label.typed(Label.of(row.given().getOrDefault(column, "")).text()))
                    .value()
                : position;
    naming(() -> TableMembers.repeated(labels, key, isSpread() ? files.spark() : null))
        .ifPresent(
            row -> {
              throw new BadInputException(
                  name,
                  "has the label "
                      + Numbers.quote(Cells.label(row.cells(), column).text())
                      + " in more than one row");
            });
  }

  /**
   * A member of each row. The parser's messages name the table themselves.
   *
   * @param byId whether a column {@code id} orders them
   */
  <T extends MemberModel> Members<T> members(TableMembers.Parser<T> parser, boolean byId) {
    TableMembers rows = naming(() -> new TableMembers(table, byId));
    if (isSpread()) {
      return naming(() -> rows.onExecutors(files.spark(), parser));
    }
    TableMembers.Parsed<T> members = naming(() -> rows.onDriver(parser));
    members.check();
    return members;
  }
}
