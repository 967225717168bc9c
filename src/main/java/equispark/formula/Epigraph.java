package equispark.formula;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A formula with convex kinks as a smooth one in z = (x, t). Each hidden variable t stands for an
 * entry of an abs, a max, a min or a norm, and rows keep it on the far side of all its pieces.
 *
 * @param hidden the t that belongs to an x
 * @param lower the bounds of t
 * @param operator in z; null for a constraint
 * @param rows a constraint's own, and then the pieces
 */
public record Epigraph(
    Formula hidden,
    double[] lower,
    double[] upper,
    @Nullable Formula operator,
    FormulaCompiler.Constraint rows)
    implements Serializable {}
