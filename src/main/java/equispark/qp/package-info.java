/** Quadratic programs and affine variational inequalities over a polyhedron. Internal. */
@NullMarked
package equispark.qp;

import org.jspecify.annotations.NullMarked;
