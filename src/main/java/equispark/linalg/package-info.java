/** Dense kernels, ND4J for large products and ojAlgo for factorisations. Internal. */
@NullMarked
package equispark.linalg;

import org.jspecify.annotations.NullMarked;
