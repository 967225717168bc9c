package equispark.split;

import equispark.formula.SplitSystem;
import equispark.interior.Iterate;
import equispark.interior.Jordan;
import equispark.interior.SecondOrder;
import equispark.linalg.Vectors;
import equispark.run.Entries;
import java.io.Serializable;
import java.util.function.Supplier;

/**
 * The final check of a split model: its equations at the present variables and multipliers, with
 * the sums added up anew.
 *
 * @param force on each of the border's unknowns, apart from that of its bounds; from rows, their
 *     part of it and then of its terms
 * @param push the work of the forces along the iterates' first vector
 * @param pushTerms that of their terms
 */
record Balance(Entries entries, double[] force, double push, double pushTerms)
    implements Serializable {
  private Balance and(Balance later) {
    return new Balance(
        entries.and(later.entries),
        Vectors.plus(force, 1, later.force),
        push + later.push,
        pushTerms + later.pushTerms);
  }

  /** With forces that matter down to some share of the usual ones. */
  static Balance of(RowKkt kkt, double least) {
    kkt.addUp(true);
    double[] shared = kkt.shared();
    Part border = kkt.border;
    double[] magnitudes = explained(border, least);
    for (int i = border.level.variables(); i < border.n; i++) {
      magnitudes[i] += kkt.sumTerms[i];
      magnitudes[i] =
          border.roles[i] == SplitSystem.Role.SUM
              ? Math.min(magnitudes[i], Tolerances.MOST_SUM * border.size(i))
              : magnitudes[i];
    }
    Equations.Border state = new Equations.Border(shared, border.point.u.clone(), magnitudes);
    Balance ofRows =
        kkt.rows.ask(
            block -> of(block.part, state, explained(block.part, least), new double[0]),
            Balance::and);
    Balance own = of(border, state, magnitudes, ofRows.force);
    return new Balance(
        ofRows.entries.and(own.entries),
        own.force,
        ofRows.push + own.push,
        ofRows.pushTerms + own.pushTerms);
  }

  private static Balance of(
      Part part, Equations.Border state, double[] magnitudes, double[] ofRows) {
    int n = part.point.n;
    double[] values = new double[n];
    double[] terms = new double[n];
    double[] shares =
        part.equations.evaluate(part, state, magnitudes, values, terms, (output, slopes) -> {});
    if (!part.ofRows) {
      Vectors.addTo(values, 1, ofRows);
      Vectors.addTo(terms, 1, Vectors.from(ofRows, n));
    }
    if (part.point.isPolishing()) {
      part.equations.dropInfinite(values, terms);
    }
    double push = 0;
    double pushTerms = 0;
    double[] move = part.point.vector(0);
    for (int at = 0; at < part.level.variables() * part.lanes; at++) {
      push += move[at] == 0 ? 0 : move[at] * values[at];
      pushTerms += move[at] == 0 ? 0 : Math.abs(move[at]) * terms[at];
    }
    return new Balance(
        entries(part, values, terms), part.ofRows ? shares : values, push, pushTerms);
  }

  /**
   * A variable counts for no more than its data can explain, or a run could excuse any residual by
   * walking far enough.
   */
  private static double[] explained(Part part, double share) {
    double[] magnitudes = part.equations.magnitudes(share);
    for (int at = 0; at < part.level.variables() * part.lanes; at++) {
      magnitudes[at] = Math.min(magnitudes[at], Tolerances.MOST_SIZE * part.point.size[at]);
    }
    return magnitudes;
  }

  private static Entries entries(Part part, double[] values, double[] terms) {
    Entries entries = new Entries();
    Iterate point = part.point;
    for (int i = 0; i < point.n; i++) {
      int at = i;
      Supplier<String> name = () -> part.name(at);
      SplitSystem.Role role = part.roles[i / part.lanes];
      double u = point.u[i];
      double share =
          role.isVariable() && !Double.isFinite(terms[i])
              ? Double.NaN
              : values[i] == 0
                  ? 0
                  : Double.isInfinite(values[i]) ? Math.signum(values[i]) : values[i] / terms[i];
      if (role.isVariable()) {
        // The step that the force would take, within the bounds. Far out, rounding may hide a
        // force.
        double length = Math.abs(u) + Math.min(1, point.size[i]);
        double hidden = Math.ulp(1.0) * Math.abs(u) / (Tolerances.MOST_SIZE * point.size[i]);
        double moved = point.clamp(i, u - length * share);
        boolean held = point.lower[i] == u || point.upper[i] == u;
        boolean fixed = point.lower[i] == u && point.upper[i] == u;
        entries.imbalance(
            fixed ? 0 : Math.abs(u - moved) / length + (held || terms[i] == 0 ? 0 : hidden), name);
      } else if (role == SplitSystem.Role.EQUALITY) {
        entries.violation(Math.abs(share), 1, name);
      } else if (role == SplitSystem.Role.INEQUALITY) {
        entries.violation(share, 1, name);
        entries.imbalance(u == 0 ? 0 : u < 0 ? 1 : Math.max(0, -share), name);
      }
    }
    for (SecondOrder.Place cone : point.places) {
      double[] s = Vectors.times(-1, cone.of(values));
      double[] z = cone.of(point.u);
      double size = Vectors.maxAbs(cone.of(terms)) + Double.MIN_NORMAL;
      entries.violation(-Jordan.least(s) / size, 1, () -> part.name(cone.head()));
      double slack = Math.max(Vectors.dot(s, z) / size, -Jordan.least(z));
      entries.imbalance(
          Vectors.maxAbs(z) == 0 ? 0 : Math.max(0, slack) / Vectors.maxAbs(z),
          () -> part.name(cone.head()));
    }
    return entries;
  }

  /** Drops the multipliers of free sides, and any outside their cones. */
  static void roundOff(Iterate point) {
    for (int i = 0; i < point.n; i++) {
      if (point.kind[i] == Iterate.Kind.INEQUALITY) {
        point.u[i] = point.side[i] == 0 ? 0 : Math.max(0, point.u[i]);
      } else if (point.kind[i].isVariable()) {
        point.u[i] = point.clamp(i, point.u[i]);
      }
    }
    for (SecondOrder.Place cone : point.places) {
      double[] z = Jordan.projected(cone.of(point.u));
      cone.put(point.side[cone.head()] == 0 ? new double[z.length] : z, point.u);
    }
  }
}
