/** The file formats of matrices and vectors. Internal. */
@NullMarked
package equispark.io.matrix;

import org.jspecify.annotations.NullMarked;
