/**
 * The interior-point method for variational inequalities, and its callers on the driver: a solver
 * of affine ones over curved sets, projections, and Newton's method for nonlinear ones. Internal.
 */
@NullMarked
package equispark.interior;

import org.jspecify.annotations.NullMarked;
