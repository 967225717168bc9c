package equispark.problem;

import equispark.formula.Epigraph;
import equispark.formula.FormulaCompiler;
import equispark.interior.Curved;
import equispark.label.Layout;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Arrays;

/** The rows of an epigraph, as constraints on x and its hidden variables. */
public final class Lifted implements Curved {
  private static final long serialVersionUID = 1L;

  /** A norm below this share of its terms is at its tip, where it has tangents and no curvature. */
  private static final double TIP = 1e-7;

  private final Epigraph epigraph;
  private final Constraint rows;
  private final Polyhedron hidden;

  /** With the layout of a constraint's own rows. */
  public Lifted(String name, Layout layout, Epigraph epigraph) {
    this.epigraph = epigraph;
    FormulaCompiler.Constraint all = epigraph.rows();
    rows =
        new Constraint(
            name,
            new FormulaCompiler.Constraint(all.excess(), all.weighted(), layout),
            new double[0]);
    hidden = Polyhedron.box(epigraph.lower(), epigraph.upper());
  }

  public int rows() {
    return rows.rows();
  }

  @Override
  public Linearisation at(double[] z) {
    return rows.at(z);
  }

  @Override
  public Linearisation curvature(double[] z, double[] weights) {
    double[] smooth = weights.clone();
    if (!epigraph.norms().isEmpty()) {
      Linearisation there = rows.at(z);
      double[] terms =
          there.terms(
              Arrays.stream(z)
                  .map(entry -> Math.abs(entry) + TIP * (1 + Math.abs(entry)))
                  .toArray());
      for (int[] norm : epigraph.norms()) {
        smooth[norm[0]] =
            there.value()[norm[0]] + z[norm[1]] <= TIP * terms[norm[0]] ? 0 : smooth[norm[0]];
      }
    }
    return rows.curvature(z, smooth);
  }

  @Override
  public String name(int row) {
    return rows.name(row);
  }

  @Override
  public Polyhedron hidden() {
    return hidden;
  }

  @Override
  public double[] lift(double[] x) {
    return Vectors.joined(x, epigraph.hidden().evaluator().value(x));
  }

  @Override
  public boolean isAffine() {
    return rows.isAffine();
  }

  @Override
  public void doubt() {
    rows.doubt();
  }
}
