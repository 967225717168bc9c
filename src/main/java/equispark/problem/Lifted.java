package equispark.problem;

import equispark.formula.Epigraph;
import equispark.formula.FormulaCompiler;
import equispark.interior.Curved;
import equispark.label.Layout;
import equispark.linalg.Conic;
import equispark.linalg.Linearisation;
import equispark.linalg.Vectors;
import equispark.qp.Polyhedron;
import java.util.Optional;

/** The rows of an epigraph, as constraints on x and its hidden variables. */
public final class Lifted implements Curved {
  private static final long serialVersionUID = 1L;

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
    return rows.curvature(z, weights);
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
  public Optional<Conic> conic() {
    return rows.conic();
  }
}
