/** The published methods, and the parallel steps that they are made of. Internal. */
@NullMarked
package equispark.method.paper;

import org.jspecify.annotations.NullMarked;
