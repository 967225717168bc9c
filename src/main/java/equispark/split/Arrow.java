package equispark.split;

import equispark.interior.KktSystem;
import equispark.interior.SecondOrder;
import equispark.linalg.ArrowShape;
import equispark.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The shape of Newton's system for a split model: a block for each row, and a border. Only the part
 * of the border that the rows or the sums touch takes a Schur complement.
 *
 * @param touched those unknowns of the border, with the sums last
 * @param places of each of the border's unknowns among them, or −1
 * @param slots where each output of a row's equations goes among its factors; −1 for nowhere
 */
record Arrow(
    Pattern row, Pattern border, int[] touched, int[] places, ArrowShape shape, int[] slots)
    implements Serializable {
  /** Those of the border that take a Schur complement. */
  private static int[] touched(Pattern row, Pattern border) {
    int n = row.size();
    BitSet used = new BitSet();
    IntStream.concat(Arrays.stream(row.rows()), Arrays.stream(row.columns()))
        .filter(i -> i >= n)
        .forEach(i -> used.set(i - n));
    for (int e = 0; e < border.rows().length; e++) {
      int j = border.columns()[e];
      if (j >= 0 && (border.isSum(j) || border.isSum(border.rows()[e]))) {
        used.set(j);
        used.set(border.rows()[e]);
      }
    }
    return IntStream.concat(
            used.stream().filter(i -> !border.isSum(i)), used.stream().filter(border::isSum))
        .toArray();
  }

  static Arrow of(Pattern row, Pattern border) {
    int n = row.size();
    int[] touched = touched(row, border);
    int[] places = new int[border.size()];
    Arrays.fill(places, -1);
    IntStream.range(0, touched.length).forEach(t -> places[touched[t]] = t);
    IntUnaryOperator place = i -> i < n ? i : n + places[i - n];
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    int[] entries = new int[n];
    BitSet coupled = new BitSet();
    for (int e : Vectors.where(row.columns().length, e -> row.columns()[e] >= 0)) {
      int i = row.rows()[e];
      int j = row.columns()[e];
      rows.add(place.applyAsInt(i));
      columns.add(place.applyAsInt(j));
      if (i < n && i != j) {
        entries[i]++;
        coupled.set(i, coupled.get(i) || (j < n && row.kinds()[j].isVariable()));
      }
    }
    for (SecondOrder.Place cone : row.cones()) {
      for (int j = 0; j < cone.length(); j++) {
        rows.add(cone.at(j)).add(cone.at(j));
        columns.add(cone.positive()).add(cone.negative());
      }
    }
    int[] early =
        Vectors.where(
            n,
            i ->
                row.kinds()[i].isVariable()
                    && !coupled.get(i)
                    && entries[i] <= KktSystem.SHORT_COLUMN);
    ArrowShape shape =
        new ArrowShape(
            n,
            touched.length,
            rows.build().toArray(),
            columns.build().toArray(),
            row.symmetric(),
            early);
    int[] slots = new int[row.rows().length];
    Arrays.setAll(
        slots,
        e ->
            row.columns()[e] < 0 || Math.min(row.rows()[e], row.columns()[e]) >= n
                ? -1
                : shape.slot(place.applyAsInt(row.rows()[e]), place.applyAsInt(row.columns()[e])));
    return new Arrow(row, border, touched, places, shape, slots);
  }
}
