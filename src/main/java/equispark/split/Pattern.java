package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.Iterate;
import equispark.interior.SecondOrder;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The unknowns of a row or of the border, and where the outputs of their equations belong. For a
 * row, the border's unknowns are numbered after its own.
 *
 * @param rows the equation of each output
 * @param columns the unknown by which it is a derivative, or −1 for a term of the value
 */
record Pattern(Iterate.Kind[] kinds, int[] rows, int[] columns, boolean symmetric)
    implements Serializable {
  static Pattern of(SplitSystem.Level level) {
    Iterate.Kind[] kinds =
        Arrays.stream(level.roles())
            .map(
                role ->
                    role.isVariable() ? Iterate.Kind.VARIABLE : Iterate.Kind.valueOf(role.name()))
            .toArray(Iterate.Kind[]::new);
    return new Pattern(kinds, level.rows(), level.columns(), level.symmetric());
  }

  int size() {
    return kinds.length;
  }

  boolean isSum(int i) {
    return kinds[i] == Iterate.Kind.SUM || kinds[i] == Iterate.Kind.FORCE_SUM;
  }

  /** Its cones, in one lane. */
  List<SecondOrder.Place> cones() {
    List<SecondOrder.Place> cones = new ArrayList<>();
    for (int i = 0, length = 0; i < kinds.length; i++) {
      if (kinds[i] == Iterate.Kind.POSITIVE) {
        cones.add(new SecondOrder.Place(i - length, 1, length));
      }
      length = kinds[i] == Iterate.Kind.CONE ? length + 1 : 0;
    }
    return cones;
  }

  /** An iterate that has each unknown's lanes together. */
  Iterate iterate(int lanes) {
    Iterate.Kind[] all = new Iterate.Kind[kinds.length * lanes];
    Arrays.setAll(all, at -> kinds[at / lanes]);
    List<SecondOrder.Place> places = new ArrayList<>();
    for (SecondOrder.Place cone : cones()) {
      IntStream.range(0, lanes)
          .forEach(
              l ->
                  places.add(new SecondOrder.Place(cone.head() * lanes + l, lanes, cone.length())));
    }
    return new Iterate(all, places);
  }
}
