/** What is solved: the set C, the members, the selection F and the generated family. Internal. */
@NullMarked
package equispark.problem;

import org.jspecify.annotations.NullMarked;
