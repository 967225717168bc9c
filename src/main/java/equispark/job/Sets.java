package equispark.job;

import equispark.data.Numbers;
import equispark.formula.Catalog;
import equispark.guard.BadInputException;
import equispark.guard.Limits;
import equispark.guard.Spelling;
import equispark.guard.Text;
import equispark.label.IndexSet;
import equispark.label.Label;
import equispark.label.LabelType;
import equispark.label.Layout;
import equispark.linalg.Digest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@code sets} of a problem, and its data over them. */
final class Sets implements Catalog {
  /** The other columns of the tables that are written. */
  private static final List<String> RESERVED = List.of("index", "value", "price", "slack");

  /** The keys of a problem under which formulas stand. */
  private static final List<String> FORMULAS =
      List.of("variables", "define", "constraints", "equilibria", "maps", "selection", "report");

  private static final Pattern COLUMN = Pattern.compile("([A-Za-z_]\\w*+)\\.([A-Za-z_]\\w*+)");

  private final Map<String, IndexSet> sets = new LinkedHashMap<>();
  private final Map<IndexSet, SetTable> tables = new HashMap<>();
  private final Map<String, Datum> data = new TreeMap<>();
  private @Nullable SplitRows rows;

  Sets(Section problem) {
    String split = problem.has("split") ? problem.text("split") : null;
    if (!problem.has("sets")) {
      named(problem, "split");
      return;
    }
    Section keys = problem.section("sets");
    Map<String, Set<String>> used = new HashMap<>();
    FORMULAS.stream().filter(problem::has).forEach(key -> findColumns(problem.get(key), used));
    for (String name : new TreeSet<>(keys.values().keySet())) {
      Formulas.requireName(name, new HashSet<>(), keys.name(name));
      BadInputException.require(
          !RESERVED.contains(name),
          keys.name(name),
          "is the name of a column of the results; choose another");
      Set<String> columns = used.getOrDefault(name, Set.of());
      SetSource table =
          SetSource.isTable(keys.get(name)) ? SetSource.open(keys, name, columns) : null;
      if (name.equals(split)
          && table != null
          && table.table().table().count() > 0
          && !hasDataOver(problem, name)) {
        sets.put(name, splitBy(SplitRows.of(name, table, false)));
        continue;
      }
      IndexSet set =
          table != null
              ? held(new SetTable(table, name))
              : read(keys, name, name.equals(split) ? Limits.MEMBERS : Limits.DIMENSION);
      keys.files(name).tell(keys.name(name) + " has " + Text.count(set.size(), "label", "labels"));
      boolean hasRows = name.equals(split) && set.size() > 0;
      double[] weights =
          hasRows && tables.containsKey(set)
              ? table(set, name).weights().map(Datum::values).orElse(null)
              : null;
      sets.put(name, hasRows ? splitBy(SplitRows.of(set, weights)) : set);
    }
    named(problem, "split");
  }

  private IndexSet splitBy(SplitRows given) {
    rows = given;
    return given.split().set();
  }

  /** Makes a split set of a table of scenarios, whose columns are data under some names. */
  void splitScenarios(Scenarios.Binding binding) {
    SetSource table = new SetSource(binding.table(), null, binding.weight(), "", List.of());
    table.table().requireClearWeights();
    splitBy(SplitRows.of("the scenarios", table, true));
    binding.columns().forEach((name, column) -> data.put(name, rows().numbers(column.name())));
  }

  /** The entries of a layout, with every row of a split set. */
  long length(Layout layout) {
    return layout.length() * (layout.isOfRow() ? rows().split().rows() : 1);
  }

  SplitRows rows() {
    return Objects.requireNonNull(rows);
  }

  private static boolean hasDataOver(Section problem, String set) {
    return problem.has("data")
        && problem.section("data").values().values().stream()
            .anyMatch(
                each ->
                    each instanceof Map<?, ?> keys
                        && (set.equals(keys.get("over"))
                            || (keys.get("over") instanceof List<?> over && over.contains(set))));
  }

  private static void findColumns(@Nullable Object value, Map<String, Set<String>> used) {
    if (value instanceof Map<?, ?> map) {
      map.values().forEach(each -> findColumns(each, used));
    } else if (value instanceof List<?> list) {
      list.forEach(each -> findColumns(each, used));
    } else if (value instanceof String text) {
      COLUMN
          .matcher(text)
          .results()
          .forEach(
              found ->
                  used.computeIfAbsent(found.group(1), none -> new TreeSet<>())
                      .add(found.group(2)));
    }
  }

  private IndexSet held(SetTable table) {
    tables.put(table.set(), table);
    return table.set();
  }

  private static IndexSet read(Section keys, String name, long most) {
    Object value = keys.get(name);
    if (value instanceof List<?> list) {
      BadInputException.require(
          list.stream()
              .allMatch(
                  each ->
                      each instanceof String || each instanceof Number || each instanceof Boolean),
          keys.name(name),
          "must list labels, each a word or a number");
      IndexSet set = new IndexSet(name, spelled(keys, name, list));
      for (int i = 0; i < set.size(); i++) {
        if (set.find(set.label(i)) != i) {
          throw keys.fault(name, "has the label " + Numbers.quote(set.label(i)) + " twice");
        }
      }
      return set;
    }
    return new IndexSet(name, (int) keys.count(name, 0, most));
  }

  /** The job's tree has 7 for 007, and 1.1 for 1.10. The resolved job gets them as texts. */
  private static List<Label> spelled(Section keys, String name, List<?> list) {
    List<String> texts = keys.files(name).spellings(keys.name(name));
    List<Label> labels = new ArrayList<>();
    List<Object> resolved = new ArrayList<>(list);
    for (int i = 0; i < list.size(); i++) {
      Label read = Label.of(list.get(i));
      boolean lost = !texts.get(i).equals(list.get(i).toString());
      labels.add(lost ? new Label(texts.get(i), read.stored(), LabelType.TEXT) : read);
      resolved.set(i, lost ? texts.get(i) : list.get(i));
    }
    keys.put(name, resolved);
    return labels;
  }

  private IndexSet set(Section keys, String key, String name) {
    IndexSet set = sets.get(name);
    if (set == null) {
      throw keys.fault(
          key,
          name
              + " is no set; "
              + (sets.isEmpty()
                  ? "declare it under problem.sets"
                  : Spelling.advise(name, sets.keySet())));
    }
    return set;
  }

  /** The sets that a key names: one, a list, or none if the key is missing. */
  List<IndexSet> named(Section keys, String key) {
    List<?> names =
        !keys.has(key)
            ? List.of()
            : keys.get(key) instanceof List<?> list ? list : List.of(keys.text(key));
    List<IndexSet> named =
        names.stream().map(name -> set(keys, key, String.valueOf(name))).toList();
    BadInputException.require(
        new HashSet<>(named).size() == named.size(),
        keys.name(key),
        "names a set twice; for pairs of labels, declare a second set with the same ones");
    return named;
  }

  /** Whether an entry of {@code data} is over sets. */
  static boolean isLabelled(Section data, String name) {
    return data.get(name) instanceof Map<?, ?> keys && keys.containsKey("over");
  }

  void readDatum(Section all, String name) {
    List<IndexSet> over = named(all.section(name), "over");
    Datum whole =
        LabelledData.read(
            name, all.section(name), over.stream().map(this::whole).toList(), this::index);
    data.put(name, over.stream().anyMatch(this::isSplit) ? rows().part(name, whole) : whole);
  }

  /** What an index without a name is matched with. */
  private IndexSet index(IndexSet set) {
    return Optional.ofNullable(tables.get(set)).flatMap(SetTable::index).orElse(set);
  }

  /** With all its labels, if the driver holds them. */
  IndexSet whole(IndexSet set) {
    return isSplit(set) ? rows().held().orElse(set) : set;
  }

  @Override
  public Optional<Split> split() {
    return Optional.ofNullable(rows).map(SplitRows::split);
  }

  @Override
  public Datum choice(String column, IndexSet target) {
    return rows()
        .held()
        .map(held -> rows().choice(column, target, places(held, column, target)))
        .orElseGet(() -> rows().choice(column, target));
  }

  @Override
  public Map<String, IndexSet> sets() {
    return sets;
  }

  @Override
  public Map<String, Datum> data() {
    return data;
  }

  private SetTable table(IndexSet set, String column) {
    SetTable table = tables.get(set);
    if (table == null) {
      throw new BadInputException(set + " is no table, so it has no column " + column);
    }
    return table;
  }

  @Override
  public Datum numbers(IndexSet set, String column) {
    if (isSplit(set)) {
      return rows()
          .held()
          .filter(held -> !column.equals(set.name()))
          .map(held -> rows().part(set + "." + column, numbers(held, column)))
          .orElseGet(() -> rows().numbers(column));
    }
    if (column.equals(set.name())) {
      set.requireLabels();
    }
    return column.equals(set.name())
        ? new Datum(
            new Layout(1, List.of(set)),
            IntStream.range(0, set.size()).mapToDouble(i -> Cells.number(set.label(i))).toArray())
        : table(set, column).numbers(column);
  }

  @Override
  public int[] places(IndexSet set, String column, IndexSet target) {
    if (column.equals(set.name())) {
      set.requireLabels();
    }
    return column.equals(set.name())
        ? IntStream.range(0, set.size()).map(i -> target.place(set.label(i))).toArray()
        : table(set, column).places(column, target);
  }

  @Override
  public Optional<Datum> weights(IndexSet set) {
    Optional.ofNullable(tables.get(whole(set)))
        .map(SetTable::origin)
        .or(() -> isSplit(set) ? rows().source() : Optional.empty())
        .ifPresent(SetSource::requireClearWeights);
    return isSplit(set)
        ? rows().weights()
        : Optional.ofNullable(tables.get(set)).flatMap(SetTable::weights);
  }

  @Override
  public void digest(Digest digest) {
    for (IndexSet set : sets.values()) {
      digest.add(set.name());
      IntStream.range(0, set.size()).forEach(i -> digest.add(set.at(i).stored()));
      Optional.ofNullable(tables.get(set)).ifPresent(table -> table.digest(digest));
    }
    data.forEach((name, datum) -> digest.add(name + datum.layout()).add(datum.values()));
  }
}
